"""The look ahead of `min_size`: the points that a last segment must still take, in sorted order."""

from math import inf

import numpy as np

from dustbench.kernels.compilation import Array, jit
from dustbench.models.capped import CappedFamily
from dustbench.solvers.robust.pieces import below


@jit
def replace(window: Array, old: float, new: float) -> None:
    """And keep it sorted."""
    i = 0
    while window[np.uint64(i)] != old:
        i += 1
    while i + 1 < len(window) and window[np.uint64(i + 1)] < new:
        window[np.uint64(i)] = window[np.uint64(i + 1)]
        i += 1
    while i > 0 and window[np.uint64(i - 1)] > new:
        window[np.uint64(i)] = window[np.uint64(i - 1)]
        i -= 1
    window[i] = new


@jit
def lowest_with(family: CappedFamily, pieces: Array, window: Array) -> tuple[float, int]:
    """The least value of the pieces plus the window's loss, and its candidate.

    As μ rises, the window's inliers are a run that moves along it. Their sums are measured from one
    of them, the anchor, and are taken anew when that one leaves.
    """
    reach, cap = family.threshold * family.sigma, family.threshold**2 / 2
    scale, size, lowest, best = 1 / family.sigma, len(window), inf, 0.0
    i = first = end = anchor = 0
    total = squares = 0.0
    while True:
        piece, inliers = pieces[np.uint64(i)], end - first
        value = piece.value + cap * (size - inliers)
        if value < lowest and inliers:
            mean = total / inliers
            value += (squares - total * mean) / 2
            if piece.inliers:
                gap = (piece.anchor - window[anchor]) * scale + (piece.offset - mean)
                value += inliers * piece.inliers / (inliers + piece.inliers) * gap * gap / 2
        if value < lowest:
            lowest, best = value, piece.start

        enters = below(window[np.uint64(end)] - reach) if end < size else inf
        leaves = window[np.uint64(first)] + reach if inliers else inf
        if piece.end <= min(enters, leaves):
            if piece.end == inf:
                return lowest, int(best)
            i += 1
        elif enters < leaves:
            anchor = anchor if inliers else end
            deviation = (window[np.uint64(end)] - window[np.uint64(anchor)]) * scale
            total, squares, end = total + deviation, squares + deviation * deviation, end + 1
        elif first < anchor:
            deviation = (window[np.uint64(first)] - window[np.uint64(anchor)]) * scale
            total, squares, first = total - deviation, squares - deviation * deviation, first + 1
        else:
            first, anchor, total, squares = first + 1, end - 1, 0.0, 0.0
            for point in window[first:end]:
                deviation = (point - window[anchor]) * scale
                total, squares = total + deviation, squares + deviation * deviation
