"""The functional cost under the capped loss: pieces that tile the range of the mean μ.

A piece runs from the end of the one before, exclusive, to its own `end`. There its candidate's
inliers are fixed, so the cost is `value` + `inliers` · ((μ - their mean) / σ)² / 2.
"""

from math import inf, sqrt
from typing import Any

from dustbench.kernels.arrays import record
from dustbench.kernels.compilation import Array, jit
from dustbench.models.robust import Robust

# The inliers' mean is `anchor` + `offset` σ, the anchor being the first of them.
_FIELDS = ("end", "start", "value", "inliers", "anchor", "offset")
PIECE = record(_FIELDS)


@jit
def _below(x: float) -> float:
    """So that a range holds its own centre, however narrow it is beside the spacing of floats."""
    return x - (abs(x) * 2.0**-52 + 1e-307)


@jit
def add_point(family: Robust, y: float, pieces: Array, count: int) -> tuple[int, float, int]:
    """Returns the number of pieces, the least value, and its candidate.

    Any choice of inliers costs at least the capped loss, so a piece's lowest point counts even
    where it lies outside the piece.
    """
    reach, cap = family.threshold * family.sigma, family.threshold**2 / 2
    low, high = _below(y - reach), y + reach
    count = _split(pieces, _split(pieces, count, low), high)
    scale, lowest, best = 1 / family.sigma, inf, 0.0
    for i in range(count):
        piece = pieces[i]
        if low < piece.end <= high:
            piece.anchor = piece.anchor if piece.inliers else y
            deviation = (y - piece.anchor) * scale - piece.offset
            piece.inliers += 1
            step = deviation / piece.inliers
            piece.offset += step
            piece.value += deviation * (deviation - step) / 2
        else:
            piece.value += cap
        if piece.value < lowest:
            lowest, best = piece.value, piece.start
    return count, lowest, int(best)


@jit
def _split(pieces: Array, count: int, at: float) -> int:
    first = 0
    while pieces[first].end < at:
        first += 1
    if pieces[first].end == at:
        return count
    for i in range(count, first, -1):
        pieces[i] = pieces[i - 1]
    pieces[first].end = at
    return count + 1


@jit
def cut(family: Robust, pieces: Array, count: int, t: int, q_t: float, out: Array) -> int:
    """Keep each piece where it lies below q_t, and give the rest of the line to t."""
    size, high, scale = 0, -inf, 1 / family.sigma
    for i in range(count):
        piece = pieces[i]
        low, high, room = high, piece.end, 2 * (q_t - piece.value)
        left, right = (low, high) if room > 0 else (high, high)
        if room > 0 and piece.inliers and not _stays_within(piece, low, scale, room):
            half = sqrt(room / piece.inliers)
            left = max(low, _below(piece.anchor + (piece.offset - half) * family.sigma))
            right = min(high, piece.anchor + (piece.offset + half) * family.sigma)
        if left < right:
            if low < left:
                size = _give(out, size, left, t, q_t)
            out[size] = piece
            out[size].end = right
            size += 1
        if not left < right == high:
            size = _give(out, size, high, t, q_t)
    return size


@jit
def _stays_within(piece: Any, low: float, scale: float, room: float) -> bool:
    at_low = (low - piece.anchor) * scale - piece.offset
    at_high = (piece.end - piece.anchor) * scale - piece.offset
    return piece.inliers * max(at_low * at_low, at_high * at_high) < room


@jit
def _give(pieces: Array, size: int, end: float, t: int, q_t: float) -> int:
    """Add a flat piece for t, or lengthen the last one if it is that."""
    size += not (size and pieces[size - 1].start == t)
    new = pieces[size - 1]
    new.end, new.start, new.value, new.inliers, new.offset = end, t, q_t, 0.0, 0.0
    return size
