"""Whether some stretch of a series differs from the rest: in spread, correlation or rhythm.

A fit may have cut that stretch to pieces, so it has no say. Each row gets scores under 1, so that
changes of level and spikes count little.
"""

from functools import lru_cache
from math import log, sqrt
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dustbench.adjust.quantiles import median
from dustbench.kernels.compilation import Array
from dustbench.models.ar import chosen_order
from dustbench.models.model import TINY
from dustbench.models.noise import RUN_LENGTH, pair_weights
from dustbench.models.shapes import uncorrelated
from dustbench.segmentation.signs.sample import Column, Evidence, Sample, evidence_of

_WINDOWS, _LEAST_WINDOW, _LEAST_RATIO = 32, 10, 1.5
_PAIRS = np.triu_indices(_WINDOWS + 1, 1)
_IN_ANY_WINDOW = 4.6  # standard errors, more than elsewhere, as it is the best of those pairs
_OVERLAP = 1.4  # the long-run variance of scores whose neighbours share a value
_TYPICAL = 0.9
_LARGE_SHIFT = 0.5  # of a score's mean, in its standard deviations
_PLAIN_MEMORY = 2  # lags, which any description's price allows for
_FEWEST_FOR_A_RHYTHM, _ENOUGH_FOR_A_RHYTHM = 100, 16_000  # values


class _Window(NamedTuple):
    inside: slice
    #: Twice the log-likelihood ratio, over all scores.
    ratio: float
    #: How far their means are from the rest's, in standard deviations.
    shift: float


@lru_cache(maxsize=64)
def _windows(n: int) -> tuple[Array, Array, Array]:
    """Their starts, their ends, and the variance of their sums."""
    edges = np.arange(_WINDOWS + 1) * n // _WINDOWS
    starts, ends = (edges[at] for at in _PAIRS)
    is_window = (ends - starts >= _LEAST_WINDOW) & (n - ends + starts >= _LEAST_WINDOW)
    starts, ends = starts[is_window], ends[is_window]
    return starts, ends, (ends - starts) * (n - ends + starts) / n


def _oddest(scores: Array) -> _Window:
    """`scores` has a row for each kind of score, and at least three windows' worth of columns."""
    kinds, n = scores.shape
    starts, ends, masses = _windows(n)
    scores, sums = scores - scores.sum(axis=1, keepdims=True) / n, np.zeros((kinds, n + 1))
    scores.cumsum(axis=1, out=sums[:, 1:])
    squares = np.maximum((scores * scores).sum(axis=1, keepdims=True), TINY)
    shares = (sums[:, ends] - sums[:, starts]) ** 2 / masses / squares
    # The likelihood ratio, and not Student's t, has the same tail at every length.
    ratios = -n * np.log1p(-shares).sum(axis=0)
    best = ratios.argmax()
    shift = sqrt(n * shares[:, best].sum() / masses[best])
    return _Window(inside=slice(starts[best], ends[best]), ratio=ratios[best], shift=shift)


def _by_chance(kinds: int) -> float:
    """A ratio that so many scores reach as seldom as one reaches `_IN_ANY_WINDOW` squared."""
    return _IN_ANY_WINDOW**2 + kinds - 1 + _IN_ANY_WINDOW * sqrt(2 * (kinds - 1))


def _bounded(values: Array) -> Array:
    """Each row, from -1 to 1."""
    sizes = np.abs(values)
    usual = np.array([[max(median(row), row.mean() / 4)] for row in sizes])
    return values / np.maximum(sizes + 2 * usual, TINY)


def changes_its_spread(column: Column) -> bool:
    """Going by the moves from value to value."""
    values, weights = column.seen.weighed()
    moves = np.abs(np.diff(values)) * np.sqrt(pair_weights(weights))
    segments = column.segment_of_each[1:]
    is_lively = np.bincount(segments, moves > 0) > 1
    moves = moves[is_lively[segments] | (moves > 0)]  # an idle stretch has no spread at all
    is_binary = ((values == 0) | (values == 1)).all()
    if len(moves) < 3 * _LEAST_WINDOW or not column.has_noise or is_binary:
        return False
    inside, ratio, _ = _oddest(moves[None] / (moves + 2 * median(moves[moves > 0])))
    if not ratio > _OVERLAP * _by_chance(1):
        return False
    quieter, louder = sorted(_typical(own) for own in (moves[inside], np.delete(moves, inside)))
    return louder > _LEAST_RATIO * quieter


def _typical(moves: Array) -> float:
    """Their root mean square, without the largest."""
    return sqrt(np.mean(np.sort(moves)[: int(_TYPICAL * len(moves))] ** 2))


def changes_its_correlation(sample: Sample) -> Evidence:
    """Going by whether two columns move the same way, which a change of spread doesn't touch."""
    seen, rows = sample.fit.seen, sample.whole_rows
    if len(rows) <= 3 * _LEAST_WINDOW:
        return Evidence.NONE
    moves = np.diff(np.asarray(seen.y[rows], float), axis=0).T
    moves = _bounded(moves - np.median(moves, axis=1, keepdims=True))
    windows = [
        _oddest((2 * one * other / np.maximum(one**2 + other**2, TINY))[None])
        for j, one in enumerate(moves)
        for other in moves[:j]
    ]
    _, ratio, shift = max(windows, key=lambda window: window.ratio)
    enough = _OVERLAP * (_by_chance(1) + 2 * log(len(windows)))
    return evidence_of(ratio > 0.75 * enough, is_clear=ratio > enough and shift > _LARGE_SHIFT / 2)


def _thinned(values: Array) -> Array:
    """Every few runs of them, if they are many."""
    if (step := len(values) // _ENOUGH_FOR_A_RHYTHM) < 2:
        return values
    return values[: len(values) // RUN_LENGTH * RUN_LENGTH].reshape(-1, RUN_LENGTH)[::step].ravel()


def changes_its_rhythm(column: Column) -> Evidence:
    """Going by what one autoregression of all the moves leaves, times each of its lags."""
    if len(column.values) <= _FEWEST_FOR_A_RHYTHM or not column.has_noise:
        return Evidence.NONE
    values, order = _thinned(np.diff(column.values)), chosen_order(_thinned(column.residuals))
    windows = sliding_window_view(values - values.mean(), order + 1)[: len(values) - order]
    lags, left = uncorrelated(windows[:, :-1]).T, windows[:, -1] - windows[:, -1].mean()
    left = left - (lags @ left / len(left)) @ lags
    _, ratio, shift = _oddest(_bounded(left[None]) * _bounded(lags))
    enough = _by_chance(order)
    # Enough lags fit two pure rhythms at once. But then no cycle takes the place of those lags.
    is_left = column.sample.cycle is not None and order > _PLAIN_MEMORY
    return evidence_of(
        ratio > enough or is_left, is_clear=ratio > 2 * enough and shift > _LARGE_SHIFT
    )
