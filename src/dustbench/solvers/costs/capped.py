"""The least capped loss of given segments. The inliers of a mean are a run of the sorted values."""

from itertools import pairwise
from math import inf

import numpy as np

from dustbench.kernels.compilation import Array, jit, kernel
from dustbench.models.capped import CappedFamily


def fit(family: CappedFamily, y: Array, bounds: Array) -> tuple[float, Array]:
    costs, levels = _costs_and_levels(family, y, bounds)
    return float(costs.sum()), levels


def deviances(family: CappedFamily, y: Array, bounds: Array) -> Array:
    """A point by itself costs nothing."""
    return _costs_and_levels(family, y, bounds)[0]


def _costs_and_levels(family: CappedFamily, y: Array, bounds: Array) -> tuple[Array, Array]:
    ordered = np.array(y, float)
    for start, end in pairwise(bounds.tolist()):
        ordered[start:end].sort()
    costs, levels = np.empty((2, len(bounds) - 1))
    kernel(_fit, family, ordered)(family, ordered, bounds, costs, levels)
    return costs, levels


def _fit(family: CappedFamily, ordered: Array, bounds: Array, costs: Array, levels: Array) -> None:
    for k in range(len(levels)):
        values = ordered[bounds[k] : bounds[k + 1]]
        first, end = _best_run(family, values)
        inliers = values[first:end]
        anchor = inliers[len(inliers) // 2]
        total, squares = _sums(inliers, anchor, family.sigma)
        levels[k] = anchor + total / len(inliers) * family.sigma
        costs[k] = _cost(family, total, squares, len(inliers), len(values))


@jit
def _best_run(family: CappedFamily, values: Array) -> tuple[int, int]:
    """Values enter and leave the run as the mean rises."""
    width, anchor = 2 * family.threshold * family.sigma, values[0]
    lowest, best, total, squares, first, end = inf, (0, 1), 0.0, 0.0, 0, 0
    while first < len(values):
        if values[first] - anchor > width:  # so that the sums stay small
            anchor = values[first]
            total, squares = _sums(values[first:end], anchor, family.sigma)
        enters = end < len(values) and values[end] - values[first] <= width
        z, sign = (values[end if enters else first] - anchor) / family.sigma, 1 if enters else -1
        total, squares = total + sign * z, squares + sign * z * z
        first, end = (first, end + 1) if enters else (first + 1, end)
        cost = _cost(family, total, squares, end - first, len(values)) if first < end else inf
        if cost < lowest:
            lowest, best = cost, (first, end)
    return best


@jit
def _sums(values: Array, anchor: float, sigma: float) -> tuple[float, float]:
    total = squares = 0.0
    for value in values:
        z = (value - anchor) / sigma
        total, squares = total + z, squares + z * z
    return total, squares


@jit
def _cost(family: CappedFamily, total: float, squares: float, inliers: int, length: int) -> float:
    return (squares - total * total / inliers + (length - inliers) * family.threshold**2) / 2
