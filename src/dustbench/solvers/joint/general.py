"""One test over all live indices: the paper's general decision function, at its maximum.

Each index k gives s a point (S̄, Q̄): that of the stretch between the two. The function is
-D*(Σ z S̄) - Σ z Q̄, where z sums to 1, and is at least 0 for a later k, or t, and at most 0 for an
earlier one. If it stays below 0, its maximum yields a *witness*: a θ, and a level a > A(θ), at
which no index beats s. The test is then skipped until a new t beats s there.
"""

from math import inf
from typing import NamedTuple

from dustbench.kernels.arrays import aligned
from dustbench.kernels.compilation import Array, jit, jit_apart
from dustbench.models.joint import LENGTH, OWN, WEIGHT, JointFamily, local_means
from dustbench.solvers.joint.active_set import Ascent, ascend, new_ascent
from dustbench.solvers.joint.decision import NEAREST, Batch
from dustbench.solvers.joint.rules import TOGETHER, each_alone
from dustbench.solvers.joint.table import EXPIRY, SEGMENTS, Q, Step

#: A witness takes the last rows of the table. Before these come its θ, and before that the summary
#: that its coordinates are centred on. It holds while Q stays, as Q moves with a shared centre.
_IS_SET, _LEVEL, _ITS_Q = -1, -2, -3
_SCALARS = 3


class Bench(NamedTuple):
    """Scratch space, with a column for each candidate."""

    nearest: Batch
    origins: Array
    ascent: Ascent


def new_bench(family: JointFamily, nearest: Batch, room: int) -> Bench:
    origins = aligned((OWN + family.n_rows(), room))
    return Bench(nearest=nearest, origins=origins, ascent=new_ascent(family, room))


def witness_rows(family: JointFamily) -> int:
    return OWN + family.n_rows() + family.n_statistics() + _SCALARS


@jit
def all_together(step: Step, bench: Bench, choice: int) -> None:
    """The rule. The nearest constraint goes first, as it is cheap, and prunes most."""
    each_alone(step, bench.nearest, NEAREST)
    _drop_beaten_witnesses(step, bench)
    for s in range(step.size):
        if step.table[EXPIRY, s] == inf and not step.table[_IS_SET, s]:
            _test(step, bench, s)


@jit
def _witnesses(step: Step, bench: Bench) -> tuple[Array, Array]:
    """The rows of their origins, and of their θ."""
    origins = SEGMENTS + len(bench.origins)
    theta = origins + len(bench.origins)
    return step.table[origins:theta], step.table[theta:-_SCALARS]


@jit_apart
def _drop_beaten_witnesses(step: Step, bench: Bench) -> None:
    table, means = step.table, bench.ascent.points
    origins, theta = _witnesses(step, bench)
    local_means(step.family, origins, table[SEGMENTS:], means, step.size)
    for s in range(step.size):
        height = (step.q_t - table[Q, s]) * table[SEGMENTS + WEIGHT, s]
        for j in range(len(theta)):
            height += theta[j, s] * means[j, s]
        if not (height > table[_LEVEL, s] and table[_ITS_Q, s] == table[Q, s]):
            table[_IS_SET, s] = False


@jit_apart
def _test(step: Step, bench: Bench, s: int) -> None:
    table, ascent = step.table, bench.ascent
    _load_points(step, bench, s)
    value, level = ascend(step.family, ascent, s, step.size)
    if value >= 0:
        table[EXPIRY, s] = step.expiry
        step.prunings[TOGETHER] += 1
    elif level < inf:
        origins, theta = _witnesses(step, bench)
        for row in range(len(origins)):
            origins[row, s] = table[SEGMENTS + row, s]
        for j in range(len(theta)):
            theta[j, s] = ascent.theta[j, 0]
        table[_IS_SET, s], table[_LEVEL, s], table[_ITS_Q, s] = True, level, table[Q, s]


@jit
def _load_points(step: Step, bench: Bench, s: int) -> None:
    """The place of s stands for t. A pruned index is no constraint, so that of two that tie, one
    stays."""
    table, points, signs = step.table, bench.ascent.points, bench.ascent.signs
    segments = table[SEGMENTS:]
    for row in range(len(bench.origins)):
        bench.origins[row, : step.size] = segments[row, s]
    local_means(step.family, bench.origins, segments, points, step.size)
    for k in range(step.size):
        points[-1, k] = (step.q_t - table[Q, k]) * segments[WEIGHT, k]
        signs[k] = 0.0 if table[EXPIRY, k] < inf else -1.0 if k < s else 1.0
    for j in range(len(points)):
        own = points[j, s]
        for k in range(step.size):
            gap = segments[LENGTH, s] - segments[LENGTH, k]
            points[j, k] = own + (own - points[j, k]) * segments[LENGTH, k] / gap if gap else own
