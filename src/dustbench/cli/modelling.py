"""The flags that describe the data and choose a method, and what they ask of a file."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from dustbench.adjust.times import Times
from dustbench.adjust.transforms import TRANSFORMS
from dustbench.cli.once import Once
from dustbench.cli.options import add_option_arguments, options_of
from dustbench.cli.plugins import add_plugin_argument
from dustbench.cli.reading import add_file_arguments, read
from dustbench.cli.writing import add_output_arguments
from dustbench.files.columns import only_labels_rows
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.names import unknown
from dustbench.segmentation.finding import Code
from dustbench.segmentation.settings import AUTO, Settings, is_auto

if TYPE_CHECKING:
    from dustbench.files.series import Series

_AS_GIVEN = (
    "method",
    "min_size",
    "missing",
    "batches",
    "period",
    "amplitude",
    "trend",
    "transform",
    "spikes",
)
_KEYWORD = re.compile(r'\b(penalty|model|missing|amplitude|transform)="([\w-]+)"')


def add_model_arguments(parser: ArgumentParser, default: str) -> None:
    add = parser.add_argument
    text = f"{', '.join(MODELS)}; or auto, which also adjusts the data (default: {default})"
    add("--model", metavar="M", help=text)
    text = "a regressor of regression; may be repeated (default: the time or position)"
    add("--x", action="append", default=[], metavar="C", help=text)
    add("--method", default="auto", help="see `dustbench methods`")
    text = "threads for a long series (default: one for each core; with --by, one)"
    add("--workers", type=int, metavar="N", help=text)
    add_file_arguments(parser, if_missing=("refuse", "drop", "hide", "filled"))
    text = "a column of names: each gets a result of its own; may be repeated"
    add("--by", action="append", default=[], metavar="C", help=text)

    title = "what is known of each row; for several columns, each may be given once for each"
    add = parser.add_argument_group(title).add_argument
    add("--weights", action="append", metavar="C", help="at least 0; a weight of 0 hides the value")
    add("--exposure", action="append", metavar="C", help="of poisson: what each count is out of")
    text = "of binomial: the trials behind each count, as a number or a column's name"
    add("--trials", action="append", metavar="T", help=text)

    add = parser.add_argument_group("adjustments").add_argument
    text = "take a few rows that share their noise, such as held values, as one"
    add("--batches", choices=["average"], help=text)
    text = "a cycle: so many rows, a duration such as 1d, several as in 1w+1y, or auto"
    add("--period", action=Once, type=_period, metavar="P", help=text)
    text = "of regression, with --period: each segment has its own height of the cycle"
    add("--amplitude", choices=["free"], help=text)
    add("--trend", choices=["drop"], help="take off a slope that all segments share")
    text = "segment logarithms, ranks, the moves between rows, or columns freed of shared noise"
    add("--transform", action=Once, choices=TRANSFORMS, help=text)
    add("--spikes", choices=["drop"], help="hide lone values far from their neighbours")
    add_output_arguments(parser)
    add_plugin_argument(parser)
    options = options_of(MODELS.values())
    add_option_arguments(parser, {name: own for name, own in options.items() if name != "trials"})


def _period(text: str) -> Any:
    if "+" in text.strip("+"):
        return tuple(_period(part.strip()) for part in text.split("+"))
    if not text.strip():
        raise ArgumentTypeError("must be a number of rows, a duration such as 1d, or auto")
    try:
        return int(text) if text.isdecimal() else float(text)
    except ValueError:
        return text


def as_flag(name: str, value: Any) -> str:
    """A keyword of `segment`, as a command takes it."""
    flag = f"--{name.replace('_', '-')}"
    if isinstance(value, Code):
        return ""
    if isinstance(value, tuple):
        return f"{flag} {'+'.join(map(str, value))}"
    return flag if value is None else f"{flag} {value}"


def in_flags(error: ValueError) -> str:
    """Its message, with flags for the keywords that it names."""
    return _KEYWORD.sub(lambda found: as_flag(found[1], found[2]), str(error))


class Request(NamedTuple):
    series: "Series"
    settings: Settings
    #: The columns that are used, by their roles.
    stated: dict[str, Any]

    def of_rows(self, rows: Array | slice) -> tuple[Array, Settings]:
        """The values and the settings for these rows alone."""
        series, settings = self.series, self.settings
        y = series.y[rows]
        settings = settings.updated({name: own[rows] for name, own in series.known.items()})
        x = None if settings.x is None else getattr(settings.x, "iloc", settings.x)[rows]
        times = None if settings.times is None else settings.times.of_rows(rows)
        if x is None and "x" in self.stated:
            x = np.arange(len(y))
        return y, settings._replace(x=x, times=times)


def request_of(arguments: Namespace) -> Request:
    import pandas as pd

    from dustbench.files.times import dates_in_digits  # slow to import

    model = arguments.model
    if model not in MODELS and not is_auto(model):
        raise unknown("model", model, [*MODELS, AUTO])
    known = {name: getattr(arguments, name) for name in ("weights", "exposure", "trials")}
    options = {name: getattr(arguments, name) for name in options_of(MODELS.values())} | {
        "trials": None
    }
    if known["trials"] and all(re.fullmatch(r"[-+]?[\d_]+", n.strip()) for n in known["trials"]):
        numbers = list(map(int, known.pop("trials")))
        options["trials"] = numbers if len(set(numbers)) > 1 else numbers[0]
    known = {name: columns for name, columns in known.items() if columns}
    series = read(arguments, x=arguments.x, known=known, by=arguments.by, may_be_long=True)

    stated: dict[str, Any] = {"columns": series.names, **series.known_names}
    takes_x = model in MODELS and MODELS[model].takes_x and not arguments.amplitude
    x = pd.DataFrame(series.x) if len(series.x) > 1 else next(iter(series.x.values()), None)
    needs_times = (takes_x and x is None) or arguments.period is not None
    times = series.only_times() if needs_times else series.clear_times()
    if takes_x:
        x = times if x is None else x
        stated["x"] = "position" if x is None else series.time_name
    if takes_x and arguments.x:
        stated["x"] = arguments.x if len(arguments.x) > 1 else arguments.x[0]
    if only_labels_rows(series.table, str(series.time_name)):
        times = None
    if times is not None and times.dtype.kind == "f":
        times = dates_in_digits(times)
    given = {name: getattr(arguments, name) for name in _AS_GIVEN}
    given["workers"] = 1 if arguments.by and arguments.workers is None else arguments.workers
    zoned = None if times is None else Times(instants=times, zone=series.zone)
    settings = Settings(model=model, options=options, x=x, times=zoned, **given)
    return Request(series=series, settings=settings, stated=stated)
