"""What the signs are read from: each column's visible values, or runs of them in a long series."""

from collections.abc import Callable
from enum import IntEnum
from functools import cached_property
from math import log

import numpy as np

from dustbench.adjust.observations import Observations
from dustbench.adjust.spikes import far_enough, standing_out
from dustbench.adjust.transforms import LOG
from dustbench.kernels.compilation import Array
from dustbench.models.model import MAX_COUNT, TINY
from dustbench.models.noise import burg, sampled_rows
from dustbench.models.shapes import MAX_RESPONSES
from dustbench.segmentation.fit import Fit
from dustbench.segmentation.settings import Settings

CHANCE = 4.0  # standard errors
_MOST_VOTES = 9  # of columns
_FEWEST_VALUES = 8
_FIRST_LOOK = 99  # values, in which most series show a fraction
_NO_NOISE = 1e-13  # of the values' size
_STRAY = 0.03  # a share of the values


class Evidence(IntEnum):
    NONE = 0
    HINT = 1
    CLEAR = 2


CLEAR = Evidence.CLEAR


def evidence_of(is_hinted: object, is_clear: object) -> Evidence:
    return CLEAR if is_clear else Evidence(bool(is_hinted))


class Sample:
    def __init__(self, fit: Fit) -> None:
        self.fit, self.model, self.edges = fit, fit.spec, fit.edges
        self.asked = fit.asked or Settings()
        self.given, self.cycle, self.swings = fit.given, fit.series.cycle, fit.series.swings
        self.transform, self.period = self.asked.transform, self.asked.period
        self.is_of_moves = fit.is_of_moves
        #: Whether the search saw the values themselves, or their logarithms.
        self.has_levels = self.transform in (None, LOG)
        self.has_means = self.has_levels and self.model.takes_period and fit.model != "variance"
        is_plain_column = fit.seen.y.ndim == 1 and not fit.seen.is_weighted
        self.may_be_robust = fit.model == "gauss" and self.has_levels and is_plain_column
        self.may_be_linear = fit.seen.n_columns <= MAX_RESPONSES
        self.has_lone_segments = len(fit.edges) > 2 and np.diff(fit.edges).min() <= 2 * fit.min_size
        self.length = fit.seen.length
        #: Once `cycles.py` has worked it out.
        self.is_in_even_steps: bool | None = None
        runs = sampled_rows(len(fit.seen.y))
        #: Among those that the fit kept.
        self.rows, self.run_starts = runs.ravel(), runs[:, 0]

    @cached_property
    def columns(self) -> list["Column"]:
        seen = self.fit.seen.at(self.rows)
        columns = enumerate(seen._replace(y=np.asarray(seen.y, float)).columns())
        return [Column(self, j, self.rows[visible], own) for j, (visible, own) in columns]

    @property
    def whole_rows(self) -> Array:
        """Those of its rows in which no column is hidden."""
        weights = self.fit.seen.weights
        return self.rows if weights is None else self.rows[weights[self.rows].all(axis=1)]

    def mostly(self, holds: Callable[["Column"], Evidence | bool]) -> Evidence:
        """Of the columns that have any noise. One remedy must serve them all."""
        voters = self.columns[:: len(self.columns) // _MOST_VOTES + 1]
        votes = sorted(holds(column) for column in voters if column.has_noise)
        return Evidence(votes[(len(votes) - 1) // 2] if votes else 0)

    @cached_property
    def _least(self) -> float:
        return float(self.given.seen.y.min())

    @property
    def is_positive(self) -> bool:
        return self._least > 0

    @property
    def is_nearly_positive(self) -> bool:
        """But for a few values, such as the codes of a failure."""
        if self.is_positive:
            return True
        values = np.concatenate([column.as_given() for column in self.columns])
        are_small_counts = self.may_be_counts and np.any(values == 1)  # among which 0 is ordinary
        return bool(np.mean(values <= 0) <= _STRAY and not are_small_counts)

    @property
    def may_be_counts(self) -> bool:
        y = self.given.seen.y
        if self.fit.model != "gauss" or self.transform or np.any(y[:_FIRST_LOOK] % 1):
            return False
        return self._least >= 0 and y.max() <= MAX_COUNT and not np.any(y % 1)


class Column:
    """But for `seen`, `distances` and `is_spike`, its arrays leave the spikes out."""

    def __init__(self, sample: Sample, j: int, rows: Array, seen: Observations) -> None:
        self.sample, self.j, self.seen = sample, j, seen
        self.distances = standing_out(sample.model, seen)
        self.is_spike = self.distances > far_enough(sample.fit.seen.y.size)
        self.segment_of_each = np.searchsorted(sample.edges[1:], rows, side="right")
        kept = ~self.is_spike if self.is_spike.any() else slice(None)
        self.rows, self.segments = rows[kept], self.segment_of_each[kept]
        self.values, self.weights = (np.asarray(part[kept], float) for part in seen.weighed())
        #: Whether each value and the next are of one run.
        self.pairs = np.diff(np.searchsorted(sample.run_starts, self.rows, side="right")) == 0
        self.x = None if seen.x is None else seen.x[kept]

    def left_of(self, values: Array, segments: Array, x: Array | None = None) -> Array:
        """Less each segment's level, and what any regressors explain in it (Gram and Schmidt).

        `segments` numbers the segment of each value, in order.
        """
        starts = np.append(0, np.flatnonzero(segments[1:] != segments[:-1]) + 1)
        lengths = np.diff(starts, append=len(segments))

        def less(axes: list[Array], own: Array) -> Array:
            left = own - own[0]
            for axis in axes:
                weighted = self.weights * axis
                spreads = np.maximum(np.add.reduceat(weighted * axis, starts), TINY)
                slopes = np.add.reduceat(weighted * left, starts) / spreads
                left = left - axis * slopes.repeat(lengths)
            return left

        x, axes = self.x if x is None else x, [np.ones(1)]
        for regressor in () if x is None else x.reshape(len(x), -1).T:
            axes.append(less(axes, regressor))
        return less(axes, values)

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
        """The same rows before any adjustment."""
        return self.sample.given.original_column(self.j)[
            self.sample.fit.seen.positions()[self.rows]
        ]


def correlation(residuals: Array, pairs: Array) -> float:
    """Of neighbours, and at least 0."""
    return max(float(burg(residuals / max(np.abs(residuals).max(), TINY), pairs)), 0.0)


def misfit(residuals: Array, pairs: Array) -> float:
    """Their negative log-likelihood as AR(1) noise of unknown size, so that slow noise is none."""
    shocks = (residuals[1:] - correlation(residuals, pairs) * residuals[:-1])[pairs]
    return len(shocks) / 2 * log(max(float(shocks @ shocks), TINY))
