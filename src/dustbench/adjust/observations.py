"""A series with all that is known of its values."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from math import prod
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.lib.stride_tricks import as_strided

from dustbench.adjust.clock import Clock, clock_of
from dustbench.adjust.times import Times
from dustbench.kernels.arrays import read_only
from dustbench.kernels.compilation import Array


class Observations(NamedTuple):
    y: Array
    #: Of shape (n,), or (n, q) for several regressors. All columns of y share it.
    x: Array | None
    #: Where rows were dropped: the original position of each that is left, then their number.
    rows: Array | None
    #: These two have the shape of y. A value of weight 0 is *hidden*, and copies a neighbour.
    weights: Array | None = None
    #: What each count is out of, as a share of its column's largest.
    exposure: Array | None = None

    @property
    def is_weighted(self) -> bool:
        return self.weights is not None or self.exposure is not None

    @property
    def n_columns(self) -> int:
        return prod(self.y.shape[1:])

    @property
    def n_regressors(self) -> int:
        return 0 if self.x is None else prod(self.x.shape[1:])

    def table(self) -> Array:
        """What a family reads: any regressors, and then y. Lags are not copied."""
        x, y = self.x, self.y
        if x is None:
            return y
        are_runs = x.dtype == y.dtype == float and {*x.strides, *y.strides} == {y.itemsize}
        if are_runs and y.ctypes.data - x.ctypes.data == self.n_regressors * y.itemsize:
            shape = len(y), self.n_regressors + 1
            return as_strided(x, shape=shape, strides=y.strides * 2, writeable=False)
        return read_only(np.column_stack([x, y]).astype(float, order="C", copy=False))

    def weighed(self) -> tuple[Array, Array]:
        """The values and their weights. An exposure e is a weight on y / e."""
        weights = np.ones(self.y.shape) if self.weights is None else self.weights
        if self.exposure is None:
            return self.y, weights
        return self.y / self.exposure, weights * self.exposure

    def positions(self) -> Array:
        return np.arange(len(self.y)) if self.rows is None else self.rows[:-1]

    def edges(self, breakpoints: list[int]) -> Array:
        """0 and these ends of segments, among the rows that were kept."""
        ends = np.array([0, *breakpoints])
        return ends if self.rows is None else np.searchsorted(self.rows, ends)

    def visible(self) -> Array:
        """Whether each row has a value that isn't hidden."""
        if self.weights is None:
            return np.ones(len(self.y), bool)
        return self.weights.reshape(len(self.y), -1).max(axis=1) > 0

    @property
    def length(self) -> int:
        """The n of the penalties. Hidden rows don't count."""
        return len(self.y) if self.weights is None else int(np.count_nonzero(self.visible()))

    def at(self, kept: Array) -> Self:
        """Only the rows at these indices."""
        if len(kept) == len(self.y):
            return self
        rows = np.append(kept, len(self.y))
        rows = rows if self.rows is None else self.rows[rows]
        return self._with_each(lambda part: part[kept], "x")._replace(rows=rows)

    def _with_each(self, change: Callable[[Array], Array], *others: str) -> Self:
        """Of the parts that have the shape of y, and of these others."""
        parts = {name: getattr(self, name) for name in ("y", "weights", "exposure", *others)}
        return self._replace(
            **{name: read_only(change(part)) for name, part in parts.items() if part is not None}
        )

    def column(self, j: int) -> tuple[Array, Self]:
        """The indices of its visible values, and those values as a series of their own."""
        own = self
        if self.y.ndim > 1:
            own = self._with_each(lambda part: np.ascontiguousarray(part[:, j]))
        if own.weights is None:
            return np.arange(len(own.y)), own
        visible = np.flatnonzero(own.weights)
        own = own.at(visible)
        return visible, own._replace(weights=None) if np.all(own.weights == 1) else own

    def columns(self) -> Iterator[tuple[Array, Self]]:
        return map(self.column, range(self.n_columns))

    def skipping(self, cells: Array) -> Self:
        """Without these values. A row that loses all is dropped, and others hide theirs."""
        is_gone = cells.reshape(len(cells), -1).all(axis=1)
        if is_gone.all():
            raise ValueError("Every row has a missing value: there is nothing to segment.")
        return self.at(np.flatnonzero(~is_gone)).hiding(cells[~is_gone])

    def hiding(self, cells: Array) -> Self:
        """At a weight of 0 a value may be anything, so the last visible one stands in for it."""
        if not cells.any() and (self.weights is None or self.weights.all()):
            return self
        weights = np.where(cells, 0.0, 1.0 if self.weights is None else self.weights)
        is_visible = weights.reshape(len(self.y), -1) > 0
        if not (has_any := is_visible.any(axis=0)).all():
            which = "y" if self.y.ndim == 1 else f"column {int(has_any.argmin())} of y"
            raise ValueError(
                f"Every value of {which} is missing or has a weight of 0. Leave it out."
            )
        sources = _last_visible(is_visible).reshape(self.y.shape)
        filled = self._with_each(lambda part: np.take_along_axis(part, sources, axis=0))
        if self.x is not None:
            rows = _last_visible(is_visible.max(axis=1, keepdims=True)).ravel()
            filled = filled._replace(x=read_only(self.x[rows]))
        return filled._replace(weights=weights)

    def in_whole_rows(self) -> Self:
        """For a model that needs all of a row. Each counts as much as its lightest value."""
        if self.weights is None or self.y.ndim == 1:
            return self
        lightest = self.weights.min(axis=1, keepdims=True)
        if not lightest.any():
            raise ValueError("This model needs whole rows, and every row has a hidden value.")
        return self._replace(weights=np.repeat(lightest, self.n_columns, axis=1))


def _last_visible(is_visible: Array) -> Array:
    """For each row and column, the last such row; or before any, the first."""
    rows = np.where(is_visible, np.arange(len(is_visible))[:, None], is_visible.argmax(axis=0))
    return np.maximum.accumulate(rows)


@dataclass(eq=False)
class Given:
    """A caller's series, checked."""

    seen: Observations
    #: Every row of y as it was given, or as a rate where it has an exposure.
    original: Array
    #: The exposure that counts as 1, for each column.
    unit: Any = 1.0
    #: Of the model. Trials for each row give way to the largest.
    options: Mapping[str, Any] = field(default_factory=dict)
    times: Times | None = None
    #: The input, if it was a pandas object.
    labelled: Any = None
    #: Those of the columns of x, if it had any.
    x_names: tuple[Any, ...] = ()

    @cached_property
    def clock(self) -> Clock:
        return clock_of(self.times, len(self.original))

    def original_column(self, j: int) -> Array:
        return self.original.reshape(len(self.original), -1)[:, j]
