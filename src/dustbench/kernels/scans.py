"""Single passes over a series, for the checks of its values."""

import numpy as np

from dustbench.kernels.compilation import Array


def extremes(y: Array) -> tuple[float, float]:
    low = high = y[0]
    for value in y:
        low, high = np.minimum(low, value), np.maximum(high, value)
    return low, high


def has_fractions(y: Array) -> bool:
    count = 0
    for i in range(y.size):
        count += y[i] != np.rint(y[i])
    return count > 0
