"""The search for joint families: PELT, in which candidates that can't win yet sleep in bundles."""

from copy import deepcopy
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from dustbench.kernels.arrays import aligned, with_room
from dustbench.kernels.compilation import Array, jit
from dustbench.kernels.lanes import WIDTH, any_less, load, minimum, spread, store, where_less
from dustbench.models.joint import LENGTH, OWN, JointFamily, can_halve, is_far
from dustbench.solvers.driver import Loop, Pause, Search
from dustbench.solvers.fast.bundles import (
    BUNDLE_ROWS,
    EARLIER,
    FIRST,
    GATHERING,
    LAST,
    PIECES,
    SWEEP,
    Sleep,
    anchor_of,
    bundle,
    gather,
    is_bundle,
    move_centre,
    wake,
)
from dustbench.solvers.joint.table import (
    EXPIRY,
    SEGMENTS,
    VALUE,
    Q,
    add_point,
    append,
    lowest,
    put,
    rebase,
    remove_expired,
    work_per_entry,
)
from dustbench.solvers.layers import solve_in_layers
from dustbench.solvers.ledger import (
    Ledger,
    entering_q,
    first_q,
    is_layer,
    may_go_on,
    record_count,
)
from dustbench.solvers.problem import Problem, Solution
from dustbench.solvers.rebasing import is_large, take_off
from dustbench.solvers.splicing import solve_in_stretches

#: Waking may cost this share of PELT's work, and this share of what the sleepers save of it.
#: Past that, no bundles form for a while.
_SHARE, _OF_THE_SAVINGS = 0.15, 0.7
#: A bound falls short by about p / 2, for p parameters. So p and this is enough to trail by.
_MARGIN = 3.0
#: With so much credit for each of PELT's candidates, waking is cheap, and no margin is asked.
_AMPLE = 200
_FIRST_ROOM = 9 * WIDTH  # an odd number of vectors, which spreads the rows over the cache


class _Workspace(NamedTuple):
    sleep: Sleep
    margin: float  # how far a new bundle's bound must be above the best value
    kept: Array  # scratch space of `remove_expired`


def solve_in_bundles(problem: Problem[JointFamily]) -> Solution:
    if problem.n_segments is not None:
        return solve_in_layers(problem, bundled_loop)
    return solve_in_stretches(problem, bundled_loop)


def bundled_loop(problem: Problem[JointFamily]) -> Loop:
    summary, may_lend = OWN + problem.family.n_rows(), can_halve(problem.family)
    rows = SEGMENTS + summary * (1 + may_lend) + BUNDLE_ROWS
    outer, inner, credit = aligned((rows, WIDTH)), aligned((rows, WIDTH)), np.zeros(1)
    offsets = np.empty(len(problem.y))
    margin = problem.spec.parameters_in(problem.columns) + _MARGIN
    margin = min(margin, problem.penalty / 2) if problem.n_segments is None else margin / 2
    # A shorter segment with a variance of its own can cost next to nothing, and so bounds nothing.
    shortest = problem.spec.min_size // 2 if problem.spec.is_wide else 1
    period = ceil(shortest / SWEEP) * SWEEP

    def workspace(table: Array, length: int) -> _Workspace:
        nonlocal offsets
        offsets = with_room(offsets, length)
        sleep = Sleep(
            table=table,
            offsets=offsets,
            outer=outer,
            inner=inner,
            min_size=problem.min_size,
            period=period,
            lag=min(max(problem.min_size, shortest), period),
            credit=credit,
            lent=SEGMENTS + summary,
            may_lend=may_lend,
        )
        return _Workspace(sleep=sleep, margin=margin, kept=np.empty(table.shape[1], np.uint32))

    return Loop(
        algorithm=bundled_pelt,
        family=deepcopy(problem.family),  # a shared centre moves in place
        table=aligned((rows, _FIRST_ROOM)),
        n_entries=0,
        room=_room,
        workspace=workspace,
        parts={} if hasattr(problem.family, "follow") else {"move_centre": _keep_centre},
        live=live,
    )


@jit
def _keep_centre(
    family: JointFamily, y: Array, sleep: Sleep, count: int, t: int, limit: float
) -> int:
    """For a family that has none to move. It spares the compiler a second."""
    return 0


def oldest(search: Search) -> int:
    """The first index that may still be a last change."""
    return int(search.entries[FIRST, 0])


def live(search: Search) -> Array:
    """Whether each index up to the present is in the table, awake or asleep."""
    marks, offsets = np.zeros(search.t + 1, bool), search.workspace.sleep.offsets
    firsts, lasts = search.entries[[FIRST, LAST]].astype(int)
    wide, held = firsts < lasts, search.entries[Q] < inf
    marks[firsts[~wide & held]] = True
    for first, last in zip(firsts[wide & held], lasts[wide & held], strict=True):
        marks[first : last + 1] = offsets[first : last + 1] < inf
    return marks


