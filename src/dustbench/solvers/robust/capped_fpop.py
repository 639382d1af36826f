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
from dustbench.solvers.robust.window import lowest_with, replace

_PIECES, _AT_U = _ROWS = range(2)  # of the table
_FIRST_ROOM = 64  # pieces


class _Ahead(NamedTuple):
    pending: Array  # Q at u + 1, ..., t, as a ring
    window: Array  # the points of (u, t], sorted


def solve_capped(problem: Problem[CappedFamily]) -> Solution:
    if problem.n_segments is not None:
        return solve_in_layers(problem, _loop)
    if problem.min_size > 1:
        return solve_without_min_size_first(problem, _solve)
    return _solve(problem)


def _solve(problem: Problem[CappedFamily]) -> Solution:
    return solve(problem, _loop(problem))


def _loop(problem: Problem[CappedFamily]) -> Loop:
    table = np.zeros((len(_ROWS), _FIRST_ROOM), PIECE)
    table[_PIECES, 0]["end"] = inf
    window = np.sort(problem.y[: problem.min_size - 1]).astype(float)
    ahead = _Ahead(pending=np.full(problem.min_size, inf), window=window)
    return Loop(
        algorithm=capped_fpop,
        family=problem.family,
        table=table,
        n_entries=1,
        room=_room,
        workspace=lambda table, length: ahead,
    )


@jit
def _room(count: int) -> int:
    """A point adds two pieces at most, and a cut doubles them."""
    return 2 * (count + 2) + 2


def capped_fpop(
    family: CappedFamily, y: Array, ledger: Ledger, rows: Array, ahead: _Ahead, t: int, count: int
) -> Pause:
    pending, m, work = ahead.pending, ledger.min_size, 0
    if t == 0:
        rows[_PIECES, 0].value = first_q(ledger)
    u = max(t - m + 1, 0)
    while t < len(y) and may_go_on(work, _room(count), rows):
        point = np.float64(y[u])
        count, lowest, best = add_point(family, point, rows[_PIECES], rows[_AT_U])
        if is_large(ledger, lowest):
            take_off(lowest, rows[_AT_U]["value"], count)
            take_off(lowest, pending, m)
            lowest = 0.0
        u, t = u + 1, u + m
        work += count + 2 * (m - 1)
        if m > 1:
            replace(ahead.window, point, np.float64(y[t - 1]))
            lowest, best = lowest_with(family, rows[_AT_U], ahead.window)

        pending[t % m] = lowest + ledger.penalty
        ledger.last_change[t] = best
        q_u = entering_q(ledger, u, pending[u % m])
        count = cut(family, rows[_AT_U], count, u, q_u, rows[_PIECES])
        record_count(ledger, t, count)
    return (), t, count, t == len(y)
