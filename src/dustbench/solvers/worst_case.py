"""Series on which nothing can be pruned (the paper's appendix)."""

from math import log

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.models.family import Family

#: At the exact penalty all candidates tie at the end, and rounding would pick among them.
_HAIR = 1 - 1e-9


def gaussian_series(n: int, penalty: float, as_printed: bool = False) -> Array:
    """The printed factor √(β/n) is for the full squared error; our cost needs √(2β/n)."""
    t = np.arange(1.0, n + 1)
    shape = np.sqrt(n - 1) - np.sqrt(t * (n - t)) + np.sqrt((t - 1) * (n - t + 1))
    return np.sqrt((1 if as_printed else 2 * _HAIR) * penalty / n) * shape


def positive_series(family: Family, n: int, penalty: float, mean: float) -> Array:
    """Solve the equations E(t) for the running means, in a family on positive values."""
    from scipy.optimize import brentq  # slow to import

    def conjugate(y: float) -> float:
        return family.conjugate(family.statistic(y))

    def equation(x: float, t: int) -> float:
        split = t * conjugate(x) + (n - t) * conjugate((n * mean - t * x) / (n - t))
        return split - n * conjugate(mean) - _HAIR * penalty

    means = [
        brentq(equation, 1e-200, mean, args=(t,), xtol=1e-300, maxiter=999) for t in range(1, n)
    ]
    return np.diff(np.arange(n + 1) * np.array([0, *means, mean]))


def poisson_penalty(n: int, mean: float) -> float:
    """Just under the largest penalty that the construction allows; the paper omits the n."""
    return 0.995 * n * mean * log(n / (n - 1))
