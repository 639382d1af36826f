"""A change in the scale of Rayleigh amplitudes."""

from math import inf, log
from typing import NamedTuple

import numpy as np
from dustbench.compilation import Array

from dustbench.models.model import Model, Support


class Rayleigh(NamedTuple):
    centre: float = 0.0  # unused: a family needs at least one field

    def centred(self, y: float) -> "Rayleigh":
        return self

    def statistic(self, y: float) -> float:
        return np.float64(y) ** 2

    def conjugate(self, x: float) -> float:
        return -log(x) - 1 if x > 0 else inf

    def natural(self, x: float) -> float:
        return -1 / x if x > 0 else -inf

    def log_partition(self, theta: float) -> float:
        return -log(-theta) if theta < 0 else inf

    def mean(self, theta: float) -> float:
        return -1 / theta if theta < 0 else inf

    def variance(self, x: float) -> float:
        return x * x

    def mean_bounds(self) -> tuple[float, float]:
        return 0.0, inf

    def natural_bound(self) -> float:
        return 0.0

    def loss(self, y: float) -> float:
        return 0.0

    def level(self, x: float) -> float:
        return x


def _textbook_costs(y: Array) -> Array:
    sizes = np.arange(1, len(y) + 1)
    return sizes * (np.log(np.cumsum(y**2) / sizes) + 1)


MODELS = [
    Model(
        "rayleigh",
        family=lambda y: Rayleigh(),
        support=lambda: Support(low=1e-100),
        parameters=lambda level: {"scale": np.sqrt(level / 2)},
        sample=lambda rng, scale: rng.rayleigh(scale),
        textbook_costs=_textbook_costs,
    )
]
