"""Whether a series slopes or wanders within its segments."""

from math import log, sqrt

import numpy as np

from dustbench.adjust.quantiles import median
from dustbench.kernels.compilation import Array
from dustbench.models.model import TINY
from dustbench.models.noise import burg
from dustbench.segmentation.residuals import is_worth_few_points
from dustbench.segmentation.signs.sample import CHANCE, Column, Evidence, correlation, evidence_of

_HINT = 1.0  # of log-likelihood
_MOST_KEPT = 2  # of the fit's largest changes
_SLOW = 0.5  # a correlation
_FREE_MOVES = -0.25  # the correlation of neighbouring moves is 0 in a walk, and -0.5 in white noise
_CLIP = 3.0  # medians


def has_a_trend(column: Column) -> Evidence:
    """By the gain of one slope for all segments, one for each, or lines with fewer changes."""
    segments, levels, n = column.segments, column.residuals, len(column.residuals)
    time, roots = column.rows.astype(float), np.sqrt(column.weights)
    x = column.left_of(time, segments) * roots
    rises = np.bincount(segments, x * levels)
    spreads = np.maximum(np.bincount(segments, x * x), TINY)
    lines, changes = (
        levels - x * (rises / spreads)[segments],
        int(np.count_nonzero(np.diff(segments))),
    )
    within_runs = int(np.count_nonzero(np.diff(segments)[column.pairs]))
    # Each has the squares that it saves, and its charge in log n.
    rivals = [(rises.sum() ** 2 / spreads.sum(), 0.0), (np.sum(rises**2 / spreads), changes / 2)]
    if len(column.sample.columns) == 1:  # else the changes may be another column's
        largest = np.argsort(-np.abs(_moves_of_the_fit(column)))[:_MOST_KEPT] + 1
        for kept in range(min(changes, _MOST_KEPT + 1)):
            pieces = np.searchsorted(np.sort(largest[:kept]), np.arange(n), side="right")
            left = column.left_of(column.values, pieces, x=time) * roots
            rivals.append((levels @ levels - left @ left, 1.5 * kept - within_runs))
    saved, charges = np.array(rivals).T
    variance = max(lines @ lines / max(n - 2 * (changes + 1), 1), TINY)
    rho = correlation(lines, column.pairs)
    long_run = variance * (1 + rho) / max(1 - rho, TINY)
    gain = np.max(saved / (2 * variance) - charges * log(n))
    in_slow_noise = np.max(saved / (2 * np.where(saved > 0, long_run, variance)) - charges * log(n))
    return evidence_of(
        is_hinted=gain > (_HINT if changes else log(n) / 2 + _HINT) or _climbs(column),
        is_clear=in_slow_noise > max(CHANCE**2, _of_a_step(column) / long_run) / 2,
    )


def _moves_of_the_fit(column: Column) -> Array:
    return np.diff(column.values - column.residuals / np.sqrt(column.weights))


def _of_a_step(column: Column) -> float:
    """The most squares that one more change would save. A missed step has a slope too."""
    sizes = np.bincount(column.segments)
    before = np.arange(1, len(column.segments) + 1) - (np.cumsum(sizes) - sizes)[column.segments]
    spreads = before * (1 - before / sizes[column.segments])
    return float(np.max(np.cumsum(column.residuals) ** 2 / np.where(spreads > 0, spreads, np.inf)))


def _climbs(column: Column) -> bool:
    """Whether it has small steps that mostly keep their way, as where levels follow lines."""
    jumps = _moves_of_the_fit(column)[np.diff(column.segments) > 0]
    if len(jumps) < 3 or median(np.abs(jumps)) > CHANCE * column.residuals.std():
        return False
    ways = np.sign(jumps)
    return bool(max(abs(ways.mean()), np.mean(ways[1:] * ways[:-1])) > 1 / 3)


def wanders(column: Column) -> Evidence:
    """Whether its moves don't undo each other, as those of noise around a level do."""
    unsplit = column.left_of(column.values, np.zeros(len(column.values), int))
    moves = np.diff(unsplit)
    moves -= median(moves)
    usual = median(np.abs(moves))
    if not usual:
        return Evidence.NONE
    moves = np.clip(moves / usual, -_CLIP, _CLIP)
    of_moves = burg(moves, column.pairs[1:] & column.pairs[:-1])
    is_free = of_moves > -2 / sqrt(len(moves))
    rho = correlation(unsplit, column.pairs)
    is_smooth = is_worth_few_points(rho, column.sample.length / 4)
    return evidence_of(
        is_hinted=column.correlation > _SLOW or (of_moves > _FREE_MOVES and rho > _SLOW),
        is_clear=is_free and is_smooth and column.correlation > _SLOW / 2,
    )
