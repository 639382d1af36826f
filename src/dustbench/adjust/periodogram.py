"""The period of evenly spaced values. A *bin* is a frequency of one turn in the whole series."""

from math import log, pi, sqrt
from typing import NamedTuple

import numpy as np

from dustbench.adjust.clock import slots_of
from dustbench.adjust.levels import Steps, less_its_levels, quick_steps
from dustbench.adjust.quantiles import median
from dustbench.adjust.shapes import moving_average
from dustbench.kernels.compilation import Array
from dustbench.models.model import TINY
from dustbench.models.noise import noise_level

_FALSE_ALARMS = 0.002  # of series
FEWEST_TURNS = 2.8  # three, as closely as so few can be counted
MANY_TURNS = 8  # with fewer, a peak can't be told from the slope of the spectrum around it
_NEIGHBOURS = 32  # bins. Their median is as steady as a mean of half as many.
_PROMINENT = 5.0  # times the median, for a slow peak to be worth a trial
_TURNS_TO_POLISH = 3
_WAVES_PRICE = 2  # in changes
_LARGE_STEP = 0.3  # of the variance
_FAINT = 0.05  # of the noise's variance
_SIDEBAND = 0.02  # of the highest peak
ON_A_HARMONIC = 0.25  # bins
_MOST_MULTIPLES, _MOST_PEAKS = 1000, 64
MOST_FOLDS, _ROUNDING = 50, 1e-12
VIEW = 1 << 16  # points
#: How far a period may be moved to one of the calendar, and to a whole number; in bins.
_TO_THE_CALENDAR, _TO_A_WHOLE = 0.1, 0.03


class _Wave(NamedTuple):
    turns: float
    error: float  # of the turns
    values: Array


class Period(NamedTuple):
    """In steps."""

    length: float
    error: float
    #: By how much it differs from the period of one bin more.
    bin: float
    #: Of its strongest wave, in one turn.
    waves: int = 1


def period_of(y: Array) -> Period | None:
    """A large step hides a slow cycle, so the second look is without it."""
    n, size = len(y), float(y.max()) - float(y.min())
    if n < 2 * FEWEST_TURNS or not size:
        return None
    y = (y - y.mean(dtype=float)) / size
    if period := _from_the_spectrum(y):
        return period
    before = np.arange(1.0, n)
    sums = np.cumsum(y[:-1])
    explained = sums**2 * n / (before * (n - before))
    if explained.max() < _LARGE_STEP * (y @ y):
        return None
    cut = int(explained.argmax()) + 1
    return _from_the_spectrum(less_its_levels(y, np.array([0, cut, n])))


