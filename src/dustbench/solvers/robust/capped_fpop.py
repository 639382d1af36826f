"""Functional pruning under the capped loss (Fearnhead and Rigaill, 2019).

As in look_ahead.py, the loop stands at u and looks ahead to compute Q at u + min_size - 1.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from dustbench.kernels.compilation import Array, jit
from dustbench.models.capped import CappedFamily
from dustbench.solvers.driver import Loop, Pause, solve, solve_without_min_size_first
from dustbench.solvers.layers import solve_in_layers
from dustbench.solvers.ledger import Ledger, entering_q, first_q, may_go_on, record_count
from dustbench.solvers.problem import Problem, Solution
from dustbench.solvers.rebasing import is_large, take_off
from dustbench.solvers.robust.pieces import PIECE, add_point, cut

# Rows of the table. The look ahead takes turns in rows 0 and 1, so it overwrites the pieces.
_PIECES, _AT_U, _ROWS = 0, 2, 3
_FIRST_ROOM = 64  # pieces


class _Ahead(NamedTuple):
    pending: Array  # Q at u + 1, ..., t, as a ring
    #: Where a long look ahead has paused: the points of it that are done, and the pieces at u.
    paused: Array


def solve_capped(problem: Problem[CappedFamily]) -> Solution:
    if problem.n_segments is not None:
        return solve_in_layers(problem, _loop)
    if problem.min_size > 1:
        return solve_without_min_size_first(problem, _solve)
    return _solve(problem)


def _solve(problem: Problem[CappedFamily]) -> Solution:
    return solve(problem, _loop(problem))


def _loop(problem: Problem[CappedFamily]) -> Loop:
    table = np.zeros((_ROWS, _FIRST_ROOM), PIECE)
    table[_PIECES, 0]["end"] = inf
    ahead = _Ahead(pending=np.full(problem.min_size, inf), paused=np.zeros(2, np.int64))
    return Loop(
        algorithm=capped_fpop,
        family=problem.family,
        table=table,
        n_entries=1,
        room=lambda count: _room(count, problem.min_size),
        workspace=lambda table, length: ahead,
    )


@jit
def _room(count: int, min_size: int) -> int:
    """A point adds two pieces at most, and a cut doubles them."""
    return 2 * (count + min_size) + 4


def capped_fpop(
    family: CappedFamily, y: Array, ledger: Ledger, rows: Array, ahead: _Ahead, t: int, count: int
) -> Pause:
    pending, m, work = ahead.pending, ledger.min_size, 0
    seen, count_at_u = ahead.paused[0], ahead.paused[1]  # `seen` counts the points from u on
    if t == 0 and seen == 0:
        rows[_PIECES, 0].value = first_q(ledger)
    u = max(t - m + 1, 0)
    while t < len(y) and may_go_on(work, _room(count, m), rows):
        point = np.float64(y[u + seen])
        if seen == 0:
            count_at_u, lowest, best = add_point(family, point, rows[_PIECES], rows[_AT_U])
            if is_large(ledger, lowest):
                take_off(lowest, rows[_AT_U]["value"], count_at_u)
                take_off(lowest, pending, m)
                lowest = 0.0
        else:
            source = _AT_U if seen == 1 else (seen - 1) % 2
            _, lowest, best = add_point(family, point, rows[source], rows[seen % 2])
        work += count_at_u + 2 * seen
        seen += 1
        if seen < m:
            continue

        u, t, seen = u + 1, u + m, 0
        pending[t % m] = lowest + ledger.penalty
        ledger.last_change[t] = best
        q_u = entering_q(ledger, u, pending[u % m])
        count = cut(family, rows[_AT_U], count_at_u, u, q_u, rows[_PIECES])
        record_count(ledger, t, count)
    ahead.paused[0], ahead.paused[1] = seen, count_at_u
    return (), t, count, t == len(y)
