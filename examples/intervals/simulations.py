"""Simulations for the study of intervals. A jump of 1 is found in about half of the runs."""

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter

import dustbench

Drawn = tuple[np.ndarray, list[int]]
WARM_UP = 100  # points, in which the noise forgets that it began at 0


@dustbench.simulation("step-in-slow-noise")
def step_in_slow_noise(rng: Generator, n: int, jump: float = 1.0, rho: float = 0.0) -> Drawn:
    """The noise's long-run sigma is 1, so a step is about as hard to find at any rho and n."""
    noise = lfilter([1 - rho], [1, -rho], rng.normal(size=WARM_UP + n))[WARM_UP:]
    return 10 / np.sqrt(n) * jump * (np.arange(n) >= n // 2) + noise, [n // 2, n]


@dustbench.simulation("counts-at-a-wandering-rate", model="poisson")
def counts_at_a_wandering_rate(
    rng: Generator, n: int, jump: float = 1.0, rho: float = 0.0
) -> Drawn:
    """That series is in the rate's logarithm."""
    level, ends = step_in_slow_noise(rng, n, jump, rho)
    return rng.poisson(np.exp(2 + level / 2)), ends


@dustbench.simulation("turning-correlation", model="meanvar")
def turning_correlation(rng: Generator, n: int, dimension: int, jump: float = 1.0) -> Drawn:
    """That of the first two columns changes its sign."""
    y, correlation = rng.normal(size=(n, dimension)), np.where(np.arange(n) < n // 2, 0.2, -0.2)
    correlation *= jump
    y[:, 1] = correlation * y[:, 0] + np.sqrt(1 - correlation**2) * y[:, 1]
    return y, [n // 2, n]
