"""Each kind of figure that a study can have."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from matplotlib.figure import Figure

from dustbench.figures.accuracy import draw_changes, draw_scores, draw_tradeoff
from dustbench.figures.budget import draw_budget
from dustbench.figures.curves import draw_curves
from dustbench.figures.excess import draw_excess
from dustbench.figures.fastest import draw_fastest
from dustbench.figures.field import draw_comparison, draw_field
from dustbench.figures.headline import draw_headline
from dustbench.figures.look import Look
from dustbench.study.plan.outputs import Kind

#: Each takes a study's name, its entry, the models to show, the run's tables and a `Look`.
DRAW: dict[str, Callable[..., Figure]] = {
    Kind.CURVES: draw_curves,
    Kind.CANDIDATES: partial(draw_curves, metrics=["candidates"]),
    Kind.BUDGET: draw_budget,
    Kind.HEADLINE: draw_headline,
    Kind.COMPARISON: draw_comparison,
    Kind.FIELD: draw_field,
    Kind.FASTEST: draw_fastest,
    Kind.EXCESS: draw_excess,
    Kind.SCORES: draw_scores,
    Kind.CHANGES: draw_changes,
    Kind.TRADEOFF: draw_tradeoff,
}


def look_of(config: Mapping[str, Any], entries: Mapping[str, Any], methods: Any) -> Look:
    curves = [curve for entry in entries.values() for curve in entry["curve_of_method"].values()]
    return Look.of(config, [*methods, *curves])
