"""Algorithm 1 at a few indices of each block, and with lazy pruning."""

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.models.family import Family
from dustbench.solvers.centring import has_drifted, recentre
from dustbench.solvers.fast.blocks import (
    FIRST_PACE,
    MAX_BLOCK,
    block_in,
    block_memory,
    certified_block,
)
from dustbench.solvers.min_size import search_with_min_size
from dustbench.solvers.problem import Problem, Solution, record_count
from dustbench.solvers.rules import closed_form
from dustbench.solvers.run import Run, State, may_go_on
from dustbench.solvers.steps import add_candidate, op_step, pruning_step

#: Tests run at every other step. They cost more than updates, but a chance may not return.
_PATIENCE = 2


def fast_search(problem: Problem) -> Solution:
    """Blocks know no minimum length, but an optimum that respects it is the answer."""
    n, is_free = len(problem.y), problem.min_size == 1
    found = _in_blocks(problem, n if is_free else n // 16)
    if found and (is_free or np.diff(found.breakpoints, prepend=0).min() >= problem.min_size):
        return found
    return search_with_min_size(problem, closed_form, _PATIENCE)


def _in_blocks(problem: Problem, steps_left: int) -> Solution | None:
    """It gives up once it has visited so many indices."""
    longest, fitted = min(len(problem.y), MAX_BLOCK), 0.0
    run, memory = Run(problem, _advance, stride=longest), block_memory(longest)
    while not run.is_done():
        if steps_left <= 0:
            return None
        fitted, steps_left = run.advance(memory, fitted, steps_left)
    return run.finish()


def _advance(
    family: Family,
    y: Array,
    state: State,
    t: int,
    count: int,
    memory: Array,
    fitted: float,
    steps_left: int,
) -> tuple:
    """`fitted` is the mean statistic of the best last segment."""
    block, longest = block_in(memory), min(len(y), MAX_BLOCK)
    pace, work, q_t, due = FIRST_PACE, 0, 0.0, 0
    while t < len(y) and may_go_on(state, count + longest, work) and steps_left > 0:
        if has_drifted(family, y[t], q_t, state.penalty):
            family, shift, _ = recentre(family, y[t], state.candidates, count, t)
            fitted -= shift
        n_stops, pace = certified_block(family, y, t, fitted, state.penalty, count, pace, block)
        steps_left -= n_stops
        for j in range(n_stops):
            previous, t = t, int(block.stops[j])
            work += count + t - previous
            if len(state.counts):
                for skipped in range(previous + 1, t):
                    record_count(state.counts, skipped, count)

            best = op_step(family, state, count, t, block.totals[j])
            q_t, state.last_change[t], fitted = best.value + state.penalty, best.start, best.mean
            if count >= due:
                count = pruning_step(closed_form, family, state, count, t, q_t)
                due = count + _PATIENCE
            record_count(state.counts, t, count)
            count = add_candidate(state, count, t, q_t)
    return family[:], t, count, fitted, steps_left
