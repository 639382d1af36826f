"""Whether a fit has missed a cycle, or a change in its height."""

from math import log
from typing import Any

import numpy as np

from dustbench.adjust.clock import Clock
from dustbench.adjust.cycle import MAX_PERIODS
from dustbench.adjust.period import period_in
from dustbench.adjust.shapes import moving_average
from dustbench.kernels.compilation import Array
from dustbench.models.model import TINY
from dustbench.models.noise import sampled_rows
from dustbench.segmentation.signs.sample import CHANCE, Column, Evidence, Sample, evidence_of

_ALIKE, _MOSTLY = 0.15, 0.7  # lengths within this share of the median, and the share of such
_HALF_A_DAY = 12  # rows, if they are hours
_APART = 1.5  # a ratio of two periods
_RUNS, _RUN, _TURNS_A_RUN = 32, 4096, 8  # that stand for a long series, in rows and in turns
_MOST_DRIFT = 0.1  # of a turn, over the whole series


def missed_period(sample: Sample) -> Any:
    """As `period` takes it. It takes in the period that the fit has."""
    seen, clock = sample.fit.seen, sample.given.clock
    if not sample.model.takes_period or (sample.cycle is not None and sample.cycle.is_scaled):
        return None
    if seen.n_regressors > 1 or is_in_even_steps(sample):
        return None
    found = period_in(seen, clock, of_counts=sample.model.takes_exposure)
    had = () if sample.cycle is None else sample.cycle.periods
    if not found or any(_fits_into(found, period, clock) for period in had):
        return None
    if any(1 / _APART < found / period < _APART for period in had):  # the two would only beat
        return None
    kept = [period for period in had if not _fits_into(period, found, clock)]
    periods = tuple(map(clock.period_of, sorted([*kept, found])))
    return periods[0] if len(periods) == 1 else periods if len(periods) <= MAX_PERIODS else None


def is_in_even_steps(sample: Sample) -> bool:
    """A square wave is both a cycle and changes. It stays changes, unless they leave a cycle."""
    if sample.is_in_even_steps is None:
        is_even = not sample.model.has_lags and _has_even_changes(sample.edges)
        sample.is_in_even_steps = is_even and not _is_more_than_steps(sample)
    return sample.is_in_even_steps


def _is_more_than_steps(sample: Sample) -> bool:
    if sample.mostly(_has_round_tops):
        return True
    seen, lengths = sample.fit.seen, np.diff(sample.edges)
    values = seen.weighed()[0]
    levels = (np.add.reduceat(values, sample.edges[:-1], dtype=float).T / lengths).T
    left = np.repeat(levels, lengths, axis=0)
    np.subtract(values, left, out=left)
    return bool(period_in(seen._replace(y=left, exposure=None), sample.given.clock))


def changes_its_height(sample: Sample) -> Evidence:
    """By the best single change in how much of the cycle is left, around the moving average."""
    cycle, seen = sample.cycle, sample.fit.seen
    if cycle is None or sample.swings is None or cycle.is_scaled:
        return Evidence.NONE
    if seen.y.ndim > 1 or not sample.has_levels or not sample.swings.any():
        return Evidence.NONE
    turn, parts = round(len(seen.y) / cycle.turns), []
    for rows in sampled_rows(len(seen.y), runs=_RUNS, length=max(_RUN, _TURNS_A_RUN * turn)):
        values, weights = seen.at(rows).weighed()
        values = values - values[0]
        own = values - moving_average(values, weights, turn), sample.swings[rows]
        parts.append(np.sqrt(weights) * own)
    left, swings = np.concatenate(parts, axis=1)
    n, swings = len(left), swings / np.abs(swings).max()
    sums, masses = np.cumsum(left * swings), np.cumsum(swings**2)
    shares = masses / masses[-1]
    spreads = masses[-1] * np.maximum(shares * (1 - shares), 1 / (2 * cycle.turns))
    saved = np.max((sums - shares * sums[-1]) ** 2 / spreads) / max(left @ left, TINY)
    gain = n * saved / 2
    return evidence_of(is_hinted=gain > log(n), is_clear=gain > 2 * log(n) and saved > 0.1)


def _has_even_changes(edges: Array) -> bool:
    lengths = np.sort(np.diff(edges[1:-1]))
    if len(lengths) < 3:
        return False
    usual = lengths[len(lengths) // 2]
    are_alike = np.abs(lengths - usual) <= max(_ALIKE * usual, min(2, usual / 4))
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
    return bool(bulges @ column.residuals > CHANCE * error)


def _fits_into(shorter: float, longer: float, clock: Clock) -> bool:
    """A whole number of times, as a day does into a week, and a week doesn't into a year."""
    times = longer / shorter
    return round(times) > 0 and abs(times - round(times)) * clock.span / longer < _MOST_DRIFT
