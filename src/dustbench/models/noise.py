"""The default σ: the noise level, from contrasts of neighbours that changes barely touch."""

from math import sqrt

import numpy as np

from dustbench.kernels.compilation import Array

#: Values are equal if they differ by no more than this share of their size.
LAST_BITS = 1e-15
_RUNS, RUN_LENGTH = 256, 256  # a longer series is sampled, in evenly spread runs
#: Of a standard normal, and of the difference of two, in absolute value.
MEDIAN_SIZE = 0.6744897501960817
MEDIAN_DIFFERENCE = MEDIAN_SIZE * sqrt(2)
_FEW_TIES, _MOSTLY_TIES = 0.05, 0.6
_HANDFUL = 8
_ROUNDING = 1e-12  # a smaller sum of squares is no noise
_THREE_SIGMAS = 4.5  # in medians
_SPARE_ROWS, _MOST_WINDOWS, _FEW_BITS = 3, 2048, 10 * LAST_BITS


def sampled_rows(n: int, runs: int = _RUNS, length: int = RUN_LENGTH) -> Array:
    """Runs of consecutive positions that stand for a series, at a cost that doesn't grow."""
    if n <= runs * length:
        return np.arange(n)[None]
    starts = np.arange(runs) * (n - length) // (runs - 1)
    return starts[:, None] + np.arange(length)


def sampled_runs(y: Array) -> Array:
    runs = y[None] if len(y) <= _RUNS * RUN_LENGTH else y[sampled_rows(len(y))]
    return runs.astype(float, copy=False)


def pair_weights(weights: Array) -> Array:
    """The weight of the difference between neighbours: the harmonic mean of theirs."""
    return 2 / (1 / weights[..., 1:] + 1 / weights[..., :-1])


def burg(values: Array, follows_on: Array) -> Array:
    """Burg's correlation of the neighbours that follow on. Values are in units of their noise."""
    before, after = values[:-1].compress(follows_on, 0), values[1:].compress(follows_on, 0)
    products, squares = (before * after).sum(0), (before * before + after * after).sum(0) / 2
    return products / np.maximum(squares, _ROUNDING)


def noise_level(y: Array, weights: Array | None = None) -> float:
    """Around a constant, from the differences of neighbours. It is that of a value of weight 1."""
    runs = sampled_runs(y)
    sizes = np.abs(runs[:, 1:] - runs[:, :-1])
    if weights is not None:
        sizes[sizes <= LAST_BITS * np.abs(runs[:, 1:])] = 0
        level = _from_the_median(sizes * np.sqrt(pair_weights(sampled_runs(weights))))
        return level or noise_level(y) * sqrt(np.median(weights))
    if level := _from_the_median(sizes, first=runs.item(0)):
        return level
    if len(runs) > 1 and np.count_nonzero(sizes) < _RUNS:  # the sample misses most of the moves
        moves = np.flatnonzero(y[1:] != y[:-1])[: runs.size]
        rows = np.unique(np.clip(moves[:, None] + np.arange(-8, 10), 0, len(y) - 1))
        runs = y[rows][None].astype(float) if len(rows) else runs
        sizes = np.abs(np.diff(runs))
    last_bits = LAST_BITS * _magnitudes(runs, 2)
    # At a large offset real noise is that small too, but then it is also a little larger.
    if not np.any((sizes > last_bits) & (sizes < 1000 * last_bits)):
        sizes[sizes <= last_bits] = 0
    return _from_the_median(sizes) or _amid_ties(sizes.ravel(), 1) or _without_moves(y)


def residual_noise_level(data: Array, weights: Array | None = None) -> float:
    """Around a line, from the one contrast of three neighbours that no line touches."""
    if data.shape[1] > 2:
        return _around_regressors(data, weights)
    x, y = np.moveaxis(sampled_runs(data), -1, 0)
    dx, dy = np.diff(x), np.diff(y)
    repeats = (dx[:, :-1] == 0) & (dx[:, 1:] == 0)
    before, after = np.where(repeats, 1, dx[:, :-1]), np.where(repeats, 1, dx[:, 1:])
    norm = np.hypot(np.hypot(before, after), before + after) / sqrt(2)
    sizes = np.abs(before / norm * dy[:, 1:] - after / norm * dy[:, :-1])
    sizes[sizes < 10 * LAST_BITS * _magnitudes(y, 3)] = 0  # an exact line's rounding
    if weights is not None:
        blur = 1 / sampled_runs(weights)
        variances = (after / norm) ** 2 * blur[:, :-2] + (before / norm) ** 2 * blur[:, 2:]
        variances += ((before + after) / norm) ** 2 * blur[:, 1:-1]
        level = _from_the_median(sizes / np.sqrt(variances / 2))
        return level or residual_noise_level(data) * sqrt(np.median(weights))
    return _from_the_median(sizes) or _amid_ties(sizes.ravel(), 2) or _without_moves(data[:, 1])


