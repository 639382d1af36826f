"""A change in the slope and intercept of a line (the paper's appendix on quadratic costs).

The data has the columns x and y. The appendix's dual is the general decision function over
the mean statistics x, x², y, xy and y², with D* minus half the mean squared residual.
"""

from dataclasses import replace
from math import inf, sqrt
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from dustbench.kernels.compilation import Array, jit
from dustbench.models.declaring import model
from dustbench.models.gauss import SIGMA, GaussModel
from dustbench.models.joint import LENGTH, OWN, WEIGHT, merged_shares
from dustbench.models.model import TINY
from dustbench.models.noise import residual_noise_level

# Means are measured from the segment's first point. All of y's rows but that are in sigmas.
_FIRST_X, _FIRST_Y, _MEAN_X, _MEAN_Y, _VARIANCE_X, _SLOPE, _RESIDUAL = range(OWN, OWN + 7)
_LEAST_CURVATURE = 1e-30  # in sigmas squared; it keeps a guessed step finite


@jit
def _line(sigma: Array, i: int) -> tuple[float, float]:
    """The slope and the mean squared residual; -inf for the latter outside the domain."""
    x, xx, y, xy, yy = sigma[0, i], sigma[1, i], sigma[2, i], sigma[3, i], sigma[4, i]
    variance, covariance = xx - x * x, xy - x * y
    slope = covariance / variance if covariance else 0.0
    is_inside = (variance > 0) | ((variance == 0) & (covariance == 0))
    return slope, yy - y * y - slope * covariance if is_inside else -inf


