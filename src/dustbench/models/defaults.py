"""Defaults that come from the data: the noise level and the floor."""

from math import inf, sqrt

import numpy as np

from dustbench.kernels.compilation import Array, kernel

_RUNS, _RUN_LENGTH = 256, 256  # a longer series is sampled, in evenly spread runs
_MEDIAN_DIFFERENCE = 0.6744897501960817 * sqrt(2)  # of two standard normals, in absolute value
_STEP_SAMPLE = 4096
_NEGLIGIBLE = 1e-6


def sampled_runs(y: Array) -> Array:
    """Rows of consecutive values that stand for y, at a cost that doesn't grow with it."""
    if len(y) <= _RUNS * _RUN_LENGTH:
        return y[None].astype(float, copy=False)
    starts = np.arange(_RUNS) * (len(y) - _RUN_LENGTH) // (_RUNS - 1)
    return y[starts[:, None] + np.arange(_RUN_LENGTH)].astype(float)


def noise_level(y: Array) -> float:
    """Sigma, from the differences of neighbours, which changes in the mean barely touch."""
    runs = sampled_runs(y)
    return spread_of_differences(runs[:, 1:] - runs[:, :-1]) or _flat_noise_level(y)


def residual_noise_level(data: Array) -> float:
    """Sigma around a line, from the one contrast of three neighbours that no line touches."""
    x, y = np.moveaxis(sampled_runs(data), -1, 0)
    dx, dy = np.diff(x), np.diff(y)
    repeats = (dx[:, :-1] == 0) & (dx[:, 1:] == 0)
    before, after = np.where(repeats, 1, dx[:, :-1]), np.where(repeats, 1, dx[:, 1:])
    norm = np.hypot(np.hypot(before, after), before + after) / sqrt(2)
    contrasts = before / norm * dy[:, 1:] - after / norm * dy[:, :-1]
    contrasts[np.abs(contrasts) < 1e-14 * np.abs(y).max()] = 0  # an exact line's rounding
    return spread_of_differences(contrasts) or _flat_noise_level(data[:, 1])


def spread_of_differences(differences: Array) -> float:
    sizes = np.abs(differences).ravel()
    if not sizes.size:
        return 0.0
    sizes.sort()
    median = (sizes.item(sizes.size // 2) + sizes.item((sizes.size - 1) // 2)) / 2
    if median > 0:
        return median / _MEDIAN_DIFFERENCE
    # Most neighbours are equal, so the median says nothing.
    return float(sizes[-1] * np.sqrt(np.mean((sizes / sizes[-1]) ** 2) / 2)) if sizes[-1] else 0.0


def _flat_noise_level(y: Array) -> float:
    return (float(y.max()) - float(y.min())) / sqrt(len(y)) or 1.0


def default_floor(y: Array, power: int, of_differences: bool = False) -> float:
    """A twelfth of the rounding step to this power; without one, far below any statistic."""
    sample = y[:: len(y) // _STEP_SAMPLE + 1].astype(float)
    sample.sort()
    step = kernel(_rounding_step, None, sample)(sample)
    if step:
        return max(step**power / 12, 1e-300)
    smallest = kernel(_smallest_size, None, y)(y, of_differences)
    return max(_NEGLIGIBLE * (smallest if smallest < inf else 1.0) ** power, 1e-300)


def meanvar_floor(y: Array) -> float:
    """Where neighbours repeat off any grid, the smallest differences stand for the step."""
    floor = default_floor(y, power=2, of_differences=True)
    sizes = np.abs(np.diff(sampled_runs(y)))
    if sizes.any() and not sizes.all():
        return max(floor, float(np.quantile(sizes[sizes > 0], 0.01, method="lower")) ** 2 / 12)
    return floor


def _rounding_step(ordered: Array) -> float:
    """The smallest gap between values, if nearly all gaps are multiples of it; else 0."""
    tie = 1e-9 * (ordered[-1] - ordered[0])  # sums of rounded values differ in the last bits
    step = inf
    for i in range(1, len(ordered)):
        if tie < ordered[i] - ordered[i - 1] < step:
            step = ordered[i] - ordered[i - 1]
    gaps = multiples = 0
    for i in range(1, len(ordered)):
        ratio = (ordered[i] - ordered[i - 1]) / step
        gaps += ratio > 0.5
        multiples += ratio > 0.5 and abs(ratio - np.rint(ratio)) < 0.1
    # A few gaps are multiples by chance, unless values repeat too.
    enough = gaps >= 8 or 0 < gaps < len(ordered) - 1
    return step if enough and multiples >= 0.9 * gaps else 0.0


def _smallest_size(y: Array, of_differences: bool) -> float:
    """The smallest size, other than 0, of a value or of a difference of neighbours."""
    smallest, previous = inf, 0.0
    for i in range(len(y)):
        size = abs(y[i] - previous)
        if 0 < size < smallest:
            smallest = size
        if of_differences:
            previous = np.float64(y[i])
    return smallest
