"""The shape of a cycle. Each function takes one column's visible values."""

from math import log
from typing import NamedTuple

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.models.model import TINY

_PASSES = 2  # where rows are missing, the first moving average still holds some of the cycle
_ANSCOMBE = 3 / 8  # added to a count, it steadies the variance of its root
_LEAST_FACTOR = 1e-6


class Phases(NamedTuple):
    slots: Array  # of each value
    n_slots: int
    #: The values in one turn of the cycle, on average.
    turn: int


def moving_average(values: Array, weights: Array, width: int) -> Array:
    """Over one turn it holds the trend without the cycle. The ends go on as they came."""
    width = max(min(width, len(values)), 1)
    sums, masses = (np.append(0.0, np.cumsum(part)) for part in (weights * values, weights))
    means = (sums[width:] - sums[:-width]) / np.maximum(masses[width:] - masses[:-width], TINY)
    return np.pad(means, (width // 2, (width - 1) // 2), "reflect", reflect_type="odd")


def added_cycle(left: Array, weights: Array, phases: Phases, cycle: Array) -> Array:
    """Its value in each slot, from what the segments' fit has left, and from a guess at it."""
    slots, n_slots, turn = phases
    masses = np.bincount(slots, weights, n_slots)
    for _ in range(_PASSES):
        swings = left - moving_average(left - cycle[slots], weights, turn)
        means = np.bincount(slots, weights * swings, n_slots) / np.maximum(masses, TINY)
        variance = weights @ (swings - means[slots]) ** 2 / _freedom(phases, masses)
        cycle = _beyond_chance(means, masses, variance)
        cycle -= cycle.mean()
    return cycle


def cycle_of_counts(counts: Array, fitted: Array, phases: Phases, cycle: Array) -> Array:
    """The logarithm of a factor for each slot. `fitted` are the counts' means without it."""
    slots, n_slots, turn = phases
    ones, totals = np.ones(len(counts)), np.bincount(slots, counts, n_slots)
    factors = np.exp(cycle)
    for _ in range(_PASSES):
        seen, foreseen = (moving_average(v, ones, turn) for v in (counts, fitted * factors[slots]))
        means = np.where((seen > 0) & (foreseen > 0), seen / np.maximum(foreseen, TINY), 1) * fitted
        masses = np.bincount(slots, means, n_slots)
        ratios = (totals + _ANSCOMBE) / (masses + _ANSCOMBE)
        expected = means * ratios[slots]
        dispersion = np.sum((counts - expected) ** 2) / max(expected.sum(), TINY)
        dispersion *= len(counts) / _freedom(phases, masses)
        roots = _beyond_chance(np.sqrt(ratios), masses, max(dispersion, 1) / 4)
        factors = np.maximum(roots**2, _LEAST_FACTOR)
        factors /= factors.mean()
    return np.log(factors)


def _freedom(phases: Phases, masses: Array) -> int:
    return max(len(phases.slots) - np.count_nonzero(masses), 1)


def _beyond_chance(means: Array, masses: Array, variance: float) -> Array:
    """The Fourier terms that noise can't explain, and then the single slots that it can't.

    From a few turns the plain means would take up much of the noise, and of any change.
    """
    slots, filled = np.arange(len(means)), np.flatnonzero(masses)
    if not len(filled):
        return means
    means = np.interp(slots, filled, means[filled], period=len(means))
    level = log(len(means)) + 1  # of so many squares, hardly one passes twice this by chance
    terms = np.fft.rfft(means)
    noise = variance * np.mean(1 / masses[filled]) * len(means) ** 2 / len(filled)
    is_kept = np.abs(terms) ** 2 > level * noise
    is_kept[0] = True
    smooth = np.fft.irfft(terms * is_kept, len(means))
    return np.where(masses * (means - smooth) ** 2 > 2 * level * variance, means, smooth)


def rough_cycle(values: Array, phases: Phases) -> Array:
    """By medians, which spikes can't move. It is given at each value."""
    import pandas as pd  # slow to import

    turns = np.arange(len(values)) // max(phases.turn, 1)
    swings = values - pd.Series(values).groupby(turns).transform("median")
    return swings.groupby(phases.slots).transform("median").to_numpy()
