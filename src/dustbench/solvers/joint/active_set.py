"""Maximise the general decision function by Newton's steps on a few of its points at a time.

At θ = ∇D*(Σ z S̄), a point's *height* is θ·S̄ + Q̄. The function rises as z moves to lower points.
So at its maximum all members are level, no later point is lower, and no earlier one is higher.
"""

from math import inf, isfinite
from typing import NamedTuple

import numpy as np

from dustbench.kernels.arrays import aligned
from dustbench.kernels.compilation import Array, jit, jit_apart
from dustbench.models.joint import JointFamily, conjugates, curvature, naturals
from dustbench.solvers.joint.critical_point import eliminate

_TURNS_A_MEMBER, _MOST_HALVINGS = 12, 40
#: Of the function's value: heights so near count as level, and so small a loss as none.
_LEVEL, _NO_LOSS = 1e-6, 1e-9
#: A point joins once it is so many times further out of line than any member.
_WORTH_JOINING = 4.0
#: These stand for θ and the curvature where a mean lies on its boundary, and they are infinite.
_EDGE_THETA, _EDGE_CURVATURE = 30.0, 1e12
#: Where the function is linear, these make Newton's step long and not infinite.
_DAMPING, _LEAST_CURVATURE, _LONGEST_STEP = 1e-10, 1e-100, 1e6


class Ascent(NamedTuple):
    points: Array  # S̄, then Q̄
    signs: Array  # of each point's z; 0 keeps it out
    heights: Array
    members: Array  # the places of the points whose z may differ from 0
    z: Array
    direction: Array  # of z
    # The family's methods work on batches, of which these use the first column.
    sigma: Array  # Σ z S̄, then Σ z Q̄
    theta: Array
    conjugate: Array
    hessian: Array
    system: Array
    solution: Array


def new_ascent(family: JointFamily, room: int) -> Ascent:
    p = family.n_statistics()
    most = p + 2  # members; so many span all the points
    return Ascent(
        points=aligned((p + 1, room)),
        signs=np.zeros(room),
        heights=np.zeros(room),
        members=np.zeros(most, np.int64),
        z=np.zeros(most),
        direction=np.zeros(most),
        sigma=np.zeros((p + 1, 1)),
        theta=np.zeros((p, 1)),
        conjugate=np.zeros(1),
        hessian=np.zeros((p, p)),
        system=np.zeros((most - 1, most, 1)),
        solution=np.zeros((most - 1, 1)),
    )


@jit
def ascend(family: JointFamily, own: Ascent, start: int, n: int) -> tuple[float, float]:
    """From one of the n points, until the value reaches 0 or is known not to.

    Returns the value, and the level of the witness at `own.theta`, which is infinite without one.
    """
    own.members[0], own.z[0], own.direction[0] = start, 1.0, 0.0
    size, may_grow = 1, True
    value = _value_at(family, own, size, 0.0)
    for _ in range(_TURNS_A_MEMBER * len(own.members)):
        if not -inf < value < 0:
            break
        level = _measure_heights(family, own, n)
        later, earlier = _furthest_out_of_line(own, n)
        lowest = own.heights[later]
        highest = own.heights[earlier] if earlier >= 0 else -inf
        log_partition = level + value
        if lowest > log_partition and lowest - highest > _LEVEL * value:
            return value, max(log_partition, highest)
        if may_grow:
            size = _admit(own, size, later if level - lowest > highest - level else earlier, level)
        _aim(family, own, size)
        before, had = value, size
        value, size = _move(family, own, size, value)
        if may_grow and size == had and value <= before:
            break
        may_grow = size == had
    return value, inf


@jit_apart
def _value_at(family: JointFamily, own: Ascent, size: int, stride: float) -> float:
    """So far along the direction. Whatever z is, this is a valid test."""
    own.sigma[:, 0] = 0.0
    total = 0.0
    for a in range(size):
        k = own.members[a]
        z = own.signs[k] * max(own.signs[k] * (own.z[a] + stride * own.direction[a]), 0.0)
        total += z
        for j in range(len(own.sigma)):
            own.sigma[j, 0] += z * own.points[j, k]
    for j in range(len(own.sigma)):
        own.sigma[j, 0] /= total
    conjugates(family, own.sigma, own.conjugate, 1)
    value = -own.conjugate[0] - own.sigma[-1, 0]
    return value if total > 0 and isfinite(value) else -inf


