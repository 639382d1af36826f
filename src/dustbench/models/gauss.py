"""A change in the mean of Gaussian noise of known level."""

from math import inf
from typing import NamedTuple

from dustbench.models.family import statistic
from dustbench.models.model import MAX_MAGNITUDE, Model, Support
from dustbench.models.noise import noise_level


class Gauss(NamedTuple):
    centre: float
    scale: float  # 1 / sigma

    def centred(self, y: float) -> "Gauss":
        return Gauss(centre=float(y), scale=self.scale)

    def statistic(self, y: float) -> float:
        return (y - self.centre) * self.scale

    def conjugate(self, x: float) -> float:
        return 0.5 * x * x

    def natural(self, x: float) -> float:
        return x

    def log_partition(self, theta: float) -> float:
        return 0.5 * theta * theta

    def mean(self, theta: float) -> float:
        return theta

    def variance(self, x: float) -> float:
        return 1.0

    def mean_bounds(self) -> tuple[float, float]:
        return -inf, inf

    def natural_bound(self) -> float:
        return inf

    def loss(self, y: float) -> float:
        return 0.5 * statistic(self, y) ** 2

    def level(self, x: float) -> float:
        return self.centre + x / self.scale

    def is_quadratic(self) -> bool:
        return True


def standardised_support(sigma: float) -> Support:
    limit = MAX_MAGNITUDE * min(sigma, 1.0)
    return Support(low=-limit, high=limit)


MODELS = [
    Model(
        "gauss",
        family=lambda y, sigma: Gauss(centre=0.0, scale=1 / sigma),
        support=standardised_support,
        parameters=lambda level, sigma: {"mean": level},
        sample=lambda rng, mean, sigma: rng.normal(mean, sigma),
        options={"sigma": noise_level},
        rank=1,
        is_real=True,
    )
]
