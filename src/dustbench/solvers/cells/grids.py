"""The best splits under the capped loss whose levels lie on grids, one for each span of time."""

from itertools import pairwise
from math import inf
from typing import NamedTuple

import numpy as np

from dustbench.kernels.arrays import aligned
from dustbench.kernels.compilation import Array, kernel
from dustbench.kernels.lanes import WIDTH, largest, load, minimum, spread, store
from dustbench.models.capped import CappedFamily
from dustbench.solvers.cells.pieces import Steps
from dustbench.solvers.ledger import WORK_PER_CALL
from dustbench.solvers.problem import Problem

_POINT_WORK, _CELLS_AN_UPDATE = 12, 4
_NONE = np.empty(0)


class _Span(NamedTuple):
    """What a pass leaves of a span, for each level of its grid."""

    grid: Array
    #: The least cost up to the span's end, with the last segment at that level.
    values: Array
    #: That of a whole split with a segment at that level which ends in the span.
    through: Array

    def values_at(self, levels: Array) -> Array:
        """They are infinite off the grid."""
        if not len(self.grid):
            return np.full(len(levels), inf)
        places = np.minimum(np.searchsorted(self.grid, levels), len(self.grid) - 1)
        return np.where(self.grid[places] == levels, self.values[places], inf)


_CLOSED = _Span(grid=_NONE, values=_NONE, through=_NONE)


def least_costs_through(
    problem: Problem[CappedFamily], z: Array, grids: list[list[Array]]
) -> Steps[tuple[float, list[list[Array]]]]:
    """Of all splits with levels on the grids; and of those that have each level in each span.

    There is a list of grids for each segment under `n_segments`, or one for all under a penalty.
    """
    n, edges = len(z), np.arange(len(grids[0]) + 1) * len(z) // len(grids[0])
    backwards, nothing = z[::-1].copy(), np.full(n + 1, inf)
    first = np.append(0.0, nothing[1:])
    q, rests = first.copy(), []
    for layer in reversed(grids):
        rest = q  # under a penalty, the pass fills it in
        q, spans = yield from _pass(problem, backwards, n - edges[::-1], layer[::-1], q, nothing)
        rests.append((rest, [*spans[-2::-1], _CLOSED]))
    q, through = first, []
    for layer in grids:
        rest, onwards = rests.pop()
        q, spans = yield from _pass(problem, z, edges, layer, q, rest[::-1].copy())
        pairs = zip(spans, onwards, strict=True)
        through.append([_through(span, later) + problem.penalty for span, later in pairs])
    return float(q[-1]), through


def _through(span: _Span, onwards: _Span) -> Array:
    """A segment ends in the span, or goes on into the next."""
    return np.minimum(span.through, span.values + onwards.values_at(span.grid))


class _Pass(NamedTuple):
    #: As in `_Span`, in whole lanes.
    levels: Array
    values: Array
    through: Array
    #: For each position: the Q with which a segment starts, that with which it ends, and the least
    #: cost of all that follows.
    entering: Array
    leaving: Array
    rest: Array
    cap: float
    penalty: float


def _pass(
    problem: Problem[CappedFamily],
    z: Array,
    edges: Array,
    grids: list[Array],
    entering: Array,
    rest: Array,
) -> Steps[tuple[Array, list[_Span]]]:
    """Returns its `leaving`, and the spans."""
    leaving = entering if problem.n_segments is None else np.full(len(entering), inf)
    spans, threshold = [_CLOSED], problem.family.threshold
    for (first, last), grid in zip(pairwise(edges.tolist()), grids, strict=True):
        if not len(grid):
            spans.append(_CLOSED)
            continue
        # The levels out of the points' reach all gain alike. The best of them stands for them all,
        # beside one that is yet to be entered.
        before, points = spans[-1].values_at(grid), z[first:last]
        is_near = (grid > points.min() - threshold) & (grid < points.max() + threshold)
        near, best_far = int(is_near.sum()), before[~is_near].min(initial=inf)
        lanes = levels, values, through = aligned((3, ((near + 1) // WIDTH + 1) * WIDTH))
        lanes[:] = inf
        levels[:near], values[:near], values[near] = grid[is_near], before[is_near], best_far
        own = _Pass(
            levels=levels,
            values=values,
            through=through,
            entering=entering,
            leaving=leaving,
            rest=rest,
            cap=threshold**2 / 2,
            penalty=float(problem.penalty),
        )
        work = _POINT_WORK + len(levels) // _CELLS_AN_UPDATE
        for start in range(first, last, WORK_PER_CALL // work):
            end = min(start + WORK_PER_CALL // work, last)
            kernel(_through_levels, None, z)(z, own, start, end)
            yield work * (end - start)
        behind = before - (best_far if best_far < inf else 0.0)
        after = np.minimum(lanes[1:, near, None] + behind, lanes[1:, near + 1, None])
        after[:, is_near] = lanes[1:, :near]
        spans.append(_Span(grid=grid, values=after[0], through=after[1]))
    return leaving, spans[1:]


def _through_levels(z: Array, own: _Pass, start: int, end: int) -> None:
    for t in range(start, end):
        point, q, rest, lowest = z[t], own.entering[t], own.rest[t + 1], spread(inf)
        for i in range(0, len(own.levels), WIDTH):
            deviations = load(own.levels, i) - point
            losses = minimum(deviations * deviations * 0.5, own.cap)
            values = minimum(load(own.values, i), q) + losses
            store(own.values, i, values)
            store(own.through, i, minimum(load(own.through, i), values + rest))
            lowest = minimum(lowest, values)
        own.leaving[t + 1] = own.penalty - largest(lowest * -1.0)
