"""The search for one parameter: tiles of indices, which skip ahead wherever a block allows."""

from math import inf
from typing import NamedTuple

import numpy as np

from dustbench.kernels.arrays import record
from dustbench.kernels.compilation import Array, jit, jit_apart
from dustbench.kernels.lanes import LANE_NUMBERS, WIDTH, any_less, in_lanes, load, store
from dustbench.models.family import Family, centred, conjugate, statistic
from dustbench.solvers.centring import has_drifted, rebase, recentre
from dustbench.solvers.driver import Loop, Pause, Search, solve, solve_without_min_size_first
from dustbench.solvers.fast.blocks import (
    MAX_BLOCK,
    MIN_BLOCK,
    Block,
    block_in,
    block_memory,
    certified_block,
    lead_over_the_young,
)
from dustbench.solvers.fast.tile import FIELDS, tile_step
from dustbench.solvers.layers import solve_in_layers
from dustbench.solvers.ledger import WORK_PER_CALL, Ledger, may_go_on
from dustbench.solvers.look_ahead import look_ahead_loop
from dustbench.solvers.problem import Problem, Solution
from dustbench.solvers.rebasing import is_large, swamps
from dustbench.solvers.splicing import solve_in_stretches
from dustbench.solvers.steps import FIRST_ROOM

_LONGEST_PAUSE = 128  # points from a block that failed to the next try
#: Points times candidates. The search can't pause inside a block, so many candidates shorten it.
_WORK_PER_BLOCK = WIDTH * WORK_PER_CALL
# Tiles keep all candidates younger than min_size. From the first of these lengths on that shows,
# and from the second on `dust`, which looks ahead instead, is faster.
_SLOW_SIZE, _TOO_SLOW_SIZE = 16, 128

_FIRST = np.zeros(1, record(FIELDS))
_FIRST["above"], _FIRST["below"], _FIRST["expiry"] = -inf, inf, inf


class Frontier(NamedTuple):
    """What the search carries from one part of a series to the next, which starts at 0."""

    family: Family
    candidates: Array
    #: The mean statistic of the best last segment.
    fitted: float


def solve_in_tiles(problem: Problem[Family]) -> Solution:
    if problem.n_segments is not None:
        return solve_in_layers(problem, look_ahead_loop)
    if problem.min_size >= _SLOW_SIZE:
        return solve_without_min_size_first(problem, _solve)
    return _solve(problem)


def _solve(problem: Problem[Family]) -> Solution:
    if problem.min_size >= _TOO_SLOW_SIZE:
        return solve(problem, look_ahead_loop(problem))
    return solve_in_stretches(problem, lambda own: _loop(problem, first_frontier(own), np.zeros(1)))


def first_frontier(problem: Problem[Family]) -> Frontier:
    family = centred(problem.family, float(problem.y[0]))
    return Frontier(family=family, candidates=_FIRST, fitted=0.0)


def resume(problem: Problem[Family], frontier: Frontier) -> tuple[Frontier, Array]:
    """The frontier after this part, and its last changes. Those in earlier parts are negative."""
    fitted = np.array([frontier.fitted])
    search = Search(problem, _loop(problem, frontier, fitted))
    search.run(problem.y)
    candidates = search.entries.copy()
    candidates["start"] -= len(problem.y)
    candidates["expiry"] -= len(problem.y)
    frontier = Frontier(family=search.family, candidates=candidates, fitted=fitted.item())
    return frontier, search.last_change


def _loop(problem: Problem[Family], frontier: Frontier, fitted: Array) -> Loop:
    """It keeps the frontier's `fitted` up to date in this array of one number."""
    length, count = len(problem.y), len(frontier.candidates)
    table = np.zeros(_room(count + min(length, FIRST_ROOM), length), _FIRST.dtype)
    table[:count] = frontier.candidates
    memory = block_memory(min(length, MAX_BLOCK) + problem.min_size)
    return Loop(
        algorithm=tiled_partitioning,
        family=frontier.family,
        table=table,
        n_entries=count,
        room=lambda count: _room(count, length),
        workspace=lambda table, length: (memory, fitted),
        live=_live,
    )


def _live(search: Search) -> Array:
    marks, candidates = np.zeros(search.t + 1, bool), search.entries
    marks[candidates["start"][candidates["q"] < inf].astype(int)] = True
    return marks


@jit
def _room(count: int, length: int) -> int:
    """Every index of a block may be a stop."""
    return count + min(length, MAX_BLOCK) + WIDTH + 1


def tiled_partitioning(
    family: Family,
    y: Array,
    ledger: Ledger,
    candidates: Array,
    workspace: tuple[Array, Array],
    t: int,
    count: int,
) -> Pause:
    """The newest candidate is t."""
    memory, kept_fitted = workspace
    block, fitted = block_in(memory), kept_fitted[0]
    work, due, pause = 0, t, 0
    while t < len(y) and may_go_on(work, _room(count, len(y)), candidates):
        q_t, n_stops = candidates[count - 1].q, 0
        if is_large(ledger, q_t) or _is_far(family, ledger, y[t]):
            family, shift = _recentre(family, y[t], candidates, count, t)
            fitted -= shift
        if t >= due and q_t < inf:
            lead = lead_over_the_young(family, ledger, candidates, count, t)
            overhang = ledger.min_size - 1
            near = y[: t + max(_WORK_PER_BLOCK // count, MIN_BLOCK) + overhang]
            n_stops = certified_block(
                family, near, t, fitted, ledger.penalty, overhang, lead, block
            )
            pause = 0 if n_stops else min(pause + pause // 2 + WIDTH, _LONGEST_PAUSE)
            due = t + pause
        if not n_stops:
            # Q can't be re-based inside a tile. Before min_size, all goes back to the first.
            newest = candidates[count - 1 if q_t < inf else 0]
            most = 1 if swamps(ledger, newest.q) else WIDTH
            n_stops = _next_points(family, ledger, y, t, most, block)
        for j in range(0, n_stops, WIDTH):
            n, before = min(n_stops - j, WIDTH), t
            stops, totals = block.stops[j:], block.totals[j:]
            count, fitted = tile_step(
                family, ledger, candidates, count, stops, totals, n, block.sums
            )
            t = int(stops[n - 1])
            work += count + t - before
            if len(ledger.counts):
                ledger.counts[before:t] = count - 1
    kept_fitted[0] = fitted
    return family[:], t, count, t == len(y)


@jit
def _next_points(family: Family, ledger: Ledger, y: Array, t: int, most: int, block: Block) -> int:
    """Make a stop of each of the next points, up to one that needs another centre."""
    n = min(len(y) - t, most)
    store(block.stops, 0, load(LANE_NUMBERS, 0) + (t + 1.0))
    for j in range(n):
        block.totals[j] = statistic(family, y[np.uint64(t + j)])
    if any_less(ledger.limit, in_lanes(conjugate, family, load(block.totals, 0))):
        for j in range(1, n):
            if _is_far(family, ledger, y[t + j]):
                return j
    return n


@jit
def _is_far(family: Family, ledger: Ledger, y: float) -> bool:
    return has_drifted(family, ledger, y, 0.0) and centred(family, y) != family


@jit_apart
def _recentre(old: Family, y: float, candidates: Array, count: int, t: int) -> tuple[Family, float]:
    rebase(old, candidates, count, t)
    new, shift = recentre(old, y, candidates, count, t)
    for i in range(count):
        candidates[i].above -= shift
        candidates[i].below -= shift
    return new, shift
