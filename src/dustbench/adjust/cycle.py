"""A cycle that all segments share, and the series without it."""

from typing import NamedTuple, Self

import numpy as np

from dustbench.adjust.clock import Clock, slots_of
from dustbench.adjust.observations import Observations
from dustbench.adjust.shapes import Phases, added_cycle, cycle_of_counts, rough_cycle
from dustbench.kernels.arrays import read_only
from dustbench.kernels.compilation import Array
from dustbench.models.model import Model


class Cycle(NamedTuple):
    """Each column has a shape of its own."""

    slots: Array  # of each row
    turns: float  # in the whole series
    shapes: Array  # a row for each slot, and a column for each of y's
    #: If so, the shapes are logarithms of factors in the exposure. Else they are added to y.
    multiplies: bool

    @classmethod
    def flat(cls, model: Model, seen: Observations, clock: Clock, period: float) -> Self:
        ticks = clock.at(seen.positions())
        slots, n_slots = slots_of(ticks, period)
        return cls(
            slots=slots,
            turns=(np.ptp(ticks) + 1) / period,
            shapes=np.zeros((n_slots, seen.y.size // len(seen.y))),
            multiplies=model.takes_exposure,
        )

    def at_rows(self, seen: Observations) -> Array:
        return self.shapes[self.slots].reshape(seen.y.shape)

    def taken_from(self, seen: Observations) -> Observations:
        if not self.multiplies:
            return seen._replace(y=read_only(seen.y - self.at_rows(seen)))
        exposure = 1.0 if seen.exposure is None else seen.exposure
        return seen._replace(exposure=exposure * np.exp(self.at_rows(seen)))

    def around(self, seen: Observations, fitted: Array) -> Self:
        """A better guess, given the segments' fit at each row."""
        shapes, fitted = self.shapes.copy(), fitted.reshape(len(fitted), -1)
        for j, (visible, column) in enumerate(seen.columns()):
            (values, weights), phases = column.weighed(), self._phases(visible)
            own = fitted[visible, j]
            if self.multiplies:
                shapes[:, j] = cycle_of_counts(
                    weights * values, weights * own, phases, shapes[:, j]
                )
            else:
                shapes[:, j] = added_cycle(values - own, weights, phases, shapes[:, j])
        return self._replace(shapes=shapes)

    def roughly_taken_from(self, seen: Observations) -> Observations:
        """By medians, which spikes can't spoil."""
        left = np.array(seen.y, float).reshape(len(seen.y), -1)
        for j, (visible, column) in enumerate(seen.columns()):
            swings = rough_cycle(column.weighed()[0], self._phases(visible))
            left[visible, j] -= swings if column.exposure is None else swings * column.exposure
        left = np.maximum(left, 0) if self.multiplies else left
        return seen._replace(y=left.reshape(seen.y.shape))

    def _phases(self, visible: Array) -> Phases:
        turn = max(round(len(visible) / self.turns), 1)
        return Phases(slots=self.slots[visible], n_slots=len(self.shapes), turn=turn)
