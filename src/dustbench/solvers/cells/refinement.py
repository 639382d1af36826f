"""Close the pieces that can hold no change of an optimum, cut the others finer, and repeat."""

from math import inf
from typing import Any

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.solvers.cells import bounds
from dustbench.solvers.cells.pieces import (
    ANY_CHANGES,
    COST,
    ONE_CHANGE,
    Pieces,
    Steps,
    as_joint,
    cut,
    has_extremes,
    shares,
    unread,
)
from dustbench.solvers.cells.precision import is_precise, magnitude_of
from dustbench.solvers.cells.sweep import Ways
from dustbench.solvers.problem import Problem, Solution

#: At least so many pieces to start with, in all and for each change.
FIRST_PIECES, _PIECES_A_CHANGE = 512, 4
_FAN = 2  # what a piece is cut into
#: Of pieces times their rows and layers. Each such number takes up to 200 bytes.
_MOST_NUMBERS = 4_000_000
_PROMISING = 1 / 8  # of the way from the lowest bound to the best cost so far
_ROUNDING_MARGIN = 1e-12  # of the magnitude of all costs, by which a bound must pass the best
#: A change must be worth so many times what splitting a piece gains, or no bound will bite.
LEAST_WORTH = 4.0
#: The extremes bound better once the deviance within pieces is this share of that within segments.
NARROW = 1 / 64


class Refinement:
    def __init__(self, problem: Problem[Any]) -> None:
        self._given, self._problem = problem, as_joint(problem)
        self._pieces = unread(self._problem, ends=np.array([len(problem.y)]))
        changes = 1 if problem.n_segments is None else problem.n_segments - 1
        self._are_open = np.ones((changes, 1), bool)

    def allowed(self, change: int) -> Array:
        """Whether this change of an optimum may lie at each position from 1 on, as known by now."""
        return np.repeat(self._are_open[change], self._pieces.lengths)

    def steps(self) -> Steps[Solution | None]:
        """An optimum, or None where it gives up."""
        problem, are_promising, width = self._problem, self._are_open, self._first_width()
        is_first = True
        while self._fits(width):
            pieces, parents = yield from cut(problem, self._pieces, self._is_open(), width)
            self._pieces, self._are_open = pieces, self._are_open.take(parents, axis=1)
            if not np.isfinite(magnitude := magnitude_of(pieces)):
                break
            are_tried = self._are_open if width == 1 else are_promising.take(parents, axis=1)
            best, chosen = yield from bounds.best_at_ends(problem, pieces, are_tried)
            ends, magnitude = pieces.ends[chosen], magnitude + abs(best)
            if best == inf:  # `min_size` leaves no room for so many segments on these pieces
                break
            if width == 1:
                return Solution(ends) if is_precise(self._given, ends, magnitude) else None
            if is_first and not (yield from self._may_bite(best)):
                break

            ways = self._ways(best - problem.penalty * (len(ends) - 1))
            lower = yield from bounds.lower_bounds(problem, ways, self._are_open)
            changes = np.arange(len(ends) - 1) if problem.n_segments else 0
            least = min(lower.min(), best)
            lower[changes, chosen[:-1]] = least  # the best so far stays, whatever the rounding
            self._are_open = lower <= best + _ROUNDING_MARGIN * magnitude
            are_promising = lower <= least + _PROMISING * (best - least)
            width, is_first = width // _FAN, False
        return None

    def _is_open(self) -> Array:
        """To any change."""
        return self._are_open.max(axis=0)

    def _first_width(self) -> int:
        fewest, width = max(FIRST_PIECES, _PIECES_A_CHANGE * len(self._are_open)), 1
        while _FAN * width * fewest <= len(self._problem.y):
            width *= _FAN
        return width

    def _fits(self, width: int) -> bool:
        count = shares(self._pieces, self._is_open(), width).sum()
        return count * (self._pieces.summaries.shape[1] + len(self._are_open)) <= _MOST_NUMBERS

    def _may_bite(self, best: float) -> Steps[bool]:
        """On noise, a change is worth no more than the slack of a bound."""
        problem, pieces, worth = self._problem, self._pieces, self._problem.penalty
        if problem.n_segments is not None:
            whole = problem._replace(n_segments=1)
            unsplit, _ = yield from bounds.best_at_ends(whole, pieces, self._are_open[:0])
            worth = (unsplit - best) / len(self._are_open)
        return max(worth, 1.0) >= LEAST_WORTH * max(np.median(_gains(pieces, ONE_CHANGE)), 0.0)

    def _ways(self, cost: float) -> Ways:
        """The kind that bounds better, going by the cost of the best segments so far."""
        problem, pieces, is_open = self._problem, self._pieces, self._is_open()
        within_segments = (cost - pieces.facts[:, ANY_CHANGES].sum()) / len(problem.y)
        within_pieces = _gains(pieces, ANY_CHANGES)[is_open].sum()
        is_narrow = within_pieces < NARROW * within_segments * pieces.lengths[is_open].sum()
        if is_narrow and has_extremes(problem):
            return bounds.by_extremes(problem, pieces)
        return bounds.by_own_split(pieces)


def _gains(pieces: Pieces, changes: int) -> Array:
    return pieces.facts[:, COST] - pieces.facts[:, changes]