@jit
def _measure_heights(family: JointFamily, own: Ascent, n: int) -> float:
    """Returns that of Σ z (S̄, Q̄)."""
    naturals(family, own.sigma, own.theta, 1)
    level = own.sigma[-1, 0]
    for k in range(n):
        own.heights[k] = own.points[-1, k]
    for j in range(len(own.theta)):
        if not isfinite(own.theta[j, 0]):
            own.theta[j, 0] = _EDGE_THETA if own.theta[j, 0] > 0 else -_EDGE_THETA
        theta = own.theta[j, 0]
        level += theta * own.sigma[j, 0]
        for k in range(n):
            own.heights[k] += theta * own.points[j, k]
    return level


@jit
def _furthest_out_of_line(own: Ascent, n: int) -> tuple[int, int]:
    """The lowest later point, and the highest earlier one, or -1 if there is none."""
    later = earlier = -1
    for k in range(n):
        if own.signs[k] > 0 and (later < 0 or own.heights[k] < own.heights[later]):
            later = k
        if own.signs[k] < 0 and (earlier < 0 or own.heights[k] > own.heights[earlier]):
            earlier = k
    return later, earlier


@jit
def _admit(own: Ascent, size: int, k: int, level: float) -> int:
    """Returns how many members there are then."""
    spread = 0.0
    for a in range(size):
        spread = max(spread, abs(own.heights[own.members[a]] - level))
    is_worth_it = k >= 0 and abs(own.heights[k] - level) > _WORTH_JOINING * spread
    if size == len(own.members) or not is_worth_it:
        return size
    own.members[size], own.z[size] = k, 0.0
    return size + 1


@jit_apart
def _aim(family: JointFamily, own: Ascent, size: int) -> None:
    """Newton's step. The first member gives what the others take."""
    points, first, others = own.points, own.members[0], own.members[1:size]
    own.hessian[:, :] = 0.0
    curvature(family, own.sigma, own.hessian)
    system = own.system[: size - 1]
    system[:, :, 0] = 0.0
    for i in range(len(own.hessian)):
        for j in range(len(own.hessian)):
            entry = own.hessian[i, j]
            if not isfinite(entry):
                entry = _EDGE_CURVATURE if i == j else 0.0
            if entry:
                for a in range(size - 1):
                    scaled = entry * (points[i, others[a]] - points[i, first])
                    for b in range(size - 1):
                        system[a, b, 0] += scaled * (points[j, others[b]] - points[j, first])
    for a in range(size - 1):
        system[a, a, 0] += _DAMPING * system[a, a, 0] + _LEAST_CURVATURE
        system[a, size - 1, 0] = own.heights[first] - own.heights[others[a]]
    eliminate(system, own.solution, 1)
    own.direction[0] = 0.0
    for a in range(size - 1):
        own.direction[1 + a] = own.solution[a, 0]
        own.direction[0] -= own.solution[a, 0]


@jit
def _move(family: JointFamily, own: Ascent, size: int, value: float) -> tuple[float, int]:
    """Go as far as pays. A member whose z gets to 0 leaves. Returns the value, and the size."""
    stride, leaving = 1.0, -1
    for a in range(size):
        if stride * abs(own.direction[a]) > _LONGEST_STEP:
            stride = _LONGEST_STEP / abs(own.direction[a])
    for a in range(size):
        if own.signs[own.members[a]] * (own.z[a] + stride * own.direction[a]) < 0:
            stride, leaving = abs(own.z[a] / own.direction[a]), a
    for _ in range(_MOST_HALVINGS):
        reached = _value_at(family, own, size, stride)
        if reached >= value * (1 + _NO_LOSS):
            for a in range(size):
                own.z[a] += stride * own.direction[a]
            if leaving >= 0:
                size -= 1
                own.members[leaving], own.z[leaving] = own.members[size], own.z[size]
            return reached, size
        stride, leaving = stride / 2, -1
    return -inf, size
