"""Whether lines describe a series better than levels do."""

from math import log, sqrt

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.models.model import TINY
from dustbench.segmentation.signs.sample import Column, misfit

_MOST_SEGMENTS, _GRID = 64, 16
_PENALTIES = 4.0 ** np.arange(10)  # times the least, as the noise may be slow
_MARGIN = 2.0  # of log-likelihood
_HINT, _CLEAR = 1.5, 4.0  # standard errors
_ROUNDING = 1e-12  # of a sum of squares
_SMOOTH, _FEWEST_TURNS = 0.9, 10


def drifts_smoothly(correlation: Array | float, length: int) -> Array | bool:
    """So that the whole series is worth fewer than ten independent points."""
    worth = length * (1 - correlation) / (1 + correlation)
    return (correlation > _SMOOTH) & (worth < _FEWEST_TURNS)


def has_a_trend(column: Column) -> bool:
    """The best lines against the best levels, both cut at the fit's changes or on a grid."""
    if not column.has_noise or not _hints_at_slopes(column):
        return False
    starts = np.flatnonzero(np.diff(column.segments)) + 1
    n = starts[_MOST_SEGMENTS] if len(starts) > _MOST_SEGMENTS else len(column.values)
    edges = np.union1d(starts[:_MOST_SEGMENTS], np.arange(_GRID + 1) * n // _GRID)
    x, y = (part[:n] - part[:n].mean() for part in (column.rows, column.values))
    splits = _Splits(x=x, y=y, weights=column.weights[:n], edges=edges)
    least = log(n) * np.mean(np.diff(column.residuals[:n]) ** 2) / 2
    return splits.best(least, sloped=True) + _MARGIN < splits.best(least, sloped=False)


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

    def __init__(self, x: Array, y: Array, weights: Array, edges: Array) -> None:
        self._x, self._y, self._weights, self._edges = x, y, weights, edges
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
        price = log(len(self._x)) * (1.5 if sloped else 1.0)
        return min(self._misfit(np.array(own), slopes) + price * (len(own) - 1) for own in optima)

    def _misfit(self, bounds: Array, slopes: Array) -> float:
        own, lengths = (bounds[1:], bounds[:-1]), np.diff(self._edges[bounds])
        intercepts = self._mean_y[own] - slopes[own] * self._mean_x[own]
        fitted = np.repeat(intercepts, lengths) + np.repeat(slopes[own], lengths) * self._x
        return misfit((self._y - fitted) * np.sqrt(self._weights))


def _traced_back(last_changes: list[int]) -> tuple[int, ...]:
    bounds = [len(last_changes) - 1]
    while bounds[-1]:
        bounds.append(last_changes[bounds[-1]])
    return tuple(reversed(bounds))
