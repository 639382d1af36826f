"""The vertices of the convex hull of prefix sums, by quickhull."""

from math import nan

from dustbench.kernels.compilation import Array, jit
from dustbench.kernels.lanes import (
    LANE_NUMBERS,
    WIDTH,
    largest,
    load,
    maximum,
    spread,
    store,
    where_less,
)


@jit
def hull_vertices(sums: Array, length: int, vertices: Array, upper: Array, lower: Array) -> int:
    """List the vertices of the points (i, sums[i]), 0 <= i <= length, in order and without 0.

    Returns their number. `upper` and `lower` are scratch space.
    """
    store(sums, length + 1, spread(nan))  # whole lanes are read, and NaN never wins
    _chain(sums, length, 1.0, upper, vertices)
    _chain(sums, length, -1.0, lower, vertices)
    count = i = j = 0
    while count == 0 or vertices[count - 1] < length:
        above, below = upper[i], lower[j]
        vertices[count] = min(above, below)
        count, i, j = count + 1, i + (above <= below), j + (below <= above)
    return count


@jit
def _chain(sums: Array, length: int, side: float, chain: Array, stack: Array) -> None:
    """One side of the hull, from left to right."""
    stack[0], depth, left, count = length, 1, 0, 0
    while depth:
        right = int(stack[depth - 1])
        vertex = _farthest(sums, left, right, side) if right > left + 1 else 0
        if vertex:
            stack[depth] = vertex
            depth += 1
        else:
            chain[count] = left = right
            count, depth = count + 1, depth - 1


@jit
def _farthest(sums: Array, left: int, right: int, side: float) -> int:
    """The point between two vertices that lies farthest beyond their chord, or 0 if none does.

    Heights are cross products, so that for counts a point on the chord has height exactly 0.
    The lanes that overrun `right` are harmless: by convexity they are not beyond the chord.
    """
    run, rise = side * (right - left), side * (sums[right] - sums[left])
    offset = load(LANE_NUMBERS, 0) + 1.0
    highest, place = spread(0.0), spread(0.0)
    for i in range(left + 1, right, WIDTH):
        height = (load(sums, i) - sums[left]) * run - offset * rise
        place = where_less(highest, height, offset, place)
        highest = maximum(highest, height)
        offset = offset + float(WIDTH)
    vertex = left + int(largest(where_less(highest, largest(highest), 0.0, place)))
    return vertex if left < vertex < right else 0
