"""Series that the Gaussian model, with σ = 1, doesn't describe."""

from typing import Any

import numpy as np
from numpy.random import Generator

from dustbench.api.validation import number
from dustbench.kernels.compilation import Array
from dustbench.rivals.recipes import simulation
from dustbench.study.simulations.alternating import steps

Made = tuple[Array, Any, Array]  # y, its segments' ends and its signal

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
) -> Made:
    """Student's t at scale 1, whose variance is df / (df − 2)."""
    mean, ends = steps(rng, breakpoints, _MEANS, jump=jump, spacing=spacing)
    return mean + rng.standard_t(df, size=n), ends, mean


@simulation("ar1", options=_SIGMA)
def ar1(
    rng: Generator,
    n: int,
    breakpoints: Array,
    jump: float = 1,
    spacing: str = "even",
    rho: float = 0.5,
) -> Made:
    mean, ends = steps(rng, breakpoints, _MEANS, jump=jump, spacing=spacing)
    return mean + ar1_noise(rng, n, rho), ends, mean


@simulation("correlated")
def correlated(
    rng: Generator,
    n: int,
    breakpoints: Array,
    jump: float = 1.2,
    rho: float = 0.5,
    share: float = 0,
    size: float = 10,
) -> Made:
    """AR(1) noise whose long-run σ is 1, so that a jump is as hard to find at any `rho`."""
    mean, ends = steps(rng, breakpoints, _MEANS, jump=jump, spacing="even")
    y = mean + ar1_noise(rng, n, rho) * np.sqrt((1 - rho) / (1 + rho))
    return _with_spikes(rng, y, share, size), ends, mean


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
) -> Made:
    mean, ends = steps(rng, breakpoints, _MEANS, jump=jump, spacing=spacing)
    return _with_spikes(rng, mean + rng.normal(size=n), share, size), ends, mean


def _with_spikes(rng: Generator, y: Array, share: float, size: float) -> Array:
    """That share of the points is moved up or down by `size`."""
    moved = np.flatnonzero(rng.random(len(y)) < number("share", share, 0, 1))
    y[moved] += rng.choice([-size, size], size=len(moved))
    return y


@simulation("trend", options=_SIGMA)
def trend(rng: Generator, n: int, rise: float = 1, noise: float = 1) -> Made:
    """A line that rises by so much over the whole series, whatever its length."""
    mean = np.linspace(0, rise, n)
    return mean + rng.normal(scale=noise, size=n), [n], mean


@simulation("random-walk", options=_SIGMA)
def random_walk(rng: Generator, n: int, step: float = 0.1, noise: float = 1) -> Made:
    mean = np.cumsum(rng.normal(scale=step, size=n))
    return mean + rng.normal(scale=noise, size=n), [n], mean


@simulation("wave", options=_SIGMA)
def wave(rng: Generator, n: int, cycles: float = 3, height: float = 1, noise: float = 1) -> Made:
    """So many cycles of a sine over the whole series, whatever its length."""
    mean = height * np.sin(2 * np.pi * cycles * np.arange(n) / n)
    return mean + rng.normal(scale=noise, size=n), [n], mean


@simulation("running-total", options=_SIGMA)
def running_total(rng: Generator, n: int, rate: float = 3) -> Made:
    """Of Poisson counts."""
    return np.cumsum(rng.poisson(rate, n), dtype=float), [n], rate * np.arange(1.0, n + 1)
