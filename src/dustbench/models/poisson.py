"""A change in the rate of Poisson counts."""

from math import inf
from typing import NamedTuple

from dustbench.kernels.compilation import jit
from dustbench.kernels.elementary import expm1, log, log1p
from dustbench.models.model import MAX_COUNT, Model, Support

#: How far a centre stays from the end of a count's range, where its logarithm is infinite.
OFF_THE_EDGE = 0.5


@jit
def x_log_ratio(centre: float, x: float) -> float:
    """m log(m / centre) at m = centre + x: accurate for small x, and 0 at m = 0."""
    return (centre + x) * log1p(x / centre) if x > -centre else 0.0


class Poisson(NamedTuple):
    centre: float

    def centred(self, y: float) -> "Poisson":
        return Poisson(centre=max(y, OFF_THE_EDGE))

    def statistic(self, y: float) -> float:
        return y - self.centre

    def conjugate(self, x: float) -> float:
        return x_log_ratio(self.centre, x) - x

    def natural(self, x: float) -> float:
        return log1p(x / self.centre) if x > -self.centre else -inf

    def log_partition(self, theta: float) -> float:
        return self.centre * (expm1(theta) - theta)

    def mean(self, theta: float) -> float:
        return self.centre * expm1(theta)

    def variance(self, x: float) -> float:
        return self.centre + x

    def mean_bounds(self) -> tuple[float, float]:
        return -self.centre, inf

    def natural_bound(self) -> float:
        return inf

    def loss(self, y: float) -> float:
        return self.centre - y * log(self.centre)

    def level(self, x: float) -> float:
        return self.centre + x


MODELS = [
    Model(
        "poisson",
        family=lambda y: Poisson(centre=1.0),
        support=lambda: Support(low=0, high=MAX_COUNT, whole=True),
        parameters=lambda level: {"rate": level},
        sample=lambda rng, rate: rng.poisson(rate),
        rank=2,
        takes_exposure=True,
    )
]