def _around_regressors(data: Array, weights: Array | None) -> float:
    """From the median of the least-squares fits of short windows, most of which hold no change."""
    length = min(data.shape[1] + _SPARE_ROWS, len(data))
    count = min(len(data) - length + 1, _MOST_WINDOWS)
    rows = np.linspace(0, len(data) - length, count).astype(int)[:, None] + np.arange(length)
    masses = (np.ones(rows.shape) if weights is None else weights[rows])[..., None]
    windows, sizes = data[rows] - data[rows[:, :1]], np.abs(data[rows]).max(axis=1, keepdims=True)
    windows -= np.sum(masses * windows, axis=1, keepdims=True) / masses.sum(axis=1, keepdims=True)
    # In units of its size, every column has the same rounding.
    windows *= np.sqrt(masses / masses.max(axis=1, keepdims=True)) / np.where(sizes > 0, sizes, 1)
    axes, spreads, _ = np.linalg.svd(windows[..., :-1], full_matrices=False)
    axes *= (spreads > _FEW_BITS)[:, None]
    y = windows[..., -1:]
    left = np.linalg.norm(y - axes @ (axes.transpose(0, 2, 1) @ y), axis=(1, 2))
    freedom = np.maximum(length - 1 - np.count_nonzero(spreads > _FEW_BITS, axis=1), 1)
    median_square = freedom * (1 - 2 / (9 * freedom)) ** 3  # Wilson and Hilferty's, of a χ²
    levels = left * sizes[:, 0, -1] * np.sqrt(masses.max(axis=(1, 2)) / median_square)
    moved = levels[left > _FEW_BITS]
    if len(moved) > len(levels) / 2:
        return float(np.median(moved))
    if len(moved) > max(len(levels) / 4, _HANDFUL * length):  # ties, as in rounded noise
        return float(np.median(moved)) * sqrt(len(moved) / len(levels))
    return float(np.median(moved)) / 100 if len(moved) else _without_moves(data[:, -1])


def _magnitudes(runs: Array, width: int) -> Array:
    """Of each window of values. One huge value elsewhere doesn't count."""
    sizes, count = np.abs(runs), max(runs.shape[1] - width + 1, 0)
    return np.maximum(np.max([sizes[:, i : i + count] for i in range(width)], 0), np.median(sizes))


def _from_the_median(sizes: Array, first: float | None = None) -> float:
    """0 where ties would bias it. Given the first value, also where last bits might."""
    if not sizes.size:
        return 0.0
    sizes = sizes.flatten()
    sizes.sort()
    largest = 0.0 if first is None else abs(first) + sizes.size * sizes.item(-1)
    if sizes.item(int(_FEW_TIES * sizes.size)) <= LAST_BITS * largest:
        return 0.0
    median = (sizes.item(sizes.size // 2) + sizes.item((sizes.size - 1) // 2)) / 2
    return median / MEDIAN_DIFFERENCE


def _amid_ties(sizes: Array, reach: int) -> float:
    """Ties come from rounding, from an idle sensor, or from having no noise at all.

    A clean change moves `reach` contrasts in a row. Noise, or a spike, moves more.
    """
    moved = sizes > 0
    if not moved.any():
        return 0.0
    streak = np.ones(reach + 1)
    streaks = np.convolve(np.pad(moved, 1, constant_values=True), streak, "valid") > reach
    moves, restless = sizes[moved], (np.convolve(streaks, streak) > 0)[1:-1][moved]
    smallest, ties = moves < 1.5 * moves.min(), len(sizes) - len(moves)

    flickers = restless[smallest].mean() >= 0.25 or len(np.unique(moves[restless])) > _HANDFUL
    rounded_line = reach > 1 and smallest.sum() > _HANDFUL
    if ties >= _MOSTLY_TIES * len(sizes) and not (flickers or rounded_line):
        return max(float(moves.min()) / 100, 1e-300)  # no noise, so every step counts

    typical = np.quantile(moves[restless] if restless.any() else moves, 0.5, method="lower")
    noise = moves[moves <= _THREE_SIGMAS * typical] / typical
    # Rounding explains about as many ties as there are moves of one step. The rest are idle.
    count = len(noise) + min(ties, smallest.sum())
    return float(typical * np.sqrt(noise @ noise / (2 * count)))


def _without_moves(y: Array) -> float:
    low, high = float(y.min()), float(y.max())
    if is_flat(low, high):
        return max(1.0, (high - low) * sqrt(len(y)))
    return (high - low) / sqrt(len(y))


def is_flat(low: float, high: float) -> bool:
    return high - low <= 2 * LAST_BITS * abs(high)
