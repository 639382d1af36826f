"""The costs of given segments, for one parameter. Each is summed from its own centre."""

import numpy as np

from dustbench.kernels.compilation import Array, jit, kernel
from dustbench.models.family import Family, centred, conjugate, level, loss, statistic

_CHUNK = 1024  # sums are taken in two levels, which keeps their rounding small


def fit(family: Family, y: Array, bounds: Array) -> tuple[float, Array]:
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
        chunk, chunk_total, chunk_losses = segment[start : start + _CHUNK], 0.0, 0.0
        for i in range(np.uint64(len(chunk) // 2)):  # in pairs, as each addition waits for the last
            first, second = chunk[i + i], chunk[1:][i + i]
            chunk_total += statistic(family, first) + statistic(family, second)
            chunk_losses += loss(family, first) + loss(family, second)
        if len(chunk) % 2:
            chunk_total += statistic(family, chunk[-1])
            chunk_losses += loss(family, chunk[-1])
        total, losses = total + chunk_total, losses + chunk_losses
    return total, losses - len(segment) * conjugate(family, total / len(segment))


def deviances(family: Family, y: Array, bounds: Array) -> Array:
    out = np.empty(len(bounds) - 1)
    kernel(_deviances, family, y)(family, y, bounds, out)
    return out


def _deviances(family: Family, y: Array, bounds: Array, out: Array) -> None:
    """A segment's cost, less that of its points as segments of their own."""
    for k in range(len(out)):
        segment = y[bounds[k] : bounds[k + 1]]
        local, total, apart = centred(family, segment[0]), 0.0, 0.0
        for start in range(0, len(segment), _CHUNK):
            chunk_total = chunk_apart = 0.0
            for value in segment[start : start + _CHUNK]:
                chunk_total += statistic(local, value)
                chunk_apart += conjugate(local, statistic(local, value))
            total, apart = total + chunk_total, apart + chunk_apart
        out[k] = apart - len(segment) * conjugate(local, total / len(segment))


def running_costs(family: Family, y: Array, forward: Array, backward: Array) -> None:
    kernel(_running_costs, family, y)(family, y, forward, backward)


def _running_costs(family: Family, y: Array, forward: Array, backward: Array) -> None:
    """All from one centre."""
    local = centred(family, y[0])
    head = tail = 0.0
    for i in range(len(y)):
        head += statistic(local, y[i])
        tail += statistic(local, y[len(y) - 1 - i])
        forward[i] = -(i + 1) * conjugate(local, head / (i + 1))
        backward[i] = -(i + 1) * conjugate(local, tail / (i + 1))
