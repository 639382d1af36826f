"""Find the changes in a file's series."""

import re
from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING
from warnings import warn

import numpy as np

from dustbench.api.segment import segment
from dustbench.cli.modelling import add_model_arguments, answer
from dustbench.cli.reading import add_penalty_argument
from dustbench.cli.writing import write_plot, write_result
from dustbench.segmentation import fit_of
from dustbench.segmentation.fit import Fit

if TYPE_CHECKING:
    from dustbench.files.series import Series

_ARGUMENT = re.compile(r'\b(penalty|model|missing)="(\w+)"')


def add_arguments(parser: ArgumentParser) -> None:
    add_penalty_argument(parser)
    text = "the best split into so many, in place of a penalty"
    parser.add_argument("--n-segments", type=int, metavar="K", help=text)
    add_model_arguments(parser)


def run(arguments: Namespace) -> int:
    result, series, stated = answer(arguments, partial(segment, n_segments=arguments.n_segments))
    doubts = [_ARGUMENT.sub(r"--\1 \2", doubt) for doubt in result.warnings]
    for doubt in doubts:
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
    if result.threshold is not None:
        stated["threshold"], ends["outliers"] = result.threshold, result.outliers
        table["outliers"] = np.diff(np.searchsorted(result.outliers, [0, *result.breakpoints]))
    write_result(arguments.format, stated, "segments", table, **ends, warnings=doubts)
    return 0


def _plot(path: Path, fit: Fit, series: "Series") -> None:
    from dustbench.segmentation.plotting import plot_fit  # slow to import

    if len(series.times) > 1:
        warn("Day or month may come first, so the plot shows positions. Pass --date-order.")
    if len(series.times) == 1:
        labelled = fit.labelled.set_axis(series.times[0]).rename_axis(series.time_name)
        fit = fit._replace(labelled=labelled)
    write_plot(path, lambda ax: plot_fit(fit, ax))
