"""Whether lines describe a series better than levels do."""

from math import log, sqrt
from typing import Any

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.models.model import TINY
from dustbench.segmentation.signs.sample import Column, correlation, misfit

_MOST_SEGMENTS, _GRID = 64, 16
_PENALTIES = 4.0 ** np.arange(10)  # times the least, as the noise may be slow
_HINT, _CLEAR = 1.5, 4.0  # standard errors
_BLOCK, _FEWEST_BLOCKS = 256, 4
_ROUNDING = 1e-12  # of a sum of squares
_SLOW, _SMOOTH = 0.5, 0.9  # correlations
_FEWEST_POINTS = 10
_DEFAULT_PRICE, _PRICE_OF_A_SLOPE = 2.0, 0.5  # times log n: the paper's for a level, and the BIC's


def drifts_smoothly(rho: Any, length: int) -> Any:
    """So that the whole series is worth fewer than ten independent points."""
    return (rho > _SMOOTH) & (_worth(rho, length) < _FEWEST_POINTS)


def wanders_at_every_scale(column: Column) -> bool:
    """Whether the noise is slow even around the lines of short blocks, so that none can help."""
    blocks = column.rows // _BLOCK if column.pairs.all() else np.append(0, np.cumsum(~column.pairs))
    if len(blocks) < _FEWEST_BLOCKS * _BLOCK:
        return False
    blocks = blocks + column.segments
    left = column.left_of(column.values, blocks, x=column.rows.astype(float))
    return bool(drifts_smoothly(correlation(left, np.diff(blocks) == 0), _BLOCK))


def _worth(rho: Any, length: float) -> Any:
    """So many points of AR(1) noise, in independent ones."""
    return length * (1 - rho) / (1 + rho)


def has_a_trend(column: Column) -> bool:
    """The best lines against the best levels, both cut at the fit's changes or on a grid."""
    if not column.has_noise or not _hints_at_slopes(column):
        return False
    starts = np.flatnonzero(np.diff(column.segments)) + 1
    n = starts[_MOST_SEGMENTS] if len(starts) > _MOST_SEGMENTS else len(column.values)
    edges = np.union1d(starts[:_MOST_SEGMENTS], np.arange(_GRID + 1) * n // _GRID)
    x, y = (part[:n] - part[:n].mean() for part in (column.rows, column.values))
    weights, pairs = column.precisions[:n], column.pairs[: n - 1]
    splits = _Splits(x=x, y=y, weights=weights, pairs=pairs, edges=edges)
    steady = column.residuals * np.sqrt(column.precisions / column.weights)
    least = log(n) * np.mean(np.diff(steady[:n])[pairs] ** 2) / 2
    return splits.best(least, sloped=True) + log(n) < splits.best(least, sloped=False)


def only_follow_a_drift(column: Column) -> bool:
    """Whether a fit's lines are no more than pieces of a random walk, or of a smooth curve.

    That takes slow noise around a single line. The lines are then believed if each is worth ten
    independent points, and each change pays its price against that line, in AR(2) noise.
    """
    changes, n = int(np.count_nonzero(np.diff(column.segments))), len(column.values)
    if not changes or not column.has_noise:
        return False
    unsplit = column.left_of(column.values, np.zeros(n, int)) * np.sqrt(column.weights)
    if correlation(unsplit, column.pairs) < _SLOW:
        return False
    is_slow = column.correlation > _CLEAR / sqrt(n)
    if (
        is_slow
        and _worth(column.correlation, column.sample.length / (changes + 1)) < _FEWEST_POINTS
    ):
        return True
    gain = _misfit_of_order_two(unsplit, column.pairs) - _misfit_of_order_two(
        column.residuals, column.pairs
    )
    return gain < changes * (_DEFAULT_PRICE + _PRICE_OF_A_SLOPE) * log(n)


def _misfit_of_order_two(residuals: Array, pairs: Array) -> float:
    at = np.flatnonzero(pairs[:-1] & pairs[1:])
    past, present = residuals[np.array([at, at + 1])], residuals[at + 2]
    shocks = present - np.linalg.lstsq(past @ past.T, past @ present)[0] @ past
    return len(shocks) / 2 * log(max(shocks @ shocks, TINY))


def _hints_at_slopes(column: Column) -> bool:
    """A quick look, which most series of levels fail."""
    segments, residuals = column.segments, column.residuals
    if column.correlation > _CLEAR / sqrt(len(residuals)):
        return True
    x = column.left_of(column.rows.astype(float), segments) * np.sqrt(column.weights)
    rises, spreads = np.bincount(segments, x * residuals), np.bincount(segments, x * x)
    spreads = np.maximum(spreads * np.mean(residuals**2), TINY)
    common, count = abs(rises.sum()) / sqrt(spreads.sum()), len(rises)
    if count == 1:
        return bool(common > _CLEAR)
    return bool(common > _HINT or np.sum(rises**2 / spreads) > count + _HINT * sqrt(2 * count))


class _Splits:
    """Optimal partitioning over a few edges, at several penalties at once."""

    def __init__(self, x: Array, y: Array, weights: Array, pairs: Array, edges: Array) -> None:
        self._x, self._y, self._weights, self._pairs, self._edges = x, y, weights, pairs, edges
        terms = weights * np.array([np.ones(len(x)), x, y, x * x, x * y, y * y])
        sums = np.zeros((len(terms), len(edges)))
        sums[:, 1:] = np.cumsum(np.add.reduceat(terms, edges[:-1], axis=1), axis=1)
        # A row for each end of a segment, and a column for each start.
        mass, sum_x, sum_y, xx, xy, yy = sums[:, :, None] - sums[:, None, :]
        mass = np.where(mass > 0, mass, 1)
        self._mean_x, self._mean_y = sum_x / mass, sum_y / mass
        spread, self._rise = xx - sum_x * self._mean_x, xy - sum_x * self._mean_y
        self._slopes = self._rise / np.where(spread > _ROUNDING * sums[3, -1], spread, np.inf)
        self._squares = yy - sum_y * self._mean_y

    def best(self, least_penalty: float, sloped: bool) -> float:
        """The least misfit, with log n for each change and half that for each slope."""
        slopes = self._slopes if sloped else np.zeros_like(self._slopes)
        costs, penalties = (self._squares - slopes * self._rise) / 2, least_penalty * _PENALTIES
        q = np.zeros((len(self._edges), len(penalties)))
        last_changes = np.zeros(q.shape, int)
        for end in range(1, len(q)):
            values = q[:end] + costs[end, :end, None]
            last_changes[end], q[end] = values.argmin(axis=0), values.min(axis=0) + penalties
        optima = {(0, len(q) - 1), *map(_traced_back, last_changes.T.tolist())}
        price = log(len(self._x)) * (1 + sloped * _PRICE_OF_A_SLOPE)
        return min(self._misfit(np.array(own), slopes) + price * (len(own) - 1) for own in optima)

    def _misfit(self, bounds: Array, slopes: Array) -> float:
        own, lengths = (bounds[1:], bounds[:-1]), np.diff(self._edges[bounds])
        intercepts = self._mean_y[own] - slopes[own] * self._mean_x[own]
        fitted = np.repeat(intercepts, lengths) + np.repeat(slopes[own], lengths) * self._x
        return misfit((self._y - fitted) * np.sqrt(self._weights), self._pairs)


def _traced_back(last_changes: list[int]) -> tuple[int, ...]:
    bounds = [len(last_changes) - 1]
    while bounds[-1]:
        bounds.append(last_changes[bounds[-1]])
    return tuple(reversed(bounds))
