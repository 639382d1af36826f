"""The search for one parameter: tiles of indices, which skip ahead wherever a block allows."""

from math import inf
from typing import NamedTuple

import numpy as np

from dustbench.kernels.arrays import record
from dustbench.kernels.compilation import Array, jit, jit_apart
from dustbench.kernels.lanes import LANE_NUMBERS, WIDTH, any_less, in_lanes, load, store
from dustbench.models.family import Family, centred, conjugate, statistic
from dustbench.solvers.centring import DRIFT, has_drifted, recentre
from dustbench.solvers.fast.blocks import (
    MAX_BLOCK,
    Block,
    block_in,
    block_memory,
    certified_block,
    lead_over_the_young,
)
from dustbench.solvers.fast.tile import FIELDS, tile_step
from dustbench.solvers.min_size import dust_layer, search_with_min_size
from dustbench.solvers.neighbourhood import segment_neighbourhood
from dustbench.solvers.problem import Problem, Solution, backtrack
from dustbench.solvers.rules import closed_form
from dustbench.solvers.run import Run, State, may_go_on

_LONGEST_PAUSE = 128  # points from a block that failed to the next try
# Tiles keep all candidates younger than min_size. From the first of these lengths on that shows,
# and from the second on `dust`, which looks ahead instead, is faster.
_SLOW_SIZE, _TOO_SLOW_SIZE = 16, 128
_FIRST = np.array([(0, 0, 0, 0, -inf, inf, inf)], record(FIELDS))


class Frontier(NamedTuple):
    """What the search carries from one part of a series to the next, which starts at 0."""

    family: Family
    candidates: Array
    fitted: float


def fast_search(problem: Problem) -> Solution:
    if problem.n_segments is not None:
        return segment_neighbourhood(problem, dust_layer)
    if problem.min_size >= _SLOW_SIZE:  # an optimum that needs no minimum length is the answer
        free = _in_tiles(problem._replace(min_size=1))
        if np.diff(free.breakpoints, prepend=0).min() >= problem.min_size:
            return free
    if problem.min_size >= _TOO_SLOW_SIZE:
        return search_with_min_size(problem, closed_form)
    return _in_tiles(problem)


def _in_tiles(problem: Problem) -> Solution:
    return backtrack(_run(problem, first_frontier(problem))[0].finish())


def first_frontier(problem: Problem) -> Frontier:
    return Frontier(centred(problem.family, float(problem.y[0])), _FIRST, 0.0)


def resume(problem: Problem, frontier: Frontier) -> tuple[Frontier, Array]:
    """The frontier after this part, and its last changes. Those in earlier parts are negative."""
    run, fitted = _run(problem, frontier)
    candidates = run.candidates.copy()
    candidates["start"] -= len(problem.y)
    candidates["expiry"] -= len(problem.y)
    return Frontier(run.family, candidates, fitted), run.finish().last_change


def _run(problem: Problem, frontier: Frontier) -> tuple[Run, float]:
    longest = min(len(problem.y), MAX_BLOCK)
    run = Run(problem, _advance, longest + WIDTH, frontier.family, frontier.candidates)
    memory, fitted = block_memory(longest + problem.min_size), frontier.fitted
    while not run.is_done():
        (fitted,) = run.advance(memory, fitted)
    return run, fitted


def _advance(
    family: Family, y: Array, state: State, t: int, count: int, memory: Array, fitted: float
) -> tuple:
    """`fitted` is the mean statistic of the best last segment. The newest candidate is t."""
    block, longest, candidates = block_in(memory), min(len(y), MAX_BLOCK), state.candidates
    work, due, pause = 0, t, 0
    while t < len(y) and may_go_on(state, count + longest + WIDTH, work):
        q_t, n_stops = candidates[count - 1].q, 0
        if DRIFT * state.penalty < abs(q_t) < inf or _is_far(family, y[t], state.penalty):
            family, shift = _recentre(family, y[t], candidates, count, t)
            fitted -= shift
        if t >= due and q_t < inf:
            lead, overhang = lead_over_the_young(family, state, t, count), state.min_size - 1
            n_stops = certified_block(family, y, t, fitted, state.penalty, overhang, lead, block)
            pause = 0 if n_stops else min(pause + pause // 2 + WIDTH, _LONGEST_PAUSE)
            due = t + pause
        n_stops = n_stops or _next_points(family, y, t, state.penalty, block)
        for j in range(0, n_stops, WIDTH):
            n, before = min(n_stops - j, WIDTH), t
            stops, totals = block.stops[j:], block.totals[j:]
            count, fitted = tile_step(family, state, count, stops, totals, n, block.path)
            t = int(stops[n - 1])
            work += count + t - before
            if len(state.counts):
                state.counts[before:t] = count - 1
    return family[:], t, count, fitted


@jit
def _next_points(family: Family, y: Array, t: int, penalty: float, block: Block) -> int:
    """Make a stop of each of the next points, up to one that needs another centre."""
    n = min(len(y) - t, WIDTH)
    store(block.stops, 0, load(LANE_NUMBERS, 0) + (t + 1.0))
    for j in range(n):
        block.totals[j] = statistic(family, y[np.uint64(t + j)])
    if any_less(DRIFT * penalty, in_lanes(conjugate, family, load(block.totals, 0))):
        for j in range(1, n):
            if _is_far(family, y[t + j], penalty):
                return j
    return n


@jit
def _is_far(family: Family, y: float, penalty: float) -> bool:
    return has_drifted(family, y, 0.0, penalty) and centred(family, y) != family


@jit_apart
def _recentre(old: Family, y: float, candidates: Array, count: int, t: int) -> tuple[Family, float]:
    new, shift, _ = recentre(old, y, candidates, count, t)
    for i in range(count):
        candidates[i].above -= shift
        candidates[i].below -= shift
    return new, shift
