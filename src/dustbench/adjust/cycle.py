"""A cycle that all segments share, and the series without it. Each column has its own shape."""

from typing import NamedTuple

import numpy as np

from dustbench.adjust.clock import Clock, slots_of
from dustbench.adjust.observations import Observations
from dustbench.adjust.shapes import Phases, added_cycle, cycle_of_counts, rough_cycle
from dustbench.kernels.arrays import read_only
from dustbench.kernels.compilation import Array

_RESOLUTION = 1e-10  # of the cycle's height


class Cycle(NamedTuple):
    clock: Clock
    period: float  # in steps of the clock
    #: If so, it is the logarithm of a factor in the exposure. Else it is added to y.
    multiplies: bool

    def slots(self, seen: Observations) -> Array:
        return slots_of(self.clock.at(seen.positions()), self.period)[0]

    def fitted_to(self, seen: Observations) -> Array:
        """Its value at each of y's, hidden or not."""
        phases, cycle = self._phases(seen), np.empty(seen.y.shape)
        for j, (visible, column) in enumerate(seen.columns()):
            (values, weights), own = column.weighed(), _among(phases, visible)
            if self.multiplies:
                shape = cycle_of_counts(values, weights, own)
            else:
                shape = added_cycle(values, weights, own, column.x)
            cycle.reshape(len(cycle), -1)[:, j] = shape[phases.slots]
        return cycle

    def taken_from(self, seen: Observations, fitted: Array) -> Observations:
        if not self.multiplies:
            left, step = seen.y - fitted, _RESOLUTION * np.ptp(fitted, axis=0)
            if np.all(step > 0):  # in a series without noise, rounding would pass for it
                left = left[0] + np.rint((left - left[0]) / step) * step
            return seen._replace(y=read_only(left))
        exposure = 1.0 if seen.exposure is None else seen.exposure
        return seen._replace(exposure=exposure * np.exp(fitted))

    def roughly_taken_from(self, seen: Observations) -> Observations:
        """By medians, which spikes can't spoil."""
        phases, left = self._phases(seen), np.array(seen.y, float).reshape(len(seen.y), -1)
        for j, (visible, column) in enumerate(seen.columns()):
            swings = rough_cycle(column.weighed()[0], _among(phases, visible))
            left[visible, j] -= swings if column.exposure is None else swings * column.exposure
        left = np.maximum(left, 0) if self.multiplies else left
        return seen._replace(y=left.reshape(seen.y.shape))

    def _phases(self, seen: Observations) -> Phases:
        ticks = self.clock.at(seen.positions())
        slots, n_slots = slots_of(ticks, self.period)
        turn = round(len(ticks) * self.period / (np.ptp(ticks) + 1))
        return Phases(slots=slots, n_slots=n_slots, turn=max(turn, 1))


def _among(phases: Phases, visible: Array) -> Phases:
    turn = round(phases.turn * len(visible) / len(phases.slots))
    return phases._replace(slots=phases.slots[visible], turn=max(turn, 1))
