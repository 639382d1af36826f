"""The costs of given segments, for weighted columns. Each is centred on its heaviest value."""

from math import nan
from typing import Any

import numpy as np

from dustbench.kernels.compilation import Array, kernel
from dustbench.models.columns import column, stacked
from dustbench.models.family import Family, centred, conjugate, level, loss, mean_bounds, statistic
from dustbench.models.weighted import VALUES, WEIGHTS, WeightedColumns
from dustbench.solvers.costs import joint

_CHUNK = 1024  # sums are taken in two levels, which keeps their rounding small
_COST, _DEVIANCE, _LEVEL = range(3)


def fit(family: WeightedColumns, y: Array, bounds: Array) -> tuple[float, Array]:
    """A column with no mass in a segment has no level there."""
    found = _of_each_column(family, y, bounds)
    levels = found[:, _LEVEL].T
    return float(found[:, _COST].sum()), levels[:, 0] if len(found) == 1 else levels


def deviances(family: WeightedColumns, y: Array, bounds: Array) -> Array:
    return _of_each_column(family, y, bounds)[:, _DEVIANCE].sum(axis=0)


def running_costs(family: WeightedColumns, y: Array, forward: Array, backward: Array) -> None:
    heaviest = y[y[:, WEIGHTS].argmax(axis=0), VALUES, np.arange(len(family.fields))]
    local = stacked([centred(column(family, j), value) for j, value in enumerate(heaviest)])
    moved: Any = WeightedColumns(*local)  # it has all of a joint family that costs need
    joint.running_costs(moved, y, forward, backward)


def _of_each_column(family: WeightedColumns, y: Array, bounds: Array) -> Array:
    found = np.empty((len(family.fields), 3, len(bounds) - 1))
    for j, out in enumerate(found):
        own, values = column(family, j), y[:, VALUES, j]
        kernel(_of_one_column, own, values)(own, values, y[:, WEIGHTS, j], bounds, out)
    return found


def _of_one_column(
    family: Family, values: Array, weights: Array, bounds: Array, out: Array
) -> None:
    for k in range(len(bounds) - 1):
        heaviest = bounds[k]
        for t in range(bounds[k], bounds[k + 1]):
            if weights[t] > weights[heaviest]:
                heaviest = t
        local = centred(family, values[heaviest])
        mass = total = losses = apart = 0.0
        for start in range(bounds[k], bounds[k + 1], _CHUNK):
            chunk_mass = chunk_total = chunk_losses = chunk_apart = 0.0
            for t in range(start, min(start + _CHUNK, bounds[k + 1])):
                x = statistic(local, values[t])
                chunk_mass += weights[t]
                chunk_total += weights[t] * x
                chunk_losses += weights[t] * loss(local, values[t])
                chunk_apart += weights[t] * conjugate(local, x)
            mass, total = mass + chunk_mass, total + chunk_total
            losses, apart = losses + chunk_losses, apart + chunk_apart
        low, high = mean_bounds(local)
        mean = min(max(total / mass, low), high)
        gain = mass * conjugate(local, mean) if mass else 0.0
        out[_COST, k], out[_DEVIANCE, k] = losses - gain, apart - gain
        out[_LEVEL, k] = level(local, mean) if mass else nan
