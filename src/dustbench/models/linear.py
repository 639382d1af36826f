"""The Gaussian linear model: responses on regressors, with an intercept (docs/which-model.md).

A row of its data has the regressors, and then the responses. A segment keeps their means, and
their covariance as L D Lᵀ, where L is triangular with a diagonal of ones. A new row is rotated
into those factors (Gentleman, 1973), so no difference of moments is ever taken.
"""

from math import frexp, inf, ldexp, log
from typing import Any, NamedTuple

import numpy as np

from dustbench.kernels import elementary
from dustbench.kernels.arrays import aligned
from dustbench.kernels.compilation import Array, jit, jit_apart
from dustbench.kernels.lanes import (
    WIDTH,
    Lanes,
    any_at_most,
    in_lanes,
    load,
    maximum,
    spread,
    store,
    where_less,
)
from dustbench.models.joint import LENGTH, OWN, WEIGHT
from dustbench.models.model import TINY

#: Each column has these rows in a summary, and then its row of L. Its mean is measured from the
#: segment's first value, its anchor. Its pivot is the variance that earlier columns leave.
_ANCHOR, _MEAN, _PIVOT, _FACTOR = range(4)
#: Rows of scratch space, with lanes for each column: the row that is added; what earlier columns
#: leave of it; its share of the new factor, and the old factor's; and the column's size.
_ROW, _LEFT, _TURN, _STAY, _SIZE = _SCRATCH = range(5)
#: Of a regressor's size, and of its distance from its mean.
_LAST_BITS, _CANCELLED = 4e-16, 1e-13
_LEAST_VARIANCE = 1e-305  # under the least floor, and above the floats that lose digits


class Linear(NamedTuple):
    regressors: int
    #: What each column is multiplied by. For a response with a σ, that is 1 / σ.
    scales: Array
    #: Where each segment has its own covariance, what is added to each variance. Else it is empty.
    floors: Array
    #: These two let `Dust` follow ruptures.
    has_intercept: bool
    is_unbiased: bool
    scratch: Array
    #: A summary of the responses alone, in which the floors are added.
    floored: Array

    def n_rows(self) -> int:
        return _start(_width(self)) - OWN

    def n_statistics(self) -> int:
        """Those that `describe` writes."""
        d = _width(self) - self.regressors
        return d * (self.regressors + 1) + len(self.floors) ** 2

    def begin(self, y: Array, t: int, segments: Array, i: int) -> None:
        for k in range(_width(self)):
            segments[_start(k) + _ANCHOR, i] = y[t, k] if self.has_intercept else 0.0

    def extend(self, y: Array, t: int, segments: Array, costs: Array, n: int) -> None:
        """It writes whole lanes."""
        _extend(self, y, t, segments, costs, n)

    def merge(self, piece: Array, segments: Array, costs: Array, n: int) -> None:
        """The gap between the means is one row to add, and each column of the piece's L another."""
        width, scratch = _width(self), self.scratch
        for i in range(0, n, WIDTH):
            old = load(segments[LENGTH], i)
            total = old + piece[LENGTH]
            share = where_less(0.0, total, spread(piece[LENGTH]) / total, 0.0)
            kept = where_less(0.0, total, old / total, 0.0)
            store(segments[LENGTH], i, total)
            for k in range(width):
                anchors, own = segments[_start(k) + _ANCHOR], piece[_start(k) + _ANCHOR]
                store(anchors, i, where_less(0.0, old, load(anchors, i), own))
                _move_mean(self, segments, i, k, own, piece[_start(k) + _MEAN], share)
            weight = share * kept if self.has_intercept else spread(0.0)
            _rotate(self, segments, i, self.regressors, 0, width, kept, weight)
            for j in range(width):
                for k in range(j, width):
                    entry = piece[_start(k) + _FACTOR + j] if k > j else 1.0
                    store(scratch[_ROW], k * WIDTH, spread(entry))
                weight = share * piece[_start(j) + _PIVOT]
                _rotate(self, segments, i, self.regressors, j, width, spread(1.0), weight)
            store(costs, i, _cost(self, segments, i))

    def halve(self, segments: Array) -> None:
        segments[LENGTH, 0] /= 2

    def describe(self, segments: Array, out: Array) -> None:
        """Each response's coefficients, with its intercept last; and then their covariance.

        A regressor that earlier ones explain gets a coefficient of 0.
        """
        q, d = self.regressors, _width(self) - self.regressors
        for r in range(d):
            own = out[r * (q + 1) :]
            for j in range(q - 1, -1, -1):
                own[j] = _factor(segments, q + r, j)
                for k in range(j + 1, q):
                    own[j] -= _factor(segments, k, j) * own[k]
            own[q] = _mean_of(self, segments, q + r)
            for j in range(q):
                own[j] = own[j] * self.scales[j] / self.scales[q + r]
                own[q] -= own[j] * _mean_of(self, segments, j)
        for r in range(len(self.floors)):
            for c in range(d):
                total = self.floors[r] if r == c else 0.0
                for j in range(q, q + min(r, c) + 1):
                    pivot = segments[_start(j) + _PIVOT, 0]
                    total += _factor(segments, q + r, j) * pivot * _factor(segments, q + c, j)
                out[d * (q + 1 + r) + c] = total


