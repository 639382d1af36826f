"""A change of scale: exponential waiting times, or the variance of centred Gaussian noise.

Both statistics, y and y², are gamma distributed. They are never centred: a quiet stretch
must keep its digits beside a loud one, and the logarithmic cost stays small anyway.
"""

from math import inf, log
from typing import NamedTuple

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.kernels.elementary import any_log
from dustbench.models.floor import default_floor
from dustbench.models.model import TINY, BadEntry, Model, Support


class Gamma(NamedTuple):
    shape: float  # 1 for y, 1/2 for y²
    floor: float

    def centred(self, y: float) -> "Gamma":
        return self

    def statistic(self, y: float) -> float:
        value = np.float64(y)
        return (value if self.shape == 1 else value * value) + self.floor

    def conjugate(self, x: float) -> float:
        return -self.shape * (any_log(x) + 1) if x > 0 else inf

    def natural(self, x: float) -> float:
        return -self.shape / x if x > 0 else -inf

    def log_partition(self, theta: float) -> float:
        return self.shape * log(-self.shape / theta) if theta < 0 else inf

    def mean(self, theta: float) -> float:
        return -self.shape / theta if theta < 0 else inf

    def variance(self, x: float) -> float:
        return x * x / self.shape

    def mean_bounds(self) -> tuple[float, float]:
        return 0.0, inf

    def natural_bound(self) -> float:
        return 0.0

    def loss(self, y: float) -> float:
        return 0.0

    def level(self, x: float) -> float:
        return x


def _check_zeros(y: Array, shape: float, floor: float) -> None:
    if floor == 0 and (zeros := np.abs(y) <= TINY**shape).any():
        raise BadEntry(
            "y",
            (int(zeros.argmax()),),
            "is zero, which has no finite cost with floor=0. "
            "Give a positive floor, or leave it out.",
        )


MODELS = [
    Model(
        "exponential",
        family=lambda y, floor: Gamma(shape=1.0, floor=floor),
        support=lambda floor: Support(low=0),
        parameters=lambda level, floor: {"rate": 1 / level},
        sample=lambda rng, rate, floor: rng.exponential(1 / rate),
        options={"floor": lambda y: default_floor(y, power=1)},
        check=lambda y, min_size, floor: _check_zeros(y, shape=1.0, floor=floor),
        rank=3,
    ),
    Model(
        "variance",
        family=lambda y, floor: Gamma(shape=0.5, floor=floor),
        support=lambda floor: Support(),
        parameters=lambda level, floor: {"variance": level, "sigma": np.sqrt(level)},
        sample=lambda rng, sigma, floor: rng.normal(0, sigma),
        options={"floor": lambda y: default_floor(y, power=2)},
        check=lambda y, min_size, floor: _check_zeros(y, shape=0.5, floor=floor),
        rank=8,
        is_real=True,
    ),
]
