"""Whether a fit has missed a cycle."""

import numpy as np

from dustbench.adjust.clock import Clock, clock_of
from dustbench.adjust.periodogram import period_in
from dustbench.kernels.compilation import Array
from dustbench.segmentation.signs.sample import Column, Sample
from dustbench.segmentation.units import fitted_at

_ALIKE, _MOSTLY = 0.15, 0.7  # lengths within this share of the median, and the share of such
_HALF_A_DAY = 12  # rows, if they are hours
_CHANCE = 4.0  # standard errors
_MOST_DRIFT = 0.1  # of a turn, over the whole series


def missed_period(sample: Sample) -> float | None:
    """In steps of the clock. It takes in the period that the fit has."""
    fit, seen = sample.fit, sample.fit.seen
    if not sample.model.takes_period:
        return None
    clock = clock_of(sample.asked.times, fit.breakpoints[-1])
    # A square wave is both a cycle and changes. It stays changes, unless they leave a cycle.
    if _has_even_changes(sample.edges) and not sample.mostly(_has_round_tops):
        plain = seen if fit.adjustment is None else fit.adjustment.plain
        left = plain.weighed()[0] - fitted_at(fit)
        if not period_in(plain._replace(y=left, x=None, exposure=None), clock):
            return None
    found = period_in(seen, clock, of_counts=sample.model.takes_exposure)
    return _with_both(found, sample.period, clock) if found and sample.period else found


def _has_even_changes(edges: Array) -> bool:
    lengths = np.sort(np.diff(edges[1:-1]))
    if len(lengths) < 3:
        return False
    usual = lengths[len(lengths) // 2]
    are_alike = np.abs(lengths - usual) <= _ALIKE * usual
    return usual != _HALF_A_DAY and bool(are_alike.mean() >= _MOSTLY)


def _has_round_tops(column: Column) -> bool:
    """Whether high segments bulge upwards and low ones downwards, as where they cut a sine."""
    edges, segments = column.sample.edges, column.segments
    counts = np.maximum(np.bincount(segments, minlength=len(edges) - 1), 1)
    levels = np.bincount(segments, column.values, len(counts)) / counts
    bends = np.pad(np.sign(-np.diff(levels, 2)), 1)[segments]
    along = (column.rows + 0.5 - edges[segments]) / np.diff(edges)[segments]
    bulges = column.left_of(bends * np.sin(np.pi * along), segments) * np.sqrt(column.weights)
    error = np.sqrt(bulges @ bulges * np.mean(column.residuals**2))
    return bool(bulges @ column.residuals > _CHANCE * error)


def _with_both(found: float, had: float, clock: Clock) -> float | None:
    """A new period that holds both cycles, as 364 days hold weeks and nearly a year."""
    shorter, longer = sorted((found, had))
    both = shorter * round(longer / shorter)
    drift = abs(both - longer) / longer * clock.span / longer
    if drift > _MOST_DRIFT or 2 * both > clock.span or abs(both - had) < shorter / 2:
        return None
    return int(both) if both % 1 == 0 else round(both, 6)
