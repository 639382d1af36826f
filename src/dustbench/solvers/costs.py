"""The costs of given segments, each summed from its own first point."""

from collections.abc import Iterator

import numpy as np

from dustbench.kernels.compilation import Array, jit, kernel
from dustbench.models.columns import Columns, column
from dustbench.models.family import Family, centred, conjugate, level, loss, statistic
from dustbench.models.robust import Robust
from dustbench.solvers.joint import costs as joint_costs
from dustbench.solvers.robust import costs as robust_costs

_CHUNK = 1024  # sums are taken in two levels, which keeps their rounding small


def fit(family: Family, y: Array, bounds: Array) -> tuple[float, Array]:
    """The total cost of the segments between consecutive `bounds`, and each one's level."""
    if isinstance(family, Columns):
        costs, by_column = zip(*(fit(*one, bounds) for one in _columns(family, y)), strict=True)
        return sum(costs), np.column_stack(by_column)
    if isinstance(family, Robust):
        return robust_costs.fit(family, y, bounds)
    if hasattr(family, "extend"):
        return joint_costs.fit(family, y, bounds)
    levels = np.empty(len(bounds) - 1)
    return kernel(_fit, family, y)(family, y, bounds, levels), levels


def _fit(family: Family, y: Array, bounds: Array, levels: Array) -> float:
    cost = 0.0
    for k in range(len(levels)):
        segment = y[bounds[k] : bounds[k + 1]]
        local = centred(family, segment[0])
        total, own = summary(local, segment)
        cost += own
        levels[k] = level(local, total / len(segment))
    return cost


@jit
def summary(family: Family, segment: Array) -> tuple[float, float]:
    """The sum of its statistic, and its cost."""
    total = losses = 0.0
    for start in range(0, len(segment), _CHUNK):
        chunk_total = chunk_losses = 0.0
        for value in segment[start : start + _CHUNK]:
            chunk_total += statistic(family, value)
            chunk_losses += loss(family, value)
        total, losses = total + chunk_total, losses + chunk_losses
    return total, losses - len(segment) * conjugate(family, total / len(segment))


def running_costs(family: Family, y: Array, forward: Array, backward: Array) -> None:
    """The costs of the first and of the last i + 1 points of y, all from one centre."""
    if isinstance(family, Columns):
        forward[: len(y)] = backward[: len(y)] = 0
        head, tail = np.empty((2, len(y)))
        for one in _columns(family, y):
            running_costs(*one, head, tail)
            forward[: len(y)] += head
            backward[: len(y)] += tail
    elif hasattr(family, "extend"):
        joint_costs.running_costs(family, y, forward, backward)
    else:
        kernel(_running_costs, family, y)(family, y, forward, backward)


def _running_costs(family: Family, y: Array, forward: Array, backward: Array) -> None:
    local = centred(family, y[0])
    head = tail = 0.0
    for i in range(len(y)):
        head += statistic(local, y[i])
        tail += statistic(local, y[len(y) - 1 - i])
        forward[i] = -(i + 1) * conjugate(local, head / (i + 1))
        backward[i] = -(i + 1) * conjugate(local, tail / (i + 1))


def _columns(family: Columns, y: Array) -> Iterator[tuple[Family, Array]]:
    return ((column(family, j), y[:, j]) for j in range(y.shape[1]))
