"""Two approximate methods, which tune themselves by a threshold c σ √(2 log n).

Both search many intervals for their best split, and differ in the intervals.
"""

from math import ceil, floor, log, sqrt

import numpy as np
from numba import njit

import dustbench

CONSTANTS = {"c": [0.8, 0.9, 1, 1.1, 1.2, 1.3, 1.5]}
RANDOM_INTERVALS = 5000
DECAY = 1 / sqrt(2)


@dustbench.competitor("wbs", models=["gauss"], parameters=CONSTANTS)
def wild(y: np.ndarray, rng: np.random.Generator, c: float) -> list[int]:
    """Fryzlewicz (2014): random intervals."""
    ends = np.sort(rng.integers(len(y), size=(RANDOM_INTERVALS, 2)), axis=1)
    return split_greedily(y, starts=ends[:, 0], ends=ends[:, 1] + 1, c=c)


@dustbench.competitor("seeded", models=["gauss"], parameters=CONSTANTS)
def seeded(y: np.ndarray, c: float) -> list[int]:
    """Kovács, Bühlmann, Li and Munk (2023): layers of evenly shifted, ever shorter intervals."""
    n, intervals = len(y), []
    for layer in range(max(ceil(log(n, 1 / DECAY)), 1)):
        length, count = n * DECAY**layer, 2 * ceil(DECAY**-layer - 1e-9) - 1
        for start in np.linspace(0, n - length, count):
            intervals.append((floor(start), min(ceil(start + length), n)))
    starts, ends = np.array(intervals).T
    return split_greedily(y, starts=starts, ends=ends, c=c)


def split_greedily(y: np.ndarray, starts: np.ndarray, ends: np.ndarray, c: float) -> list[int]:
    """Split a segment where an interval inside it, or the whole of it, has the largest CUSUM."""
    sums, threshold = np.append(0, np.cumsum(y - y.mean())), c * sqrt(2 * log(len(y)))
    sizes, places = best_splits(sums, starts.copy(), ends.copy())
    breakpoints, unsplit = [], [(0, len(y))]
    while unsplit:
        start, end = unsplit.pop()
        inside = (starts >= start) & (ends <= end)
        whole = best_splits(sums, np.array([start]), np.array([end]))
        own_sizes, own_places = (
            np.append(sizes[inside], whole[0]),
            np.append(places[inside], whole[1]),
        )
        if own_sizes.max() > threshold:
            place = int(own_places[own_sizes.argmax()])
            unsplit += [(start, place), (place, end)]
        else:
            breakpoints.append(end)
    return sorted(breakpoints)


@njit
def best_splits(
    sums: np.ndarray, starts: np.ndarray, ends: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Of each interval: its largest absolute CUSUM statistic, and where that splits it."""
    squares, places = np.zeros(len(starts)), starts.copy()
    for i in range(len(starts)):
        start, length = starts[i], ends[i] - starts[i]
        mean = (sums[ends[i]] - sums[start]) / length
        for left in range(1, length):
            surplus = sums[start + left] - sums[start] - left * mean
            square = surplus**2 * length / (left * (length - left))
            if square > squares[i]:
                squares[i], places[i] = square, start + left
    return np.sqrt(squares), places
