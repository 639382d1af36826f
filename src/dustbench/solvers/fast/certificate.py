"""Bound the deviance of every window of a block at once (docs/fast.md).

The deviance of a window is its length times KL(its mean ‖ μ). Each lane runs a CUSUM
with a slope of its own, and so finds a line that no window's (length, rise) lies above.
The lines enclose a polygon. Deviance is convex, so its largest value is at a corner.
"""

from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from dustbench.kernels.compilation import Array, jit
from dustbench.kernels.lanes import (
    WIDTH,
    Lanes,
    any_less,
    in_lanes,
    largest,
    load,
    maximum,
    minimum,
    shifted,
    spread,
    where_less,
)
from dustbench.models.family import (
    Family,
    conjugate,
    mean_bounds,
    natural,
    statistic,
    variance,
)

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
    return Reference(mean=mean, conjugate=conjugate(family, mean), natural=natural(family, mean))


@jit
def deviances(family: Family, mu: Reference, lengths: Lanes, rises: Lanes) -> Lanes:
    """Of windows whose statistics exceed μ by `rises` in all."""
    excess = rises / lengths
    at_mean = in_lanes(conjugate, family, excess + mu.mean)
    values = lengths * (at_mean - mu.conjugate - excess * mu.natural)
    values = where_less(-inf, values, values, inf)  # also where μ is on the boundary
    return where_less(0.0, rises, values, where_less(rises, 0.0, values, 0.0))


@jit
def window_bound(
    family: Family, mu: Reference, points: Array, enough: float, shortest: int, values: Array
) -> tuple[int, float]:
    """How many of the points to take, and an upper bound on the deviance of any window of those.

    It stops short of where that seems to pass `enough`, and doesn't bound fewer points than
    `shortest`. Their statistics go to `values`.
    """
    low, high = mean_bounds(family)
    slopes = load(_SLOPES, 0) * sqrt(max(variance(family, mu.mean), 0.0))
    up, down = _within(slopes, high - mu.mean), _within(slopes, mu.mean - low)
    ceiling, ground = up + mu.mean, spread(mu.mean) - down
    # A window of height h above the slope a has a deviance of about 2 h (θ(μ + a) - θ(μ)).
    too_high = spread(enough / 2) / (in_lanes(natural, family, ceiling) - mu.natural)
    too_low = spread(enough / 2) / (spread(mu.natural) - in_lanes(natural, family, ground))
    flat = inf if abs(mu.natural) < inf else 0.0  # from the domain's end, any step is too far
    too_high, too_low = where_less(0.0, up, too_high, flat), where_less(0.0, down, too_low, flat)

    rise = fall = spread(0.0)
    most_rise = most_fall = spread(-inf)
    top, bottom, length = spread(mu.mean), spread(mu.mean), 0
    while length + WIDTH <= len(points):
        # Each side takes these points in turn, as both at once would overflow 16 registers.
        highest = deepest = spread(-inf)
        for i in range(WIDTH):
            place = np.uint64(length + i)
            values[place] = statistic(family, points[place])
            gain = spread(values[place]) - ceiling
            rise = maximum(gain, rise + gain)
            highest = maximum(highest, rise) if i else rise
        if any_less(too_high, highest):
            break
        for i in range(WIDTH):
            loss = ground - values[np.uint64(length + i)]
            fall = maximum(loss, fall + loss)
            deepest = maximum(deepest, fall) if i else fall
        if any_less(too_low, deepest):
            break
        most_rise, most_fall = maximum(most_rise, highest), maximum(most_fall, deepest)
        taken = load(values, length)
        top, bottom = maximum(top, taken), minimum(bottom, taken)
        length += WIDTH
    if length < shortest:
        return length, inf

    most_above, most_below = largest(top) - mu.mean, mu.mean + largest(bottom * -1.0)
    margin, longest = _ROUNDING_MARGIN * (most_above + most_below), float(length)
    lengths, rises = _corners(up, most_rise, most_above, margin, longest)
    above = deviances(family, mu, lengths, rises)
    lengths, falls = _corners(down, most_fall, most_below, margin, longest)
    return length, largest(maximum(above, deviances(family, mu, lengths, falls * -1.0)))


@jit
def _within(slopes: Lanes, room: float) -> Lanes:
    """Bend slopes to stay short of the domain's end, `room` away."""
    if room == inf:
        return slopes
    ratios = slopes * (1 / room if room > 0 else 0.0)
    root = ratios * (ratios * (1 / 32) + 0.25) + 1.0
    return spread(room) - spread(room) / (root * root * root * root)  # about 1 - exp(-ratio)


@jit
def _corners(
    slopes: Lanes, heights: Lanes, extreme: float, margin: float, longest: float
) -> tuple[Lanes, Lanes]:
    """Where each line meets the one before. The extreme value gives the first of all."""
    steeper, lower = shifted(slopes, extreme), shifted(heights, 0.0)
    lengths = minimum(spread(longest), maximum(spread(1.0), (heights - lower) / (steeper - slopes)))
    rises = maximum(heights + slopes * lengths, lower + steeper * lengths)
    return lengths, maximum(spread(0.0), rises + lengths * margin)
