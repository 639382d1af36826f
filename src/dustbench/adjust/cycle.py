"""A cycle that all segments share, and the series without it. Each column has its own shape."""

from typing import NamedTuple

import numpy as np

from dustbench.adjust.clock import Clock, slots_of
from dustbench.adjust.observations import Observations
from dustbench.adjust.shapes import (
    Phases,
    added_cycle,
    cycle_of_counts,
    cycle_to_scale,
    rough_cycle,
)
from dustbench.kernels.arrays import read_only
from dustbench.kernels.compilation import Array

MAX_PERIODS = 3
#: A long series' shape is the mean of those of its blocks, each of at least so many rows and turns.
_BLOCK, _TURNS_A_BLOCK = 1 << 17, 64
_RESOLUTION = 1e-10  # of the cycle's height


class Cycle(NamedTuple):
    clock: Clock
    #: In steps of the clock, the shortest first. Each has a shape of its own, and those add up.
    periods: tuple[float, ...]
    #: If so, it is the logarithm of a factor in the exposure. Else it is added to y.
    multiplies: bool
    #: If so, it is not taken off. It is the x of a regression, so that its height may change.
    is_scaled: bool = False

    @property
    def turns(self) -> float:
        return self.clock.span / self.periods[-1]

    def fitted_to(self, seen: Observations) -> Array:
        """Its value at each of y's, hidden or not."""
        swings = self._fitted_at(self.periods[0], seen)
        for period in self.periods[1:]:
            swings = swings + self._fitted_at(period, self.taken_from(seen, swings))
        return swings

    def _fitted_at(self, period: float, seen: Observations) -> Array:
        phases, swings = self._phases(period, seen), np.empty(seen.y.shape)
        for j, (visible, column) in enumerate(seen.columns()):
            own, n = _among(phases, visible), len(visible)
            count = max(n // max(_BLOCK, _TURNS_A_BLOCK * own.turn), 1)
            blocks = (np.arange(n * k // count, n * (k + 1) // count) for k in range(count))
            shapes = (
                self._shape(column.at(at), own._replace(slots=own.slots[at])) for at in blocks
            )
            swings.reshape(len(swings), -1)[:, j] = (sum(shapes, np.zeros(1)) / count)[phases.slots]
        return swings

    def _shape(self, column: Observations, phases: Phases) -> Array:
        values, weights = column.weighed()
        if self.multiplies:
            return cycle_of_counts(values, weights, phases)
        if self.is_scaled:
            return cycle_to_scale(values, weights, phases)
        return added_cycle(values, weights, phases, column.x)

    def taken_from(self, seen: Observations, swings: Array) -> Observations:
        if not self.multiplies:
            left, step = seen.y - swings, _RESOLUTION * np.ptp(swings, axis=0)
            if np.all(step > 0):  # in a series without noise, rounding would pass for it
                left = left[0] + np.rint((left - left[0]) / step) * step
            return seen._replace(y=read_only(left))
        exposure = 1.0 if seen.exposure is None else seen.exposure
        return seen._replace(exposure=exposure * np.exp(swings))

    def put_back(self, curve: Array, swings: Array) -> Array:
        if self.is_scaled:
            return curve
        return curve * np.exp(swings) if self.multiplies else curve + swings

    def roughly_taken_from(self, seen: Observations) -> Observations:
        """By medians, which spikes can't spoil. Only the shortest period has peaks like spikes."""
        phases = self._phases(self.periods[0], seen)
        left = np.array(seen.y, float).reshape(len(seen.y), -1)
        for j, (visible, column) in enumerate(seen.columns()):
            swings = rough_cycle(column.weighed()[0], _among(phases, visible))
            left[visible, j] -= swings if column.exposure is None else swings * column.exposure
        left = np.maximum(left, 0) if self.multiplies else left
        return seen._replace(y=left.reshape(seen.y.shape))

    def price_of(self, swings: Array, rows: Array) -> float:
        """Of its values at these rows, in sigmas: as waves or as single peaks, whichever is less.

        Each term pays log n, or else all that it gains.
        """
        total, n = 0.0, len(rows)
        for period in self.periods:
            slots, n_slots = slots_of(self.clock.at(rows), period)
            counts = np.bincount(slots, minlength=n_slots)
            filled = np.flatnonzero(counts)
            means = np.bincount(slots, swings)[filled] / counts[filled]
            shape = np.interp(np.arange(n_slots), filled, means, period=n_slots)
            of_waves = n * np.abs(np.fft.rfft(shape)[1:] / n_slots) ** 2
            of_peaks = counts * (shape - np.median(shape)) ** 2 / 2
            total += min(np.minimum(gains, np.log(n)).sum() for gains in (of_waves, of_peaks))
            swings = swings - shape[slots]
        return total

    def _phases(self, period: float, seen: Observations) -> Phases:
        ticks = self.clock.at(seen.positions())
        slots, n_slots = slots_of(ticks, period)
        is_even = self.clock.ticks is None and seen.rows is None
        turn = round(period) if is_even else _rows_in_a_turn(ticks, period)
        return Phases(slots=slots, n_slots=n_slots, turn=turn)


def _rows_in_a_turn(ticks: Array, period: float) -> int:
    """Those that a window of that much time holds, going by the time without its empty turns."""
    gaps = np.abs(np.diff(ticks))
    covered = 1 + np.sum(gaps - np.maximum(np.ceil(gaps / period) - 1, 0) * period)
    return max(round(len(ticks) * period / max(covered, period)), 1)


def _among(phases: Phases, visible: Array) -> Phases:
    if len(visible) == len(phases.slots):
        return phases
    turn = round(phases.turn * len(visible) / len(phases.slots))
    return phases._replace(slots=phases.slots[visible], turn=max(turn, 1))
