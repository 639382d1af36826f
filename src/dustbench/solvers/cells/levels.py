"""Cells for the capped loss, whose segments have no summary. They refine levels, not positions.

A segment's *level* is its mean, in units of σ. Each round finds the best split whose levels lie on
a grid, closes the cells that can hold no level of an optimum, and cuts the others in three. Each
span of time has a grid of its own, so a cell is only paid for where it is open.
"""

from functools import partial
from math import sqrt

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.models.capped import CappedFamily
from dustbench.solvers.cells.grids import least_costs_through
from dustbench.solvers.cells.pieces import Steps
from dustbench.solvers.driver import solve
from dustbench.solvers.layers import solve_in_layers
from dustbench.solvers.problem import Problem, Solution
from dustbench.solvers.robust.capped_fpop import capped_loop

#: Of a whole refinement, for each point and layer, in updates of an entry.
USUAL_WORK = 400
SPANS = 128
_WIDEST = 0.5  # cell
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
        width = _first_width(problem)
        grid = _first_grid(values, threshold, width)
        if grid is None or layers * len(problem.y) > _MOST_NUMBERS:
            return None
        grids = [[grid] * min(SPANS, len(problem.y))] * layers
        farthest = np.abs(grid).max() + width
        while True:
            best, through = yield from least_costs_through(problem, self._z, grids)
            slack = len(problem.y) * (_REACH * width) ** 2 / 2
            rounding = 4 * _SPACING * len(problem.y) * (best + threshold * farthest)
            highest = best + slack + rounding
            grids = [
                [grid[costs <= highest] for grid, costs in zip(*layer, strict=True)]
                for layer in zip(grids, through, strict=True)
            ]
            each = [grid for layer in grids for grid in layer]
            levels = np.unique(np.concatenate(each))
            ranges = _ranges(levels, _REACH * width)
            kinks = _kinks_in(ranges, values, threshold)
            if problem.n_segments is None:  # a penalty prunes all but about one range
                kinks //= len(ranges)
            is_finest = slack < rounding or width < _NARROWEST * farthest
            if kinks <= FEW_KINKS or is_finest or max(map(len, each)) > _MOST_CELLS / len(_THIRDS):
                return self._best_near(levels, width) if kinks <= _TOO_MANY_KINKS else None
            width /= len(_THIRDS)
            grids = [[np.add.outer(grid, width * _THIRDS).ravel() for grid in own] for own in grids]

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


def _first_width(problem: Problem[CappedFamily]) -> float:
    """Any level can be had for a penalty or two. So the slack must be less, or no cell closes."""
    if problem.n_segments is not None:
        return _WIDEST
    return min(sqrt(problem.penalty / len(problem.y)) / _REACH, _WIDEST)


def _first_grid(values: Array, threshold: float, width: float) -> Array | None:
    """A level is a mean of inliers, and so lies in no gap wider than twice the threshold."""
    if not np.abs(values).max() * _NARROWEST < width:
        return None
    # Each cluster of values, with a cell to spare at both ends.
    reached = _ranges(values, threshold + width)
    clusters = np.rint((reached + np.array([threshold, -threshold])) / width)
    if np.sum(clusters[:, 1] - clusters[:, 0] + 1) > _MOST_CELLS:
        return None
    return width * np.unique(np.concatenate([np.arange(a, b + 1) for a, b in clusters]))


def _ranges(middles: Array, reach: float) -> Array:
    """All that is within reach of these sorted numbers. Each row is a range's two ends."""
    lows, highs = middles - reach, middles + reach
    is_gap = lows[1:] > highs[:-1]
    return np.column_stack([lows[np.append(True, is_gap)], highs[np.append(is_gap, True)]])


def _kinks_in(ranges: Array, values: Array, threshold: float) -> int:
    """The levels at which a value turns from inlier to outlier."""
    places = np.searchsorted(values, [ranges - threshold, ranges + threshold])
    return int(np.diff(places).sum())
