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
from dustbench.solvers.robust.pieces import BARRED, PIECE, add_point, cut, shed
from dustbench.solvers.robust.window import lowest_with, replace

_PIECES, _AT_U = _ROWS = range(2)  # of the table
_FIRST_ROOM = 64  # pieces
SHEDDING = 64  # points from one call of `shed` to the next


class _Ahead(NamedTuple):
    pending: Array  # Q at u + 1, ..., t, as a ring
    window: Array  # the points of (u, t], sorted
    #: Of all points from each multiple of `spacing` on.
    lowest: Array
    highest: Array
    spacing: int


def solve_capped(problem: Problem[CappedFamily]) -> Solution:
    if problem.n_segments is not None:
        return solve_in_layers(problem, capped_loop)
    if problem.min_size > 1:
        return solve_without_min_size_first(problem, _solve)
    return _solve(problem)


def _solve(problem: Problem[CappedFamily]) -> Solution:
    return solve(problem, capped_loop(problem))


def capped_loop(problem: Problem[CappedFamily], ranges: Array | None = None) -> Loop:
    """It may be told that the best means lie in certain `ranges`, each a row with its two ends."""
    ends = [inf] if ranges is None else [*ranges.ravel(), inf]
    table = np.zeros((len(_ROWS), len(ends) + _FIRST_ROOM), PIECE)
    first = table[_PIECES, : len(ends)]
    first["end"] = ends
    if ranges is not None:
        first["start"][::2], first["value"][::2] = BARRED, inf
    ahead = _Ahead(
        pending=np.full(problem.min_size, inf),
        window=np.sort(problem.y[: problem.min_size - 1]).astype(float),
        lowest=_of_all_to_come(np.minimum, problem.y),
        highest=_of_all_to_come(np.maximum, problem.y),
        spacing=SHEDDING,
    )
    return Loop(
        algorithm=capped_fpop,
        family=problem.family,
        table=table,
        n_entries=len(ends),
        room=_room,
        workspace=lambda table, length: ahead,
    )


def _of_all_to_come(extreme: np.ufunc, y: Array) -> Array:
    of_blocks = extreme.reduceat(y, np.arange(0, len(y), SHEDDING))
    return extreme.accumulate(of_blocks[::-1])[::-1].astype(float)


@jit
def _room(count: int) -> int:
    """A point adds two pieces at most, and a cut doubles them."""
    return 2 * (count + 2) + 2


def capped_fpop(
    family: CappedFamily, y: Array, ledger: Ledger, rows: Array, ahead: _Ahead, t: int, count: int
) -> Pause:
    pending, m, work = ahead.pending, ledger.min_size, 0
    if t == 0:
        q_0 = first_q(ledger)
        for i in range(count):
            rows[_PIECES, i].value += q_0
    u = max(t - m + 1, 0)
    while t < len(y) and may_go_on(work, _room(count), rows):
        if u % ahead.spacing == 0:
            block = u // ahead.spacing
            count = shed(family, rows[_PIECES], count, ahead.lowest[block], ahead.highest[block])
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
