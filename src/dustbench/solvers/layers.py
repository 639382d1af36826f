"""The best split into a given number of segments: segment neighbourhood (Auger and Lawrence, 1989).

Layer j finds the least cost of j segments at each t. It is an ordinary pruned search, but for its
Q_s, which come from the layer before. A pruning test holds whatever the Q_s are.

Q is a sum of all costs so far, so a split is only optimal to within the rounding of its total.
That settles its *loud* segments, which make up that total. The quiet stretches between them are
then searched again by themselves.
"""

from collections.abc import Callable
from itertools import pairwise
from math import inf
from typing import NamedTuple

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.solvers.costs import deviances
from dustbench.solvers.driver import Loop, Search
from dustbench.solvers.problem import Problem, Solution
from dustbench.solvers.progress import UNWATCHED

NewLoop = Callable[[Problem], Loop]

#: Of segments times points. Each takes 4 bytes.
MAX_CELLS = 500_000_000
#: A segment is quiet if the total is so many times its cost, or times 1. Beside the total, its
#: cost has lost 20 of its 53 bits. MAX_CELLS allows fewer segments, so some are always loud.
_QUIET = 2.0**20


class Ceiling(NamedTuple):
    """The most Q with which a segment starts at each position. It lets the layers prune."""

    first: Array  # in the first layer
    fall: float  # from each layer to the next


def solve_in_layers(
    problem: Problem, new_loop: NewLoop, ceiling: Ceiling | None = None
) -> Solution:
    """Under a ceiling the split is a real one, and it is for the caller to show that it is best."""
    assert problem.n_segments is not None
    n_layers, problem = problem.n_segments, problem._replace(penalty=0.0)
    problem.progress.expect_several()
    allowed = problem.progress.allowed
    bounds = _best_bounds(_last_changes(problem, new_loop, n_layers, allowed, ceiling))
    is_open = np.ones(len(problem.y), bool)  # whether a point's segment is yet to be settled
    while True:
        costs = np.abs(deviances(problem, bounds))
        are_open = is_open[bounds[:-1]]
        total = costs[are_open].sum()
        are_quiet = are_open & (_QUIET * costs < total)
        if total < _QUIET or np.count_nonzero(are_quiet) < 2:
            return Solution(breakpoints=bounds[1:])
        is_open = np.repeat(are_quiet, np.diff(bounds))
        bounds = _with_quiet_stretches_searched(problem, new_loop, bounds, are_quiet)


def _last_changes(
    problem: Problem,
    new_loop: NewLoop,
    n_layers: int,
    allowed: Callable[[int], Array | None] = UNWATCHED.allowed,
    ceiling: Ceiling | None = None,
) -> list[Array]:
    """Of each layer. One starts and ends its segment only where those changes are `allowed`."""
    q = np.full(len(problem.y) + 1, inf)
    q[0] = 0.0
    last_changes = []
    for layer in range(n_layers):
        starts = allowed(layer - 1) if layer else None
        ends = allowed(layer) if layer < n_layers - 1 else None
        if starts is not None:
            q[1:][~starts] = inf
        if ceiling is not None:
            earliest = max(layer, 1) * problem.min_size
            q[earliest:] = np.minimum(q, ceiling.first - layer * ceiling.fall)[earliest:]
        search = Search(problem, new_loop(problem), layer=q)
        # Q is handed on only for a position that can start a segment.
        reach = None if ends is None else np.flatnonzero(ends)[-1] + 1 + problem.min_size
        search.run(problem.y[:reach])
        last_changes.append(search.last_change)
    return last_changes


def _best_bounds(last_changes: list[Array]) -> Array:
    """0 and the ends of the segments, which are as many as these layers."""
    ends = [len(last_changes[0]) - 1]
    for last_change in reversed(last_changes[1:]):
        ends.append(last_change[ends[-1]])
    return np.array([0, *reversed(ends)], np.int32)


def _with_quiet_stretches_searched(
    problem: Problem, new_loop: NewLoop, bounds: Array, are_quiet: Array
) -> Array:
    """The same loud segments, and the best way to spend the others on the stretches between."""
    run_edges = np.flatnonzero(np.diff(are_quiet, prepend=False, append=False))
    stretches = bounds[run_edges].reshape(-1, 2)
    spare = int(are_quiet.sum()) - len(stretches)  # changes inside the stretches
    splits, costs = [], []
    for start, end in stretches:
        part = problem._replace(y=problem.y[start:end])
        n_layers = min(spare + 1, (end - start) // problem.min_size)
        last_changes = _last_changes(part, new_loop, n_layers)
        own = [_best_bounds(last_changes[: changes + 1]) for changes in range(n_layers)]
        splits.append([start + split for split in own])
        costs.append([deviances(part, split).sum() for split in own])
    chosen = [own[changes] for own, changes in zip(splits, _shares(costs, spare), strict=True)]
    loud = [
        pair for pair, is_quiet in zip(pairwise(bounds), are_quiet, strict=True) if not is_quiet
    ]
    return np.unique(np.concatenate([*chosen, *loud]))


def _shares(costs: list[list[float]], total: int) -> list[int]:
    """An index into each list, so that they add up to `total` at the least cost."""
    least = np.full(total + 1, inf)  # of the lists so far, for each sum of their indices
    least[0] = 0.0
    choices = []
    for own in costs:
        before, least, choice = least, np.full(total + 1, inf), np.zeros(total + 1, int)
        for index, cost in enumerate(own):
            with_it = before[: total + 1 - index] + cost
            choice[index:][with_it < least[index:]] = index
            least[index:] = np.minimum(least[index:], with_it)
        choices.append(choice)
    shares = []
    for choice in reversed(choices):
        shares.append(int(choice[total]))
        total -= shares[-1]
    return shares[::-1]
