"""What a fit leaves unexplained: Pearson's residuals, their variance and their correlation."""

from dataclasses import dataclass
from functools import cached_property
from math import sqrt

import numpy as np

from dustbench.kernels.compilation import Array, kernel
from dustbench.models import MODELS
from dustbench.models.family import Family, centred, statistic, variance
from dustbench.models.noise import sampled_rows
from dustbench.segmentation.fit import Fit

_ROUNDING = 1e-12  # a smaller sum of squares is no noise


@dataclass(frozen=True)
class Residuals:
    """Of a sample of a long series. A column has variance 1 where the model holds."""

    values: Array  # a column for each parameter
    rows: Array
    segments: Array  # of each row
    #: The series' length, less one for each fitted level and change.
    freedom: int
    length: int

    def variance(self) -> Array:
        return np.mean(self.values**2, axis=0) * self.length / max(self.freedom, 1)

    def correlation(self) -> Array:
        return np.clip(self._lag_one, 0, 1 - 1 / self.length)

    def are_white(self) -> bool:
        """Beyond doubt: a correlation of 0.1 would show, and none does."""
        levels = len(np.unique(self.segments))
        bias, chance = levels / max(len(self.rows) - levels, 1), 2 / sqrt(len(self.rows))
        return bool(self._lag_one.max() + bias < chance <= 0.1)

    @cached_property
    def _lag_one(self) -> Array:
        """Burg's estimator, from the neighbours that share a segment."""
        pairs = np.flatnonzero((np.diff(self.rows) == 1) & (np.diff(self.segments) == 0))
        before, after = self.values[pairs], self.values[pairs + 1]
        products, squares = (before * after).sum(0), (before**2 + after**2).sum(0) / 2
        return products / np.maximum(squares, _ROUNDING)

    def short_run_variance(self) -> Array:
        """That between neighbours, which a missed change barely touches."""
        return self.variance() * (1 - self.correlation())

    def long_run_variance(self) -> Array:
        """Of AR(1) noise: a mean of m points has this variance over m."""
        rho = self.correlation()
        return self.variance() * (1 + rho) / (1 - rho)


def has_residuals(model: str) -> bool:
    return MODELS[model].n_parameters == 1 or MODELS[model].residuals is not None


def residuals_of(fit: Fit) -> Residuals:
    (y, x, _), model, edges = fit.seen, MODELS[fit.model], fit.edges()
    rows = sampled_rows(len(y)).ravel()
    segments = np.searchsorted(edges[1:], rows, side="right")
    if model.residuals:
        data = y[rows] if x is None else np.column_stack([x[rows], y[rows]])
        values = model.residuals(data.astype(float), fit.levels[segments], **fit.options)
    else:
        values = pearson_residuals(fit, y, edges, rows)
    freedom = len(y) + 1 - (model.n_parameters + 1) * (len(edges) - 1)
    return Residuals(values=values, rows=rows, segments=segments, freedom=freedom, length=len(y))


def pearson_residuals(fit: Fit, y: Array, edges: Array, rows: Array) -> Array:
    """In the fit's one-parameter model, at these rows of y, if its segments had these edges."""
    columns = y.reshape(len(y), -1).T
    values = np.empty((len(columns), len(rows)))
    for j, column in enumerate(columns):
        family = MODELS[fit.model].family(column, **fit.options_of_column(j))
        kernel(_standardise, family, column)(family, column, edges, rows, values[j])
    return values.T


def _standardise(family: Family, y: Array, edges: Array, rows: Array, out: Array) -> None:
    i = 0
    for k in range(len(edges) - 1):
        local, total = centred(family, y[edges[k]]), 0.0
        for t in range(edges[k], edges[k + 1]):
            total += statistic(local, y[t])
        mean = total / (edges[k + 1] - edges[k])
        spread = sqrt(max(variance(local, mean), 0.0))
        while i < len(rows) and rows[i] < edges[k + 1]:
            out[i] = (statistic(local, y[rows[i]]) - mean) / spread if spread else 0.0
            i += 1
