"""Independent columns of one one-parameter family, which share their change points."""

from math import inf
from typing import Any, NamedTuple

import numpy as np
from numba.core.cgutils import gep
from numba.extending import intrinsic, overload

from dustbench.kernels.compilation import Array, jit
from dustbench.kernels.lanes import WIDTH, in_lanes, load, spread, store
from dustbench.models.family import (
    Family,
    centred,
    conjugate,
    is_quadratic,
    mean,
    mean_bounds,
    natural,
    statistic,
    tilt,
    variance,
    with_fields,
)
from dustbench.models.joint import LENGTH, OWN, WEIGHT


class Columns(NamedTuple):
    """A segment's summary is the sum of each column's statistic."""

    prototype: Family
    fields: Array  # of each column's family, a row a column

    def n_rows(self) -> int:
        return len(self.fields)

    def n_statistics(self) -> int:
        return len(self.fields)

    def extend(self, y: Array, t: int, segments: Array, costs: Array, n: int) -> None:
        """It writes whole lanes."""
        point = y[t]
        for i in range(0, n, WIDTH):
            weights, sums = load(segments[WEIGHT], i), spread(0.0)
            for j in range(np.uint64(len(self.fields))):
                family, row = column(self, j), segments[OWN:][j]
                totals = load(row, i) + statistic(family, point[j])
                store(row, i, totals)
                sums = sums - in_lanes(conjugate, family, totals * weights)
            store(costs, i, sums * load(segments[LENGTH], i))

    def merge(self, piece: Array, segments: Array, costs: Array, n: int) -> None:
        for i in range(0, n, WIDTH):
            lengths = load(segments[LENGTH], i) + piece[LENGTH]
            weights, sums = spread(1.0) / lengths, spread(0.0)
            for j in range(np.uint64(len(self.fields))):
                totals = load(segments[OWN:][j], i) + piece[OWN:][j]
                store(segments[OWN:][j], i, totals)
                sums = sums - in_lanes(conjugate, column(self, j), totals * weights)
            store(segments[LENGTH], i, lengths)
            store(costs, i, sums * lengths)

    def halve(self, segments: Array) -> None:
        for row in range(OWN + len(self.fields)):
            segments[row, 0] /= 2

    def is_far(self, y: Array, t: int, limit: float) -> bool:
        for j in range(len(self.fields)):
            if is_far_from(column(self, j), y[t, j], 1.0, limit):
                return True
        return False

    def follow(self, y: Array, t: int, limit: float, segments: Array, q: Array, n: int) -> None:
        for j in range(len(self.fields)):
            if is_far_from(column(self, j), y[t, j], 1.0, limit):
                move_centre(self, j, y[t, j], segments[OWN + j], segments[LENGTH], q, n)

    def local_means(self, origins: Array, segments: Array, out: Array, n: int) -> None:
        for j in range(len(self.fields)):
            for i in range(n):  # a division, so that a mean on the boundary is exactly there
                out[j, i] = segments[OWN + j, i] / segments[LENGTH, i]

    def conjugates(self, sigma: Array, out: Array, n: int) -> None:
        out[:n] = 0.0
        for j in range(len(self.fields)):
            family = column(self, j)
            low, high = mean_bounds(family)
            for i in range(n):
                x = sigma[j, i]
                out[i] += conjugate(family, x) if (low <= x) & (x <= high) else inf

    def naturals(self, sigma: Array, out: Array, n: int) -> None:
        for j in range(len(self.fields)):
            family = column(self, j)
            for i in range(n):
                out[j, i] = natural(family, sigma[j, i])

    def means(self, theta: Array, n: int) -> None:
        for j in range(len(self.fields)):
            family = column(self, j)
            for i in range(n):
                theta[j, i] = mean(family, theta[j, i])

    def curvature(self, sigma: Array, out: Array) -> None:
        for j in range(len(self.fields)):
            out[j, j] = 1 / variance(column(self, j), sigma[j, 0])

    def best_steps(self, mean: Array, delta: Array, out: Array, spare: Array, n: int) -> None:
        """Newton's step from 0, which is the paper's Gaussian closed form; then a secant step."""
        slopes, curvatures, falls = spare[0], spare[1], spare[2]
        for i in range(n):
            slopes[i], curvatures[i], out[i] = -delta[len(self.fields), i], 0.0, 0.0
        for j in range(len(self.fields)):
            family = column(self, j)
            low, high = mean_bounds(family)
            for i in range(n):
                x, change = mean[j, i], delta[j, i]
                slopes[i] -= natural(family, x) * change if change else 0.0
                curvatures[i] += change * change / variance(family, x) if change else 0.0
                if not is_quadratic(family):  # 1 / x_max
                    out[i] = max(out[i], change / ((high if change > 0 else low) - x))
        for i in range(n):  # bent to stay inside the domain
            nearness = out[i]
            out[i] = slopes[i] / (curvatures[i] + max(slopes[i], 0.0) * nearness)
            curvatures[i], falls[i] = nearness, slopes[i] + delta[len(self.fields), i]
        if is_quadratic(self.prototype):
            return
        for j in range(len(self.fields)):
            family = column(self, j)
            for i in range(n):
                change = delta[j, i]
                falls[i] += natural(family, mean[j, i] + out[i] * change) * change if change else 0
        for i in range(n):
            secant = out[i] * slopes[i] / falls[i]
            out[i] = min(secant, (out[i] + 1 / curvatures[i]) / 2) if falls[i] > 0 else out[i]


@jit
def is_far_from(family: Family, y: float, weight: float, limit: float) -> bool:
    """Would y cost more than the limit at this centre, and move it?"""
    return weight * conjugate(family, statistic(family, y)) > limit and centred(family, y) != family


@jit
def move_centre(
    family: Any, j: int, y: float, totals: Array, lengths: Array, q: Array, n: int
) -> None:
    """Centre column j at y, and with it the n segments' sums and their Q."""
    old = column(family, j)
    new = centred(old, y)
    shift = statistic(old, y) - statistic(new, y)
    for i in range(n):
        if lengths[i] and shift:
            q[i] += tilt(old, new, shift, totals[i], lengths[i])
            totals[i] -= lengths[i] * shift
    for k in range(len(new)):
        family.fields[j, k] = new[k]


def stacked(families: list[Family]) -> Columns:
    return Columns(prototype=families[0], fields=np.array(families, float))


def column(family: Any, j: int) -> Family:
    return with_fields(family.prototype, family.fields[j].tolist())


@overload(column, jit_options={"forceinline": True, "_nrt": False}, strict=False)
def _column_compiled(family: Any, j: Any) -> Any:
    return lambda family, j: _like(family.prototype, family.fields[np.uint64(j)])


@intrinsic
def _like(context: Any, prototype: Any, fields: Any) -> Any:
    """A load for each field. numba's own `to_fixed_tuple` would loop, through memory."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(fields)(context, builder, args[1]).data
        values = [builder.load(gep(builder, data, k)) for k in range(len(prototype))]
        return context.make_tuple(builder, prototype, values)

    return prototype(prototype, fields), emit
