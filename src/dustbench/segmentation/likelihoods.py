"""Negative log-likelihoods of noise, each with a charge for what it fits. Sizes are about 1."""

from collections.abc import Iterator
from math import lgamma, log, pi

import numpy as np

from dustbench.adjust.quantiles import median
from dustbench.kernels.compilation import Array
from dustbench.models.model import TINY
from dustbench.models.noise import MEDIAN_SIZE

_FREEDOMS = (8.0, 3.0, 1.5)  # of Student's t
_LIGHT_TAILS = 3.0  # the kurtosis of normal noise. With less, Student's t is no better.
_ROUNDS = 3  # of each fixed point
_PRIOR_ROWS = 2  # a segment's scale is shrunk as if by so many rows of the common one
_LEAST_MODE = 0.05  # a share of the values
_TWO_MODES = 0.7  # of the variance lies between them. In normal noise it is 0.64.
_ENOUGH, _MANY = 10_000, 100_000  # values, for a rough statistic and for a close one
_LEAST_SQUARE, _SINGULAR = 1e-24, 1e-8
_LARGE = 4.0  # a shock's square, in mean sizes, at which it counts half


def of_normal_noise(values: Array, segments: Array | None) -> float:
    return of_heavy_tails(values, segments, freedoms=())


def of_any_noise(values: Array, segments: Array) -> float:
    """Of independent values: with one scale or one for each segment, or around two modes."""
    prices = [of_heavy_tails(values, None), _of_two_modes(values)]
    if segments[0] != segments[-1]:
        prices.append(of_heavy_tails(values, segments))
    return min(prices)


def of_heavy_tails(
    values: Array, segments: Array | None, freedoms: tuple[float, ...] = _FREEDOMS
) -> float:
    """By the normal or Student's t, with one scale, or else one for each of these segments."""
    squares, n = values * values + _LEAST_SQUARE, len(values)
    starts = [0] if segments is None else np.flatnonzero(np.diff(segments, prepend=-1))
    counts = np.array([n]) if segments is None else np.diff(starts, append=n)
    prior = 0 if segments is None else _PRIOR_ROWS
    common = prior and median(squares[:: n // _ENOUGH + 1]) / MEDIAN_SIZE**2

    def scaled(variances: Array) -> Array:
        return squares / (variances if segments is None else np.repeat(variances, counts))

    variances = (np.add.reduceat(squares, starts) + prior * common) / (counts + prior)
    sizes = scaled(variances)
    best = (counts @ np.log(2 * pi * variances) + sizes.sum()) / 2
    for freedom in freedoms if n * (sizes @ sizes) > _LIGHT_TAILS * sizes.sum() ** 2 else ():
        for _ in range(_ROUNDS):
            weights = (freedom + 1) / (freedom + scaled(variances))
            sums, masses = (np.add.reduceat(own, starts) for own in (weights * squares, weights))
            variances = (sums + prior * common) / (masses + prior)
        constant = log(freedom * pi) / 2 + lgamma(freedom / 2) - lgamma((freedom + 1) / 2)
        tails = (freedom + 1) / 2 * np.log1p(scaled(variances) / freedom).sum()
        price = n * constant + counts @ np.log(variances) / 2 + tails + 1
        if price > best:
            break
        best = price
    return float(best + np.log1p(counts).sum() / 2)


def _of_two_modes(values: Array) -> float:
    """Each has its own scale, which suits skewed noise too. A long series must show both."""
    few = values[:: len(values) // _ENOUGH + 1]
    middle = few.mean()
    for _ in range(_ROUNDS):
        lower, upper = few[few <= middle], few[few > middle]
        if not _LEAST_MODE < (share := len(upper) / len(few)) < 1 - _LEAST_MODE:
            return np.inf
        low, high = lower.sum() / len(lower), upper.sum() / len(upper)
        cut, middle = middle, (low + high) / 2
    if len(values) > _MANY and share * (1 - share) * (high - low) ** 2 < _TWO_MODES * few.var():
        return np.inf
    labels = -len(values) * (share * log(share) + (1 - share) * log(1 - share))
    left = np.append(values[values <= cut] - low, values[values > cut] - high)
    modes = np.arange(len(values)) >= np.count_nonzero(values <= cut)
    return labels + of_heavy_tails(left, modes.astype(int)) + log(len(values))


def autoregressions(values: Array, starts: Array) -> Iterator[tuple[Array, float]]:
    """The shocks of those of order 1 and 2, with their charges. Each start begins afresh."""
    n = len(values)
    for order in (1, 2):
        terms = memory_of(values, order)
        if terms.sum() > 0 and n * terms[-1] ** 2 > log(n) / 2:  # else it can't pay
            shocks = values - terms @ _lags(values, order)
            usual = 2 * median(np.abs(shocks)) / MEDIAN_SIZE
            shocks[starts] = np.clip(shocks[starts], -usual, usual)
            yield shocks, order * log(n) / 2


def memory_of(values: Array, order: int) -> Array:
    """An autoregression's terms, by least squares in which large shocks count less each round."""
    every = len(values) // _ENOUGH if len(values) > _MANY else 1
    lags, values = _lags(values, order)[:, ::every], values[::every]
    weights = np.ones(len(values))
    for _ in range(_ROUNDS):
        weighted = lags * weights
        terms = _solved(weighted @ lags.T, weighted @ values)
        sizes = np.abs(values - terms @ lags)
        weights = 1 / (_LARGE + (sizes / max(sizes.sum() / len(sizes), TINY)) ** 2)
    return terms


def _solved(gram: Array, sums: Array) -> Array:
    """For one unknown or two. Short series feel the call of a library."""
    if len(sums) == 1:
        return sums / max(gram.item(), TINY)
    (a, b), (_, c) = gram.tolist()
    if not a * c - b * b > _SINGULAR * a * c:
        return np.linalg.lstsq(gram, sums)[0]
    return np.array([[c, -b], [-b, a]]) @ sums / (a * c - b * b)


def _lags(values: Array, order: int) -> Array:
    lags = np.full((order, len(values)), values[0])
    for lag in range(1, order + 1):
        lags[lag - 1, lag:] = values[:-lag]
    return lags
