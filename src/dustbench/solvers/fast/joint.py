"""The search for joint families: PELT, in which candidates that can't win yet sleep in bundles."""

from copy import deepcopy
from math import inf
from typing import NamedTuple

import numpy as np

from dustbench.kernels.arrays import aligned, with_room
from dustbench.kernels.compilation import Array, jit, kernel
from dustbench.kernels.lanes import WIDTH, any_less, load, minimum, spread, store, where_less
from dustbench.models import MODELS
from dustbench.models.joint import OWN, JointFamily, follow, is_far
from dustbench.solvers.centring import DRIFT
from dustbench.solvers.fast.bundles import (
    BUNDLE_ROWS,
    EARLIER,
    FIRST,
    LAST,
    PIECES,
    SWEEP,
    Sleep,
    add_costs,
    bundle,
    is_bundle,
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
    remove_expired,
)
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

#: Waking may cost this share of PELT's work. Past that, no bundles form for a while.
_SHARE = 0.15
_SPARE = PIECES + 2 * WIDTH  # columns that one turn of the loop may write beyond the last


class _State(NamedTuple):
    penalty: float
    margin: float  # how far a new bundle's bound must be above the best value
    kept: Array  # scratch space of `remove_expired`
    layer: Array  # see neighbourhood.py
    last_change: Array
    counts: Array


def fast_joint_search(problem: Problem) -> Solution:
    if problem.n_segments is not None:
        return segment_neighbourhood(problem, _layer)
    return backtrack(BundledSearch(problem).advance(problem.y))


def _layer(problem: Problem, layer: Array) -> Array:
    return BundledSearch(problem, layer).advance(problem.y).last_change


class BundledSearch:
    """It can go on where it stopped, if the series has grown since."""

    def __init__(self, problem: Problem, layer: Array = NO_LAYER) -> None:
        self._problem, self._layer, self.path = problem, layer, new_path(problem)
        self._family = deepcopy(problem.family)  # a shared centre moves in place
        rows = SEGMENTS + OWN + problem.family.n_rows() + BUNDLE_ROWS
        table, outer, inner = (aligned((rows, width)) for width in (9 * WIDTH, WIDTH, WIDTH))
        offsets = np.empty(len(problem.y))
        self._sleep = Sleep(table, offsets, outer, inner, problem.min_size, np.zeros(1))
        # A bound falls short by about p / 2, for p parameters.
        margin = problem.columns * MODELS[problem.model].n_parameters + 3.0
        self._margin = margin / 2 if len(layer) else min(margin, problem.penalty / 2)
        self._t = self._count = 0

    def advance(self, y: Array) -> Path:
        advance, t, count = kernel(_advance, self._family, y), self._t, self._count
        sleep = self._sleep._replace(offsets=with_room(self._sleep.offsets, len(y)))
        self.path = self.path._replace(last_change=with_room(self.path.last_change, len(y) + 1))
        while t <= len(y):
            sleep = sleep._replace(table=with_room(sleep.table, count + 2 * _SPARE))
            kept = np.empty(sleep.table.shape[1], np.uint32)
            state = _State(self._problem.penalty, self._margin, kept, self._layer, *self.path)
            t, count = advance(self._family, y, state, sleep, t, count)
            self._problem.progress(min(t, len(y)))
        self._sleep, self._t, self._count = sleep, len(y), count
        return self.path

    def oldest(self) -> int:
        """The first index that may still be a last change."""
        return int(self._sleep.table[FIRST, 0])

    def live(self) -> Array:
        """Whether each index up to the present is in the table, awake or asleep."""
        table, marks = self._sleep.table, np.zeros(self._t + 1, bool)
        firsts, lasts = table[[FIRST, LAST], : self._count].astype(int)
        wide, held = firsts < lasts, table[Q, : self._count] < inf
        marks[firsts[~wide & held]] = True
        for first, last in zip(firsts[wide & held], lasts[wide & held], strict=True):
            marks[first : last + 1] = self._sleep.offsets[first : last + 1] < inf
        return marks


def _advance(
    family: JointFamily, y: Array, state: _State, sleep: Sleep, t: int, count: int
) -> tuple[int, int]:
    """The table's values are those at t, and Q_t is yet to be found."""
    table, limit, work, best = sleep.table, DRIFT * state.penalty, 0, 0
    while work < WORK_PER_CALL and count + _SPARE < table.shape[1]:
        work += (count + WIDTH) * max(y.size // len(y) // 2, 1)
        least, is_open = inf, count > 0 and table[FIRST, 0] <= t - sleep.min_size
        if is_open:
            best = _best(table, count, float(t - sleep.min_size), best)
            if is_bundle(table, best, t):
                count = wake(family, y, sleep, count, best, t)
                continue
            least, state.last_change[t] = table[VALUE, best], table[FIRST, best]
            record_count(state.counts, t, count)
        if t == len(y):
            return t + 1, count
        q_t = least + state.penalty
        if len(state.layer):
            q_t, state.layer[t] = state.layer[t], q_t
        elif t == 0:
            q_t = 0.0
        if is_open:
            _condemn(table, count, q_t, float(t + sleep.min_size - 1))
            if t % SWEEP == 0:
                count, q_t = _sweep(state, sleep, count, t, least, q_t)
        count = _add_candidate(family, y, table, count, t, q_t)
        if is_far(family, y, t, limit):
            add_costs(family, y, sleep, count, t, 1.0)
            follow(family, y, t, limit, table[SEGMENTS:], table[Q], count)
            add_costs(family, y, sleep, count, t, -1.0)
        add_point(family, y, t, table, (count + WIDTH - 1) // WIDTH * WIDTH)
        t += 1
    return t, count


@jit
def _add_candidate(
    family: JointFamily, y: Array, table: Array, count: int, t: int, q_t: float
) -> int:
    if q_t == inf:
        return count
    append(family, y, t, q_t, table, count)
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
def _sweep(
    state: _State, sleep: Sleep, count: int, t: int, least: float, q_t: float
) -> tuple[int, float]:
    """Bundle, remove the pruned, and re-base Q. Returns the number of entries, and Q_t."""
    table, is_alone = sleep.table, len(state.layer) == 0
    # PELT keeps about as many candidates as the best last segment has points; in a layer, all.
    sleep.credit[0] += _SHARE * SWEEP * (t - state.last_change[t] * is_alone)
    if count >= SWEEP and table[FIRST, count - SWEEP] == t - SWEEP and sleep.credit[0] > 0:
        bundle(sleep, count, t, least + state.margin)
    count = remove_expired(table, count, t, state.kept)
    base = q_t if is_alone and abs(q_t) > DRIFT * state.penalty else 0.0
    for i in range(0, count, WIDTH):
        store(table[Q], i, load(table[Q], i) - base)
        store(table[EARLIER], i, load(table[VALUE], i) - base)
    return count, q_t - base
