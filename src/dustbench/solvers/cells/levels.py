"""Cells for the capped loss, whose segments have no summary. They refine levels, not positions.

A segment's *level* is its mean, in units of σ. Each round finds the best split whose levels lie on
a grid, closes the cells that can hold no level of an optimum, and cuts the others in three.
"""

from functools import partial
from math import inf
from typing import NamedTuple

import numpy as np

from dustbench.kernels.arrays import aligned
from dustbench.kernels.compilation import Array, kernel
from dustbench.kernels.lanes import WIDTH, largest, load, minimum, spread, store
from dustbench.models.capped import CappedFamily
from dustbench.solvers.cells.pieces import Steps
from dustbench.solvers.driver import solve
from dustbench.solvers.layers import solve_in_layers
from dustbench.solvers.ledger import WORK_PER_CALL
from dustbench.solvers.problem import Problem, Solution
from dustbench.solvers.robust.capped_fpop import capped_loop

#: Of a whole refinement, for each point and layer, in updates of an entry.
USUAL_WORK = 400
_POINT_WORK, _CELLS_AN_UPDATE = 12, 4
_FIRST_WIDTH = 0.5  # of a cell
_THIRDS = np.array([-1.0, 0.0, 1.0])
_MOST_CELLS = 4096  # of one grid
_MOST_NUMBERS = 100_000_000  # of points times layers. Each takes 8 bytes.
#: The exact search keeps a piece for each kink of the loss in an open cell. It starts once they
#: are few, and never with too many.
FEW_KINKS, _TOO_MANY_KINKS = 100, 4000
_SPACING = 2.0**-52  # of floats, as a share of their size
#: Of a cell's width to its distance from 0. Rounding then moves it by far less than its overlap.
_NARROWEST = 2.0**-36
_REACH = 0.51  # from a cell's middle to its edges, in widths: neighbours overlap


class Levels:
    def __init__(self, problem: Problem[CappedFamily]) -> None:
        self._given, self._problem = problem, problem._replace(min_size=1)
        self._centre = float(np.median(problem.y))
        self._z = (np.asarray(problem.y, float) - self._centre) / problem.family.sigma

    def allowed(self, change: int) -> None:
        """It knows nothing of positions."""

    def steps(self) -> Steps[Solution | None]:
        """An optimum, or None where it gives up."""
        problem, layers = self._problem, self._problem.n_segments or 1
        values, threshold = np.unique(self._z), problem.family.threshold
        grid = _first_grid(values, threshold)
        if grid is None or layers * len(problem.y) > _MOST_NUMBERS:
            return None
        grids, width = [grid] * layers, _FIRST_WIDTH
        while True:
            best, through = yield from least_costs_through(problem, self._z, grids)
            slack = len(problem.y) * (_REACH * width) ** 2 / 2
            farthest = max(np.abs(grid).max() for grid in grids)
            rounding = 4 * _SPACING * len(problem.y) * (best + threshold * farthest)
            highest = best + slack + rounding
            grids = [grid[costs <= highest] for grid, costs in zip(grids, through, strict=True)]
            levels = np.unique(np.concatenate(grids))
            ranges = _ranges(levels, _REACH * width)
            kinks = _kinks_in(ranges, values, threshold)
            if problem.n_segments is None:  # a penalty prunes all but about one range
                kinks //= len(ranges)
            is_finest = slack < rounding or width < _NARROWEST * farthest
            if kinks <= FEW_KINKS or is_finest or max(map(len, grids)) > _MOST_CELLS / len(_THIRDS):
                return self._best_near(levels, width) if kinks <= _TOO_MANY_KINKS else None
            width /= len(_THIRDS)
            grids = [np.add.outer(grid, width * _THIRDS).ravel() for grid in grids]

    def _best_near(self, levels: Array, width: float) -> Solution | None:
        """By the exact search, with every mean in these cells. None if it breaks `min_size`."""
        problem, sigma = self._problem, self._problem.family.sigma
        means = self._centre + sigma * levels
        reach = sigma * _REACH * width + 2 * _SPACING * np.abs(means).max()
        new_loop = partial(capped_loop, ranges=_ranges(means, reach))
        if problem.n_segments is None:
            found = solve(problem, new_loop(problem))
        else:
            found = solve_in_layers(problem, new_loop)
        shortest = np.diff(found.breakpoints, prepend=0).min()
        return found if shortest >= self._given.min_size else None


