"""Find the period of a cycle: across gaps, at uneven times, and in a series of any length."""

from collections.abc import Iterator
from itertools import islice
from math import pi, sqrt

import numpy as np

from dustbench.adjust.clock import SPARSEST, Clock
from dustbench.adjust.levels import less_its_levels
from dustbench.adjust.observations import Observations
from dustbench.adjust.periodogram import (
    MANY_TURNS,
    MOST_FOLDS,
    ON_A_HARMONIC,
    VIEW,
    Period,
    outline,
    period_of,
    rounded,
)
from dustbench.adjust.spikes import tamed
from dustbench.kernels.compilation import Array
from dustbench.models.model import TINY

_MOST_COLUMNS = 32
_BLOCKS_A_VIEW = 4
_LONG_GAP = 1 / 8  # as many steps as this share of the rows
_PHASES, _MOST_ALIASES = 64, 1024  # that are tried in a turn, and in all
_AS_HIGH = 0.98


def period_in(seen: Observations, clock: Clock, of_counts: bool = False) -> float | None:
    """In steps of the clock, from the first column that has one; or None."""
    for _, column in islice(seen.columns(), _MOST_COLUMNS):
        values = column.y if column.exposure is None else column.y / column.exposure
        if of_counts:  # their roots have a steady noise
            values = np.sqrt(values, dtype=float)
        if column.x is not None and (spread := np.var(column.x)):
            x = column.x - column.x.mean()
            values = values - x * (np.mean(x * (values - float(values[0]))) / spread)
        dropped = 0 if column.rows is None else column.rows[-1] - len(values)
        if len(values) > VIEW and clock.ticks is None and dropped <= _LONG_GAP * len(values):
            if column.rows is not None:
                values = _on_every_step(values, column.positions() - column.rows[0])
            if found := _in_views(values):
                return rounded(found, clock.calendar())
            continue
        for own in _and_tamed(values):
            if period := _in_time(own, clock.at(column.positions()), clock.calendar()):
                return period
    return None


def _and_tamed(values: Array) -> Iterator[Array]:
    """One wild value has the same power at every frequency, and drowns them all."""
    yield values
    if not np.array_equal(values, calm := tamed(values)):
        yield calm


def _in_time(values: Array, ticks: Array, calendar: tuple[float, ...]) -> float | None:
    """Long gaps blur the spectrum, so the first look is at the longest stretch without one."""
    is_long = np.abs(np.diff(ticks)) > max(_LONG_GAP * len(ticks), SPARSEST)
    if is_long.any():
        edges = np.flatnonzero(np.pad(is_long, 1, constant_values=True))
        longest = slice(*edges[np.diff(edges).argmax() :][:2])
        if period := _on_a_grid(values[longest], ticks[longest]):
            swings = less_its_levels(np.asarray(values, float), edges)
            return _in_phase(swings, ticks, rounded(period, calendar), period.error)
    period = _on_a_grid(values, ticks)
    return period and rounded(period, calendar)


def _in_phase(swings: Array, ticks: Array, period: float, error: float) -> float:
    """Of the periods within the error, one that keeps its phase across the gaps."""
    stride = len(ticks) // VIEW + 1
    swings, ticks = swings[::stride], ticks[::stride] - ticks.min()

    def height(own: float) -> float:
        return float(abs(swings @ np.exp(2j * pi * ticks / own)))

    count = min(int(_PHASES * 6 * error * ticks.max() / period**2), _MOST_ALIASES)
    best = max(period + np.linspace(-3 * error, 3 * error, count + 1), key=height)
    return period if height(period) >= _AS_HIGH * height(best) else max(float(best), 2)


def _on_a_grid(values: Array, ticks: Array) -> Period | None:
    width = float(np.ptp(ticks) // (SPARSEST * len(ticks)) + 1)
    y = _on_every_step(values, (ticks - ticks.min()) / width)
    period = _in_views(y) if len(y) > VIEW else period_of(y)
    return period and _stretched(period, width)


def _stretched(period: Period, factor: float) -> Period:
    length, error, one_bin, waves = period
    return Period(length=factor * length, error=factor * error, bin=factor * one_bin, waves=waves)


def _in_views(y: Array) -> Period | None:
    """A long series shows a quick cycle at its start, and a slow one in its outline."""
    width = len(y) // VIEW + 1
    quick, slow = (
        next(filter(None, map(period_of, _and_tamed(view))), None)
        for view in (y[:VIEW], outline(y, width))
    )
    slow = slow and _stretched(slow, width)
    if quick is None:
        return slow
    quick = _followed(y, quick)
    if not slow or slow.length < VIEW / MANY_TURNS:  # the start would have shown it
        return quick
    times = round(slow.length / quick.length)
    is_a_multiple = abs(slow.length - times * quick.length) < ON_A_HARMONIC * slow.bin
    return _stretched(quick, times) if is_a_multiple and 0 < times <= MOST_FOLDS else quick


def _followed(y: Array, period: Period) -> Period:
    """Made more precise, by how the phase of its strongest wave drifts from block to block."""
    size, speed = VIEW // _BLOCKS_A_VIEW, 2 * pi * period.waves / period.length
    if speed * size < 2 * pi * MANY_TURNS:
        size = VIEW
    if not period.error or len(y) < 3 * size:
        return period
    wave = np.hanning(size) * np.exp(-1j * speed * np.arange(size))
    starts = np.arange(len(y) // size) * size
    sums = np.array([_in_step(y[start : start + size], wave) for start in starts])
    phases = np.unwrap(np.angle(sums * np.exp(-1j * speed * starts)))
    (drift, _), covariance = np.polyfit(starts, phases, 1, w=np.abs(sums) + TINY, cov=True)
    length = period.length * speed / (speed + drift)
    error = length * sqrt(covariance[0, 0]) / speed
    if not error < period.error:  # it doesn't keep its phase
        return period
    return period._replace(length=length, error=error, bin=length**2 / period.waves / len(y))


def _in_step(block: Array, wave: Array) -> complex:
    return complex((block - block.mean(dtype=float)) @ wave)


def _on_every_step(values: Array, ticks: Array) -> Array:
    """Values at one time are averaged, and a line joins the times."""
    if np.all(np.abs(np.diff(ticks)) == 1):
        return values
    if np.all(np.diff(ticks) > 0):
        return np.interp(np.arange(int(ticks[-1]) + 1), ticks, values)
    times, places, counts = np.unique(ticks, return_inverse=True, return_counts=True)
    return np.interp(np.arange(int(times[-1]) + 1), times, np.bincount(places, values) / counts)
