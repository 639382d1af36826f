"""A change in the mean and the variance of Gaussian noise. Its statistics are y and y²."""

from math import inf, sqrt
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from dustbench.kernels.compilation import Array, jit
from dustbench.kernels.elementary import log
from dustbench.models.declaring import model
from dustbench.models.floor import floor_option, meanvar_floor
from dustbench.models.joint import LENGTH, OWN, WEIGHT, merged_shares
from dustbench.models.model import BadEntry

# The mean is measured from the segment's first point, its anchor.
_ANCHOR, _MEAN, _VARIANCE = range(OWN, OWN + 3)
_LEAST_VARIANCE = 1e-305  # under the least floor, and above the floats that lose digits
_LEAST_MOVE = 1e-140  # its square, over any length, stays above the least variance


@jit
def _cost_per_point(variance: float) -> float:
    return 0.5 * (log(variance) + 1) if (variance > _LEAST_VARIANCE) & (variance < inf) else -inf


class MeanVar(NamedTuple):
    floor: float

    def n_rows(self) -> int:
        return 3

    def n_statistics(self) -> int:
        return 2

    def begin(self, y: Array, t: int, segments: Array, i: int) -> None:
        segments[_ANCHOR, i] = y[t]

    def extend(self, y: Array, t: int, segments: Array, costs: Array, n: int) -> None:
        """Welford's update."""
        value, weights, anchors = y[t], segments[WEIGHT], segments[_ANCHOR]
        means, variances = segments[_MEAN], segments[_VARIANCE]
        for i in range(n):
            deviation = value - anchors[i] - means[i]
            step = deviation * weights[i]
            means[i] += step
            variances[i] += (deviation * (deviation - step) - variances[i]) * weights[i]
        for i in range(n):
            costs[i] = segments[LENGTH, i] * _cost_per_point(variances[i] + self.floor)

    def merge(self, piece: Array, segments: Array, costs: Array, n: int) -> None:
        length, anchor, mean, variance = (
            piece[LENGTH],
            piece[_ANCHOR],
            piece[_MEAN],
            piece[_VARIANCE],
        )
        s = segments
        for i in range(n):
            old, new = merged_shares(s, i, length)
            s[_ANCHOR, i] = s[_ANCHOR, i] if old else anchor
            gap = (anchor - s[_ANCHOR, i]) + (mean - s[_MEAN, i])
            s[_MEAN, i] += new * gap
            s[_VARIANCE, i] = old * s[_VARIANCE, i] + new * (variance + old * gap * gap)
        for i in range(n):
            costs[i] = s[LENGTH, i] * _cost_per_point(s[_VARIANCE, i] + self.floor)

    def halve(self, segments: Array) -> None:
        segments[LENGTH, 0] /= 2

    def local_means(self, origins: Array, segments: Array, out: Array, n: int) -> None:
        for i in range(n):
            offset = segments[_ANCHOR, i] - origins[_ANCHOR, i]
            out[0, i] = offset + (segments[_MEAN, i] - origins[_MEAN, i])
        for i in range(n):
            out[1, i] = out[0, i] ** 2 + (segments[_VARIANCE, i] + self.floor)

    def conjugates(self, sigma: Array, out: Array, n: int) -> None:
        for i in range(n):
            out[i] = -_cost_per_point(sigma[1, i] - sigma[0, i] ** 2)

    def naturals(self, sigma: Array, out: Array, n: int) -> None:
        for i in range(n):
            precision = 1 / (sigma[1, i] - sigma[0, i] ** 2)
            out[0, i], out[1, i] = sigma[0, i] * precision, -0.5 * precision

    def means(self, theta: Array, n: int) -> None:
        for i in range(n):
            variance = -0.5 / theta[1, i]
            mean = theta[0, i] * variance
            theta[0, i], theta[1, i] = mean, mean * mean + variance

    def curvature(self, sigma: Array, out: Array) -> None:
        mean = sigma[0, 0]
        precision = 1 / (sigma[1, 0] - mean**2)
        out[0, 0] = precision + 2 * (mean * precision) ** 2
        out[0, 1] = out[1, 0] = -mean * precision**2
        out[1, 1] = 0.5 * precision**2

    def best_steps(self, mean: Array, delta: Array, out: Array, spare: Array, n: int) -> None:
        """The paper's x*, rearranged so that it holds at equal means and at ΔQ̄ = 0 too."""
        for i in range(n):
            precision, q = 1 / mean[1, i], delta[2, i]
            shift, growth = delta[0, i] ** 2 * precision, delta[1, i] * precision
            root = sqrt(shift * shift + q * q * (growth * growth + 4 * shift))
            out[i] = (growth - 2 * q) / max(shift + q * growth + root, 0.0)

    def describe(self, segments: Array, out: Array) -> None:
        out[0] = segments[_ANCHOR, 0] + segments[_MEAN, 0]
        out[1] = segments[_VARIANCE, 0] + self.floor


def _check_variances(y: Array, min_size: int, floor: float) -> None:
    if floor == 0 and len(y) >= min_size:
        moves = np.concatenate([[0], np.cumsum(np.abs(np.diff(y)) > _LEAST_MOVE)])
        flat = moves[min_size - 1 :] == moves[: len(y) - min_size + 1]
        if flat.any():
            raise BadEntry(
                "y",
                (int(flat.argmax()),),
                f"starts a segment of min_size={min_size} without variance, which has no "
                "finite cost with floor=0. Give a positive floor, or leave it out.",
            )


@model("meanvar")
class MeanVarModel:
    floor = floor_option(meanvar_floor)
    n_parameters, min_size, rank = 2, 2, 9
    is_real = is_linear = has_weighted_updates = True

    def family(self, y: Array) -> MeanVar:
        return MeanVar(floor=self.floor)

    def check(self, y: Array, min_size: int) -> None:
        _check_variances(y, min_size, self.floor)

    def parameters(self, fit: Array) -> dict[str, Array]:
        return {"mean": fit[:, 0], "variance": fit[:, 1], "sigma": np.sqrt(fit[:, 1])}

    def residuals(self, y: Array, fit: Array) -> Array:
        deviations = y - fit[:, 0]
        excess = (deviations**2 + self.floor) / fit[:, 1] - 1
        return np.column_stack([deviations / np.sqrt(fit[:, 1]), excess / sqrt(2)])

    def sample(self, rng: Generator, mean_and_sigma: Array) -> Array:
        return rng.normal(mean_and_sigma[:, 0], mean_and_sigma[:, 1])

    def signal(self, mean_and_sigma: Array) -> Array:
        return mean_and_sigma[:, 0]
