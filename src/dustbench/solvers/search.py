"""Optimal partitioning with pruning: the paper's Algorithm 1, for one-parameter models.

OP, PELT and the DUST variants are this loop with different rules. `dust-fast` also swaps
the plan of which indices to visit, and prunes less often.

With a minimum segment length the loop stands at u, and looks ahead to compute Q at
t = u + min_size - 1. It prunes against u, which can start a segment from the next step on.
"""

from collections.abc import Callable
from functools import partial
from math import inf

import numpy as np

from dustbench.kernels.compilation import Array, jit, jit_apart, kernel
from dustbench.kernels.draws import uniform
from dustbench.models.family import Family, centred, conjugate, statistic, tilt
from dustbench.solvers.centring import has_drifted, recentre
from dustbench.solvers.fast.blocks import FIRST_PACE, MAX_BLOCK, ROWS, certified_block, single_step
from dustbench.solvers.problem import (
    WORK_PER_CALL,
    Problem,
    Solution,
    backtrack,
    new_path,
    with_room,
)
from dustbench.solvers.rules import Triple, closed_form

Rule = Callable[[Family, Triple], bool]

# `total` sums the statistic from `start` on. `value` is Q_start plus that segment's cost.
_FIELDS = ("start", "q", "total", "mean", "value")
_CANDIDATE = np.dtype([(name, "f8") for name in _FIELDS], align=True)


@jit
def _at_every_step(kept: int) -> int:
    return 0


@jit
def _at_every_other_step(kept: int) -> int:
    """A test costs more than an update. But a chance to prune that is missed may not return."""
    return kept + 2


# The parts of `_advance` that `kernel` replaces.
prunes, plan, next_pruning = closed_form, single_step, _at_every_step


def search(problem: Problem, rule: Rule) -> Solution:
    solution = _run(problem, len(problem.y), prunes=rule)
    assert solution is not None
    return solution


