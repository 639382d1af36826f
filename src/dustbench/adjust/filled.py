"""Gaps that were filled forward: runs of one value, amid values that seldom repeat."""

from math import log

import numpy as np

from dustbench.kernels.compilation import Array

_SHORTEST = 5  # rows
_AROUND = 20  # moves on each side
_MOST_TIES = 0.75  # of those. With more, the series is steps without noise.
_CHANCE = 1e-3  # that a series has such a run
_ORDINARY = 5  # times the usual move


def are_filled(y: Array) -> Array:
    """Whether each value is a copy in such a run. The run's first value is real."""
    is_tie = y[1:] == y[:-1]
    if np.count_nonzero(is_tie) < _SHORTEST - 1:
        return np.zeros(len(y), bool)
    firsts, lasts = np.flatnonzero(np.diff(is_tie, prepend=False, append=False)).reshape(-1, 2).T
    # A sensor at the end of its range, or a dry spell, is a true reading.
    is_inner = (y[firsts] > y.min()) & (y[firsts] < y.max())
    is_long = is_inner & (lasts - firsts + 1 >= _SHORTEST)
    firsts, lasts = firsts[is_long], lasts[is_long]

    moves = np.pad(np.abs(np.diff(y.astype(float))), _AROUND, constant_values=np.nan)
    reach = np.arange(_AROUND)
    around = moves[np.hstack([firsts[:, None] + reach, lasts[:, None] + _AROUND + reach])]
    count = np.sum(around == 0, axis=1)
    ties = (count + 2 * np.sqrt(count) + 1) / (np.sum(around >= 0, axis=1) + 2)  # at the most
    is_unlikely = (lasts - firsts) * np.log(ties) < log(_CHANCE / len(y))
    # An idle machine's reading lies far from those before and after.
    moved = np.sort(np.where(around > 0, around, np.inf))
    usual = moved[np.arange(len(moved)), np.sum(around > 0, axis=1) // 2]
    joins_on = np.fmin(around[:, _AROUND - 1], around[:, _AROUND]) <= _ORDINARY * usual

    is_gap = is_unlikely & joins_on & (ties <= _MOST_TIES)
    switches = np.zeros(len(y) + 1, np.int8)
    switches[firsts[is_gap] + 1], switches[lasts[is_gap] + 1] = 1, -1
    return np.cumsum(switches[:-1]) > 0
