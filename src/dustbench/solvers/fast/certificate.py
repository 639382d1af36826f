"""Bound the deviance of every window of a block at once (docs/fast.md).

The deviance of a window is its length times KL(its mean ‖ μ). Each lane runs a CUSUM
with a slope of its own, and so finds a line that no window's (length, rise) lies above.
The lines enclose a polygon. Deviance is convex, so its largest value is at a corner.
"""

from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from dustbench.kernels.compilation import Array, jit
from dustbench.kernels.lanes import WIDTH, load, maximum, spread, store
from dustbench.models.family import Family, conjugate, mean_bounds, natural, variance

# In standard deviations, steepest first. A slope c is tight for windows near 10 / c² long.
_SLOPES = np.array([4.0, 2.0, 1.0, 0.5, 0.25, 0.12, 0.05, 0.0])
_ROUNDING_MARGIN = 1e-11  # of the block's range, for each point of a window


class Reference(NamedTuple):
    """The mean μ that deviances are measured from, with D* and its slope there."""

    mean: float
    conjugate: float
    natural: float


@jit
def reference_at(family: Family, mean: float) -> Reference:
    return Reference(mean, conjugate(family, mean), natural(family, mean))


@jit
def deviance(family: Family, mu: Reference, length: float, rise: float) -> float:
    """Of a window whose statistics exceed μ by `rise` in all."""
    if rise == 0:
        return 0.0
    excess = rise / length
    value = length * (conjugate(family, mu.mean + excess) - mu.conjugate - mu.natural * excess)
    return value if abs(value) < inf else inf  # also where μ is on the boundary


@jit
def window_bound(family: Family, mu: Reference, values: Array, length: int, lines: Array) -> float:
    """An upper bound on the deviance of any window of values[:length]."""
    low, high = mean_bounds(family)
    deviation = sqrt(max(variance(family, mu.mean), 0.0))
    for j in range(WIDTH):
        lines[j] = _slope_within(_SLOPES[j] * deviation, high - mu.mean)
        lines[2 * WIDTH + j] = _slope_within(_SLOPES[j] * deviation, mu.mean - low)
    ceiling, ground = load(lines, 0) + mu.mean, spread(mu.mean) - load(lines, 2 * WIDTH)

    rise = fall = spread(0.0)
    most_rise = most_fall = spread(-inf)
    top, bottom = mu.mean, mu.mean
    for i in range(length):
        value = values[i]
        rise = maximum(spread(0.0), rise) + (spread(value) - ceiling)
        fall = maximum(spread(0.0), fall) + (ground - value)
        most_rise, most_fall = maximum(most_rise, rise), maximum(most_fall, fall)
        top, bottom = max(top, value), min(bottom, value)
    store(lines, WIDTH, most_rise)
    store(lines, 3 * WIDTH, most_fall)

    margin = _ROUNDING_MARGIN * (top - bottom)
    bound = 0.0
    for first, side, extreme in ((0, 1.0, top - mu.mean), (2 * WIDTH, -1.0, mu.mean - bottom)):
        corner = _worst_corner(family, mu, lines[first:], side, extreme, margin, float(length))
        bound = max(bound, corner)
    return bound


@jit
def _slope_within(slope: float, room: float) -> float:
    """Bend a slope to stay short of the domain's end, `room` away."""
    if room == inf:
        return slope
    ratio = slope / room if room > 0 else 0.0
    return room * (1 - 1 / (1 + ratio / 4 + ratio * ratio / 32) ** 4)  # about 1 - exp(-ratio)


@jit
def _worst_corner(
    family: Family,
    mu: Reference,
    lines: Array,
    side: float,
    extreme: float,
    margin: float,
    longest: float,
) -> float:
    """Walk along the polygon, from the line that the extreme value gives."""
    slope, height, length = extreme, 0.0, 1.0
    worst = 0.0
    for j in range(WIDTH + 1):
        if j == WIDTH:
            length, rise = longest, height + slope * longest
        elif lines[j] < slope:
            crossing = (lines[WIDTH + j] - height) / (slope - lines[j])
            length = min(max(crossing, length), longest)
            rise = height + slope * length
            if length == longest:
                continue
            slope, height = lines[j], lines[WIDTH + j]
            rise = max(rise, height + slope * length)
        else:
            continue
        worst = max(worst, deviance(family, mu, length, side * max(rise + margin * length, 0.0)))
    return worst