@jit
def _room(count: int) -> int:
    """A bundle may wake, and whole lanes are written past the last entry."""
    return count + PIECES + 2 * WIDTH + 1


def bundled_pelt(
    family: JointFamily, y: Array, ledger: Ledger, table: Array, own: _Workspace, t: int, count: int
) -> Pause:
    """The table's values are those at t, and Q_t is yet to be found."""
    sleep, weight, work, best = own.sleep, work_per_entry(y), 0, 0
    while may_go_on(work, _room(count), table):
        work += (count + WIDTH) * weight
        least, is_open = inf, count > 0 and table[FIRST, 0] <= t - ledger.min_size
        if is_open:
            best = _best(table, count, float(t - ledger.min_size), best)
            if is_bundle(table, best, t):
                work += (anchor_of(sleep, best, t) - int(table[FIRST, best])) * weight
                count = wake(family, y, sleep, count, best, t)
                continue
            least, ledger.last_change[t] = table[VALUE, best], table[FIRST, best]
            record_count(ledger, t, count)
        if t == len(y):
            return (), t, count, True
        q_t = first_q(ledger) if t == 0 else entering_q(ledger, t, least + ledger.penalty)
        if is_open:
            _condemn(table, count, q_t, float(t + ledger.min_size - 1))
            if t % sleep.period == 0:
                if sleep.may_lend and t % (GATHERING * sleep.period) == 0 and sleep.credit[0] > 0:
                    work += gather(family, y, sleep, count, t, best) * weight
                work += _bundle(family, y, ledger, own, count, t, least) * weight
                count = _sweep(own, count, t)
        if is_large(ledger, q_t):
            base = rebase(ledger, table, count, q_t)
            take_off(base, table[EARLIER], count)
            q_t -= base
        count = _add_candidate(family, y, sleep, count, t, q_t)
        if is_far(family, y, t, ledger.limit):
            work += move_centre(family, y, sleep, count, t, ledger.limit) * weight
        add_point(family, y, t, table, (count + WIDTH - 1) // WIDTH * WIDTH)
        t += 1
    return (), t, count, False


@jit
def _add_candidate(
    family: JointFamily, y: Array, sleep: Sleep, count: int, t: int, q_t: float
) -> int:
    if q_t == inf:
        return count
    table = sleep.table
    append(family, y, t, q_t, table[: sleep.lent + LENGTH + 1], count)  # it has lent nothing
    put(table[FIRST], count, float(t))
    put(table[LAST], count, float(t))
    put(table[EARLIER], count, -inf)
    return count + 1


@jit
def _best(table: Array, count: int, newest: float, guess: int) -> int:
    """The entry of least value among those that start by `newest`. It is mostly the same again."""
    values, firsts, least = table[VALUE], table[FIRST], spread(inf)
    for i in range(0, count, WIDTH):
        least = minimum(least, where_less(newest, load(firsts, i), inf, load(values, i)))
    if guess < count and firsts[guess] <= newest and not any_less(least, values[guess]):
        return guess
    while firsts[count - 1] > newest:
        count -= 1
    return lowest(values, count)


@jit
def _condemn(table: Array, count: int, q_t: float, expiry: float) -> None:
    """PELT's test. It runs at every step, as a missed chance to prune may not return."""
    values, expiries = table[VALUE], table[EXPIRY]
    for i in range(0, count, WIDTH):
        store(
            expiries, i, minimum(load(expiries, i), where_less(load(values, i), q_t, inf, expiry))
        )


@jit
def _bundle(
    family: JointFamily, y: Array, ledger: Ledger, own: _Workspace, count: int, t: int, least: float
) -> int:
    """If the credit allows. Returns the number of points that it read."""
    sleep, table, period = own.sleep, own.sleep.table, own.sleep.period
    # PELT keeps about as many candidates as the best last segment has points; in a layer, all.
    kept_by_pelt = t if is_layer(ledger) else t - ledger.last_change[t]
    saved = max(kept_by_pelt - count, 0)
    sleep.credit[0] += period * (_SHARE * kept_by_pelt + _OF_THE_SAVINGS * saved)
    if count >= period and table[FIRST, count - period] == t - period and sleep.credit[0] > 0:
        margin = 0.0 if sleep.credit[0] > _AMPLE * kept_by_pelt else own.margin
        return bundle(family, y, sleep, count, t, least + margin, least + own.margin)
    return 0


@jit
def _sweep(own: _Workspace, count: int, t: int) -> int:
    """Remove the pruned. Returns the number of entries."""
    table = own.sleep.table
    count = remove_expired(table, count, t, own.kept)
    for i in range(0, count, WIDTH):
        store(table[EARLIER], i, load(table[VALUE], i))
    return count
