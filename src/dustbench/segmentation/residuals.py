"""What a fit leaves unexplained: Pearson's residuals, their variance and their correlation."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import isqrt, sqrt
from typing import Any, Self

import numpy as np

from dustbench.kernels.arrays import read_only
from dustbench.kernels.compilation import Array, kernel
from dustbench.models import MODELS
from dustbench.models.family import Family, centred, statistic, variance
from dustbench.models.model import Model
from dustbench.models.noise import RUN_LENGTH, burg, sampled_rows
from dustbench.segmentation.fit import Fit

_HARMLESS = 0.1  # a correlation
_SLOW, _FEW_POINTS = 0.5, 10
_EQUAL = np.empty(0)  # stands for weights of 1


@dataclass(frozen=True)
class Residuals:
    """Of a sample of a long series. A column has variance 1 where the model holds."""

    values: Array  # a column for each parameter
    rows: Array
    segments: Array  # of each row
    #: The series' length, less one for each fitted level and change.
    freedom: int
    length: int
    #: Whether each value counts, if any is hidden. Its residual is then 0.
    visible: Array | None = None
    #: Those of a rhythm swing with it, and so cancel over more rows than neighbours suggest.
    may_swing: bool = False

    def of_columns(self, columns: Array) -> Self:
        visible = None if self.visible is None else self.visible[:, columns]
        return replace(self, values=self.values[:, columns], visible=visible)

    def variance(self) -> Array:
        counts = len(self.rows) if self.visible is None else np.maximum(self.visible.sum(axis=0), 1)
        return (self.values**2).sum(axis=0) / counts * self.length / max(self.freedom, 1)

    def correlation(self) -> Array:
        return np.minimum(np.maximum(self._lag_one, 0), 1 - 1 / self.length)

    def are_white(self) -> bool:
        """Beyond doubt: a correlation of 0.1 would show, and none does."""
        levels = int(np.count_nonzero(np.diff(self.segments))) + 1
        bias, chance = levels / max(len(self.rows) - levels, 1), 2 / sqrt(len(self.rows))
        return bool(self._lag_one.max() + bias < chance <= 0.1)

    def are_correlated(self) -> bool:
        """By more than two standard errors, and by enough to matter."""
        return bool(self._lag_one.max() > max(2 / sqrt(len(self.rows)), _HARMLESS))

    @cached_property
    def _lag_one(self) -> Array:
        """From the neighbours that share a segment."""
        follows_on = (np.diff(self.rows) == 1) & (np.diff(self.segments) == 0)
        if self.visible is None:
            return burg(self.values, follows_on)
        stretches = np.append(0, np.cumsum(~follows_on))
        columns = zip(self.values.T, self.visible.T, strict=True)
        return np.array([burg(v[own], np.diff(stretches[own]) == 0) for v, own in columns])

    def short_run_variance(self) -> Array:
        """That between neighbours, which a missed change barely touches."""
        return self.variance() * (1 - self.correlation())

    def variance_of_blocks(self, errors_below: float = 2.0) -> Array:
        """The long-run variance, from the means of √n rows at a time, less its standard errors."""
        size = min(isqrt(len(self.rows)), RUN_LENGTH)
        count = len(self.rows) // size
        means = self.values[: count * size].reshape(count, size, -1).mean(axis=1)
        return size * np.mean(means**2, axis=0) / (1 + errors_below * sqrt(2 / count))

    def long_run_variance(self) -> Array:
        """Of AR(1) noise: a mean of m points has this variance over m."""
        rho = self.correlation()
        variance = self.variance()
        slow = variance * (1 + rho) / (1 - rho)
        return np.clip(self.variance_of_blocks(), variance, slow) if self.may_swing else slow


def is_worth_few_points(rho: Any, length: float) -> Any:
    """Whether so many points of slow noise say less of a level than ten independent ones."""
    return (rho > _SLOW) & (length * (1 - rho) < _FEW_POINTS * (1 + rho))


def has_residuals(model: Model) -> bool:
    return model.n_parameters == 1 or model.residuals is not None


def residuals_of(fit: Fit) -> Residuals:
    seen, model, edges = fit.seen, fit.spec, fit.edges
    rows, length = sampled_rows(len(seen.y)).ravel(), seen.length
    segments = np.searchsorted(edges[1:], rows, side="right")
    y, weights = seen.weighed() if seen.is_weighted else (seen.y, None)
    if model.residuals:
        data = y[rows] if seen.x is None else np.column_stack([seen.x[rows], y[rows]])
        values = model.residuals(data.astype(float), fit.levels[segments], **fit.options)
    else:
        values = pearson_residuals(fit, y, weights, edges, rows)
    of_a_column = model.parameters_in(seen.n_columns) // seen.n_columns
    visible = None
    if weights is not None:
        own = weights[rows].reshape(len(rows), -1)
        own = np.broadcast_to(own[:, :1] if model.is_wide else own, values.shape)
        values = np.where(own > 0, values * np.sqrt(own), 0.0)
        visible = None if own.all() else own > 0
    return Residuals(
        values=values,
        rows=rows,
        segments=segments,
        freedom=length + 1 - (of_a_column + 1) * (len(edges) - 1),
        length=length,
        visible=visible,
        may_swing=model.has_lags,
    )


def pearson_residuals(
    fit: Fit, y: Array, weights: Array | None, edges: Array, rows: Array
) -> Array:
    """In the fit's one-parameter model, at these rows of y, if its segments had these edges.

    The weights bear only on the segments' means.
    """
    columns = y.reshape(len(y), -1).T
    values = np.empty((len(columns), len(rows)))
    edges, rows = np.array(edges, np.int64), np.array(rows, np.int64)  # for one compiled variant
    for j, column in enumerate(map(read_only, columns)):
        family = MODELS[fit.model].family(column, **fit.options_of_column(j))
        own = _EQUAL if weights is None else np.array(weights.reshape(len(y), -1)[:, j])
        kernel(_standardise, family, column)(family, column, own, edges, rows, values[j])
    return values.T


def _standardise(
    family: Family, y: Array, weights: Array, edges: Array, rows: Array, out: Array
) -> None:
    i = 0
    for k in range(len(edges) - 1):
        local, total, mass = centred(family, y[edges[k]]), 0.0, 0.0
        for t in range(edges[k], edges[k + 1]):
            weight = weights[t] if len(weights) else 1.0
            total, mass = total + weight * statistic(local, y[t]), mass + weight
        mean = total / mass if mass else 0.0
        spread = sqrt(max(variance(local, mean), 0.0))
        while i < len(rows) and rows[i] < edges[k + 1]:
            out[i] = (statistic(local, y[rows[i]]) - mean) / spread if spread else 0.0
            i += 1
