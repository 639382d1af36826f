"""The resting level of a recording, which may drift."""

from typing import NamedTuple

import numpy as np

from dustbench.kernels.compilation import Array

LEAST_WINDOW = 10  # samples
_CHECKED_BLOCK = 300  # samples, at most
_FEWEST_BLOCKS = 20
_CALM = 2.0  # times the spread of the calmest blocks
#: In resting sigmas. Rest that is so far off has over three times its variance.
_HARMFUL_DRIFT = 1.5
_FEW = 0.02  # of the calm blocks


class _Blocks(NamedTuple):
    values: Array  # a row for each
    middles: Array  # positions


def _blocks(signal: Array, size: int) -> _Blocks:
    """Of the finite values. The last overlaps the one before."""
    positions = np.flatnonzero(np.isfinite(signal))
    size = min(size, len(positions))
    starts = np.unique(np.append(np.arange(0, len(positions) - size, size), len(positions) - size))
    rows = positions[starts[:, None] + np.arange(size)]
    return _Blocks(values=signal[rows], middles=rows.mean(axis=1))


def following_level(signal: Array, window: int) -> Array:
    """At each sample: the medians of windows of so many, joined by lines that go on to the ends."""
    values, middles = _blocks(signal, window)
    medians, positions = np.median(values, axis=1), np.arange(len(signal))
    level = np.interp(positions, middles, medians)
    if len(middles) > 2:  # the last two windows may all but coincide
        first, last = (
            (medians[i] - medians[j]) / (middles[i] - middles[j]) for i, j in ((0, 2), (-1, -3))
        )
        level += first * np.minimum(positions - middles[0], 0)
        level += last * np.maximum(positions - middles[-1], 0)
    return level


def drift_of(centred: Array) -> float:
    """How far the calm stretches lie from 0, in their own sigmas; or 0 if that can do no harm."""
    size = min(_CHECKED_BLOCK, int(np.isfinite(centred).sum()) // _FEWEST_BLOCKS)
    if size < LEAST_WINDOW:
        return 0.0
    values = _blocks(centred, size).values
    spreads = values.std(axis=1)
    if not spreads.any():
        return 0.0
    are_calm = spreads <= _CALM * np.quantile(spreads[spreads > 0], 0.05)
    sigma = np.median(spreads[are_calm & (spreads > 0)])
    drift = np.quantile(np.abs(values[are_calm].mean(axis=1)), 1 - _FEW) / sigma
    return float(drift) if drift > _HARMFUL_DRIFT else 0.0
