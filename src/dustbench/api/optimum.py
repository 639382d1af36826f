"""Optima at different penalties, and how they compare."""

from functools import cached_property
from math import inf
from typing import Self

import numpy as np

from dustbench.api.task import Task
from dustbench.kernels.compilation import Array
from dustbench.segmentation import Segmentation
from dustbench.solvers.costs import deviances
from dustbench.solvers.problem import Solution

_ROUNDING = 1e-14  # of a segment's cost
_MODEST = 1e6  # costs whose totals round to 1e-8, and may simply be subtracted


class Optimum:
    """A solution that is only fitted if it is wanted in the end."""

    def __init__(self, task: Task, solution: Solution, penalty: float) -> None:
        self._task, self.solution, self.penalty = task, solution, penalty
        self.size = len(solution.breakpoints)

    @classmethod
    def at(cls, task: Task, penalty: float) -> Self:
        return cls(task, task.method.solve(task.problem._replace(penalty=penalty)), penalty)

    @classmethod
    def unsplit(cls, task: Task) -> Self:
        """One segment, which is the optimum at any large penalty."""
        return cls(task, Solution(breakpoints=np.array([len(task.problem.y)])), inf)

    def fitted(self, penalty: float) -> Segmentation:
        return self._task.fitted(self.solution, penalty)

    def break_even(self, more: Self) -> float:
        """The penalty at which it ties with one of more segments."""
        return self._gain_of(more)[0] / (more.size - self.size)

    def is_beaten_by(self, more: Self, penalty: float) -> bool:
        """At this penalty, and by more than rounding."""
        gain, magnitude = self._gain_of(more)
        return gain / (more.size - self.size) - penalty > _ROUNDING * magnitude

    def _gain_of(self, other: Self) -> tuple[float, float]:
        """How much less the other costs, and the magnitude of the costs that were compared."""
        (cost, magnitude), (other_cost, other_magnitude) = self._total, other._total
        if magnitude + other_magnitude > _MODEST:
            cost, magnitude = _added_up(self._costs_not_in(other))
            other_cost, other_magnitude = _added_up(other._costs_not_in(self))
        return cost - other_cost, magnitude + other_magnitude

    def _costs_not_in(self, other: Self) -> Array:
        """A segment that both have cancels exactly, however large its cost."""
        places = np.searchsorted(other._bounds, self._bounds)
        has_bound = other._bounds[places] == self._bounds
        is_shared = has_bound[:-1] & has_bound[1:] & (np.diff(places) == 1)
        return self._costs[~is_shared]

    @cached_property
    def _bounds(self) -> Array:
        return np.concatenate([[0], self.solution.breakpoints]).astype(np.int32)

    @cached_property
    def _costs(self) -> Array:
        return deviances(self._task.problem, self._bounds)

    @cached_property
    def _total(self) -> tuple[float, float]:
        return _added_up(self._costs)


def _added_up(costs: Array) -> tuple[float, float]:
    """Their sum, and that of their magnitudes."""
    return float(costs.sum()), float(np.abs(costs).sum())
