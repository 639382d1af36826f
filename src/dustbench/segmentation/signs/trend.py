"""Whether a series slopes or wanders within its segments."""

from math import log, sqrt

import numpy as np

from dustbench.models.model import TINY
from dustbench.models.noise import burg
from dustbench.segmentation.residuals import is_worth_few_points
from dustbench.segmentation.signs.sample import CHANCE, Column, Evidence, correlation, evidence_of

_HINT = 1.0  # of log-likelihood
_SLOW = 0.5  # a correlation
_FREE_MOVES = -0.25  # the correlation of neighbouring moves is 0 in a walk, and -0.5 in white noise
_CLIP = 3.0  # medians


def has_a_trend(column: Column) -> Evidence:
    """By the gain of one slope for all segments, of one for each, or of a single line."""
    segments, levels, n = column.segments, column.residuals, len(column.residuals)
    time, roots = column.rows.astype(float), np.sqrt(column.weights)
    x = column.left_of(time, segments) * roots
    rises, spreads = np.bincount(segments, x * levels), np.bincount(segments, x * x)
    spreads = np.maximum(spreads, TINY)
    lines = levels - x * (rises / spreads)[segments]
    variance, changes = max(lines @ lines / max(n - 2 * len(rises), 1), TINY), len(rises) - 1
    rho = correlation(lines, column.pairs)
    line = column.left_of(column.values, np.zeros(n, int), x=time) * roots
    common, each = rises.sum() ** 2 / spreads.sum(), np.sum(rises**2 / spreads)
    saved = np.array([common, each, levels @ levels - line @ line]) / (2 * variance)
    gains = saved + changes * log(n) * np.array([0, -0.5, 1])
    in_slow_noise = gains + saved * ((1 - rho) / (1 + rho) - 1) * (saved > 0)
    return evidence_of(
        is_hinted=gains.max() > (_HINT if changes else log(n) / 2 + _HINT) or _climbs(column),
        is_clear=in_slow_noise.max() > max(CHANCE**2 / 2, _of_a_step(column) / (2 * variance) * (1 - rho) / (1 + rho)),
    )


def _of_a_step(column: Column) -> float:
    """The most squares that one more change would save. A missed step has a slope too."""
    sizes = np.bincount(column.segments)
    before = np.arange(1, len(column.segments) + 1) - (np.cumsum(sizes) - sizes)[column.segments]
    spreads = before * (1 - before / sizes[column.segments])
    return float(np.max(np.cumsum(column.residuals) ** 2 / np.where(spreads > 0, spreads, np.inf)))


def _climbs(column: Column) -> bool:
    """Whether it has small steps that mostly go one way, as where levels follow a line."""
    jumps = np.diff(column.values - column.residuals / np.sqrt(column.weights))
    jumps = jumps[np.diff(column.segments) > 0]
    if len(jumps) < 3 or np.median(np.abs(jumps)) > CHANCE * column.residuals.std():
        return False
    return bool(abs(np.sign(jumps).mean()) > 1 / 3)


def wanders(column: Column) -> Evidence:
    """Whether its moves don't undo each other, as those of noise around a level do."""
    unsplit = column.left_of(column.values, np.zeros(len(column.values), int))
    moves = np.diff(unsplit)
    moves -= np.median(moves)
    usual = np.median(np.abs(moves))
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
