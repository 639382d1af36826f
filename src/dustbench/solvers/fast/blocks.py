"""Blocks of the series in which the search need only stop at the vertices of a hull."""

from typing import NamedTuple

import numpy as np

from dustbench.kernels.compilation import Array, jit, jit_apart
from dustbench.kernels.lanes import (
    LANE_NUMBERS,
    WIDTH,
    added_up,
    largest,
    load,
    maximum,
    spread,
    store,
    where_less,
)
from dustbench.models.family import Family, conjugate
from dustbench.solvers.fast.certificate import Reference, deviances, reference_at, window_bound
from dustbench.solvers.fast.hull import hull_vertices
from dustbench.solvers.ledger import Ledger

MIN_BLOCK, MAX_BLOCK = 24, 4096
_ENOUGH = 0.45  # of the penalty. Two deviances must fit in it.
_WORTH_HALVING = 256  # points of a block whose bound fails
_ROUNDING_MARGIN = 1e-6  # of the penalty, by which a bound must stay short of it
#: Veltkamp's factor, which splits the first 16 of a float's 53 bits from the rest.
_KEEP_16_BITS = 2.0 ** (53 - 16) + 1


class Block(NamedTuple):
    stops: Array  # the indices to visit
    totals: Array  # the sum of the statistic since the stop before
    # Scratch space.
    values: Array  # each point's statistic
    sums: Array  # their prefix sums
    upper: Array  # the hull's two sides
    lower: Array


def block_memory(longest: int) -> Array:
    return np.empty((len(Block._fields), longest + WIDTH * WIDTH))  # lanes overrun


@jit
def block_in(rows: Array) -> Block:
    """Kernels name the rows themselves: one array is quicker to pass than six."""
    return Block(
        stops=rows[0], totals=rows[1], values=rows[2], sums=rows[3], upper=rows[4], lower=rows[5]
    )


@jit_apart
def certified_block(
    family: Family,
    y: Array,
    t: int,
    fitted: float,
    penalty: float,
    overhang: int,
    lead: float,
    block: Block,
) -> int:
    """Plan the stops of a block from t that can hold at most one change, if there is one.

    No index of it may win in the `overhang` points after it either, and no candidate that is
    `lead` behind the best may catch up. Returns the number of stops, or 0.
    """
    mu, points = reference_at(family, fitted), y[t : t + MAX_BLOCK + overhang]
    enough, shortest = _ENOUGH * penalty, MIN_BLOCK + overhang
    while True:
        length, free = window_bound(family, mu, points, enough, shortest, block.values)
        if free < penalty:
            break
        if length < _WORTH_HALVING:
            return 0
        points = points[: length // 2]  # one value near the domain's end loosens the whole bound
    length -= overhang
    _cumulate(block.values, length, fitted, block.sums)
    count = hull_vertices(block.sums, length, block.stops, block.upper, block.lower)
    anchored = _sum_between_stops(family, mu, count, block)
    for j in range(count):
        block.stops[j] += t
    return count if anchored < min(penalty - free, lead) - _ROUNDING_MARGIN * penalty else 0


@jit
def lead_over_the_young(
    family: Family, ledger: Ledger, candidates: Array, count: int, t: int
) -> float:
    """How far the best is ahead of the candidates that `min_size` doesn't yet allow."""
    lowest = q_t = candidates[count - 1].q
    for i in range(count - 2, -1, -1):
        s = candidates[i]
        length = t - s.start
        if length >= ledger.min_size:
            break
        lowest = min(lowest, s.q - length * conjugate(family, s.total / length))
    return lowest - q_t + ledger.penalty


@jit
def _cumulate(values: Array, length: int, mean: float, sums: Array) -> None:
    """Prefix sums, less a slope near `mean` with so few bits that sums of counts stay exact."""
    split = mean * _KEEP_16_BITS
    slope = split - (split - mean)
    sums[0] = total = 0.0
    for pair in range(np.uint64(length + 1) // np.uint64(2)):  # each addition waits for the last
        i = pair + pair
        first, second = values[i] - slope, values[1:][i] - slope
        sums[1:][i] = total + first
        total += first + second
        sums[2:][i] = total


@jit
def _sum_between_stops(family: Family, mu: Reference, count: int, block: Block) -> float:
    """Returns the largest dev(t, s). It is convex in the point (s, S_s), so that is at a stop."""
    rises, numbers, rise, start = block.upper, load(LANE_NUMBERS, 0), 0.0, 0
    for j in range(count):
        stop, sums = int(block.stops[j]), spread(0.0)
        for i in range(start, stop, WIDTH):
            sums = sums + where_less(numbers, float(stop - i), load(block.values, i), 0.0)
        block.totals[j] = added_up(sums)
        rise += block.totals[j] - (stop - start) * mu.mean
        rises[j], start = rise, stop
    store(rises, count, spread(0.0))
    worst = spread(0.0)
    for j in range(0, count, WIDTH):
        worst = maximum(worst, deviances(family, mu, load(block.stops, j), load(rises, j)))
    return largest(worst)
