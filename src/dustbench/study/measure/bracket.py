"""Find, by real runs on both sides of it, the length that takes a method a set time."""

import numpy as np

from dustbench.kernels.compilation import Array

MOST_RUNS = 6
#: Gaussian data of this length needs about 10 GB.
LONGEST = 300_000_000
_NEAR = 4.0  # a run brackets the target if its time is within this factor
_OVERSHOOT = 1.3
_LOCAL_LENGTHS = 3


def is_bracketed(seconds: Array, target: float) -> bool:
    near = seconds[_distance(seconds, target) <= np.log(_NEAR)]
    return bool((near <= target).any() and (near >= target).any())


def length_for(lengths: Array, seconds: Array, target: float) -> float:
    """The geometric mean of where the runs near the target put it."""
    return float(np.exp(np.log(_guesses(lengths, seconds, target, target)).mean()))


def _guesses(lengths: Array, seconds: Array, target: float, aim: float) -> Array:
    """The length that takes `aim` seconds, by each run near the target, or else the nearest."""
    distance = _distance(seconds, target)
    local = np.isin(lengths, list(dict.fromkeys(lengths[distance.argsort()]))[:_LOCAL_LENGTHS])
    # No method beats linear time: a smaller slope is the fixed cost of a call.
    slope = max(np.polyfit(np.log(lengths[local]), np.log(seconds[local]), 1)[0], 1.0)
    near = distance <= max(np.log(_NEAR), distance.min())
    return (lengths * (aim / seconds) ** (1 / slope))[near]


def next_length(lengths: Array, seconds: Array, target: float, longest: int) -> int | None:
    """A little past the target, on the side that has no run yet. None if there is no need."""
    if len(set(lengths)) < 2 or is_bracketed(seconds, target):
        return None
    nearest = seconds[_distance(seconds, target).argmin()]
    if target / _NEAR <= nearest < target:
        length = round(_guesses(lengths, seconds, target, target * _OVERSHOOT).max())
    else:
        length = round(_guesses(lengths, seconds, target, target / _OVERSHOOT).min())
    if length >= longest:
        return None if longest in lengths else longest
    return max(length, 3)


def _distance(seconds: Array, target: float) -> Array:
    return np.abs(np.log(seconds / target))
