"""Tell the growth of a method's time from its fixed cost: a fit of overhead + a·n^b.

The fit is by least squares on the logarithm of time, over all lengths and processes. Its interval
is the jackknife's, leaving out one process at a time. A mean of the processes' own fits would
keep their bias, however many they are.
"""

from math import nan
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtrit

from dustbench.kernels.compilation import Array
from dustbench.study.intervals import Estimate

COLUMNS = ["growth", "growth_low", "growth_high", "overhead"]
_FEWEST_LENGTHS = 4  # one more than the parameters
#: The lengths tell the two apart if the time rises by this factor, and b is this sure.
_LEAST_RISE, _LARGEST_ERROR = 2.0, 0.15
_UPPER_QUANTILE = 0.975
_STEEPEST = 6.0
_NO_OVERHEAD = 1e-6  # of the least time; the search only nears its bound
#: Where the searches start: shares of the least time that are overhead.
_FIRST_SHARES = (0.0, 0.5, 0.9)


class Growth(NamedTuple):
    exponent: Estimate
    overhead: float
    factor: float  # the a

    def share_of_overhead(self, length: float) -> float:
        return float(self.overhead / (self.overhead + self.factor * length**self.exponent.value))


def fit_growth(runs: pd.DataFrame) -> Growth | None:
    """From `length`, `seconds` and `process`. None if the lengths can't tell the two apart."""
    if runs["length"].nunique() < _FEWEST_LENGTHS:
        return None
    # In units of the longest length and the least time, all three parameters are of order 1.
    longest, least = runs["length"].max(), runs["seconds"].min()
    x = np.log(runs["length"].to_numpy(float) / longest)
    y = np.log(runs["seconds"].to_numpy(float) / least)
    processes = runs["process"].to_numpy()
    starts = (_start(x, y, share) for share in _FIRST_SHARES)
    fits = (_fit(x, y, start) for start in starts)
    best = min(fits, key=lambda fit: np.sum((_curve(fit, x) - y) ** 2))
    rise = np.exp(np.ptp(_curve(best, x)))
    error = _error_of_exponent(best, x, y, processes)
    if rise < _LEAST_RISE or not error <= _LARGEST_ERROR:
        return None
    overhead, log_factor, exponent = best
    # Where the overhead rests on its bound of 0, the jackknife takes it for known.
    half = np.maximum(_half_interval(best, x, y, processes), ndtri(_UPPER_QUANTILE) * error)
    return Growth(
        exponent=Estimate(value=exponent, low=exponent - half, high=exponent + half),
        overhead=overhead * least if overhead > _NO_OVERHEAD else 0.0,
        factor=least * np.exp(log_factor) / float(longest) ** exponent,
    )


def _curve(fit: Array, x: Array) -> Array:
    overhead, log_factor, exponent = fit
    return np.asarray(np.log(overhead + np.exp(log_factor + exponent * x)))


def _gradient(fit: Array, x: Array) -> Array:
    overhead, log_factor, exponent = fit
    growing = np.exp(log_factor + exponent * x)
    of_the_time = np.column_stack([np.ones_like(x), growing, growing * x])
    return np.asarray(of_the_time / (overhead + growing)[:, None])


def _start(x: Array, y: Array, overhead: float) -> Array:
    exponent, log_factor = np.polyfit(x, np.log(np.exp(y) - overhead), 1)
    return np.array([overhead, log_factor, np.clip(exponent, 0, _STEEPEST)])


def _fit(x: Array, y: Array, start: Array) -> Array:
    from scipy.optimize import least_squares  # slow to import, and few jobs fit

    found = least_squares(
        lambda fit: _curve(fit, x) - y,
        start,
        jac=lambda fit: _gradient(fit, x),
        bounds=([0, -np.inf, 0], [np.inf, np.inf, _STEEPEST]),
    )
    return np.asarray(found.x)


def _error_of_exponent(fit: Array, x: Array, y: Array, processes: Array) -> float:
    """From the scatter within processes."""
    gradient, residuals = _gradient(fit, x), pd.Series(_curve(fit, x) - y)
    within = residuals - residuals.groupby(processes).transform("mean")
    variance = np.sum(within**2) / max(len(x) - len(fit) - len(set(processes)) + 1, 1)
    others, own = gradient[:, :2], gradient[:, 2]
    unexplained = own - others @ np.linalg.lstsq(others, own)[0]
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(np.sqrt(variance / np.sum(unexplained**2)))


def _half_interval(fit: Array, x: Array, y: Array, processes: Array) -> float:
    """The jackknife's. With one process there is none."""
    rests = [processes != process for process in np.unique(processes)]
    if any(len(np.unique(x[rest])) < len(fit) for rest in rests):
        return nan
    exponents = [_fit(x[rest], y[rest], fit)[2] for rest in rests]
    df = len(rests) - 1
    return float(stdtrit(df, _UPPER_QUANTILE) * np.sqrt(df * np.var(exponents)))
