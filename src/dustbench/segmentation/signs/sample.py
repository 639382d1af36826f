"""What the signs are read from: each column's visible values, or runs of them in a long series."""

from collections.abc import Callable
from functools import cached_property
from math import log

import numpy as np

from dustbench.adjust.observations import Observations
from dustbench.adjust.spikes import far_enough, standing_out
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.models.model import MAX_COUNT, TINY
from dustbench.models.noise import sampled_rows
from dustbench.segmentation.fit import Fit
from dustbench.segmentation.settings import Settings

_MOST_VOTES = 9  # of columns
_FEWEST_VALUES = 20
_FIRST_LOOK = 99  # values, in which most series show a fraction
_NO_NOISE = 1e-13  # of the values' size


class Sample:
    def __init__(self, fit: Fit) -> None:
        self.fit, self.model, self.edges = fit, MODELS[fit.model], fit.edges()
        self.asked = fit.asked or Settings()
        self.transform = None if fit.adjustment is None else fit.adjustment.transform
        self.period = None if fit.adjustment is None else fit.adjustment.period
        self.length = fit.seen.length
        runs = sampled_rows(len(fit.seen.y))
        #: Among those that the fit kept.
        self.rows, self.run_starts = runs.ravel(), runs[:, 0]

    @cached_property
    def columns(self) -> list["Column"]:
        seen = self.fit.seen.at(self.rows)
        columns = enumerate(seen._replace(y=np.asarray(seen.y, float)).columns())
        return [Column(self, j, self.rows[visible], own) for j, (visible, own) in columns]

    def mostly(self, holds: Callable[["Column"], bool]) -> bool:
        """Of the columns that have any noise. One remedy must serve them all."""
        voters = self.columns[:: len(self.columns) // _MOST_VOTES + 1]
        votes = [holds(column) for column in voters if column.has_noise]
        return 2 * sum(votes) > len(votes)

    @cached_property
    def _given(self) -> Array:
        """All the values that count, in the user's units."""
        seen, adjustment = self.fit.seen, self.fit.adjustment
        if adjustment is None:
            return seen.y
        values = adjustment.original[seen.positions()]
        return values if seen.weights is None else values[seen.weights > 0]

    @cached_property
    def _least(self) -> float:
        return float(self._given.min())

    @property
    def is_positive(self) -> bool:
        return self._least > 0

    @property
    def may_be_counts(self) -> bool:
        if self.fit.model != "gauss" or self._least < 0 or np.any(self._given[:_FIRST_LOOK] % 1):
            return False
        return self._given.max() <= MAX_COUNT and not np.any(self._given % 1)


class Column:
    """But for `seen`, `distances` and `is_spike`, its arrays leave the spikes out."""

    def __init__(self, sample: Sample, j: int, rows: Array, seen: Observations) -> None:
        self.sample, self.j, self.seen = sample, j, seen
        self.distances, noise = standing_out(sample.model, seen)
        self.is_spike = self.distances > far_enough(sample.fit.seen.y.size)
        self.segment_of_each = np.searchsorted(sample.edges[1:], rows, side="right")
        kept = ~self.is_spike if self.is_spike.any() else slice(None)
        self.rows, self.segments = rows[kept], self.segment_of_each[kept]
        self.values, self.weights = (np.asarray(part[kept], float) for part in seen.weighed())
        #: Whether each value and the next are of one run.
        self.pairs = np.diff(np.searchsorted(sample.run_starts, self.rows, side="right")) == 0
        #: Of each value's noise, where the spread varies along the series.
        self.precisions = (
            self.weights * (np.min(noise) / np.broadcast_to(noise, len(rows))[kept]) ** 2
        )
        self.x = None if seen.x is None else seen.x[kept]

    def left_of(self, values: Array, segments: Array, x: Array | None = None) -> Array:
        """Less each segment's level, or its line where there is an x."""
        weights, values = self.weights, values - values[0]
        masses = np.maximum(np.bincount(segments, weights), TINY)
        values = values - (np.bincount(segments, weights * values) / masses)[segments]
        x = self.x if x is None else x
        if x is None:
            return values
        x = x - x[0]
        x = x - (np.bincount(segments, weights * x) / masses)[segments]
        spreads = np.maximum(np.bincount(segments, weights * x * x), TINY)
        return values - x * (np.bincount(segments, weights * x * values) / spreads)[segments]

    @cached_property
    def residuals(self) -> Array:
        return self.left_of(self.values, self.segments) * np.sqrt(self.weights)

    @cached_property
    def has_noise(self) -> bool:
        if len(self.values) < _FEWEST_VALUES:
            return False
        sizes = np.abs(self.residuals) / np.sqrt(self.weights)
        return bool(np.count_nonzero(sizes > _NO_NOISE * np.abs(self.values)) >= _FEWEST_VALUES / 2)

    @cached_property
    def correlation(self) -> float:
        return correlation(self.residuals, self.pairs) if self.has_noise else 0.0

    @cached_property
    def shocks(self) -> Array:
        """What is new in each residual, in units of their root mean square."""
        shocks = (self.residuals[1:] - self.correlation * self.residuals[:-1])[self.pairs]
        return shocks / max(np.sqrt(shocks @ shocks / len(shocks)), TINY)

    def as_given(self) -> Array:
        """The values with their cycle."""
        adjustment = self.sample.fit.adjustment
        if adjustment is None or adjustment.cycle is None:
            return self.values
        return adjustment.original_column(self.j)[self.sample.fit.seen.positions()[self.rows]]


def correlation(residuals: Array, pairs: Array) -> float:
    """Of neighbours, by Burg's estimator; and at least 0."""
    before, after = residuals[:-1][pairs], residuals[1:][pairs]
    return max(2 * float(before @ after) / max(float(before @ before + after @ after), TINY), 0.0)


def misfit(residuals: Array, pairs: Array) -> float:
    """Their negative log-likelihood as AR(1) noise of unknown size, so that slow noise is none."""
    shocks = (residuals[1:] - correlation(residuals, pairs) * residuals[:-1])[pairs]
    return len(shocks) / 2 * log(max(float(shocks @ shocks), TINY))