def outline(y: Array, width: int) -> Array:
    return y[: len(y) // width * width].reshape(-1, width).mean(axis=1, dtype=float)


def _from_the_spectrum(y: Array) -> Period | None:
    n = len(y)
    padded = 1 << (2 * n - 1).bit_length()  # so that a peak between two bins isn't missed
    power = np.abs(np.fft.rfft(_less_its_line(y), padded)) ** 2 / n
    fineness = padded / n
    places = _peaks(power, fineness)
    if not len(places):
        return None
    is_clear = _are_clear(power, places, fineness, n)
    turns = places / fineness
    slow = _slow_wave(y, power, places[turns < MANY_TURNS], fineness)
    if not is_clear.any():
        return None if slow is None else _of_a_harmonic(slow, multiple=1, n=n)

    by_power = np.argsort(-power[places])
    places, is_clear = places[by_power], is_clear[by_power]
    clear, highest = places[is_clear], places[is_clear][0]
    # Close harmonics raise each other's background, so those beside the highest count as they are.
    is_beside = (
        (places > highest / 2) & (places != highest) & (power[places] > _SIDEBAND * power[highest])
    )
    others = places[(is_clear & (places != highest)) | is_beside][:_MOST_PEAKS]
    turns = _summits(power, np.append(highest, others)) / fineness
    strongest, multiple = turns[0], _multiple(np.append(turns, [slow.turns] if slow else []))
    share = 2 * power[clear].sum() / n / noise_level(y) ** 2
    if share < _FAINT and share * n / strongest < 1:  # too faint and too quick to mislead
        return None
    if n / 2 - strongest < 0.5:  # at two steps a turn there is no phase to polish
        return Period(length=2 * multiple, error=0.0, bin=0.0)
    swings = y - moving_average(y, np.ones(n), round(multiple * n / strongest))
    wave = _polished(swings, strongest)
    return _of_a_harmonic(wave, _waves_in_a_turn(swings, wave, multiple), n)


def _waves_in_a_turn(swings: Array, wave: _Wave, guess: int) -> int:
    """By folding. A cycle whose height changes has extra peaks, which spoil the guess."""
    n = len(swings)
    start = swings[: max(VIEW, MANY_TURNS * round(guess * n / wave.turns))]
    rows, squares = len(start), start @ start

    def misfit(count: int) -> float:
        """Akaike's criterion, corrected for few turns."""
        period = rounded(_of_a_harmonic(wave, count, n), calendar=(2,))
        slots, n_slots = slots_of(np.arange(rows), period)
        explained = np.sum(np.bincount(slots, start) ** 2 / np.maximum(np.bincount(slots), 1))
        left = max(squares - explained, _ROUNDING * squares, TINY)
        return rows * log(left) + 2 * n_slots * rows / max(rows - n_slots, 1)

    counts = range(1, min(int(wave.turns / FEWEST_TURNS), MOST_FOLDS))
    return min({*counts, guess}, key=misfit) if guess > 1 else 1


def _less_its_line(y: Array) -> Array:
    t = np.arange(len(y)) - (len(y) - 1) / 2
    return y - y.mean() - t * (t @ y / (t @ t))


def _peaks(power: Array, fineness: float) -> Array:
    """Places that are the highest within two bins, and well above the whole spectrum."""
    floor = max(np.partition(power, len(power) // 2)[len(power) // 2], 1e-20 * power.max())
    places = np.flatnonzero(power > 10 * floor / log(2))
    places = places[places >= FEWEST_TURNS * fineness]
    for reach in (1, round(2 * fineness)) if len(places) else ():
        around = np.clip(places[:, None] + np.arange(-reach, reach + 1), 0, len(power) - 1)
        places = places[power[places] >= power[around].max(axis=1, initial=0)]
    return places


def _are_clear(power: Array, places: Array, fineness: float, n: int) -> Array:
    """Against the bins around, whether those are flat or fall as a random walk's do.

    The ratio then has Fisher's F distribution. Each octave gets the same share of false alarms.
    """
    turns = places / fineness
    first = np.clip(turns - _NEIGHBOURS / 2, 1, max(n / 2 - _NEIGHBOURS, 1))
    around = first[:, None] + np.arange(min(_NEIGHBOURS, n // 2))
    near = power[np.minimum(np.rint(around * fineness).astype(int), len(power) - 1)]
    both = np.sort([near, near * (around / turns[:, None]) ** 2])
    background = both[:, :, around.shape[1] // 2].max(axis=0) / log(2)
    freedom, odds = around.shape[1] / 2, 2 * turns * log(n) / _FALSE_ALARMS
    is_high = power[places] > background * freedom * (odds ** (1 / freedom) - 1)
    return is_high & (turns >= min(MANY_TURNS, n / 12))


def _summits(power: Array, places: Array) -> Array:
    """By a parabola through each peak. The spectrum mirrors at its end."""
    after = np.where(places + 1 < len(power), places + 1, places - 1)
    left, middle, right = (np.sqrt(power[at]) for at in (places - 1, places, after))
    return places + (right - left) / np.maximum(2 * (2 * middle - left - right), TINY)


def _multiple(turns: Array) -> int:
    """Which harmonic the first peak is. Each peak that then is a harmonic too speaks for it."""
    multiples = np.arange(1, min(max(int(turns[0] / FEWEST_TURNS), 1), _MOST_MULTIPLES) + 1)
    bases = turns[0] / multiples[:, None]
    misses = np.abs(turns[1:] - np.rint(turns[1:] / bases) * bases)
    surprise = np.log(bases / (2 * ON_A_HARMONIC))  # of one hit by chance
    evidence = np.sum(np.where(misses < ON_A_HARMONIC, surprise, -log(turns[0])), axis=1)
    return int(multiples[np.argmax(evidence - 2 * np.log(multiples))])


def _slow_wave(y: Array, power: Array, places: Array, fineness: float) -> _Wave | None:
    """A few turns of a sine, if they pay for themselves and save at least half of the steps."""
    if not len(places):
        return None
    low = np.arange(1, min(round(2 * MANY_TURNS * fineness), len(power)))
    flattened = power[low] * low**2
    place = places[np.argmax(flattened[places - 1])]
    if flattened[place - 1] < _PROMINENT * median(flattened):
        return None
    width = len(y) // VIEW + 1
    sample = outline(y, width)
    sigma, wave = noise_level(sample), _polished(sample, place / fineness)
    for _ in range(_TURNS_TO_POLISH):
        steps = _steps(sample - wave.values, sigma)
        wave = _polished(sample, wave.turns, steps.edges)
    steps, plain = _steps(sample - wave.values, sigma), _steps(sample, sigma)
    pays = steps.cost + _WAVES_PRICE * 2 * log(len(sample)) < plain.cost
    if not pays or steps.changes > max(plain.changes / 2, 1) or wave.turns < FEWEST_TURNS:
        return None
    return wave._replace(turns=wave.turns * len(y) / (width * len(sample)))


def _steps(y: Array, sigma: float) -> Steps:
    """With a common slope, if that saves some."""
    return min(
        (quick_steps(left, sigma) for left in (y, _less_its_line(y))), key=lambda own: own.cost
    )


def _polished(y: Array, turns: float, edges: Array | None = None) -> _Wave:
    """The sine of least squares near so many turns, beside a slope and levels between the edges.

    It takes two steps of Gauss and Newton.
    """
    edges = np.array([0, len(y)]) if edges is None else edges
    t, y = (np.arange(len(y)) - (len(y) - 1) / 2) / len(y), less_its_levels(y, edges)
    for _ in range(2):
        cosine, sine = np.cos(2 * pi * turns * t), np.sin(2 * pi * turns * t)
        terms = less_its_levels(np.array([cosine, sine, t * cosine, t * sine, t]), edges)
        sizes = np.linalg.lstsq(terms @ terms.T, terms @ y)[0]
        square = max(sizes[0] ** 2 + sizes[1] ** 2, TINY)
        turns += np.clip((sizes[1] * sizes[2] - sizes[0] * sizes[3]) / square / (2 * pi), -0.5, 0.5)
    error = sqrt(24 * np.var(y - sizes @ terms) / (len(y) * square)) / (2 * pi)  # Cramér and Rao
    return _Wave(turns=float(turns), error=error, values=sizes[0] * cosine + sizes[1] * sine)


def _of_a_harmonic(wave: _Wave, multiple: int, n: int) -> Period:
    length = multiple * n / wave.turns
    error = length * wave.error / wave.turns
    return Period(length=length, error=error, bin=length / wave.turns, waves=multiple)


def rounded(period: Period, calendar: tuple[float, ...]) -> float:
    """The plainest number that the data allow."""
    length = period.length
    plain = [(min(calendar, key=lambda own: abs(own - length)), _TO_THE_CALENDAR)]
    plain += [(round(length), _TO_A_WHOLE)]
    plain += [(round(length, digits), 0.0) for digits in range(1, 8)]
    for candidate, slack in plain:
        if abs(candidate - length) <= max(3 * period.error, slack * period.bin):
            return max(candidate, 2)
    return max(length, 2)
