"""Pruning rules for one-parameter models: each says whether the index s can go.

A tie prunes. That is safe, as s then yields to an earlier index or to t, and both stay.
It keeps flat stretches and a penalty of 0 from taking quadratic time.
"""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

from dustbench.kernels.compilation import jit
from dustbench.models.family import (
    Family,
    conjugate,
    log_partition,
    mean,
    mean_bounds,
    natural,
    variance,
)

_MAX_ITERATIONS = 30
#: The climb gives up when a full step promises less than this share of what it lacks.
_HOPELESS = 1e-4


class Triple(NamedTuple):
    """The paper's quantities for testing s at time t under the constraint r < s.

    The lowest candidate has no constraint. It gets r = s, and means and slopes that
    make the decision function constant, so that every dual test is PELT's.

    >>> triple = Triple(
    ...     r=0, s=2, t=4, mean_rs=1.0, mean_st=0.0, q_rs=0.5, q_st=0.125, excess=-0.25, uniform=0.5
    ... )
    >>> triple.excess >= 0  # PELT's test keeps s
    False
    """

    r: int  #: The constraint.
    s: int  #: The index under test.
    t: int  #: The time.
    mean_rs: float  #: The mean statistic of (r, s].
    mean_st: float  #: That of (s, t].
    q_rs: float  #: (Q_s - Q_r) / (s - r).
    q_st: float  #: (Q_t - Q_s) / (t - s).
    excess: float  #: Q_s + c(s, t) - Q_t, which is (t - s) times the decision function at 0.
    uniform: float  #: A seeded draw from [0, 1).


Rule = Callable[[Family, Triple], bool]


@jit
def decision(family: Family, triple: Triple, x: float) -> float:
    """The decision function: s can go if it reaches 0 for some x in [0, x_max).

    >>> from dustbench.models.gauss import Gauss
    >>> triple = Triple(
    ...     r=0, s=2, t=4, mean_rs=1.0, mean_st=0.0, q_rs=0.5, q_st=0.125, excess=-0.25, uniform=0.5
    ... )
    >>> [decision(Gauss(centre=0.0, scale=1.0), triple, x) for x in (0.0, 0.25)]
    [-0.125, -0.0625]
    """
    sigma = triple.mean_st + x * (triple.mean_st - triple.mean_rs)
    return -conjugate(family, sigma) - (triple.q_st + x * (triple.q_st - triple.q_rs))


@jit
def x_max(family: Family, triple: Triple) -> float:
    """The end of the decision function's domain; it may be 0 or infinite.

    >>> from dustbench.models.gauss import Gauss
    >>> triple = Triple(
    ...     r=0, s=2, t=4, mean_rs=1.0, mean_st=0.0, q_rs=0.5, q_st=0.125, excess=-0.25, uniform=0.5
    ... )
    >>> x_max(Gauss(centre=0.0, scale=1.0), triple)
    inf
    """
    low, high = mean_bounds(family)
    delta = triple.mean_st - triple.mean_rs
    if delta == 0:
        return inf
    return max(((high if delta > 0 else low) - triple.mean_st) / delta, 0.0)


@jit
def never(family: Family, triple: Triple) -> bool:
    return False


@jit
def at_zero(family: Family, triple: Triple) -> bool:
    """PELT's test."""
    return triple.excess >= 0


@jit
def closed_form(family: Family, triple: Triple) -> bool:
    """The decision function at its maximum (Theorem "closed-form maximum")."""
    if triple.excess >= 0:
        return True
    delta_mean = triple.mean_st - triple.mean_rs
    delta_q = triple.q_st - triple.q_rs
    if delta_mean == 0:  # the function is linear
        return delta_q < 0
    theta = -delta_q / delta_mean
    critical_mean = mean(family, theta)
    is_inside = (critical_mean - triple.mean_st) * delta_mean > 0  # else the maximum is at 0
    # Where θ is past its domain the function grows without end, and A is infinite.
    is_below = log_partition(family, theta) - theta * triple.mean_st < triple.q_st
    return is_inside & (not is_below)  # `and` would be a branch, and a poorly predicted one


@jit
def random_point(family: Family, triple: Triple) -> bool:
    """The dual at a point drawn uniformly from its domain, [0, μ_max)."""
    end = x_max(family, triple)
    mu = triple.uniform * (end / (1 + end) if end < inf else 1.0)
    return decision(family, triple, mu / (1 - mu)) >= 0


@jit
def quasi_newton(family: Family, triple: Triple) -> bool:
    """Climb the decision function by secant steps, which are BFGS in one dimension."""
    if triple.excess >= 0:
        return True
    delta_mean = triple.mean_st - triple.mean_rs
    delta_q = triple.q_st - triple.q_rs
    if delta_mean == 0:
        return delta_q < 0
    x, slope = 0.0, -natural(family, triple.mean_st) * delta_mean - delta_q
    if not slope > 0:
        return False
    low, high = 0.0, x_max(family, triple)
    inverse_curvature = variance(family, triple.mean_st) / delta_mean**2
    for _ in range(_MAX_ITERATIONS):
        trial = x + inverse_curvature * slope
        if not low < trial < high:
            trial = (low + high) / 2 if high < inf else 2 * low + 1
        value = decision(family, triple, trial)
        if value >= 0:
            return True
        trial_slope = -natural(family, triple.mean_st + trial * delta_mean) * delta_mean - delta_q
        low, high = (trial, high) if trial_slope > 0 else (low, trial)
        inverse_curvature = (trial - x) / (slope - trial_slope)
        x, slope = trial, trial_slope
        # By concavity the tangent bounds what is left to gain.
        capped = value + slope * ((high if slope > 0 else low) - x) < 0
        if capped or inverse_curvature * slope**2 < -_HOPELESS * value:
            break
    return False
