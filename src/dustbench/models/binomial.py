"""A change in the probability of success, in one trial or several."""

from math import copysign, inf
from typing import NamedTuple

from dustbench.kernels.elementary import expm1, log, log1p
from dustbench.models.model import Model, Support
from dustbench.models.poisson import OFF_THE_EDGE, x_log_ratio


class Binomial(NamedTuple):
    centre: float
    trials: float

    def centred(self, y: float) -> "Binomial":
        centre = min(max(y, OFF_THE_EDGE), self.trials - OFF_THE_EDGE)
        return Binomial(centre=centre, trials=self.trials)

    def statistic(self, y: float) -> float:
        return y - self.centre

    def conjugate(self, x: float) -> float:
        return x_log_ratio(self.centre, x) + x_log_ratio(self.trials - self.centre, -x)

    def natural(self, x: float) -> float:
        failures = self.trials - self.centre
        if not -self.centre < x < failures:
            return copysign(inf, x)
        return log1p(x / self.centre) - log1p(-x / failures)

    # Successes and failures swap with the sign of θ, so that exp never overflows.
    def log_partition(self, theta: float) -> float:
        falling = self.centre if theta < 0 else self.trials - self.centre
        change = falling / self.trials * expm1(-abs(theta))
        return self.trials * log1p(change) + abs(theta) * falling

    def mean(self, theta: float) -> float:
        falling = self.centre if theta < 0 else self.trials - self.centre
        change = falling / self.trials * expm1(-abs(theta))
        return copysign((self.trials - falling) * change / (1 + change), theta)

    def variance(self, x: float) -> float:
        return (self.centre + x) * (self.trials - self.centre - x) / self.trials

    def mean_bounds(self) -> tuple[float, float]:
        return -self.centre, self.trials - self.centre

    def natural_bound(self) -> float:
        return inf

    def loss(self, y: float) -> float:
        p, q = self.centre / self.trials, (self.trials - self.centre) / self.trials
        return -y * log(p) - (self.trials - y) * log(q)

    def level(self, x: float) -> float:
        return self.centre + x


MODELS = [
    Model(
        "bernoulli",
        family=lambda y: Binomial(centre=OFF_THE_EDGE, trials=1.0),
        support=lambda: Support(low=0, high=1, whole=True),
        parameters=lambda level: {"p": level},
        sample=lambda rng, p: rng.binomial(1, p),
        rank=5,
    ),
    Model(
        "binomial",
        family=lambda y, trials: Binomial(centre=OFF_THE_EDGE, trials=float(trials)),
        support=lambda trials: Support(low=0, high=trials, whole=True),
        parameters=lambda level, trials: {"p": level / trials},
        sample=lambda rng, p, trials: rng.binomial(trials, p),
        options={"trials": None},
        rank=6,
    ),
]
