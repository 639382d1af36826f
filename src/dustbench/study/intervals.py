"""Estimates with 95 % intervals."""

from collections.abc import Callable, Sequence
from math import nan
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import bdtr, ndtri, stdtrit

from dustbench.kernels.compilation import Array

#: With fewer rows, the percentile interval covers far less than it says.
FEWEST_TO_RESAMPLE = 10
_RESAMPLES = 1000


class Estimate(NamedTuple):
    value: float
    low: float = nan
    high: float = nan


def certain(value: float) -> Estimate:
    return Estimate(value=value, low=value, high=value)


def mean(values: Any, risk: float = 0.05) -> Estimate:
    """Student's interval."""
    values = np.asarray(values, float)
    if len(values) < 2:
        return Estimate(float(values.mean()))
    half = stdtrit(len(values) - 1, 1 - risk / 2) * values.std(ddof=1) / np.sqrt(len(values))
    return Estimate(value=values.mean(), low=values.mean() - half, high=values.mean() + half)


def mean_within(values: Any, bounds: Sequence[float]) -> Estimate:
    """Of what can't leave these bounds. For a share of runs, it has Wilson's interval."""
    values = np.asarray(values, float)
    values = values[~np.isnan(values)]
    if not len(values):
        return Estimate(nan)
    found, runs = mean(values), len(values)
    if tuple(bounds) == (0, 1) and np.isin(values, bounds).all():
        z, share = ndtri(0.975), found.value
        centre = share + z**2 / (2 * runs)
        half = z * np.sqrt(share * (1 - share) / runs + z**2 / (4 * runs**2))
        low, high = ((centre + side * half) / (1 + z**2 / runs) for side in (-1, 1))
        found = Estimate(value=share, low=min(low, share), high=max(high, share))
    return Estimate(found.value, *np.clip(found[1:], bounds[0], bounds[1]))


def geometric_mean(values: Any) -> Estimate:
    return Estimate(*np.exp(mean(np.log(np.asarray(values, float)))))


def median(values: Any, risk: float = 0.05) -> Estimate:
    """Between two of the sorted values, by the sign test. It needs six."""
    values = np.sort(np.asarray(values, float))
    count, middle = len(values), float(values[len(values) // 2])
    outside = int(np.sum(bdtr(np.arange(count), count, 0.5) <= risk / 2))
    if not outside:
        return Estimate(middle)
    return Estimate(value=middle, low=values[outside - 1], high=values[count - outside])


def across_processes(rows: pd.DataFrame, column: str, risk: float = 0.05) -> Estimate:
    """The geometric mean of times or their ratios. A process's runs count as one, as they share
    its memory layout and its spell of the machine."""
    logs = np.log(rows[column].astype(float)).groupby(rows["process"]).mean()
    return Estimate(*np.exp(mean(logs, risk)))


def extreme(pick: Callable[..., Any], groups: Sequence[pd.DataFrame], column: str) -> Estimate:
    """`np.min` or `np.max` of `across_processes` over the groups.

    Any one group could pull an end of the interval its way, hence Bonferroni's correction there.
    """
    value, low, high = pick([across_processes(rows, column) for rows in groups], axis=0)
    wary = pick([across_processes(rows, column, 0.05 / len(groups)) for rows in groups], axis=0)
    return (
        Estimate(value=value, low=wary[1], high=high)
        if pick is np.max
        else Estimate(value=value, low=low, high=wary[2])
    )


def bootstrap(statistic: Callable[..., float], *samples: Array) -> Estimate:
    """The percentile interval, resampling each sample's rows."""
    value = float(statistic(*samples))
    if min(map(len, samples)) < FEWEST_TO_RESAMPLE:
        return Estimate(value)
    rng = np.random.default_rng(0)
    draws = [
        statistic(*(sample[rng.integers(len(sample), size=len(sample))] for sample in samples))
        for _ in range(_RESAMPLES)
    ]
    low, high = np.quantile(draws, [0.025, 0.975], method="inverted_cdf")
    return Estimate(value=value, low=float(low), high=float(high))
