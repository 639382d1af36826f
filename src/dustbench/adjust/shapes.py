"""The shape of a cycle. Each function takes one column's visible values."""

from math import inf, log, sqrt
from typing import NamedTuple

import numpy as np

from dustbench.adjust.spikes import far_enough
from dustbench.kernels.compilation import Array
from dustbench.models.model import TINY

_PASSES = 2  # where rows are missing, the first moving average still holds some of the cycle
_MOST_ROUNDS = 24
_HARMLESS = 0.01  # a share of the noise, or of a variance
#: A round takes the jumps above these shares of the largest, and of its echo.
_TALL, _CLEAR_OF = 0.6, 1.5
ANSCOMBE = 3 / 8  # added to a count, it steadies the variance of its root
_LIGHTEST = 1e-6  # of the mean weight. Lighter ones would be lost in a running sum.
_LEAST_FACTOR = 1e-6


class Phases(NamedTuple):
    slots: Array  # of each value
    n_slots: int
    #: The values in one turn of the cycle, on average.
    turn: int


def moving_average(values: Array, weights: Array, width: int) -> Array:
    """Over one turn it holds the trend without the cycle. The ends go on as they came."""
    width = max(min(width, len(values)), 1)
    weights = np.maximum(weights, _LIGHTEST * weights.mean())
    sums, masses = (np.append(0.0, np.cumsum(part)) for part in (weights * values, weights))
    means = (sums[width:] - sums[:-width]) / (masses[width:] - masses[:-width])
    return np.pad(means, (width // 2, (width - 1) // 2), "reflect", reflect_type="odd")


def added_cycle(values: Array, weights: Array, phases: Phases, x: Array | None) -> Array:
    """Its value in each slot, beside a smooth trend, jumps, and any line in x."""
    values = values - values.mean()
    if x is not None:
        values = values - _slope(x - x.mean(), values, weights, phases) * (x - x.mean())
    return _cycle_and_jumps(values, weights, phases)[0]


def cycle_to_scale(values: Array, weights: Array, phases: Phases) -> Array:
    """The mean shape of one whose height changes: as waves, or as peaks if those are fewer.

    No jumps are taken out, as they would follow the cycle itself.
    """
    slots, n_slots, turn = phases
    swings = values - moving_average(values - values.mean(), weights, turn) - values.mean()
    masses = np.bincount(slots, weights, n_slots)
    means = np.bincount(slots, weights * swings, n_slots) / np.maximum(masses, TINY)
    variance = float(weights @ (swings - means[slots]) ** 2) / _freedom(phases, masses)
    usual, level = np.median(means[masses > 0]), log(n_slots) + 1
    peaks = masses * (means - usual) ** 2 / 2
    waves = np.abs(np.fft.rfft(means)[1:] / n_slots) ** 2 * masses.sum()
    if np.minimum(peaks, level * variance).sum() < np.minimum(waves, level * variance).sum():
        shape = np.where(peaks > level * variance, means, usual)
    else:
        shape = _beyond_chance(means, masses, variance)
    return shape - shape.mean()


def cycle_of_counts(rates: Array, exposure: Array, phases: Phases) -> Array:
    """The logarithm of a factor for each slot. The rates' roots show where their level jumps."""
    slots, n_slots, turn = phases
    roots, counts, ones = np.sqrt(rates), rates * exposure, np.ones(len(rates))
    cycle, jumps = _cycle_and_jumps(roots - roots.mean(), exposure, phases)
    levels = moving_average(roots - jumps - cycle[slots], exposure, turn) + jumps
    fitted = exposure * (levels**2 + _LEAST_FACTOR * rates.mean())
    totals, factors = np.bincount(slots, counts, n_slots), np.ones(n_slots)
    for _ in range(_PASSES):
        seen, foreseen = (moving_average(v, ones, turn) for v in (counts, fitted * factors[slots]))
        means = np.where((seen > 0) & (foreseen > 0), seen / np.maximum(foreseen, TINY), 1) * fitted
        masses = np.bincount(slots, means, n_slots)
        ratios = (totals + ANSCOMBE) / (masses + ANSCOMBE)
        expected = means * ratios[slots]
        dispersion = np.sum((counts - expected) ** 2) / max(expected.sum(), TINY)
        dispersion *= len(counts) / _freedom(phases, masses)
        factors = _beyond_chance(np.sqrt(ratios), masses, max(dispersion, 1) / 4) ** 2
        factors = np.maximum(factors / factors.mean(), _LEAST_FACTOR)
    return np.log(factors)


def _cycle_and_jumps(values: Array, weights: Array, phases: Phases) -> tuple[Array, Array]:
    """A jump leaves a saw's tooth around the moving average, which would enter the cycle.

    So jumps are taken out, the largest first, until what is left of them can't matter.
    """
    slots, n_slots, turn = phases
    masses = np.bincount(slots, weights, n_slots)
    cycle, jumps = np.zeros(n_slots), np.zeros(len(values))
    least, best = inf, (cycle, jumps)
    for done in range(_MOST_ROUNDS):
        for _ in range(1 if done else _PASSES):
            swings = values - jumps - moving_average(values - jumps - cycle[slots], weights, turn)
            means = np.bincount(slots, weights * swings, n_slots) / np.maximum(masses, TINY)
            variance = float(weights @ (swings - means[slots]) ** 2) / _freedom(phases, masses)
            cycle = _beyond_chance(means, masses, variance)
            cycle -= cycle.mean()
        if variance >= least:
            break
        least, best = variance, (cycle, jumps)
        more = _largest_jumps(swings - cycle[slots], weights, turn, variance)
        if more is None:
            break
        jumps = jumps + more
    return best


def _largest_jumps(left: Array, weights: Array, turn: int, variance: float) -> Array | None:
    """As a staircase, by matching the tooth to what is left; or None if none matters."""
    if turn < 2:  # the average is then the series itself
        return None
    n, step = len(left), np.repeat([0.0, 1.0], 2 * turn)
    tooth = step - moving_average(step, np.ones(len(step)), turn)
    padded = np.pad(weights * left, 2 * turn)[::-1]
    matches = np.cumsum(padded - moving_average(padded, np.ones(len(padded)), turn))[::-1]
    masses = (tooth @ tooth) * np.maximum(moving_average(weights, np.ones(n), turn), weights.min())
    scores = matches[2 * turn : 2 * turn + n] / np.sqrt(masses)
    sizes, highest = scores / np.sqrt(masses), np.abs(scores).max()
    is_clear = highest > sqrt(variance) * far_enough(n)
    if not is_clear or np.abs(sizes).max() * turn / n < _HARMLESS * sqrt(variance / weights.mean()):
        return None
    taken, is_free = np.zeros(n), np.ones(n, bool)
    echo = turn / max(n - turn, 1)  # of a jump, in each other turn
    tall = np.flatnonzero(np.abs(scores) >= min(max(_TALL, _CLEAR_OF * echo), 1) * highest)
    for t in tall[np.argsort(-np.abs(scores[tall]))].tolist():
        if is_free[t]:
            taken[t], is_free[max(t - turn, 0) : t + turn] = sizes[t], False
    return np.cumsum(taken)


def _slope(x: Array, values: Array, weights: Array, phases: Phases) -> float:
    """From what neither a trend nor the cycle explains. The time has no such part."""
    masses = np.maximum(np.bincount(phases.slots, weights), TINY)
    own_x, own_values = (part - moving_average(part, weights, phases.turn) for part in (x, values))
    own_x = own_x - (np.bincount(phases.slots, weights * own_x) / masses)[phases.slots]
    spread = weights @ own_x**2
    return weights @ (own_x * own_values) / spread if spread > _HARMLESS * weights @ x**2 else 0.0


def _freedom(phases: Phases, masses: Array) -> int:
    return max(len(phases.slots) - int(np.count_nonzero(masses)), 1)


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
