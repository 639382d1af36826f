"""Find the changes in a file's series."""

from argparse import ArgumentParser, Namespace
from functools import partial
from typing import Any

import numpy as np

from dustbench.api.segment import default_model, segment_with
from dustbench.cli.answering import Question, Report, answer, stated_of
from dustbench.cli.modelling import add_model_arguments, as_flag
from dustbench.cli.reading import add_penalty_argument
from dustbench.segmentation import Segmentation, fit_of
from dustbench.segmentation.changes import changes_of
from dustbench.segmentation.diagnostics import findings_of
from dustbench.segmentation.finding import as_explanation, as_warning
from dustbench.segmentation.settings import AUTO, Settings
from dustbench.segmentation.units import around_changes, table_of

_STATED = ("model", "method", "penalty", "sigma", "floor", "min_size", "cost")


def add_arguments(parser: ArgumentParser) -> None:
    add_penalty_argument(parser, default=AUTO)
    text = "the best split into so many, in place of a penalty"
    parser.add_argument("--n-segments", type=int, metavar="K", help=text)
    text = "a plug-in's, which prices a segment by its length"
    parser.add_argument("--objective", metavar="NAME", help=text)
    text = "auto; but gauss beside --sigma, --n-segments, --objective, --method or a fixed penalty"
    add_model_arguments(parser, default=text)


def run(arguments: Namespace) -> int:
    if arguments.model is None:
        given = {
            name: getattr(arguments, name)
            for name in ("sigma", "n_segments", "method", "penalty", "objective")
        }
        arguments.model = default_model(**given)
    return answer(arguments, Question(name="segments", ask=partial(_ask, arguments), draw=_draw))


def _ask(arguments: Namespace, y: Any, settings: Settings) -> Report:
    asked = settings._replace(n_segments=arguments.n_segments, objective=arguments.objective)
    result = segment_with(y, asked, arguments.penalty)
    fit = fit_of(result)
    stated, table = stated_of(result, _STATED), table_of(fit)
    changes = None
    if arguments.format != "csv":
        changes = changes_of(fit)._asdict() | around_changes(table)
    more: dict[str, Any] = {"breakpoints": result.breakpoints, "changepoints": result.changepoints}
    if "threshold" in stated or "spikes" in stated or result.outliers:
        more["outliers"] = result.outliers
        table["outliers"] = np.diff(np.searchsorted(result.outliers, [0, *result.breakpoints]))
    more["warnings"] = [as_warning(own, as_flag) for own in findings_of(fit, result.penalty)]
    explanation = as_explanation(fit.choices, as_flag)
    return Report(
        stated=stated,
        table=table,
        more=more,
        explanation=explanation,
        result=result,
        changes=changes,
    )


def _draw(result: Segmentation, labelled: Any, ax: Any) -> None:
    from dustbench.segmentation.plotting import plot_fit  # slow to import

    plot_fit(fit_of(result).with_labels(labelled), ax)
