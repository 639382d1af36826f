"""Pruning rules for joint families. Each condemns the candidates that can go at this step.

Tests are numbered for the tally: PELT's, then all constraints together, then each alone.
"""

from math import inf, log

from dustbench.kernels.compilation import jit, jit_apart
from dustbench.kernels.draws import uniform
from dustbench.models.joint import best_steps
from dustbench.solvers.joint.climb import climb
from dustbench.solvers.joint.critical_point import critical_point
from dustbench.solvers.joint.decision import BATCH, Batch, load_batch, padded, threshold, try_point
from dustbench.solvers.joint.table import VALUE, Step, condemn

AT_ZERO, TOGETHER, ALONE = range(3)
_MAX_REDRAWS = 4


@jit
def never(step: Step, batch: Batch, choice: int) -> None:
    pass


@jit
def at_zero(step: Step, batch: Batch, choice: int) -> None:
    """PELT's test."""
    condemn(step, AT_ZERO, 0, step.table[VALUE], step.q_t, step.size)


@jit
def each_alone(step: Step, batch: Batch, choice: int) -> None:
    """The one-constraint test, for each constraint."""
    at_zero(step, batch, choice)
    for first in range(0, step.size, BATCH):
        _try_each(step, batch, first, load_batch(step, batch, first, choice))


@jit
def alone_and_together(step: Step, batch: Batch, choice: int) -> None:
    """With as many constraints as statistics: each alone, then the critical point of all."""
    at_zero(step, batch, choice)
    for first in range(0, step.size, BATCH):
        n = load_batch(step, batch, first, choice)
        _try_each(step, batch, first, n)
        critical_point(step.family, batch, padded(n))
        try_point(step, batch, TOGETHER, first, 0, len(batch.x), n)


@jit
def quasi_newton(step: Step, batch: Batch, choice: int) -> None:
    at_zero(step, batch, choice)
    for first in range(0, step.size, BATCH):
        n = load_batch(step, batch, first, choice)
        climb(step.family, batch, n)
        condemn(step, TOGETHER, first, batch.value, threshold(batch), n)


@jit
def random_point(step: Step, batch: Batch, choice: int) -> None:
    """μ is uniform on the simplex. An x outside the domain moves towards 0."""
    x = batch.x
    for first in range(0, step.size, BATCH):
        n = load_batch(step, batch, first, choice)
        for i in range(n):
            rest = log(uniform(step.seed, first + i, step.t, 0))
            for k in range(len(x)):
                x[k, i] = log(uniform(step.seed, first + i, step.t, 1 + k)) / rest
        for _ in range(_MAX_REDRAWS):
            try_point(step, batch, TOGETHER, first, 0, len(x), n)
            outside = 0
            for i in range(n):
                if batch.value[i] == -inf:
                    outside += 1
                    for k in range(len(x)):
                        x[k, i] /= 4
            if not outside:
                break


@jit_apart
def _try_each(step: Step, batch: Batch, first: int, n: int) -> None:
    for k in range(len(batch.x)):
        best_steps(step.family, batch.mean, batch.delta[k], batch.x[k], batch.scalars, padded(n))
        try_point(step, batch, ALONE + k, first, k, k + 1, n)
