"""Of one row of numbers. On a short series NumPy's own spend ten times as long on their options."""

from math import ceil, floor, isnan, nan

import numpy as np

from dustbench.kernels.compilation import Array


def quantile(values: Array, share: float) -> np.float64:
    ordered, place = np.sort(values), share * (len(values) - 1)
    if not len(values) or isnan(ordered[-1]):
        return np.float64(nan)
    low, high = ordered.item(floor(place)), ordered.item(ceil(place))
    return np.float64(low + (high - low) * (place % 1) if low < high else low)


def median(values: Array) -> np.float64:
    return quantile(values, 0.5)