def linear(data: Array, regressors: int, sigma: Any = None, floor: Any = None) -> Linear:
    """Give `sigma` or `floor`, with a value for each response."""
    scales = np.ones(data.shape[1])
    for j in range(regressors):  # by a power of 2, so that no square overflows and no bit is lost
        scales[j] = ldexp(1, -frexp(max(np.abs(data[:, j]).max(), TINY))[1])
    scales[regressors:] /= 1.0 if sigma is None else sigma
    floors = np.empty(0) if floor is None else np.maximum(np.array(floor, float, ndmin=1), TINY)
    return Linear(
        regressors=regressors,
        scales=scales,
        floors=floors,
        has_intercept=True,
        is_unbiased=False,
        scratch=aligned((len(_SCRATCH), len(scales) * WIDTH)),
        floored=aligned((_start(len(floors)), WIDTH)),
    )


@jit
def _width(family: Linear) -> int:
    return len(family.scales)


@jit
def _start(k: int) -> Any:
    """Column k's first row in a summary. It is unsigned, which spares a test of each index."""
    return np.uint32(OWN + _FACTOR * k + k * (k - 1) // 2)


@jit
def _mean_of(family: Linear, segments: Array, k: int) -> float:
    return segments[_start(k) + _ANCHOR, 0] + segments[_start(k) + _MEAN, 0] / family.scales[k]


@jit
def _factor(segments: Array, k: int, j: int) -> float:
    return segments[_start(k) + _FACTOR + j, 0] if j < k else 1.0


@jit_apart
def _extend(family: Linear, y: Array, t: int, segments: Array, costs: Array, n: int) -> None:
    for i in range(0, n, WIDTH):
        share = load(segments[WEIGHT], i)
        kept = spread(1.0) - share
        for k in range(_width(family)):
            _move_mean(family, segments, i, k, y[t, k], 0.0, share)
        weight = share * kept if family.has_intercept else share
        _rotate(family, segments, i, family.regressors, 0, _width(family), kept, weight)
        store(costs, i, _cost(family, segments, i))


@jit
def _move_mean(
    family: Linear, segments: Array, i: int, k: int, value: float, beyond: float, share: Lanes
) -> None:
    """Towards a place so far beyond a value. The way there becomes the row to add."""
    means, anchors = segments[_start(k) + _MEAN], segments[_start(k) + _ANCHOR]
    deviation = (spread(value) - load(anchors, i)) * family.scales[k] - (load(means, i) - beyond)
    if family.has_intercept:
        store(means, i, load(means, i) + share * deviation)
    store(family.scratch[_ROW], k * WIDTH, deviation)
    store(family.scratch[_SIZE], k * WIDTH, spread(value * family.scales[k]))


@jit
def _rotate(
    family: Linear, table: Array, i: int, q: int, first: int, end: int, kept: Lanes, weight: Lanes
) -> None:
    """Scale the covariance by `kept`, and add the row's square at this weight.

    The row is 0 before column `first`. Of its columns, q are regressors.
    """
    scratch, whole = family.scratch, weight
    lefts, turns, stays = scratch[_LEFT], scratch[_TURN], scratch[_STAY]
    for k in range(first, end):
        row = _start(k)
        left = value = load(scratch[_ROW], k * WIDTH)
        for j in range(first, k):
            factors = table[np.uint64(row + _FACTOR + j)]
            factor = load(factors, i)
            # With one product less, a huge factor under a tiny pivot would cancel.
            store(factors, i, load(stays, j * WIDTH) * factor + load(turns, j * WIDTH) * left)
            left = left - load(lefts, j * WIDTH) * factor
        old, pull = load(table[row + _PIVOT], i) * kept, weight * left
        if k < q and any_at_most(old, 0.0):
            blur = _rounding(family, table, i, k, whole * value * value)
            pull = where_less(0.0, old, pull, where_less(blur, pull * left, pull, 0.0))
        pivot = old + pull * left
        inverse = spread(1.0) / maximum(pivot, _LEAST_VARIANCE)
        store(table[row + _PIVOT], i, pivot)
        store(lefts, k * WIDTH, left)
        store(turns, k * WIDTH, pull * inverse)
        stay = where_less(_LEAST_VARIANCE, pivot, old * inverse, 1.0)
        store(stays, k * WIDTH, stay)
        weight = weight * stay


@jit
def _rounding(family: Linear, segments: Array, i: int, k: int, square: Lanes) -> Lanes:
    """A regressor whose pivot would be less is still a combination of the earlier ones."""
    row, size = _start(k), load(family.scratch[_SIZE], k * WIDTH)
    anchor = load(segments[row + _ANCHOR], i) * family.scales[k]
    return (size * size + anchor * anchor) * _LAST_BITS**2 + square * _CANCELLED**2


@jit
def _cost(family: Linear, segments: Array, i: int) -> Lanes:
    q, lengths, total = family.regressors, load(segments[LENGTH], i), spread(0.0)
    if len(family.floors):
        return _cost_of_own_noise(family, segments, i)
    for k in range(q, _width(family)):
        variance = load(segments[_start(k) + _PIVOT], i)
        for j in range(q, k):
            factor = load(segments[_start(k) + _FACTOR + j], i)
            variance = variance + factor * load(segments[_start(j) + _PIVOT], i) * factor
        total = total + variance
    return lengths * total * 0.5


@jit
def _cost_of_own_noise(family: Linear, segments: Array, i: int) -> Lanes:
    """Half the length, times d + log det(covariance + floors).

    With the divisor n - 1 a split can raise that, but by under 2 d log 2. So that is taken off.
    """
    q, d, floored = family.regressors, len(family.floors), family.floored
    lengths, scale, rebate = load(segments[LENGTH], i), spread(1.0), 0.0
    if family.is_unbiased:
        scale, rebate = lengths / maximum(lengths - 1.0, 1.0), unbiased_rebate(d)
    for r in range(d):
        store(floored[_start(r) + _PIVOT], 0, load(segments[_start(q + r) + _PIVOT], i) * scale)
        for c in range(r):
            factor = load(segments[_start(q + r) + _FACTOR + q + c], i)
            store(floored[_start(r) + _FACTOR + c], 0, factor)
    total = spread(float(d))
    for r in range(d):
        for k in range(r, d):
            store(family.scratch[_ROW], k * WIDTH, spread(1.0 if k == r else 0.0))
        _rotate(family, floored, 0, 0, r, d, spread(1.0), spread(family.floors[r]))
        total = total + in_lanes(_log, 0.0, load(floored[_start(r) + _PIVOT], 0))
    return where_less(0.0, lengths, lengths * total * 0.5 - rebate, 0.0)


@jit
def unbiased_rebate(responses: int) -> float:
    return 2 * responses * log(2.0)


@jit
def _log(unused: float, variance: float) -> float:
    return elementary.log(variance) if (variance > _LEAST_VARIANCE) & (variance < inf) else -inf
