"""The costs of given segments, for several columns. They are the sums of each column's."""

from collections.abc import Iterator

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.models.columns import Columns, column
from dustbench.models.family import Family
from dustbench.solvers.costs import single


def _columns(family: Columns, y: Array) -> Iterator[tuple[Family, Array]]:
    return ((column(family, j), y[:, j]) for j in range(y.shape[1]))


def fit(family: Columns, y: Array, bounds: Array) -> tuple[float, Array]:
    fits = [single.fit(own, values, bounds) for own, values in _columns(family, y)]
    return sum(cost for cost, _ in fits), np.column_stack([levels for _, levels in fits])


def deviances(family: Columns, y: Array, bounds: Array) -> Array:
    total = np.zeros(len(bounds) - 1)
    for own, values in _columns(family, y):
        total += single.deviances(own, values, bounds)
    return total


def running_costs(family: Columns, y: Array, forward: Array, backward: Array) -> None:
    forward[: len(y)] = backward[: len(y)] = 0
    head, tail = np.empty((2, len(y)))
    for own, values in _columns(family, y):
        single.running_costs(own, values, head, tail)
        forward[: len(y)] += head
        backward[: len(y)] += tail
