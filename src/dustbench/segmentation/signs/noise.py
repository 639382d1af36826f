"""Tests of what the noise is like. Each asks for a sign beyond chance, and large enough to harm."""

from math import log, sqrt

import numpy as np

from dustbench.adjust.filled import are_filled
from dustbench.adjust.transforms import MAX_WHITENED, correlations
from dustbench.kernels.compilation import Array
from dustbench.models.model import TINY
from dustbench.segmentation.signs.sample import Column, Sample, correlation, misfit

_CHANCE = 4.0  # standard errors
_HARMFUL_RUN = 10  # rows
#: The share of the variance between the two halves of the best split is 0.64 for normal noise,
#: and 0.75 for uniform.
_TWO_MODES = 0.85
_LEAST_MODE, _MOST_MEMORY = 0.05, 0.25  # a share of the values, and a correlation
_FEWEST_DISTINCT = 8
_LEAST_GAIN = 0.02  # of log-likelihood, for each value
_ANSCOMBE = 3 / 8
_BACKFITS, _ROWS_A_SLOT = 3, 4
_CLIP, _LEAST_SKEW = 3.0, 0.6
_SPIKES_SHARE = 0.1  # of the variance
_WINDOWS, _LEAST_WINDOW, _LEAST_RATIO = 32, 10, 1.5
_LEAST_SHARED, _MOST_ROWS = 0.3, 4096  # a correlation


def has_filled_runs(column: Column) -> bool:
    adjustment, seen = column.sample.fit.adjustment, column.seen
    if adjustment is None:
        is_filled = are_filled(seen.y)
    else:  # no cycle has been taken off these
        original = adjustment.original.reshape(len(adjustment.original), -1)
        is_filled = are_filled(original[seen.positions(), column.j])
    return np.count_nonzero(is_filled) >= _HARMFUL_RUN


def has_two_modes(column: Column) -> bool:
    """Around the long segments, as the short ones may be the modes. Real steps have a memory."""
    n, lengths = len(column.values), np.bincount(column.segments)
    coarse = np.maximum(np.cumsum(lengths >= 2 * log(n, 2)) - 1, 0)[column.segments]
    left = column.left_of(column.values, coarse)
    ordered, below = np.sort(left - left.mean()), np.arange(1, n)
    between = np.cumsum(ordered[:-1]) ** 2 * n / (below * (n - below))
    split = int(between.argmax()) + 1
    return (
        between[split - 1] > (_TWO_MODES + 2 / n) * (ordered @ ordered)
        and min(split, n - split) >= _LEAST_MODE * n
        and correlation(left) < _MOST_MEMORY
        and len(np.unique(column.values)) >= _FEWEST_DISTINCT
    )


def is_proportional(column: Column) -> bool:
    return _gain_of_power(column, 0) > _enough(column)


def is_that_of_counts(column: Column) -> bool:
    gain = _gain_of_power(column, 0.5)
    if gain <= _enough(column):
        return False
    return not column.sample.is_positive or gain > _gain_of_power(column, 0)


def _enough(column: Column) -> float:
    return max(log(len(column.values)) + _CHANCE, _LEAST_GAIN * len(column.values))


def _gain_of_power(column: Column, power: float) -> float:
    """Box and Cox's log-likelihood ratio, for the logarithm (at 0) or for the root of counts."""
    values = column.as_given()
    logs = np.log(values + (_ANSCOMBE if power else 0))
    changed = np.exp(power * logs) / power if power else logs
    jacobian = (power - 1) * logs[1:].sum()
    return misfit(_left(column, values)) - misfit(_left(column, changed)) + jacobian


def _left(column: Column, values: Array) -> Array:
    """With the segments and any cycle fitted anew, so that each scale has the same freedom."""
    adjustment, weights = column.sample.fit.adjustment, column.weights
    left = column.left_of(values, column.segments)
    if adjustment is not None and adjustment.slots is not None:
        slots = adjustment.slots[column.rows]
        slots = slots // (_ROWS_A_SLOT * int(slots.max()) // len(slots) + 1)
        masses = np.maximum(np.bincount(slots, weights), TINY)
        for _ in range(_BACKFITS):
            cycle = np.bincount(slots, weights * left) / masses
            left = column.left_of(left - cycle[slots], column.segments)
    return left * np.sqrt(weights)


