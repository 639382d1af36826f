"""The costs of given segments, for each kind of problem."""

from collections.abc import Callable
from typing import Any, NamedTuple

from dustbench.kernels.compilation import Array
from dustbench.models.model import Kind
from dustbench.solvers.costs import capped, columns, joint, single, weighted
from dustbench.solvers.problem import Problem


class Costs(NamedTuple):
    """Each takes a family and y. The segments lie between consecutive bounds."""

    #: (bounds) -> the segments' total cost, and what is fitted to each.
    fit: Callable[[Any, Array, Array], tuple[float, Array]]
    #: (bounds) -> each segment's cost, less any large part that its points have in every split.
    deviances: Callable[[Any, Array, Array], Array]
    #: (forward, backward) -> writes the costs of the first and of the last i + 1 points.
    running: Callable[[Any, Array, Array, Array], None] | None


def fit(problem: Problem, bounds: Array) -> tuple[float, Array]:
    return COSTS[problem.kind].fit(problem.family, problem.y, bounds)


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
