"""Binary segmentation (Scott and Knott, 1974): make the best single split, again and again.

It is approximate: a split, once made, is never revised.
"""

import heapq
from math import inf

import numpy as np

from dustbench.kernels.compilation import Array, kernel
from dustbench.solvers.costs import COSTS
from dustbench.solvers.problem import Problem, Solution


def solve_by_binseg(problem: Problem) -> Solution:
    """Stop at `n_segments` if it is given, or else when no split gains the penalty."""
    y, wanted = problem.y, problem.n_segments
    forward, backward = np.empty((2, len(y)))
    best_split = kernel(_best_split, None, forward)
    running_costs = COSTS[problem.kind].running
    assert running_costs is not None
    splits: list[tuple[float, int, int, int]] = []
    breakpoints, unexamined = [len(y)], [(0, len(y))]
    while len(breakpoints) != wanted:
        for start, end in unexamined:
            if end - start >= 2 * problem.min_size:
                running_costs(problem.family, y[start:end], forward, backward)
                gain, left = best_split(forward, backward, end - start, problem.min_size)
                heapq.heappush(splits, (-gain, start, start + left, end))
        if wanted is None and (not splits or -splits[0][0] <= problem.penalty):
            break
        if not splits:
            raise ValueError(
                f"binseg can't reach n_segments={wanted}: after {len(breakpoints)} segments "
                f"none is long enough to split with min_size={problem.min_size}."
            )
        _, start, split, end = heapq.heappop(splits)
        breakpoints.append(split)
        unexamined = [(start, split), (split, end)]
    return Solution(breakpoints=np.sort(breakpoints))


def _best_split(forward: Array, backward: Array, n: int, min_size: int) -> tuple[float, int]:
    lowest, best = inf, min_size
    for left in range(min_size, n - min_size + 1):
        cost = forward[left - 1] + backward[n - left - 1]
        if cost < lowest:
            lowest, best = cost, left
    return forward[n - 1] - lowest, best
