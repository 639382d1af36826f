"""Optimal partitioning with pruning, for joint families. Methods differ in the rule alone."""

from collections.abc import Callable
from copy import deepcopy
from math import inf

import numpy as np

from dustbench.kernels.compilation import Array, kernel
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
    aligned,
    backtrack,
    new_path,
    with_room,
)

Rule = Callable[[Step, Batch, bool], None]

prune = rules.never  # `kernel` replaces it


def closed_form_search(problem: Problem) -> Solution:
    """Closed forms where the number of constraints has them, and quasi-Newton elsewhere."""
    forms = {problem.family.n_statistics(): rules.alone_and_together, 1: rules.each_alone}
    return joint_search(problem, forms.get(sum(problem.constraints), rules.quasi_newton))


def geomfpop(problem: Problem) -> Solution:
    return joint_search(problem, empty_boxes, rule_rows=box_rows(problem.columns))


def joint_search(problem: Problem, rule: Rule, rule_rows: int = 0) -> Solution:
    y, family = problem.y, deepcopy(problem.family)  # a shared centre moves in place
    advance = kernel(_advance, family, y, prune=rule)
    path, batch = new_path(problem), new_batch(family, *problem.constraints)
    table = aligned((SEGMENTS + OWN + family.n_rows() + rule_rows, 264))
    prunings = np.zeros(rules.ALONE + sum(problem.constraints), np.int64)
    choice = RANDOM if problem.random_constraint else NEAREST
    settings = problem.penalty, problem.min_size, problem.seed, choice
    t, count, q_t = 0, 0, 0.0
    while t < len(y):
        table = with_room(table, count + 64)
        kept = np.empty(table.shape[1], np.uint32)
        t, count, q_t = advance(
            family, y, *settings, table, kept, batch, prunings, *path, t, count, q_t
        )
        problem.progress(t)
    return backtrack(path)._replace(prunings=prunings)


def _advance(
    family: JointFamily,
    y: Array,
    penalty: float,
    min_size: int,
    seed: int,
    choice: int,
    table: Array,
    kept: Array,
    batch: Batch,
    prunings: Array,
    last_change: Array,
    counts: Array,
    t: int,
    count: int,
    q_t: float,
) -> tuple[int, int, float]:
    segments, q = table[SEGMENTS:], table[Q]
    work = 0
    while t < len(y) and work < WORK_PER_CALL and count + 2 < table.shape[1]:
        if q_t < inf:  # no segmentation ends before min_size
            if abs(q_t) > DRIFT * penalty:
                for i in range(count):
                    q[i] -= q_t
                q_t = 0.0
            append(family, y, t, q_t, table, count)
            count += 1
        follow(family, y, t, DRIFT * penalty, segments, q, count)
        add_point(family, y, t, table, count)
        t += 1
        work += count * max(y.size // len(y) // 2, 1)
        long_enough = count
        while long_enough and segments[LENGTH, long_enough - 1] < min_size:
            long_enough -= 1
        q_t = inf
        if long_enough:
            best = lowest(table[VALUE], long_enough)
            last_change[t], q_t = t - segments[LENGTH, best], table[VALUE, best] + penalty
            if min_size > 1:  # they have served their time, and would be poor constraints
                count = remove_expired(table, count, t, kept)
            expiry = float(t + min_size - 1)
            prune(Step(family, y, table, count, t, q_t, expiry, seed, prunings), batch, choice)
            if min_size == 1:
                count = remove_expired(table, count, t, kept)
        if len(counts):
            counts[t - 1] = count
    return t, count, q_t
