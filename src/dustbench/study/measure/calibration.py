"""Table 1's scale factors: the smallest penalty that finds no change, over the Gaussian's."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from dustbench.api.segment import segment
from dustbench.kernels.compilation import Array
from dustbench.study.intervals import bootstrap
from dustbench.study.plan.simulate import Simulation

_GAUSS = Simulation(model="gauss", values=[0], options={"sigma": 1})
#: The authors' package can divide a series by these, and its cost shrinks by as much.
_RESCALING: dict[str, Callable[[Array], float]] = {"poisson": np.mean, "binomial": np.max}


class Reading(NamedTuple):
    """The text leaves these open."""

    share: float  # of the series, that must show no change
    times_longer: int = 1
    rescaled: bool = False


READINGS = {
    "median": Reading(0.5),
    "most": Reading(0.95),
    "longer": Reading(0.95, times_longer=10),
    "rescaled": Reading(0.5, rescaled=True),
}


def quiet_penalty(y: Array, simulation: Simulation) -> float:
    """Raise the penalty to where the current answer ties with no change, until that wins.

    Any exact method gives the same, so the fastest serves.
    """

    def solve(penalty: float) -> tuple[float, int]:
        found = segment(y, simulation.model, penalty=penalty, **simulation.options)
        return found.cost - penalty * len(found.breakpoints), len(found.changepoints)

    unsplit, penalty = solve(4.0 * len(y) ** 2)[0], 0.0
    while True:
        cost, changes = solve(penalty + 1e-7)
        if not changes:
            return penalty
        penalty = max((unsplit - cost) / changes, penalty + 1e-7)


def calibrate(
    simulations: dict[str, Simulation], seed: int, length: int, repeats: int
) -> pd.DataFrame:
    """A row for each model and reading. The longer series have a third of the repeats."""

    @cache
    def penalties(name: str | None, times_longer: int) -> Array:
        """Beside each, what rescaling would divide it by."""
        simulation, n = _GAUSS if name is None else simulations[name], length * times_longer
        scale = _RESCALING.get(simulation.model, lambda y: _divisor(simulation))
        count = repeats if times_longer == 1 else -(-repeats // 3)
        series = (simulation.series(seed, n, n, repeat) for repeat in range(count))
        return np.array([(quiet_penalty(y, simulation), scale(y) or 1) for y in series])

    rows = []
    for name, simulation in simulations.items():
        for label, reading in READINGS.items():
            own, scales = penalties(name, reading.times_longer).T
            baseline, divisor = penalties(None, reading.times_longer)[:, 0], _divisor(simulation)
            ratio = partial(_ratio_of_quantiles, reading.share)
            factor = bootstrap(ratio, own / (scales if reading.rescaled else divisor), baseline)
            paper, undivided = simulation.penalty_scale / divisor, ratio(own, baseline)
            rows.append([name, label, paper, *factor, undivided, np.median(own), len(own)])
    columns = ["model", "reading", "paper", "factor", "ci_low", "ci_high"]
    return pd.DataFrame(
        rows, columns=[*columns, "factor_on_log_likelihood", "median_penalty", "repeats"]
    )


def _divisor(simulation: Simulation) -> float:
    """The paper divides two costs by their number of trials or successes."""
    return simulation.options.get("trials") or simulation.options.get("successes") or 1


def _ratio_of_quantiles(share: float, own: Array, baseline: Array) -> float:
    return float(np.quantile(own, share) / np.quantile(baseline, share))
