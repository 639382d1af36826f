"""PELT as the ruptures package runs it (Truong, Oudre and Vayatis, 2020)."""

from collections.abc import Callable
from math import ldexp

import numpy as np
import ruptures

from dustbench.kernels.compilation import Array
from dustbench.solvers.costs import COSTS
from dustbench.solvers.problem import Problem, Solution

_FRACTION_BITS = 100
_OUT_OF_REACH = 1 << 1200  # beyond any float with that many fraction bits


class _Cost(ruptures.base.BaseCost):
    model = "dustbench"
    min_size = 1

    def __init__(self, cost: Callable[[int, int], float]) -> None:
        self._cost = cost

    def fit(self, signal: Array) -> "_Cost":
        self.signal = signal
        return self

    def error(self, start: int, end: int) -> float:
        return self._cost(start, end)


def solve_by_ruptures(problem: Problem) -> Solution:
    y, family, penalty = problem.y, problem.family, problem.penalty
    deviances = COSTS[problem.kind].deviances

    def cost(start: int, end: int) -> float:
        return deviances(family, y[start:end], np.array([0, end - start], np.int32)).item()

    if problem.min_size > 1:
        # ruptures 1.1 prunes too early for a minimum length. It keeps whatever lies within
        # `pen` of the best, so a huge `pen`, taken off each cost again, turns pruning off.
        # Integers make that cancel exactly.
        def shifted_cost(start: int, end: int) -> int:
            return int(ldexp(cost(start, end) + penalty, _FRACTION_BITS)) - _OUT_OF_REACH

        return _run(y, _Cost(shifted_cost), _OUT_OF_REACH, problem.min_size)
    if problem.model == "gauss":  # its own cost, the full squared error
        return _run(
            y / np.float64(problem.options["sigma"]), ruptures.costs.CostL2(), 2 * penalty, 1
        )
    return _run(y, _Cost(cost), penalty, 1)


def _run(signal: Array, cost: ruptures.base.BaseCost, penalty: float, min_size: int) -> Solution:
    search = ruptures.Pelt(custom_cost=cost, min_size=min_size, jump=1)
    return Solution(breakpoints=np.array(search.fit(signal).predict(pen=penalty)))
