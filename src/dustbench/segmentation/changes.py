"""How sure each change is: what it gains, and where else it might lie (docs/intervals.md)."""

from math import log, sqrt
from typing import Any, NamedTuple

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.models.model import Kind
from dustbench.segmentation.costs import Part, deviances_of, parts_of
from dustbench.segmentation.fit import Fit
from dustbench.segmentation.residuals import has_residuals, residuals_of

LEVEL = 0.95
#: The names under which the labels of these rows are shown.
LABELS = {"position": "label", "low": "low_label", "high": "high_label"}
_CHANCE = 3.0  # standard errors


class Changes(NamedTuple):
    """Each has a value for each change. An interval holds both its ends."""

    position: Array
    low: Array
    high: Array
    gain: Array


def changes_of(fit: Fit, level: float = LEVEL) -> Changes:
    """Siegmund's interval: the span of the positions that cost little more than the change's."""
    if not len(fit.seen.y):
        raise ValueError("A stream's result doesn't hold the data, so it has no intervals.")
    positions, edges = np.array(fit.breakpoints[:-1], int), fit.edges.astype(int)
    if not len(positions):
        return Changes(position=positions, low=positions, high=positions, gain=np.empty(0))
    reach = -log(1 - sqrt(level)) * _noise_over_the_models(fit)
    parts = list(parts_of(fit.spec, fit.seen, fit.options))
    lows, highs = edges[1:-1].copy(), edges[1:-1].copy()
    for k, (start, change, end) in enumerate(zip(edges, edges[1:], edges[2:], strict=False)):
        costs = _profile(fit, parts, k, start, end)[fit.min_size - 1 : end - start - fit.min_size]
        near = np.flatnonzero(costs <= costs[change - start - fit.min_size] + reach)
        lows[k], highs[k] = start + fit.min_size + near[[0, -1]]
    rows = fit.seen.positions()
    # A leap's two edges make one change. And a change may lie anywhere among dropped rows.
    own = np.maximum(np.searchsorted(rows[edges[1:-1]], positions, side="right") - 1, 0)
    return Changes(
        position=positions,
        low=np.minimum(rows[lows[own] - 1] + 1, positions),
        high=np.maximum(rows[highs[own]], positions),
        gain=_gains(fit)[own],
    )


def _profile(fit: Fit, parts: list[Part], k: int, start: int, end: int) -> Array:
    """The cost of these rows with a change after each but the last, less some constant."""
    if fit.spec.kind() is Kind.CAPPED:  # it has no running cost, so the two levels are held
        assert fit.spec.residuals is not None
        y = parts[0].data[start:end]
        before, after = (fit.spec.residuals(y, own, **fit.options) for own in fit.levels[k : k + 2])
        return np.cumsum(before**2 - after**2)[:-1] / 2
    forward, backward, total = *np.empty((2, end - start)), np.zeros(end - start - 1)
    for costs, family, data in parts:
        assert costs.running is not None
        costs.running(family, data[start:end], forward, backward)
        total += forward[:-1] + backward[-2::-1]
    return total


def _gains(fit: Fit) -> Array:
    """Every other change is left out at once, which leaves the neighbours of each in place."""

    def costs(edges: Any) -> Array:
        return deviances_of(fit.spec, fit.seen, edges, fit.options)

    apart = costs(fit.edges)
    gains = -(apart[:-1] + apart[1:])
    for first in range(min(len(gains), 2)):
        gains[first::2] += costs(fit.edges[first::2])
    return gains


def _noise_over_the_models(fit: Fit) -> float:
    """The largest long-run variance of the residuals. A fixed penalty trusts the model more."""
    if not has_residuals(fit.spec):
        return 1.0
    left = residuals_of(fit)
    largest = float(left.long_run_variance().max())
    if left.are_correlated():  # beside quick noise, as in counts, neighbours understate the slow
        largest = max(largest, float(left.variance_of_blocks(errors_below=0).max()))
    by_chance = 1.0 if fit.automatic else 1 + _CHANCE * sqrt(6 / len(left.rows))
    return largest if largest > by_chance else 1.0
