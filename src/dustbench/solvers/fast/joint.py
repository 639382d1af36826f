"""`dust-fast` for joint families: PELT's test at every step, and a dearer one now and then.

The dearer test comes the more often, the fewer indices are left and the less of the pruning is
PELT's. So it costs a small share of what PELT would, even where it prunes nothing.
"""

from dustbench.kernels.compilation import jit
from dustbench.kernels.draws import uniform
from dustbench.models.joint import LENGTH
from dustbench.solvers.joint.boxes import box_rows, empty_boxes
from dustbench.solvers.joint.decision import FARTHEST, NEAREST, RANDOM, Batch
from dustbench.solvers.joint.rules import AT_ZERO, alone_and_together, at_zero, each_alone
from dustbench.solvers.joint.search import joint_search
from dustbench.solvers.joint.table import SEGMENTS, Step
from dustbench.solvers.problem import Problem, Solution

_SHORTEST_PERIOD = 8


def fast_joint_search(problem: Problem) -> Solution:
    """The choice is by measurement (docs/multivariate.md)."""
    if problem.model == "gauss" and problem.columns <= 3:
        return joint_search(problem, _boxes, box_rows(problem.columns))
    if problem.family.n_statistics() == 2:
        return joint_search(problem._replace(constraints=(1, 1)), _two_constraints)
    return joint_search(problem, _one_constraint)


@jit
def _one_constraint(step: Step, batch: Batch, choice: int) -> None:
    if _is_due(step, base_period=64):
        each_alone(step, batch, _draw_choice(step))
    else:
        at_zero(step, batch, choice)


@jit
def _two_constraints(step: Step, batch: Batch, choice: int) -> None:
    if _is_due(step, base_period=128):
        alone_and_together(step, batch, _draw_choice(step))
    else:
        at_zero(step, batch, choice)


@jit
def _boxes(step: Step, batch: Batch, choice: int) -> None:
    if _is_due(step, base_period=128):
        empty_boxes(step, batch, choice)
    else:
        at_zero(step, batch, choice)


@jit
def _is_due(step: Step, base_period: int) -> bool:
    if step.t % _SHORTEST_PERIOD:
        return False
    left = step.size / step.table[SEGMENTS + LENGTH, 0]
    by_pelt = step.prunings[AT_ZERO] / (step.prunings.sum() + 1)
    period = _SHORTEST_PERIOD
    while period < max(left, 4 * by_pelt**2) * base_period:
        period *= 2
    return step.t % period == 0


@jit
def _draw_choice(step: Step) -> int:
    """The oldest index is mostly the best one, and with many columns it prunes the most."""
    draw = uniform(step.seed, 0, step.t, 100)
    return NEAREST if draw < 0.25 else FARTHEST if draw < 0.5 else RANDOM
