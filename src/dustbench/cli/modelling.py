"""The flags that choose a model and a method, and the request that they make of a file."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from dustbench.api.names import lookup
from dustbench.cli.options import add_option_arguments, options_of
from dustbench.cli.plugins import add_plugin_argument, load_plugins
from dustbench.cli.reading import add_file_arguments, read, segmenting
from dustbench.cli.writing import add_output_arguments
from dustbench.models import MODELS

if TYPE_CHECKING:
    from dustbench.files.series import Series

_OPTIONS = options_of(MODELS.values())


def add_model_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--model", default="gauss", metavar="M", help=f"{', '.join(MODELS)} (default: gauss)")
    add_option_arguments(parser, _OPTIONS)
    add("--x", metavar="C", help="the covariate of regression (default: the time or position)")
    add("--method", default="auto", help="see `dustbench methods`")
    add_file_arguments(parser)
    add_output_arguments(parser)
    add_plugin_argument(parser)


def answer(arguments: Namespace, solve: Callable[..., Any]) -> tuple[Any, "Series", dict[str, Any]]:
    """What `solve` makes of the file; the file's series; and the columns that were used."""
    import pandas as pd

    model = lookup("model", arguments.model, MODELS)
    if arguments.plugin:
        load_plugins(arguments.plugin)
    series = read(arguments, x=arguments.x)
    own: dict[str, Any] = {name: getattr(arguments, name) for name in _OPTIONS}
    own |= {"method": arguments.method, "x": series.x}
    stated: dict[str, Any] = {"columns": series.names}
    if model.takes_x:
        times = series.only_times() if series.x is None else series.x
        own["x"] = np.arange(len(series.y)) if times is None else times
        stated["x"] = arguments.x or ("position" if times is None else series.time_name)
    y = pd.DataFrame(series.y, columns=series.names, copy=False)
    with segmenting(series, arguments) as settings:
        return solve(y, model.name, **settings, **own), series, stated