def is_skewed(column: Column) -> bool:
    """Clipped, so that a few values decide nothing. Those of two values only have no tail."""
    shocks = column.shocks
    if column.sample.fit.model == "meanvar":
        segments = column.segments[1:]
        variances = np.bincount(segments, shocks**2) / np.maximum(np.bincount(segments), 1)
        shocks = shocks / np.sqrt(np.maximum(variances, TINY))[segments]
    clipped = np.minimum(np.maximum(shocks, -_CLIP), _CLIP)
    clipped -= clipped.mean()
    squares = clipped * clipped
    variance = max(squares.mean(), TINY)
    terms = clipped * (squares - 3 * variance)  # their mean is the third moment
    error = max(terms.std(), sqrt(6 * variance**3) / 2) / sqrt(len(terms))
    if abs(terms.mean()) < max(_LEAST_SKEW * variance**1.5, _CHANCE * error):
        return False
    return len(np.unique(column.values)) >= _FEWEST_DISTINCT


def has_spikes(column: Column) -> bool:
    """Away from the ends, where they may be a change. They must have moved the fit or the noise."""
    sample = column.sample
    spikes = np.flatnonzero(column.is_spike[2:-2]) + 2
    if not len(spikes):
        return False
    lengths = np.diff(sample.edges)[column.segment_of_each[spikes]]
    distances = column.distances[spikes]
    if np.any(lengths <= 2 * max(sample.fit.min_size, sample.model.min_size)):
        return True
    n = len(column.distances)
    distances = distances[distances > sqrt(8 * log(n))]  # a pair of changes would pay for itself
    return bool(distances @ distances > _SPIKES_SHARE * n)


def changes_its_spread(column: Column) -> bool:
    """In some window against the rest. The roots of the shocks' sizes are nearly normal."""
    if not column.has_noise:
        return False
    moves = column.values[1:] != column.values[:-1]
    is_lively = (np.bincount(column.segments[1:], moves) > 0)[column.segments[1:]]
    roots = np.sqrt(np.abs(column.shocks[is_lively]))  # an idle stretch has no spread at all
    n = len(roots)
    if n < 3 * _LEAST_WINDOW:
        return False
    edges = np.arange(_WINDOWS + 1) * n // _WINDOWS
    sums = np.append(0, np.cumsum(roots))[edges]
    inside, sizes = sums - sums[:, None], edges - edges[:, None]
    is_window = (sizes >= _LEAST_WINDOW) & (n - sizes >= _LEAST_WINDOW)
    inside, sizes = inside[is_window], sizes[is_window]
    within, without = inside / sizes, (sums[-1] - inside) / (n - sizes)
    between = (within - without) ** 2 * sizes * (n - sizes) / n
    is_clear = between > (_CHANCE + 0.5) ** 2 * (roots.var() * n - between) / (n - 2) * (1 + 10 / n)
    is_large = np.maximum(within, without) ** 2 > _LEAST_RATIO * np.minimum(within, without) ** 2
    return bool(np.any(is_clear & is_large))


def is_shared(sample: Sample) -> bool:
    """Going by the root mean square of the correlations between columns, beyond chance."""
    seen = sample.fit.seen
    if seen.y.ndim == 1 or seen.y.shape[1] > min(MAX_WHITENED, len(seen.y) / 2):
        return False
    rows = (
        sample.rows if seen.weights is None else sample.rows[seen.weights[sample.rows].all(axis=1)]
    )
    moves = np.diff(seen.y[rows[:_MOST_ROWS]], axis=0) / sample.fit.options["sigma"]
    moves = moves[:, moves.any(axis=0)]
    n, d = moves.shape
    if d < 2 or n < 2 * d:
        return False
    by_chance, pairs = 1.5 / n, d * (d - 1) / 2  # neighbouring moves share a value
    squares = (np.sum(correlations(moves) ** 2) - d) / 2
    is_clear = squares > by_chance * (pairs + _CHANCE * sqrt(2 * pairs) + 2 * _CHANCE)
    return bool(is_clear and 2 * (squares - by_chance * pairs) / d > _LEAST_SHARED**2)
