"""Find the changes in a file's series."""

from argparse import ArgumentParser, Namespace
from functools import partial
from typing import Any

import numpy as np

from dustbench.api.segment import segment_with
from dustbench.cli.answering import Question, Report, answer, stated_of
from dustbench.cli.modelling import add_model_arguments, as_flags
from dustbench.cli.reading import add_penalty_argument
from dustbench.segmentation import Segmentation, fit_of
from dustbench.segmentation.settings import Settings
from dustbench.segmentation.units import table_of

_STATED = ("model", "method", "penalty", "sigma", "floor", "min_size", "cost")


def add_arguments(parser: ArgumentParser) -> None:
    add_penalty_argument(parser)
    text = "the best split into so many, in place of a penalty"
    parser.add_argument("--n-segments", type=int, metavar="K", help=text)
    add_model_arguments(parser)


def run(arguments: Namespace) -> int:
    return answer(arguments, Question(name="segments", ask=partial(_ask, arguments), draw=_draw))


def _ask(arguments: Namespace, y: Any, settings: Settings) -> Report:
    result = segment_with(y, settings._replace(n_segments=arguments.n_segments), arguments.penalty)
    stated, table = stated_of(result, _STATED), table_of(fit_of(result))
    more: dict[str, Any] = {"breakpoints": result.breakpoints, "changepoints": result.changepoints}
    if "threshold" in stated or "spikes" in stated:
        more["outliers"] = result.outliers
        table["outliers"] = np.diff(np.searchsorted(result.outliers, [0, *result.breakpoints]))
    more["warnings"] = list(map(as_flags, result.warnings))
    explanation = as_flags(result.explanation)
    return Report(stated=stated, table=table, more=more, explanation=explanation, result=result)


def _draw(result: Segmentation, labelled: Any, ax: Any) -> None:
    from dustbench.segmentation.plotting import plot_fit  # slow to import

    plot_fit(fit_of(result)._replace(labelled=labelled), ax)
