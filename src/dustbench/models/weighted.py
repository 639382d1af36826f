"""Families in which each value's log-likelihood has a weight.

Their data has one more axis: y[t, VALUES] is what the family would take without weights, and
y[t, WEIGHTS] has a weight for each of those. A segment's *mass* is the sum of its weights.
Without mass it costs nothing.
"""

from math import nan
from typing import Any, NamedTuple

import numpy as np

from dustbench.kernels.arrays import read_only
from dustbench.kernels.compilation import Array, jit
from dustbench.kernels.lanes import WIDTH, Lanes, in_lanes, load, spread, store, where_less
from dustbench.models.columns import Columns, column, is_far_from, move_centre, stacked
from dustbench.models.family import Family, centred, conjugate, statistic
from dustbench.models.joint import (
    LENGTH,
    OWN,
    WEIGHT,
    JointModelFamily,
    begin,
    describe,
    extend,
    halve,
    merge,
)
from dustbench.models.model import Kind, lacking

VALUES, WEIGHTS = range(2)


@jit
def _gains(family: Family, totals: Lanes, masses: Lanes) -> Lanes:
    return where_less(0.0, masses, masses * in_lanes(conjugate, family, totals / masses), 0.0)


class WeightedColumns(NamedTuple):
    """One column or more. A summary has each column's weighted sum, and then each one's mass."""

    prototype: Family
    fields: Array  # of each column's family, a row a column

    def n_rows(self) -> int:
        return 2 * len(self.fields)

    def n_statistics(self) -> int:
        return len(self.fields)

    def extend(self, y: Array, t: int, segments: Array, costs: Array, n: int) -> None:
        """It writes whole lanes."""
        values, weights = y[t, VALUES], y[t, WEIGHTS]
        sum_rows, mass_rows = segments[OWN:], segments[OWN + len(self.fields) :]
        for i in range(0, n, WIDTH):
            cost = spread(0.0)
            for j in range(np.uint64(len(self.fields))):
                family = column(self, j)
                totals = load(sum_rows[j], i) + weights[j] * statistic(family, values[j])
                masses = load(mass_rows[j], i) + weights[j]
                store(sum_rows[j], i, totals)
                store(mass_rows[j], i, masses)
                cost = cost - _gains(family, totals, masses)
            store(costs, i, cost)

    def merge(self, piece: Array, segments: Array, costs: Array, n: int) -> None:
        d = len(self.fields)
        for i in range(0, n, WIDTH):
            for row in range(len(piece)):
                store(segments[row], i, load(segments[row], i) + piece[row])
            cost = spread(0.0)
            for j in range(d):
                totals, masses = load(segments[OWN + j], i), load(segments[OWN + d + j], i)
                cost = cost - _gains(column(self, j), totals, masses)
            store(costs, i, cost)

    def halve(self, segments: Array) -> None:
        for row in range(OWN + 2 * len(self.fields)):
            segments[row, 0] /= 2

    def is_far(self, y: Array, t: int, limit: float) -> bool:
        for j in range(len(self.fields)):
            if is_far_from(column(self, j), y[t, VALUES, j], y[t, WEIGHTS, j], limit):
                return True
        return False

    def follow(self, y: Array, t: int, limit: float, segments: Array, q: Array, n: int) -> None:
        for j in range(len(self.fields)):
            if is_far_from(column(self, j), y[t, VALUES, j], y[t, WEIGHTS, j], limit):
                masses = segments[OWN + len(self.fields) + j]
                move_centre(self, j, y[t, VALUES, j], segments[OWN + j], masses, q, n)


class Weighted(NamedTuple):
    """A model with several parameters. It sees the mass as a segment's length, and the new
    point's share of that as the length's inverse, which turns its updates into weighted ones.
    """

    inner: JointModelFamily

    def n_rows(self) -> int:
        return OWN + self.inner.n_rows()

    def n_statistics(self) -> int:
        return self.inner.n_statistics()

    def extend(self, y: Array, t: int, segments: Array, costs: Array, n: int) -> None:
        values, own, weight = y[:, VALUES], segments[OWN:], y[t].flat[y[t].size - 1]
        masses, shares = own[LENGTH], own[WEIGHT]
        for i in range(n):
            if not masses[i]:
                begin(self.inner, values, t, own, i)
        for i in range(n):
            masses[i] += weight
            shares[i] = weight / masses[i] if weight else 0.0
        extend(self.inner, values, t, own, costs, n)

    def merge(self, piece: Array, segments: Array, costs: Array, n: int) -> None:
        for i in range(n):
            segments[LENGTH, i] += piece[LENGTH]
        merge(self.inner, piece[OWN:], segments[OWN:], costs, n)

    def halve(self, segments: Array) -> None:
        segments[LENGTH, 0] /= 2
        halve(self.inner, segments[OWN:])

    def describe(self, segments: Array, out: Array) -> None:
        describe(self.inner, segments[OWN:], out)
        if not segments[OWN + LENGTH, 0]:
            out[:] = nan


def weighted(family: Any, data: Array, weights: Array) -> tuple[WeightedColumns | Weighted, Array]:
    """The family and its data. `weights` has one for each value of that, or one for each row."""
    kind: type = type(family)
    if not lacking(kind, Kind.SINGLE):
        family, data = stacked([centred(family, float(data[0]))]), data[:, None]
    both = np.empty((len(data), 2, *data.shape[1:]))
    both[:, VALUES] = data
    both[:, WEIGHTS] = weights if weights.ndim == data.ndim else weights[:, None]
    wrapped = WeightedColumns(*family) if isinstance(family, Columns) else Weighted(inner=family)
    return wrapped, read_only(both)
