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
    ending_at,
    evenly_spaced,
    halve,
    has_extremes,
    numbers_in_a_summary,
)
from dustbench.solvers.cells.precision import is_precise, magnitude_of
from dustbench.solvers.cells.sweep import Ways
from dustbench.solvers.problem import Problem, Solution

#: At least so many pieces to start with, in all and for each change.
FIRST_PIECES, _PIECES_A_CHANGE = 1000, 4
#: At the start, a piece is halved while its own split gains so many times the median's.
UNEVEN = 8.0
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
        changes = 1 if problem.n_segments is None else problem.n_segments - 1
        width = max(len(problem.y) // max(FIRST_PIECES, _PIECES_A_CHANGE * changes), 1)
        self._ends = evenly_spaced(len(problem.y), width)
        self._are_open = np.ones((changes, len(self._ends)), bool)

    def allowed(self, change: int) -> Array:
        """Whether this change of an optimum may lie at each position from 1 on, as known by now."""
        return np.repeat(self._are_open[change], np.diff(self._ends, prepend=0))

    def steps(self) -> Steps[Solution | None]:
        """An optimum, or None where it gives up."""
        if not self._has_room_to_halve():
            return None
        problem, pieces = self._problem, (yield from self._first_pieces())
        are_promising, is_first = self._are_open, True
        while np.isfinite(magnitude := magnitude_of(pieces)):
            is_last = (pieces.lengths[self._is_open()] == 1).all()
            are_tried = self._are_open if is_last else are_promising
            best, chosen = yield from bounds.best_at_ends(problem, pieces, are_tried)
            ends, magnitude = pieces.ends[chosen], magnitude + abs(best)
            if best == inf:  # `min_size` leaves no room for so many segments on these pieces
                break
            if is_last:
                return Solution(ends) if is_precise(self._given, ends, magnitude) else None
            if is_first and not (yield from self._may_bite(pieces, best)):
                break

            ways = self._ways(pieces, cost=best - problem.penalty * (len(ends) - 1))
            lower = yield from bounds.lower_bounds(problem, ways, self._are_open)
            changes = np.arange(len(ends) - 1) if problem.n_segments else 0
            least = min(lower.min(), best)
            lower[changes, chosen[:-1]] = least  # the best so far stays, whatever the rounding
            self._are_open = lower <= best + _ROUNDING_MARGIN * magnitude
            if not self._has_room_to_halve():
                break
            pieces, parents = yield from self._halve(pieces, self._is_open())
            are_promising = lower.take(parents, axis=1) <= least + _PROMISING * (best - least)
            is_first = False
        return None

    def _first_pieces(self) -> Steps[Pieces]:
        """Narrower where the series is steep. One piece with a loose bound keeps all open."""
        pieces = yield from ending_at(self._problem, self._ends)
        most = 2 * len(pieces.ends)
        too_much = UNEVEN * max(np.median(_gains(pieces, ONE_CHANGE)), 0.0)
        while True:
            are_steep = (_gains(pieces, ONE_CHANGE) > too_much) & (pieces.lengths > 1)
            if not 0 < np.count_nonzero(are_steep) <= most - len(pieces.ends):
                return pieces
            pieces, _ = yield from self._halve(pieces, are_steep)

    def _halve(self, pieces: Pieces, are_cut: Array) -> Steps[tuple[Pieces, Array]]:
        pieces, parents = yield from halve(self._problem, pieces, are_cut)
        self._ends, self._are_open = pieces.ends, self._are_open.take(parents, axis=1)
        return pieces, parents

    def _is_open(self) -> Array:
        """To any change."""
        return self._are_open.max(axis=0)

    def _has_room_to_halve(self) -> bool:
        count = len(self._ends) + int(self._is_open().sum())
        return count * (numbers_in_a_summary(self._problem) + len(self._are_open)) <= _MOST_NUMBERS

    def _may_bite(self, pieces: Pieces, best: float) -> Steps[bool]:
        """On noise, a change is worth no more than the slack of a bound."""
        problem, worth = self._problem, self._problem.penalty
        if problem.n_segments is not None:
            whole = problem._replace(n_segments=1)
            unsplit, _ = yield from bounds.best_at_ends(whole, pieces, self._are_open[:0])
            worth = (unsplit - best) / len(self._are_open)
        return max(worth, 1.0) >= LEAST_WORTH * max(np.median(_gains(pieces, ONE_CHANGE)), 0.0)

    def _ways(self, pieces: Pieces, cost: float) -> Ways:
        """The kind that bounds better, going by the cost of the best segments so far."""
        problem, is_open = self._problem, self._is_open()
        within_segments = (cost - pieces.facts[:, ANY_CHANGES].sum()) / len(problem.y)
        within_pieces = _gains(pieces, ANY_CHANGES)[is_open].sum()
        is_narrow = within_pieces < NARROW * within_segments * pieces.lengths[is_open].sum()
        if is_narrow and has_extremes(problem):
            return bounds.by_extremes(problem, pieces)
        return bounds.by_own_split(pieces)


def _gains(pieces: Pieces, changes: int) -> Array:
    return pieces.facts[:, COST] - pieces.facts[:, changes]
