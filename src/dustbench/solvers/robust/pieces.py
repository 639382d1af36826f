"""The functional cost under the capped loss: pieces that tile the range of the mean μ.

A piece runs from the end of the one before, exclusive, to its own `end`. There its candidate's
inliers are fixed, so the cost is `value` + `inliers` · ((μ - their mean) / σ)² / 2.
"""

from math import inf, sqrt
from typing import Any

import numpy as np

from dustbench.kernels.arrays import record
from dustbench.kernels.compilation import Array, jit, jit_apart
from dustbench.models.capped import CappedFamily

# The inliers' mean is `anchor` + `offset` σ, the anchor being the first of them.
_FIELDS = ("end", "start", "value", "inliers", "anchor", "offset")
PIECE = record(_FIELDS)
#: The `start` of a piece in which no mean may lie. Its value is inf.
BARRED = -1
_SPACING = 2.0**-52  # of floats, as a share of their size
_SMALLEST = 1e-307  # about the least float that has all its digits


@jit
def below(x: float) -> float:
    """So that a range holds its own centre, however narrow it is beside the spacing of floats."""
    return x - (abs(x) * _SPACING + _SMALLEST)


@jit
def _copied(piece: Any, out: Array, place: int) -> Any:
    """By field, as numba copies a whole record byte by byte."""
    new = out[np.uint64(place)]
    new.end, new.start, new.value = piece.end, piece.start, piece.value
    new.inliers, new.anchor, new.offset = piece.inliers, piece.anchor, piece.offset
    return new


@jit
def add_point(family: CappedFamily, y: float, pieces: Array, out: Array) -> tuple[int, float, int]:
    """Returns the number of pieces in `out`, the least value, and its candidate.

    Any choice of inliers costs at least the capped loss, so a piece's lowest point counts even
    where it lies outside the piece.
    """
    reach, cap = family.threshold * family.sigma, family.threshold**2 / 2
    scale, lowest, best, i, size = 1 / family.sigma, inf, 0.0, 0, 0
    for zone, limit in enumerate((below(y - reach), y + reach, inf)):  # y is an inlier in zone 1
        while True:
            piece, size = _copied(pieces[np.uint64(i)], out, size), size + 1
            piece.value += _add_inlier(piece, y, scale) if zone == 1 else cap
            if piece.value < lowest:
                lowest, best = piece.value, piece.start
            if piece.end >= limit:
                break
            i += 1
        i, piece.end = i + (piece.end == limit), limit
    return size, lowest, int(best)


@jit
def _add_inlier(piece: Any, y: float, scale: float) -> float:
    """Welford's update. Returns what it adds to the value."""
    piece.anchor = piece.anchor if piece.inliers else y
    deviation = (y - piece.anchor) * scale - piece.offset
    piece.inliers += 1
    step = deviation / piece.inliers
    piece.offset += step
    return deviation * (deviation - step) / 2


@jit
def cut(family: CappedFamily, pieces: Array, count: int, t: int, q_t: float, out: Array) -> int:
    """Keep each piece where it lies below q_t, and give the rest of the line to t."""
    size, high, scale = 0, -inf, 1 / family.sigma
    for i in range(count):
        piece = pieces[i]
        low, high, room = high, piece.end, 2 * (q_t - piece.value)
        if _stays_within(piece, low, scale, room):  # as most do
            _copied(piece, out, size)
            size += 1
            continue
        if piece.start == BARRED:
            size = _give(out, size, high, BARRED, inf)
            continue
        left, right = (low, high) if room > 0 else (high, high)
        if room > 0 and piece.inliers:
            half = sqrt(room / piece.inliers)
            left = max(low, below(piece.anchor + (piece.offset - half) * family.sigma))
            right = min(high, piece.anchor + (piece.offset + half) * family.sigma)
        if left < right:
            if low < left:
                size = _give(out, size, left, t, q_t)
            _copied(piece, out, size).end = right
            size += 1
        if not left < right == high:
            size = _give(out, size, high, t, q_t)
    return size


@jit_apart
def shed(family: CappedFamily, pieces: Array, count: int, lowest: float, highest: float) -> int:
    """Given the extremes of all points to come, join the pieces beyond their reach on each side.

    Those all rise alike from now on, so only the best can win. Returns the number of pieces.
    """
    reach, size, i = family.threshold * family.sigma, 0, 0
    while i < count:
        is_above = i > 0 and pieces[i - 1].end >= highest + reach
        best = last = i
        while last + 1 < count and (is_above or pieces[last + 1].end <= below(lowest - reach)):
            last += 1
            best = last if pieces[last].value < pieces[best].value else best
        end = pieces[last].end
        _copied(pieces[best], pieces, size).end = end
        size, i = size + 1, last + 1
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