def _first_grid(values: Array, threshold: float) -> Array | None:
    """A level is a mean of inliers, and so lies in no gap wider than twice the threshold."""
    if not np.abs(values).max() * _NARROWEST < _FIRST_WIDTH:
        return None
    # Each cluster of values, with a cell to spare at both ends.
    reached = _ranges(values, threshold + _FIRST_WIDTH)
    spans = np.rint((reached + np.array([threshold, -threshold])) / _FIRST_WIDTH)
    if np.sum(spans[:, 1] - spans[:, 0] + 1) > _MOST_CELLS:
        return None
    return _FIRST_WIDTH * np.unique(np.concatenate([np.arange(a, b + 1) for a, b in spans]))


def _ranges(middles: Array, reach: float) -> Array:
    """All that is within reach of these sorted numbers. Each row is a range's two ends."""
    lows, highs = middles - reach, middles + reach
    is_gap = lows[1:] > highs[:-1]
    return np.column_stack([lows[np.append(True, is_gap)], highs[np.append(is_gap, True)]])


def _kinks_in(ranges: Array, values: Array, threshold: float) -> int:
    """The levels at which a value turns from inlier to outlier."""
    places = np.searchsorted(values, [ranges - threshold, ranges + threshold])
    return int(np.diff(places).sum())


def least_costs_through(
    problem: Problem[CappedFamily], z: Array, grids: list[Array]
) -> Steps[tuple[float, list[Array]]]:
    """Of all splits with levels on the grids; and of those that use each level of each grid.

    There is a grid for each segment under `n_segments`, or one for all under a penalty.
    """
    backwards, nothing = z[::-1].copy(), np.full(len(z) + 1, inf)
    first = np.append(0.0, nothing[1:])
    q, rests = first.copy(), []
    for grid in reversed(grids):
        rests.append(q)  # under a penalty, the pass fills it in
        q, _ = yield from _pass(problem, backwards, grid, entering=q, rest=nothing)
    q, through = first, []
    for grid in grids:
        q, costs = yield from _pass(problem, z, grid, entering=q, rest=rests.pop()[::-1].copy())
        through.append(costs + problem.penalty)
    return float(q[-1]), through


class _Pass(NamedTuple):
    #: For each level: itself, the least cost so far with the last segment there, and the least
    #: cost of a whole split with a segment there.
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
    problem: Problem[CappedFamily], z: Array, grid: Array, entering: Array, rest: Array
) -> Steps[tuple[Array, Array]]:
    """Returns its `leaving` and `through`."""
    levels, values, through = aligned((3, -(-len(grid) // WIDTH) * WIDTH))
    levels[:], values[:], through[:] = np.resize(grid, len(levels)), inf, inf
    own = _Pass(
        levels=levels,
        values=values,
        through=through,
        entering=entering,
        leaving=entering if problem.n_segments is None else np.full(len(entering), inf),
        rest=rest,
        cap=problem.family.threshold**2 / 2,
        penalty=float(problem.penalty),
    )
    step, work = kernel(_through_levels, None, z), _POINT_WORK + len(levels) // _CELLS_AN_UPDATE
    for start in range(0, len(z), WORK_PER_CALL // work):
        end = min(start + WORK_PER_CALL // work, len(z))
        step(z, own, start, end)
        yield work * (end - start)
    return own.leaving, through[: len(grid)]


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
