"""Tests of what the noise is like. Each asks for a sign beyond chance, and large enough to harm."""

from math import log, sqrt

import numpy as np

from dustbench.adjust.filled import are_filled
from dustbench.adjust.observations import Observations
from dustbench.adjust.shapes import ANSCOMBE
from dustbench.adjust.transforms import MAX_WHITENED, correlations
from dustbench.models.model import TINY
from dustbench.models.noise import sampled_rows
from dustbench.segmentation.signs.sample import (
    CHANCE,
    Column,
    Evidence,
    Sample,
    evidence_of,
    misfit,
)

_HINT = 2.0  # of log-likelihood
_HARMFUL_RUN = 10  # rows
#: The share of the variance between the two halves of the best split is 0.64 for normal noise,
#: and 0.75 for uniform.
_TWO_MODES, _BLOCK = 0.88, 30
_LEAST_MODE, _MOST_MEMORY = 0.08, 0.25  # a share of the values, and a correlation
_FEWEST_DISTINCT = 8
_LEAST_GAIN = 0.02  # of log-likelihood, for each value
_MOST_DISPERSION = 10.0  # with more, they are amounts that happen to be whole
_CLIP, _LEAST_SKEW = 3.0, 0.6
_SPIKES_SHARE = 0.1  # of the variance
_LEAST_SHARED, _MOST_ROWS = 0.3, 4096  # a correlation


def have_filled_runs(seen: Observations) -> list[bool]:
    runs = seen.at(sampled_rows(len(seen.y)).ravel())
    return [int(are_filled(own.y).sum()) >= _HARMFUL_RUN for _, own in runs.columns()]


def has_two_modes(column: Column) -> bool:
    """In most short blocks, whatever the fit made of them. Real steps would have a memory."""
    values = column.seen.y
    size = min(_BLOCK, len(values))
    blocks = values[: len(values) // size * size].reshape(-1, size)
    blocks = blocks - blocks.mean(axis=1, keepdims=True)
    below = np.arange(1, size)
    between = np.cumsum(np.sort(blocks)[:, :-1], axis=1) ** 2 * (size / (below * (size - below)))
    is_split = between.max(axis=1) > _TWO_MODES * np.sum(blocks**2, axis=1)
    if is_split.mean() <= 0.5:
        return False
    split = blocks[is_split]
    lower = between.argmax(axis=1) + 1
    return (
        np.mean(is_split * np.minimum(lower, size - lower)) >= _LEAST_MODE * size
        and np.sum(split[:, 1:] * split[:, :-1]) < _MOST_MEMORY * np.sum(split**2)
        and len(np.unique(values)) >= _FEWEST_DISTINCT
    )


def is_proportional(column: Column) -> Evidence:
    """A cycle that is taken off by subtraction would hide it, so that alone is a hint."""
    gain = _gain_of_power(column, 0)
    return evidence_of(gain > _HINT or column.sample.cycle is not None, gain > _enough(column))


def is_that_of_counts(column: Column) -> Evidence:
    gain = _gain_of_power(column, 0.5)
    if gain <= _HINT:
        return Evidence.NONE
    if not column.sample.is_positive:
        return evidence_of(is_hinted=True, is_clear=gain > _enough(column))
    is_like_poisson = np.mean(column.residuals**2) < _MOST_DISPERSION * np.mean(column.as_given())
    is_clear = is_like_poisson and gain > max(_enough(column), _gain_of_power(column, 0))
    return evidence_of(is_hinted=is_like_poisson, is_clear=is_clear)


def _enough(column: Column) -> float:
    return max(log(len(column.values)) + CHANCE, _LEAST_GAIN * len(column.values))


def _gain_of_power(column: Column, power: float) -> float:
    """Box and Cox's log-likelihood ratio, for the logarithm (at 0) or for the root of counts."""
    values, roots = column.as_given() + (ANSCOMBE if power else 0), np.sqrt(column.weights)
    fitted = values - column.residuals / roots
    is_stray = values <= 0
    fitted = np.maximum(fitted, values[~is_stray].min())
    logs, fitted_logs = np.log(np.where(is_stray, fitted, values)), np.log(fitted)
    errors = (np.exp(power * logs) - fitted**power) / power if power else logs - fitted_logs
    before = misfit(np.where(is_stray, 0, column.residuals), column.pairs)
    after = misfit(column.left_of(errors, column.segments) * roots, column.pairs)
    return before - after + (power - 1) * logs[1:][column.pairs].sum()


def is_skewed(column: Column) -> bool:
    """Clipped, so that a few values decide nothing. Those of two values only have no tail."""
    shocks = column.shocks
    if column.sample.fit.model == "meanvar":
        segments = column.segments[1:][column.pairs]
        variances = np.bincount(segments, shocks**2) / np.maximum(np.bincount(segments), 1)
        shocks = shocks / np.sqrt(np.maximum(variances, TINY))[segments]
    clipped = np.minimum(np.maximum(shocks, -_CLIP), _CLIP)
    clipped -= clipped.mean()
    squares = clipped * clipped
    variance = max(squares.mean(), TINY)
    terms = clipped * (squares - 3 * variance)  # their mean is the third moment
    error = max(terms.std(), sqrt(6 * variance**3) / 2) / sqrt(len(terms))
    if abs(terms.mean()) < max(_LEAST_SKEW * variance**1.5, CHANCE * error):
        return False
    return len(np.unique(column.values)) >= _FEWEST_DISTINCT


def has_spikes(column: Column) -> Evidence:
    return evidence_of(is_hinted=column.is_spike.any(), is_clear=_has_harmful_spikes(column))


def _has_harmful_spikes(column: Column) -> bool:
    """Away from the ends, where they may be a change. They must have moved the fit or the noise."""
    sample = column.sample
    spikes = np.flatnonzero(column.is_spike[2:-2]) + 2
    if not len(spikes):
        return False
    lengths = np.diff(sample.edges)[column.segment_of_each[spikes]]
    distances = column.distances[spikes]
    if np.any(lengths <= 2 * max(sample.fit.min_size, sample.model.min_size)):
        return True
    if not sample.fit.has_sigma:  # then a loud stretch may well be a segment
        return False
    n = len(column.distances)
    # Past this, a pair of changes would pay for itself.
    distances = distances[distances > sqrt(8 * log(n * len(sample.columns)))]
    return bool(distances @ distances > _SPIKES_SHARE * n)


def is_shared(sample: Sample) -> bool:
    """Going by the root mean square of the correlations between columns, beyond chance."""
    seen = sample.fit.seen
    if seen.y.ndim == 1 or seen.y.shape[1] > min(MAX_WHITENED, len(seen.y) / 2):
        return False
    moves = np.diff(seen.y[sample.whole_rows[:_MOST_ROWS]], axis=0) / sample.fit.options["sigma"]
    moves = moves[:, moves.any(axis=0)]
    n, d = moves.shape
    if d < 2 or n < 2 * d:
        return False
    by_chance, pairs = 1.5 / n, d * (d - 1) / 2  # neighbouring moves share a value
    squares = (np.sum(correlations(moves) ** 2) - d) / 2
    is_clear = squares > by_chance * (pairs + CHANCE * sqrt(2 * pairs) + 2 * CHANCE)
    return bool(is_clear and 2 * (squares - by_chance * pairs) / d > _LEAST_SHARED**2)
