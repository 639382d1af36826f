"""Optimal partitioning with pruning, for joint families. Methods differ in the rule alone."""

from collections.abc import Callable
from copy import deepcopy
from math import inf
from typing import NamedTuple

import numpy as np

from dustbench.kernels.arrays import aligned, with_room
from dustbench.kernels.compilation import Array, jit, kernel
from dustbench.models.joint import LENGTH, OWN, JointFamily, follow
from dustbench.solvers.centring import DRIFT
from dustbench.solvers.joint import rules
from dustbench.solvers.joint.boxes import box_rows, empty_boxes
from dustbench.solvers.joint.decision import NEAREST, RANDOM, Batch, new_batch
from dustbench.solvers.joint.table import (
    SEGMENTS,
    VALUE,
    Q,
    Step,
    add_point,
    append,
    lowest,
    remove_expired,
)
from dustbench.solvers.problem import (
    WORK_PER_CALL,
    Problem,
    Solution,
    backtrack,
    new_path,
    record_count,
)

Rule = Callable[[Step, Batch, bool], None]

rule = rules.never  # `kernel` replaces it


def closed_form_search(problem: Problem) -> Solution:
    """Closed forms where the number of constraints has them, and quasi-Newton elsewhere."""
    forms = {problem.family.n_statistics(): rules.alone_and_together, 1: rules.each_alone}
    return joint_search(problem, forms.get(sum(problem.constraints), rules.quasi_newton))


def geomfpop(problem: Problem) -> Solution:
    return joint_search(problem, empty_boxes, rule_rows=box_rows(problem.columns))


class _State(NamedTuple):
    penalty: float
    min_size: int
    seed: int
    choice: int  # of the constraints' indices
    table: Array
    kept: Array  # scratch space of `remove_expired`
    prunings: Array
    last_change: Array
    counts: Array


def joint_search(problem: Problem, rule: Rule, rule_rows: int = 0) -> Solution:
    y, family = problem.y, deepcopy(problem.family)  # a shared centre moves in place
    advance = kernel(_advance, family, y, rule=rule)
    path, batch = new_path(problem), new_batch(family, *problem.constraints)
    table = aligned((SEGMENTS + OWN + family.n_rows() + rule_rows, 264))
    prunings = np.zeros(rules.ALONE + sum(problem.constraints), np.int64)
    choice = RANDOM if problem.random_constraint else NEAREST
    settings = problem.penalty, problem.min_size, problem.seed, choice
    t, count, q_t = 0, 0, 0.0
    while t < len(y):
        table = with_room(table, count + 64)
        state = _State(*settings, table, np.empty(table.shape[1], np.uint32), prunings, *path)
        t, count, q_t = advance(family, y, state, batch, t, count, q_t)
        problem.progress(t)
    return backtrack(path)._replace(prunings=prunings)


def _advance(
    family: JointFamily, y: Array, state: _State, batch: Batch, t: int, count: int, q_t: float
) -> tuple[int, int, float]:
    """Algorithm 1, from its last line on: t joins the candidates when its first point comes."""
    table, work = state.table, 0
    while t < len(y) and work < WORK_PER_CALL and count + 2 < table.shape[1]:
        count = _add_candidate(family, y, state, count, t, q_t)
        t, work = t + 1, work + count * max(y.size // len(y) // 2, 1)

        add_point(family, y, t - 1, table, count)
        q_t = _op_step(state, count, t)
        if q_t < inf:
            if state.min_size > 1:  # they have served their time, and would be poor constraints
                count = remove_expired(table, count, t, state.kept)
            expiry = float(t + state.min_size - 1)
            step = Step(family, y, table, count, t, q_t, expiry, state.seed, state.prunings)
            rule(step, batch, state.choice)
            if state.min_size == 1:
                count = remove_expired(table, count, t, state.kept)
        record_count(state.counts, t, count)
    return t, count, q_t


@jit
def _add_candidate(
    family: JointFamily, y: Array, state: _State, count: int, t: int, q_t: float
) -> int:
    """It also re-bases Q and moves the centre, where costs have grown large."""
    q, limit = state.table[Q], DRIFT * state.penalty
    if q_t < inf:
        if abs(q_t) > limit:
            for i in range(count):
                q[i] -= q_t
            q_t = 0.0
        append(family, y, t, q_t, state.table, count)
        count += 1
    follow(family, y, t, limit, state.table[SEGMENTS:], q, count)
    return count


@jit
def _op_step(state: _State, count: int, t: int) -> float:
    """Q_t, over the segments that are long enough. It is infinite before min_size."""
    lengths, values = state.table[SEGMENTS + LENGTH], state.table[VALUE]
    while count and lengths[count - 1] < state.min_size:
        count -= 1
    if not count:
        return inf
    best = lowest(values, count)
    state.last_change[t] = t - lengths[best]
    return values[best] + state.penalty