def fast_search(problem: Problem) -> Solution:
    """DUST on the hull vertices of certified blocks (docs/fast.md)."""
    n, run = len(problem.y), partial(_run, next_pruning=_at_every_other_step)
    if problem.min_size == 1:
        found = run(problem, n, plan=certified_block)
    else:  # Blocks know no minimum length, but an optimum that respects it is the answer.
        found = run(problem._replace(min_size=1), n // 16, plan=certified_block)
        if found is None or np.diff(found.breakpoints, prepend=0).min() < problem.min_size:
            found = run(problem, n)
    assert found is not None
    return found


def _run(problem: Problem, max_steps: int, **parts: Callable) -> Solution | None:
    """Drive the kernel to the end of the series, or give up after `max_steps` indices."""
    y, lag = problem.y, problem.min_size - 1
    family = centred(problem.family, float(y[0]))
    advance = kernel(_advance, family, y, **parts)
    path = new_path(problem)
    room = min(len(y), MAX_BLOCK)
    candidates = np.empty(2 * room + 1, _CANDIDATE)
    ahead = np.empty((2, lag + 1))
    scratch = np.empty((ROWS, room + 32))  # lanes overrun
    settings = problem.penalty, problem.seed, problem.random_constraint
    u, count, fitted = 0, 1, 0.0
    while u + lag < len(y):
        if max_steps <= 0:
            return None
        candidates = with_room(candidates, count + room + 1)
        fields, u, count, fitted, max_steps = advance(
            family, y, *settings, candidates, ahead, scratch, *path, u, count, fitted, max_steps
        )
        family = family._make(fields)
        problem.progress(u + lag)
    return backtrack(path)


def _advance(
    family: Family,
    y: Array,
    penalty: float,
    seed: int,
    random_constraint: bool,
    candidates: Array,
    ahead: Array,
    scratch: Array,
    last_change: Array,
    counts: Array,
    u: int,
    count: int,
    fitted: float,
    steps_left: int,
) -> tuple[tuple, int, int, float, int]:
    """Run for a while. `fitted` is the mean statistic of the best last segment."""
    pending, suffixes = ahead[0], ahead[1]  # Q at u + 1, ..., u + lag, as a ring
    stops, totals = scratch[0], scratch[1]
    lag, room = len(pending) - 1, len(candidates) - min(len(y), MAX_BLOCK)
    if u == 0:
        first = candidates[0]
        first.start = first.q = first.total = 0.0
        pending[:] = inf
    pace, window, work, q_t, due = FIRST_PACE, (0, 0.0), 0, 0.0, 0
    while u + lag < len(y) and work < WORK_PER_CALL and count < room and steps_left > 0:
        if has_drifted(family, y[u], q_t, penalty):
            old = family
            family, shift, base = recentre(old, y[u], candidates, count, u)
            _recentre_pending(old, family, shift, base, y, u, pending)
            fitted, window = fitted - shift, (0, 0.0)
        n_stops, pace = plan(family, y, u, fitted, penalty, count, pace, scratch)
        steps_left -= n_stops
        for j in range(n_stops):
            previous, u = u, int(stops[j])
            t, beyond = u + lag, 0.0
            if lag:
                beyond, window = _window_total(family, y, u, t, suffixes, window)
            best = candidates[_evaluate(family, candidates, count, totals[j], beyond, t)]
            last_change[t] = best.start
            fitted = best.mean
            q_t = q_u = best.value + penalty
            work += count + u - previous
            if lag:
                pending[t % len(pending)] = q_t
                q_u = pending[u % len(pending)]
                if q_u == inf:  # no segmentation ends before min_size
                    continue
            skipped_count = count
            if count >= due:
                if lag:
                    _evaluate(family, candidates, count, 0.0, 0.0, u)
                count = _prune(prunes, family, candidates, count, u, q_u, seed, random_constraint)
                due = next_pruning(count)
            if len(counts):
                for i in range(previous + lag, t - 1):
                    counts[i] = skipped_count
                counts[t - 1] = count
            new = candidates[count]
            new.start, new.q, new.total = u, q_u, 0.0
            count += 1
    return family[:], u, count, fitted, steps_left


@jit
def _evaluate(
    family: Family, candidates: Array, count: int, added: float, beyond: float, t: int
) -> int:
    """Extend the candidates' sums, value their segments up to t, and return the best."""
    best, lowest = 0, inf
    for i in range(count):
        c = candidates[i]
        length = t - c.start
        c.total += added
        c.mean = (c.total + beyond) / length
        c.value = c.q - length * conjugate(family, c.mean)
        if c.value < lowest:
            best, lowest = i, c.value
    return best


@jit
def _prune(
    rule: Rule,
    family: Family,
    candidates: Array,
    count: int,
    t: int,
    q_t: float,
    seed: int,
    random_constraint: bool,
) -> int:
    """Test each candidate under a lower one that stays; return how many stay."""
    kept = 0
    for i in range(count):
        s = candidates[i]
        per_point = 1 / (t - s.start)
        mean_st, q_st = s.mean, (q_t - s.q) * per_point
        start, mean_rs, q_rs = s.start, mean_st, q_st
        if kept:
            r = candidates[np.uint64(kept - 1)]
            if random_constraint:
                r = candidates[int(kept * uniform(seed, int(s.start), t, 1))]
            gap = s.start - r.start
            start, mean_rs, q_rs = r.start, (r.total - s.total) / gap, (s.q - r.q) / gap
        indices, draw = (int(start), int(s.start), t), uniform(seed, int(s.start), t, 0)
        if not rule(family, Triple(*indices, mean_rs, mean_st, q_rs, q_st, s.value - q_t, draw)):
            if kept != i:
                moved = candidates[np.uint64(kept)]
                moved.start, moved.q, moved.total = s.start, s.q, s.total
            kept += 1
    return kept


@jit
def _window_total(
    family: Family, y: Array, u: int, t: int, suffixes: Array, window: tuple[int, float]
) -> tuple[float, tuple[int, float]]:
    """The sum of the statistic over (u, t], as both move on by one.

    It is a stored suffix sum up to `split` plus a running sum from there. Subtracting the
    point that leaves would let a loud one wipe out the digits of quiet ones.
    """
    split, head = window
    if u < split:
        head += statistic(family, y[t - 1])
    else:
        split, head, total = t, 0.0, 0.0
        for i in range(t - u):
            total += statistic(family, y[t - 1 - i])
            suffixes[i] = total
    return suffixes[split - 1 - u] + head, (split, head)


@jit_apart
def _recentre_pending(
    old: Family, new: Family, shift: float, base: float, y: Array, u: int, pending: Array
) -> None:
    total = 0.0
    for length in range(1, len(pending)):
        total += statistic(old, y[u + length - 1])
        pending[(u + length) % len(pending)] -= base + tilt(old, new, shift, total, float(length))
