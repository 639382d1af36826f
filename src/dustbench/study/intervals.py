"""Estimates with 95 % intervals."""

from collections.abc import Callable
from math import nan
from typing import Any, NamedTuple

import numpy as np
from scipy.special import stdtrit

from dustbench.kernels.compilation import Array

_RESAMPLES = 1000


class Estimate(NamedTuple):
    value: float
    low: float = nan
    high: float = nan


def certain(value: float) -> Estimate:
    return Estimate(value, value, value)


def mean(values: Any) -> Estimate:
    """Student's interval."""
    values = np.asarray(values, float)
    if len(values) < 2:
        return Estimate(float(values.mean()))
    half = stdtrit(len(values) - 1, 0.975) * values.std(ddof=1) / np.sqrt(len(values))
    return Estimate(values.mean(), values.mean() - half, values.mean() + half)


def geometric_mean(values: Any) -> Estimate:
    return Estimate(*np.exp(mean(np.log(np.asarray(values, float)))))


def bootstrap(statistic: Callable[..., float], *samples: Array) -> Estimate:
    """The percentile interval, resampling each sample's rows."""
    value = float(statistic(*samples))
    if min(map(len, samples)) < 2:
        return Estimate(value)
    rng = np.random.default_rng(0)
    draws = [
        statistic(*(sample[rng.integers(len(sample), size=len(sample))] for sample in samples))
        for _ in range(_RESAMPLES)
    ]
    low, high = np.quantile(draws, [0.025, 0.975], method="inverted_cdf")
    return Estimate(value, float(low), float(high))
