"""Find the changes in a file's series."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any
from warnings import warn

import numpy as np

from dustbench.api.names import lookup
from dustbench.api.segment import segment
from dustbench.cli.plugins import add_plugin_argument, load_plugins
from dustbench.cli.reading import add_file_arguments, read, segmenting
from dustbench.cli.writing import add_output_arguments, write_plot, write_result
from dustbench.models import MODELS
from dustbench.segmentation import fit_of
from dustbench.segmentation.diagnostics import doubts
from dustbench.segmentation.fit import Fit

if TYPE_CHECKING:
    from dustbench.files.series import Series

_OWN_SETTINGS = ("method", "sigma", "trials", "successes")


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--model", default="gauss", metavar="M", help=f"{', '.join(MODELS)} (default: gauss)")
    add("--sigma", type=float, metavar="S", help="the noise level (default: estimated)")
    add("--trials", type=int, help="of binomial")
    add("--successes", type=float, help="of negbin")
    add("--x", metavar="C", help="the covariate of regression (default: the time or position)")
    add("--method", default="auto", help="see `dustbench methods`")
    add_file_arguments(parser)
    add_output_arguments(parser)
    add_plugin_argument(parser)


def run(arguments: Namespace) -> int:
    import pandas as pd

    model = lookup("model", arguments.model, MODELS)
    if arguments.plugin:
        load_plugins(arguments.plugin)
    series = read(arguments, x=arguments.x)
    own: dict[str, Any] = {name: getattr(arguments, name) for name in _OWN_SETTINGS} | {
        "x": series.x
    }
    stated: dict[str, Any] = {"columns": series.names}
    if model.takes_x:
        times = series.only_times() if series.x is None else series.x
        own["x"] = np.arange(len(series.y)) if times is None else times
        stated["x"] = arguments.x or ("position" if times is None else series.time_name)
    y = pd.DataFrame(series.y, columns=series.names, copy=False)
    with segmenting(series, arguments) as settings:
        result = segment(y, model.name, **settings, **own)
    for doubt in doubts(fit_of(result)):
        warn(doubt)
    if arguments.plot:
        _plot(arguments.plot, fit_of(result), series)

    table = result.to_frame().drop(columns=["start_label", "end_label"])
    if series.labels is not None:
        table["start_label"] = series.label(table["start"].to_numpy())
        table["end_label"] = series.label(table["end"].to_numpy() - 1)
    for name in ("model", "method", "penalty", "sigma", "floor", "min_size", "cost"):
        stated[name] = getattr(result, name)
    ends = {"breakpoints": result.breakpoints, "changepoints": result.changepoints}
    write_result(arguments.format, stated, "segments", table, **ends)
    return 0


def _plot(path: Path, fit: Fit, series: "Series") -> None:
    from dustbench.segmentation.plotting import plot_fit  # slow to import

    if len(series.times) > 1:
        warn("Day or month may come first, so the plot shows positions. Pass --date-order.")
    if len(series.times) == 1:
        labelled = fit.labelled.set_axis(series.times[0]).rename_axis(series.time_name)
        fit = fit._replace(labelled=labelled)
    write_plot(path, lambda ax: plot_fit(fit, ax))