class Regression(NamedTuple):
    scale: float  # 1 / sigma

    def n_rows(self) -> int:
        return 7

    def n_statistics(self) -> int:
        return 5

    def begin(self, y: Array, t: int, segments: Array, i: int) -> None:
        segments[_FIRST_X, i], segments[_FIRST_Y, i] = y[t, 0], y[t, 1]

    def extend(self, y: Array, t: int, segments: Array, costs: Array, n: int) -> None:
        """By recursive residuals: a steep line would cancel in a difference of moments."""
        new_x, new_y, s = y[t, 0], y[t, 1], segments
        for i in range(n):
            weight, old_variance = s[WEIGHT, i], s[_VARIANCE_X, i]
            dx = new_x - s[_FIRST_X, i] - s[_MEAN_X, i]
            dy = (new_y - s[_FIRST_Y, i]) * self.scale - s[_MEAN_Y, i]
            error, spread = dy - s[_SLOPE, i] * dx, old_variance + weight * dx * dx
            has_slope = spread > TINY  # else x has only repeated so far
            inverse = 1 / spread if has_slope else 0.0
            unexplained = old_variance * inverse if has_slope else 1.0
            s[_MEAN_X, i] += weight * dx
            s[_MEAN_Y, i] += weight * dy
            s[_VARIANCE_X, i] = spread - weight * spread
            s[_SLOPE, i] += weight * dx * inverse * error
            residual = s[_RESIDUAL, i] + weight * (unexplained * error) * error
            s[_RESIDUAL, i] = residual - weight * residual
            costs[i] = 0.5 * s[LENGTH, i] * s[_RESIDUAL, i]

    def merge(self, piece: Array, segments: Array, costs: Array, n: int) -> None:
        """Three slopes are pooled: the segment's, the piece's, and that between their means.

        The residual grows by their disagreements, which are squares, so nothing cancels.
        """
        length, first_x, first_y = piece[LENGTH], piece[_FIRST_X], piece[_FIRST_Y]
        mean_x, mean_y, variance_x = piece[_MEAN_X], piece[_MEAN_Y], piece[_VARIANCE_X]
        slope, residual, s = piece[_SLOPE], piece[_RESIDUAL], segments
        for i in range(n):
            old, new = merged_shares(s, i, length)
            s[_FIRST_X, i] = s[_FIRST_X, i] if old else first_x
            s[_FIRST_Y, i] = s[_FIRST_Y, i] if old else first_y
            dx = (first_x - s[_FIRST_X, i]) + (mean_x - s[_MEAN_X, i])
            dy = (first_y - s[_FIRST_Y, i]) * self.scale + (mean_y - s[_MEAN_Y, i])
            of_old, of_new, both = old * s[_VARIANCE_X, i], new * variance_x, old * new
            spread = of_old + of_new + both * dx * dx
            inverse = 1 / spread if spread > TINY else 0.0
            old_part, new_part = of_old * inverse if inverse else 1.0, of_new * inverse
            turn, old_miss, new_miss = slope - s[_SLOPE, i], dy - s[_SLOPE, i] * dx, dy - slope * dx
            misses = old_part * old_miss * old_miss + new_part * new_miss * new_miss
            growth = old_part * of_new * turn * turn + both * misses
            s[_MEAN_X, i] += new * dx
            s[_MEAN_Y, i] += new * dy
            s[_VARIANCE_X, i] = spread
            s[_SLOPE, i] += new_part * turn + both * dx * inverse * old_miss
            s[_RESIDUAL, i] = old * s[_RESIDUAL, i] + new * residual + growth
            costs[i] = 0.5 * s[LENGTH, i] * s[_RESIDUAL, i]

    def halve(self, segments: Array) -> None:
        segments[LENGTH, 0] /= 2

    def local_means(self, origins: Array, segments: Array, out: Array, n: int) -> None:
        """x is measured from the origin's mean, and y from its line."""
        o, s = origins, segments
        for i in range(n):
            x = (s[_FIRST_X, i] - o[_FIRST_X, i]) + (s[_MEAN_X, i] - o[_MEAN_X, i])
            y = (s[_FIRST_Y, i] - o[_FIRST_Y, i]) * self.scale + (s[_MEAN_Y, i] - o[_MEAN_Y, i])
            y -= o[_SLOPE, i] * x
            slope, variance = s[_SLOPE, i] - o[_SLOPE, i], s[_VARIANCE_X, i]
            out[0, i], out[1, i], out[2, i] = x, variance + x * x, y
            out[3, i] = slope * variance + x * y
            out[4, i] = s[_RESIDUAL, i] + slope * variance * slope + y * y

    def conjugates(self, sigma: Array, out: Array, n: int) -> None:
        for i in range(n):
            out[i] = -0.5 * _line(sigma, i)[1]

    def naturals(self, sigma: Array, out: Array, n: int) -> None:
        for i in range(n):
            slope = _line(sigma, i)[0]
            intercept = sigma[2, i] - slope * sigma[0, i]
            out[0, i], out[1, i] = -slope * intercept, -0.5 * slope * slope
            out[2, i], out[3, i], out[4, i] = intercept, slope, -0.5

    def curvature(self, sigma: Array, out: Array) -> None:
        """It has rank 2: D* bends only as the line's level and its slope move."""
        x, slope = sigma[0, 0], _line(sigma, 0)[0]
        intercept, variance = sigma[2, 0] - slope * x, sigma[1, 0] - x * x
        level = (-slope, 0.0, 1.0, 0.0, 0.0)
        tilt = (slope * x - intercept, -slope, -x, 1.0, 0.0)
        for i in range(len(out)):
            for j in range(len(out)):
                out[i, j] = level[i] * level[j] + tilt[i] * tilt[j] / variance

    def best_steps(self, mean: Array, delta: Array, out: Array, spare: Array, n: int) -> None:
        """The function has two poles, and its maximum solves a quartic.

        This is the maximum with both poles moved to the nearer, the appendix's μ_max.
        """
        for i in range(n):
            precision = 1 / mean[1, i] if mean[1, i] else 0.0
            growth, shift = delta[1, i] * precision, delta[0, i] ** 2 * precision
            inverse_pole = (sqrt(growth * growth + 4 * shift) - growth) / 2
            curvature = delta[2, i] ** 2 + delta[3, i] ** 2 * precision
            reach = (delta[4, i] - 2 * delta[5, i]) / max(curvature, _LEAST_CURVATURE)
            root = sqrt(1 + max(reach, 0.0) * inverse_pole)
            out[i] = reach / (root * (1 + root))

    def describe(self, segments: Array, out: Array) -> None:
        out[0] = slope = segments[_SLOPE, 0] / self.scale
        mean_y = segments[_FIRST_Y, 0] + segments[_MEAN_Y, 0] / self.scale
        out[1] = mean_y - slope * (segments[_FIRST_X, 0] + segments[_MEAN_X, 0])


@model("regression")
class RegressionModel:
    sigma = replace(SIGMA, default=residual_noise_level)
    support = GaussModel.support
    n_parameters, min_size, rank = 2, 3, 10
    takes_x = is_real = is_linear = has_weighted_updates = True

    def family(self, data: Array) -> Regression:
        return Regression(scale=1 / self.sigma)

    def parameters(self, fit: Array) -> dict[str, Array]:
        return {"slope": fit[:, 0], "intercept": fit[:, 1]}

    def residuals(self, data: Array, fit: Array) -> Array:
        """The same noise blurs the slope and the intercept."""
        errors = (data[:, 1] - fit[:, 0] * data[:, 0] - fit[:, 1]) / self.sigma
        return np.column_stack([errors, errors])

    def sample(self, rng: Generator, slope_and_intercept: Array) -> Array:
        slope, intercept = slope_and_intercept.T
        x = rng.normal(size=len(slope))
        return np.column_stack([x, rng.normal(slope * x + intercept, self.sigma)])
