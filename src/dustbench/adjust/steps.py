"""The steps from a checked series to what the search sees, and the way back.

The first two say which rows are data. The others each take an `Adjusted` and give the next.
docs/adjust.md has their order, and its reasons.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dustbench.adjust.batches import averaged
from dustbench.adjust.cycle import Cycle
from dustbench.adjust.filled import are_filled
from dustbench.adjust.observations import Given, Observations
from dustbench.adjust.spikes import are_spikes
from dustbench.adjust.transforms import logarithms
from dustbench.adjust.trend import trend_of
from dustbench.kernels.arrays import read_only
from dustbench.kernels.compilation import Array
from dustbench.models.model import Model

_NO_ROWS = np.zeros(0, int)


class Adjusted(NamedTuple):
    given: Given
    #: What the search sees.
    seen: Observations
    #: The same before ranks, whitening or differences. No fitted value can be taken back through
    #: those, so the segments are fitted to this again.
    plain: Observations
    #: The original positions of the rows with a spike.
    spikes: Array = _NO_ROWS
    is_logarithm: bool = False
    is_of_moves: bool = False
    cycle: Cycle | None = None
    #: The cycle at each value of `plain`.
    swings: Array | None = None
    #: And the trend.
    trend: Array | None = None

    @classmethod
    def not_yet(cls, given: Given) -> Self:
        return cls(given=given, seen=given.seen, plain=given.seen)

    @classmethod
    def as_it_is(cls, seen: Observations) -> Self:
        return cls.not_yet(Given(seen=seen, original=seen.y))

    def seeing(self, seen: Observations) -> Self:
        return self._replace(seen=seen, plain=seen)

    def undone(self, curve: Array, at: Array | slice) -> Array:
        """A curve that was fitted at these rows of `plain`, in the user's units."""
        if self.trend is not None:
            curve = curve + self.trend[at]
        if self.cycle is not None and self.swings is not None:
            curve = self.cycle.put_back(curve, self.swings[at])
        return np.exp(curve) if self.is_logarithm else curve / self.given.unit


def without_filled_runs(given: Given) -> Given:
    cells = _in_each_column(given.seen, lambda column: are_filled(column.y))
    return replace(given, seen=given.seen.skipping(cells))


def in_batches(given: Given) -> Given:
    return replace(given, seen=averaged(given.seen))


def in_logarithms(series: Adjusted, drops_spikes: bool) -> Adjusted:
    """On that scale, 0 and less are infinitely far from their neighbours."""
    if drops_spikes and (series.seen.y > 0).any(axis=0).all():
        series = _without(series, _in_each_column(series.seen, lambda column: column.y <= 0))
    return series.seeing(logarithms(series.seen))._replace(is_logarithm=True)


def without_spikes(series: Adjusted, model: Model, cycle: Cycle | None) -> Adjusted:
    """A peak that comes in every turn of the cycle is none."""
    seen = series.seen
    if cycle is not None:
        seen = cycle.taken_from(seen, _swings_beside_spikes(model, seen, cycle))
    return _without(series, _spikes(model, seen))


def without_its_cycle(series: Adjusted, model: Model, cycle: Cycle) -> Adjusted:
    seen = series.seen
    swings = _swings_beside_spikes(model, seen, cycle) if model.outliers else cycle.fitted_to(seen)
    left = seen._replace(x=read_only(swings)) if cycle.is_scaled else cycle.taken_from(seen, swings)
    return series.seeing(left)._replace(cycle=cycle, swings=swings)


def without_its_trend(series: Adjusted) -> Adjusted:
    trend = trend_of(series.seen, series.given.clock)
    return series.seeing(series.seen._replace(y=read_only(series.seen.y - trend)))._replace(
        trend=trend
    )


def with_lags(series: Adjusted, order: int) -> Adjusted:
    """The first so many rows serve only as lags. Lags reach back over rows that were dropped."""
    seen = series.seen
    if len(seen.y) <= order:
        raise ValueError(f"order={order} needs over {order} points, and there are {len(seen.y)}.")
    windows = sliding_window_view(np.ascontiguousarray(seen.y, float), order + 1)
    lagged = Observations(
        y=windows[:, -1],
        x=windows[:, :-1] if order > 1 else windows[:, 0],
        rows=np.arange(order, len(seen.y) + 1) if seen.rows is None else seen.rows[order:],
    )
    swings, trend = (None if own is None else own[order:] for own in (series.swings, series.trend))
    return series.seeing(lagged)._replace(swings=swings, trend=trend)


def in_whole_rows(series: Adjusted) -> Adjusted:
    seen = series.seen.in_whole_rows()
    plain = seen if series.plain is series.seen else series.plain.in_whole_rows()
    return series._replace(seen=seen, plain=plain)


def _without(series: Adjusted, spikes: Array) -> Adjusted:
    rows = series.seen.positions()[spikes.reshape(len(spikes), -1).any(axis=1)]
    listed = np.union1d(series.spikes, rows)
    return series.seeing(series.seen.skipping(spikes))._replace(spikes=listed)


def _in_each_column(seen: Observations, pick: Callable[[Observations], Array]) -> Array:
    """The values that `pick` chooses among each column's visible ones."""
    cells = np.zeros(seen.y.shape, bool)
    for j, (visible, column) in enumerate(seen.columns()):
        cells.reshape(len(cells), -1)[visible, j] = pick(column)
    return cells


def _spikes(model: Model, seen: Observations) -> Array:
    return _in_each_column(seen, lambda column: are_spikes(model, column, seen.y.size))


def _swings_beside_spikes(model: Model, seen: Observations, cycle: Cycle) -> Array:
    return cycle.fitted_to(seen.hiding(_spikes(model, cycle.roughly_taken_from(seen))))
