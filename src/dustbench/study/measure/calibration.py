"""Table 1's scale factors: the smallest penalty that finds no change, over the Gaussian's."""

import numpy as np
import pandas as pd

from dustbench.api.segment import segment
from dustbench.kernels.compilation import Array
from dustbench.study.intervals import bootstrap
from dustbench.study.plan.simulate import Simulation

_GAUSS = Simulation("gauss", [0], {"sigma": 1})


def quiet_penalty(y: Array, simulation: Simulation) -> float:
    """Raise the penalty to where the current answer ties with no change, until that wins."""

    def solve(penalty: float) -> tuple[float, int]:
        found = segment(y, simulation.model, penalty=penalty, method="dust", **simulation.options)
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
    def penalties(simulation: Simulation) -> Array:
        series = (simulation.series(seed, length, length, repeat) for repeat in range(repeats))
        return np.array([quiet_penalty(y, simulation) for y in series])

    baseline, rows = penalties(_GAUSS), []
    for name, simulation in simulations.items():
        own = penalties(simulation)
        factor = np.array(bootstrap(lambda a, b: np.median(a) / np.median(b), own, baseline))
        # The paper divides these two costs by their number of trials or successes.
        divisor = simulation.options.get("trials") or simulation.options.get("successes") or 1
        paper = simulation.penalty_scale / divisor
        rows.append([name, paper, *(factor / divisor), factor[0], np.median(own), repeats])
    columns = ["model", "paper", "factor", "ci_low", "ci_high", "factor_on_log_likelihood"]
    return pd.DataFrame(rows, columns=[*columns, "median_penalty", "repeats"])
