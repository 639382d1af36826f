"""A slope that all segments share. Each column has its own."""

import numpy as np

from dustbench.adjust.clock import Clock
from dustbench.adjust.levels import less_its_levels, quick_steps
from dustbench.adjust.observations import Observations
from dustbench.kernels.compilation import Array
from dustbench.models.noise import noise_level

_LAG = 1 / 16  # of the series. A change then spoils few of the rises, and the median none.
_ROUNDS = 3
_CHANCE = 3.0  # standard errors
_FEWEST_POINTS = 4


def trend_of(seen: Observations, clock: Clock) -> Array:
    """At each of y's values. It is 0 in the middle of the series."""
    ticks = clock.at(seen.positions()).astype(float)
    slopes = [_slope(ticks[visible], column.y) for visible, column in seen.columns()]
    return np.outer(ticks - ticks.mean(), slopes).reshape(seen.y.shape)


def _slope(ticks: Array, y: Array) -> float:
    """By least squares within the steps that it leaves; or 0, if chance explains it."""
    lag = max(int(_LAG * len(y)), 1)
    runs, rises = ticks[lag:] - ticks[:-lag], y[lag:] - y[:-lag]
    if len(y) < _FEWEST_POINTS or not runs.any():
        return 0.0
    slope, ticks, y = (
        float(np.median(rises[runs != 0] / runs[runs != 0])),
        ticks - ticks[0],
        y - y[0],
    )
    for _ in range(_ROUNDS):
        level = y - slope * ticks
        edges = quick_steps(level, max(noise_level(level), np.diff(level).std() / np.sqrt(2))).edges
        x, left = less_its_levels(np.array([ticks, level]), edges)
        if not x.any():
            return 0.0
        slope += x @ left / (x @ x)
    return slope if slope**2 * (x @ x) > _CHANCE**2 * left.var() else 0.0
