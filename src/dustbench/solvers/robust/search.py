"""Functional pruning under the capped loss (Fearnhead and Rigaill, 2019).

As in min_size.py, the loop stands at u and looks ahead to compute Q at u + min_size - 1.
"""

from math import inf

import numpy as np

from dustbench.kernels.arrays import with_room
from dustbench.kernels.compilation import Array, jit, kernel
from dustbench.models.robust import Robust
from dustbench.solvers.neighbourhood import segment_neighbourhood
from dustbench.solvers.problem import (
    NO_LAYER,
    WORK_PER_CALL,
    Path,
    Problem,
    Solution,
    backtrack,
    new_path,
    record_count,
)
from dustbench.solvers.robust.pieces import PIECE, add_point, cut


def robust_search(problem: Problem) -> Solution:
    if problem.n_segments is not None:
        return segment_neighbourhood(problem, lambda *own: _search(*own).last_change)
    free = backtrack(_search(problem._replace(min_size=1), NO_LAYER))
    if np.diff(free.breakpoints, prepend=0).min() >= problem.min_size:  # looking ahead is slow
        return free
    return backtrack(_search(problem, NO_LAYER))


def _search(problem: Problem, layer: Array) -> Path:
    y, family, path, min_size = problem.y, problem.family, new_path(problem), problem.min_size
    advance, pending = kernel(_advance, family, y), np.full(min_size, inf)
    rows = np.zeros((3, 64), PIECE)  # the pieces, and scratch space
    rows[0, 0]["end"] = inf
    if len(layer):
        rows[0, 0]["value"], layer[0] = layer[0], inf
    u, count = 0, 1
    while u + min_size <= len(y):
        rows = with_room(rows, _most_pieces(count, min_size))
        u, count = advance(family, y, problem.penalty, rows, pending, layer, path, u, count)
        problem.progress(u + min_size - 1)
    return path


@jit
def _most_pieces(count: int, min_size: int) -> int:
    """That one step may need."""
    return 2 * (count + min_size) + 4


def _advance(
    family: Robust,
    y: Array,
    penalty: float,
    rows: Array,
    pending: Array,
    layer: Array,
    path: Path,
    u: int,
    count: int,
) -> tuple[int, int]:
    """`pending` is Q at u + 1, ..., t, as a ring."""
    work, m = 0, len(pending)
    while u + m <= len(y) and work < WORK_PER_CALL and _most_pieces(count, m) <= rows.shape[1]:
        count, lowest, best = add_point(family, np.float64(y[u]), rows[0], rows[2])
        u, t, source = u + 1, u + m, 2
        for i in range(u, t):
            _, lowest, best = add_point(family, np.float64(y[i]), rows[source], rows[i % 2])
            source = i % 2
        pending[t % m], path.last_change[t] = lowest + penalty, best
        q_u = pending[u % m]
        if len(layer):
            q_u, layer[u] = layer[u], q_u
        count = cut(family, rows[2], count, u, q_u, rows[0])
        record_count(path.counts, t, count)
        work += m * (count + m)
    return u, count
