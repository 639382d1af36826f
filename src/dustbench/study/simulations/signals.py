"""Fixed signals: the five of Fryzlewicz (2014, Appendix B), and the paper's worst case.

docs/simulations.md names the source of the figures.
"""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from dustbench.kernels.compilation import Array
from dustbench.rivals.recipes import simulation
from dustbench.solvers.worst_case import gaussian_series


def _add_signal(name: str, sigma: float, means: Sequence[float], ends: Sequence[int]) -> None:
    @simulation(name, options={"sigma": sigma}, length=ends[-1])
    def stretched(rng: Generator, n: int) -> tuple[Array, Array, Array]:
        """In a much shorter series, a segment may get no point."""
        sizes = np.diff(np.round(np.array([0, *ends]) * n / ends[-1]).astype(int))
        mean = np.repeat(means, sizes)
        return rng.normal(mean, sigma), np.append(np.flatnonzero(np.diff(mean)) + 1, n), mean


_add_signal(
    "blocks",
    sigma=10,
    means=[0, 14.64, -3.66, 7.32, -7.32, 10.98, -4.39, 3.29, 19.03, 7.68, 15.37, 0],
    ends=[204, 266, 307, 471, 511, 819, 901, 1331, 1556, 1597, 1658, 2048],
)
_add_signal(
    "fms",
    sigma=0.3,
    means=[-0.18, 0.08, 1.07, -0.53, 0.16, -0.69, -0.16],
    ends=[138, 225, 242, 299, 308, 332, 497],
)
_add_signal(
    "mix",
    sigma=4,
    means=[7, -7, 6, -6, 5, -5, 4, -4, 3, -3, 2, -2, 1, -1],
    ends=[10, 20, 40, 60, 90, 120, 160, 200, 250, 300, 360, 420, 490, 560],
)
_add_signal("teeth10", sigma=0.4, means=[0, 1] * 7, ends=range(10, 141, 10))
_add_signal("stairs10", sigma=0.3, means=range(1, 16), ends=range(10, 151, 10))


@simulation("no-pruning", options={"sigma": 1})
def no_pruning(rng: Generator, n: int, penalty: float) -> tuple[Array, list[int]]:
    """Only its level is random. That changes no cost, and no method has seen the series before."""
    return gaussian_series(n, penalty) + rng.normal(), [n]
