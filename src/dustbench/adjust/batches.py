"""Batches: a few rows in a row that share their noise, as repeated runs and held values do."""

from math import sqrt

import numpy as np

from dustbench.adjust.clock import Clock
from dustbench.adjust.observations import Observations
from dustbench.adjust.period import period_in
from dustbench.adjust.quantiles import median, quantile
from dustbench.kernels.arrays import read_only
from dustbench.kernels.compilation import Array
from dustbench.models.model import TINY
from dustbench.models.noise import MEDIAN_SIZE, burg

_FEWEST = 20  # batches. With fewer, noise can't be told from changes.
#: Rows. A longer batch is a segment, unless its values are exact copies.
_LONGEST, _LONGEST_HELD = 12, 30
_FIRST_LOOK = 4096  # rows
_STANDS_OUT = 1.2  # the mean move between batches over that within them, beyond chance
_MOST_LONE, _UNLIKE = 1 / 6, 1.3  # a share of the batches; and the median move over a small one
_OF_A_CYCLE = 8  # batches. A shorter cycle makes such patterns itself, as weekends do.
_AS_GOOD_AS_0 = 1e-9
_CLEAR = 3 / MEDIAN_SIZE  # a move of three sigmas, in medians
#: The moves of independent levels have a correlation of -0.5; of a walk, 0; of a switch, -1.
_OF_NOISE = (-0.85, -0.15)
#: The lower quartile of normal moves is 0.47 of their median. Changes of one size give 1 or 0.
_OF_ALL_SIZES = (0.15, 0.75)


def averaged(seen: Observations) -> Observations:
    """Each batch as one row, at the place of its first. A series without batches stays as it is."""
    starts = batch_starts(seen)
    if starts is None:
        return seen
    values, weights = seen.weighed()
    sums, masses = (np.add.reduceat(part, starts) for part in (weights * values, weights))
    first = seen.at(starts)
    means = first._replace(y=read_only(np.where(masses > 0, sums / np.maximum(masses, TINY), 0)))
    if seen.weights is None:
        return means
    return means._replace(weights=np.maximum.reduceat(weights, starts)).hiding(masses == 0)


def batch_starts(seen: Observations) -> Array | None:
    """Going by the first column that varies."""
    columns = seen.y.reshape(len(seen.y), -1)
    y = columns[:, np.argmax(np.any(columns[:_FIRST_LOOK] != columns[0], axis=0))]
    if len(y) > _FIRST_LOOK and _starts(np.asarray(y[:_FIRST_LOOK], float)) is None:
        return None
    starts = _starts(np.asarray(y, float))
    if starts is None or np.count_nonzero(np.diff(y)) < len(starts):
        return starts
    period = period_in(Observations(y=y, x=None, rows=None), Clock(length=len(y)))
    return None if period and period < _OF_A_CYCLE * len(y) / len(starts) else starts


def _starts(y: Array) -> Array | None:
    if len(y) < 2 * _FEWEST:
        return None
    sizes = np.abs(np.diff(y))
    usual = median(sizes)
    if (starts := _on_a_grid(sizes, usual)) is not None:
        return starts if _are_even_batches(y, starts) else None
    starts = np.append(0, np.flatnonzero(sizes > _CLEAR * usual) + 1)
    return starts if _are_uneven_batches(y, starts, are_copies=not usual) else None


def _are_even_batches(y: Array, starts: Array) -> bool:
    """Exact copies may be of any signal. Else the levels must be noise, and not changes."""
    moves = _moves_between(y, starts)
    within = median(np.abs(np.delete(np.diff(y), starts[1:] - 1)))
    quartile, middle = quantile(np.abs(moves), 0.25), median(np.abs(moves))
    if middle <= _STANDS_OUT**2 * within:
        return False
    have_all_sizes = bool(_OF_ALL_SIZES[0] <= quartile / middle <= _OF_ALL_SIZES[1])
    if within:
        return have_all_sizes and _are_of_noise(moves)
    return have_all_sizes or (_are_new(y[starts]) and _are_of_noise(moves))


def _are_uneven_batches(y: Array, starts: Array, are_copies: bool) -> bool:
    if len(starts) < max(_FEWEST, len(y) / _LONGEST):
        return False
    moves = _moves_between(y, starts)
    small, middle = quantile(np.abs(moves), 0.1), median(np.abs(moves))
    are_spikes = np.mean(np.diff(starts) == 1) > _MOST_LONE * (2 if are_copies else 1)
    are_states = not _are_new(y[starts]) or middle < _UNLIKE * small
    return not are_spikes and not are_states and _are_of_noise(moves)


def _on_a_grid(sizes: Array, usual: float) -> Array | None:
    """Where the moves stand out at every so many rows, and at no other place in between."""
    longest = min(_LONGEST if usual else _LONGEST_HELD, (len(sizes) + 1) // _FEWEST)
    clipped = np.minimum(sizes, quantile(sizes, 1 - 1 / (2 * longest)))
    best, starts = 0.0, None
    for length in range(2, longest + 1):
        by_place = clipped[: len(sizes) // length * length].reshape(-1, length)
        sums = (np.ones(len(by_place)) @ by_place).tolist()
        second, highest = sorted(sums)[-2:]
        first, by_chance = sums.index(highest), 1 + 3 / sqrt(len(by_place))
        ratio = highest / (second + _AS_GOOD_AS_0 * highest + TINY) / by_chance
        if ratio * length > best and ratio > _STANDS_OUT and not _are_half_idle(by_place[:, first]):
            best = ratio * length  # a divisor of the true length stands out too
            starts = np.append(0, np.arange(first + 1, len(sizes) + 1, length))
    return starts


def _are_half_idle(sizes: Array) -> bool:
    """As at half the true length, where every other move lies within a batch."""
    even, odd = sorted((median(sizes[::2]), median(sizes[1::2])))
    return bool(odd > 3 * even)


def _are_new(levels: Array) -> bool:
    """Unlike a few states, or a level that is rounded."""
    return len(np.unique(levels)) > len(levels) / 2


def _moves_between(y: Array, starts: Array) -> Array:
    return np.diff(np.add.reduceat(y - y[0], starts) / np.diff(starts, append=len(y)))


def _are_of_noise(moves: Array) -> bool:
    """Without the few that are changes."""
    usual = median(np.abs(moves))
    is_ordinary = np.abs(moves) <= _CLEAR * usual
    rho = burg(moves / max(usual, TINY), is_ordinary[1:] & is_ordinary[:-1]) if usual else 0.0
    return bool(_OF_NOISE[0] < rho < _OF_NOISE[1])
