"""Series that the Gaussian model, with σ = 1, doesn't describe."""

import numpy as np
from numpy.random import Generator

from dustbench.api.validation import number
from dustbench.kernels.compilation import Array
from dustbench.rivals.recipes import simulation
from dustbench.study.simulations.alternating import steps

_MEANS = [0, 1]  # those of the paper's Gaussian series
_SIGMA = {"sigma": 1}


@simulation("student", options=_SIGMA)
def student(
    rng: Generator,
    n: int,
    breakpoints: Array,
    jump: float = 1,
    spacing: str = "even",
    df: float = 3,
) -> tuple[Array, Array]:
    """Student's t at scale 1, whose variance is df / (df − 2)."""
    mean, ends = steps(rng, breakpoints, _MEANS, jump=jump, spacing=spacing)
    return mean + rng.standard_t(df, size=n), ends


@simulation("ar1", options=_SIGMA)
def ar1(
    rng: Generator,
    n: int,
    breakpoints: Array,
    jump: float = 1,
    spacing: str = "even",
    rho: float = 0.5,
) -> tuple[Array, Array]:
    mean, ends = steps(rng, breakpoints, _MEANS, jump=jump, spacing=spacing)
    return mean + ar1_noise(rng, n, rho), ends


def ar1_noise(rng: Generator, n: int, rho: float) -> Array:
    """Of variance 1 from its first point on, with the correlation `rho` between neighbours."""
    from scipy.signal import lfilter  # slow to import

    number("rho", rho, -1, 1)
    noise = rng.normal(size=n)
    noise[1:] *= np.sqrt(1 - rho**2)
    return lfilter([1], [1, -rho], noise)


@simulation("outliers", options=_SIGMA)
def outliers(
    rng: Generator,
    n: int,
    breakpoints: Array,
    jump: float = 1,
    spacing: str = "even",
    share: float = 0.01,
    size: float = 10,
) -> tuple[Array, Array]:
    """That share of the points is moved up or down by `size`."""
    number("share", share, 0, 1)
    mean, ends = steps(rng, breakpoints, _MEANS, jump=jump, spacing=spacing)
    y = mean + rng.normal(size=n)
    moved = np.flatnonzero(rng.random(n) < share)
    y[moved] += rng.choice([-size, size], size=len(moved))
    return y, ends


@simulation("trend", options=_SIGMA)
def trend(rng: Generator, n: int, rise: float = 1, noise: float = 1) -> tuple[Array, list[int]]:
    """A line that rises by so much over the whole series, whatever its length."""
    return np.linspace(0, rise, n) + rng.normal(scale=noise, size=n), [n]


@simulation("random-walk", options=_SIGMA)
def random_walk(
    rng: Generator, n: int, step: float = 0.1, noise: float = 1
) -> tuple[Array, list[int]]:
    return np.cumsum(rng.normal(scale=step, size=n)) + rng.normal(scale=noise, size=n), [n]


@simulation("wave", options=_SIGMA)
def wave(
    rng: Generator, n: int, cycles: float = 3, height: float = 1, noise: float = 1
) -> tuple[Array, list[int]]:
    """So many cycles of a sine over the whole series, whatever its length."""
    mean = height * np.sin(2 * np.pi * cycles * np.arange(n) / n)
    return mean + rng.normal(scale=noise, size=n), [n]


@simulation("running-total", options=_SIGMA)
def running_total(rng: Generator, n: int, rate: float = 3) -> tuple[Array, list[int]]:
    """Of Poisson counts."""
    return np.cumsum(rng.poisson(rate, n), dtype=float), [n]
