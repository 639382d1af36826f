"""The costs of given segments, for each kind of problem."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.models.model import Kind
from dustbench.solvers.costs import capped, columns, joint, single, weighted
from dustbench.solvers.problem import Problem

PART = 1 << 20  # rows


class Costs(NamedTuple):
    """Each takes a family and y. The segments lie between consecutive bounds."""

    #: (bounds) -> the segments' total cost, and what is fitted to each.
    fit: Callable[[Any, Array, Array], tuple[float, Array]]
    #: (bounds) -> each segment's cost, less any large part that its points have in every split.
    deviances: Callable[[Any, Array, Array], Array]
    #: (forward, backward) -> writes the costs of the first and of the last i + 1 points.
    running: Callable[[Any, Array, Array, Array], None] | None


def fit(problem: Problem, bounds: Array) -> tuple[float, Array]:
    """A long series is fitted in parts, which are the same for any number of workers."""
    of_part = partial(COSTS[problem.kind].fit, problem.family, problem.y)
    if problem.kind is not Kind.SINGLE or len(problem.y) < 2 * PART:  # others share scratch space
        return of_part(bounds)
    starts = np.arange(0, bounds[-1], PART, dtype=bounds.dtype)
    cuts = [*np.searchsorted(bounds, starts), len(bounds) - 1]
    parts = [bounds[first : last + 1] for first, last in pairwise(cuts) if first < last]
    with ThreadPoolExecutor(problem.workers) as pool:
        costs, levels = zip(*pool.map(of_part, parts), strict=True)
    return sum(costs), np.concatenate(levels)


def deviances(problem: Problem, bounds: Array) -> Array:
    """Compare splits by these. Counts near 1e9 cost 2e10 each, which would hide the difference."""
    return COSTS[problem.kind].deviances(problem.family, problem.y, bounds)


_JOINT = Costs(fit=joint.fit, deviances=joint.deviances, running=joint.running_costs)
COSTS = {
    Kind.SINGLE: Costs(fit=single.fit, deviances=single.deviances, running=single.running_costs),
    Kind.COLUMNS: Costs(
        fit=columns.fit, deviances=columns.deviances, running=columns.running_costs
    ),
    Kind.JOINT: _JOINT,
    Kind.LINEAR: _JOINT,
    Kind.WEIGHTED: Costs(
        fit=weighted.fit, deviances=weighted.deviances, running=weighted.running_costs
    ),
    Kind.CAPPED: Costs(fit=capped.fit, deviances=capped.deviances, running=None),
}
