"""Which indices the search visits next."""

from typing import NamedTuple

import numpy as np

from dustbench.kernels.compilation import Array, jit, jit_apart
from dustbench.models.family import Family, statistic
from dustbench.solvers.fast.certificate import deviance, reference_at, window_bound
from dustbench.solvers.fast.hull import hull_vertices

MIN_BLOCK, MAX_BLOCK = 8, 4096
_MAX_PAUSE = 64
# Work is reckoned in updates of one candidate. A step does two more than it has candidates.
_WORK_OF_A_TRY, _WORK_OF_A_POINT, _MOST_SAVINGS = 50.0, 0.5, 20_000.0
_ALLOWANCE = 0.02  # of the work of single steps, which tries may waste


class Pace(NamedTuple):
    length: int  # of the next block to try
    wait: int  # single steps before trying it
    pause: int  # the wait after the next failure of a shortest block
    savings: float  # the work that blocks have saved, less what they have cost


FIRST_PACE = Pace(32, MIN_BLOCK, 2, 1000.0)


class Block(NamedTuple):
    stops: Array  # the indices to visit
    totals: Array  # the sum of the statistic since the stop before
    # Scratch space.
    values: Array  # each point's statistic
    path: Array  # their prefix sums
    upper: Array  # the hull's two sides
    lower: Array
    lines: Array  # that enclose the windows


def block_memory(longest: int) -> Array:
    return np.empty((len(Block._fields), longest + 32))  # lanes overrun


@jit
def block_in(rows: Array) -> Block:
    """Kernels name the rows themselves: one array is quicker to pass than seven."""
    return Block(rows[0], rows[1], rows[2], rows[3], rows[4], rows[5], rows[6])


@jit
def certified_block(
    family: Family,
    y: Array,
    t: int,
    fitted: float,
    penalty: float,
    candidates: int,
    pace: Pace,
    block: Block,
) -> tuple[int, Pace]:
    """The hull vertices of a block that can hold at most one change; failing that, one step.

    Blocks halve on failure and grow while there is slack. Once they have cost more than they
    saved, tries grow so rare that they add little to the single steps. Returns the number of
    stops, and the pace for the next call.
    """
    length, wait, pause, savings = pace
    while not wait and len(y) - t >= MIN_BLOCK:
        length, step_work = min(length, len(y) - t), candidates + 2
        count, bound = _try_block(family, y, t, length, fitted, penalty, block)
        savings -= _WORK_OF_A_TRY + _WORK_OF_A_POINT * length
        if count:
            savings = min(savings + (length - count) * step_work, _MOST_SAVINGS)
        if savings < 0:
            wait, savings = 1 + int(-savings / (_ALLOWANCE * step_work)), 0.0
        if count:
            growth = 2.0 if bound < 0.6 * penalty else 1.25 if bound < 0.85 * penalty else 1.0
            following = min(int(growth * length), MAX_BLOCK)
            return count, Pace(following, wait, max(pause // 2, FIRST_PACE.pause), savings)
        if length == MIN_BLOCK:
            wait, pause = max(wait, pause), min(2 * pause, _MAX_PAUSE)
        length = max(length // 2, MIN_BLOCK)
    block.stops[0], block.totals[0] = t + 1, statistic(family, y[t])
    return 1, Pace(length, max(wait - 1, 0), pause, savings)


@jit_apart
def _try_block(
    family: Family, y: Array, t: int, length: int, fitted: float, penalty: float, block: Block
) -> tuple[int, float]:
    """Plan (t, t + length] if dev(t, s) + dev(s, u) < penalty for all s < u in it.

    Returns the number of stops, 0 on failure, and the bound on that sum.
    """
    stops, totals, values, path = block.stops, block.totals, block.values, block.path
    points = y[t : t + length]
    for i in range(length):
        values[i] = statistic(family, points[i])
    mu = reference_at(family, fitted)
    free = window_bound(family, mu, values, length, block.lines)
    if not free < penalty:
        return 0, free

    _cumulate(values, length, fitted, path)
    count = hull_vertices(path, length, stops, block.upper, block.lower)

    # dev(t, s) is convex in the point (s, S_s), so it is largest at a vertex.
    anchored, rise, start = 0.0, 0.0, 0
    for j in range(count):
        stop, total = int(stops[j]), 0.0
        for value in values[start:stop]:
            total += value
        rise += total - (stop - start) * fitted
        anchored = max(anchored, deviance(family, mu, float(stop), rise))
        stops[j], totals[j], start = t + stop, total, stop
    bound = anchored + free
    return (count if bound < penalty * (1 - 1e-6) else 0), bound


@jit
def _cumulate(values: Array, length: int, mean: float, path: Array) -> None:
    """Prefix sums, less a slope near `mean` with so few bits that sums of counts stay exact."""
    split = mean * (2.0**37 + 1)
    slope = split - (split - mean)
    path[0] = total = 0.0
    for i in range(length):
        total += values[i] - slope
        path[i + 1] = total
