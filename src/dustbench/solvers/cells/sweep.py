"""PELT over pieces: a pass, in either direction, that stops only at those which are open."""

from math import inf
from typing import NamedTuple

import numpy as np

from dustbench.kernels.arrays import aligned
from dustbench.kernels.compilation import Array, jit, jit_apart, kernel
from dustbench.kernels.lanes import WIDTH, load, store
from dustbench.models.joint import LENGTH, JointFamily, merge
from dustbench.solvers.cells.pieces import Pieces, Steps
from dustbench.solvers.joint.table import (
    EXPIRY,
    SEGMENTS,
    VALUE,
    Q,
    lowest,
    remove_expired,
    work_per_entry,
)
from dustbench.solvers.ledger import WORK_PER_CALL
from dustbench.solvers.problem import Problem

#: The origin of the first segment.
START = -1
_ORIGIN = -1  # the table's last row: the piece in which a candidate's segment starts
_PRUNING = 8  # pieces from one of PELT's tests to the next
_PIECE_WORK = 24  # of passing a piece, in updates of an entry


class Ways(NamedTuple):
    """How changes may cross each piece.

    By way k, the segment before them takes `parts[:, k]` of the piece, and the one after them
    `parts[:, -1 - k]`. The first part is empty, and the last of several is the whole piece.
    """

    pieces: Pieces
    parts: Array
    #: What the piece costs beside those parts, with one change in it and with several.
    single: Array
    several: Array
    #: Then a change lies at its piece's end, and segments have a least length. It goes forwards.
    at_ends: bool = False
    min_size: int = 1


class Arrivals(NamedTuple):
    """For each piece and way: the least cost before a change there, and the change before it."""

    costs: Array
    origins: Array  # of the first way alone


class _Pass(NamedTuple):
    order: Array  # of the pieces
    is_open: Array
    #: For each piece and way, the Q with which a segment starts there. Without a layer before,
    #: the pass finds them itself, and adds the penalty.
    departures: Array
    is_layer: bool
    penalty: float


class _Tables(NamedTuple):
    candidates: Array
    trial: Array  # a copy of them, to try a part on
    closed: Array  # one segment: the pieces that have been passed since the last stop
    summary: Array  # scratch space, like the next
    kept: Array


class Sweeper:
    """It keeps its tables from pass to pass."""

    def __init__(self, problem: Problem[JointFamily], ways: Ways) -> None:
        self._problem, self._ways = problem, ways
        pieces, n_ways, rows = ways.parts.shape
        room = (pieces * n_ways // WIDTH + 2 | 1) * WIDTH  # an odd number of vectors
        self._tables = _Tables(
            candidates=aligned((SEGMENTS + rows + 1, room)),
            trial=aligned((SEGMENTS + rows + 1, room if n_ways > 1 else WIDTH)),
            closed=aligned((SEGMENTS + rows + 1, WIDTH)),
            summary=np.empty(rows),
            kept=np.empty(room, np.uint32),
        )

    def run(
        self, is_open: Array, direction: int, layer: Array | None = None, from_start: bool = True
    ) -> Steps[Arrivals]:
        """`layer` holds the departures that the layer before allows."""
        problem, ways, tables = self._problem, self._ways, self._tables
        shape = ways.parts.shape[:2]
        found = Arrivals(costs=np.full(shape, inf), origins=np.zeros(shape[0], np.int32))
        own = _Pass(
            order=np.arange(shape[0])[::direction].copy(),
            is_open=is_open,
            departures=np.full(shape, inf) if layer is None else layer,
            is_layer=layer is not None,
            penalty=problem.penalty,
        )
        tables.closed[:], tables.candidates[:, 0] = 0.0, 0.0
        tables.candidates[[EXPIRY, _ORIGIN], 0] = inf, START
        sweep, weight = kernel(_sweep, problem.family, found.costs), work_per_entry(problem.y)
        done, count = 0, int(from_start)
        while done < shape[0]:
            done, count, work = sweep(problem.family, ways, own, tables, found, done, count, weight)
            yield work
        return found


def _sweep(
    family: JointFamily,
    ways: Ways,
    own: _Pass,
    tables: _Tables,
    found: Arrivals,
    done: int,
    count: int,
    weight: int,
) -> tuple[int, int, int]:
    """Returns the pieces that are done, the candidates in the table, and its work."""
    table, last, work = tables.candidates, ways.parts.shape[1] - 1, 0
    while done < len(own.order) and work < WORK_PER_CALL:
        j, done = own.order[done], done + 1
        work += _PIECE_WORK * weight
        is_stop, departures = own.is_open[j], own.departures[j]
        for k in range(last + 1):
            is_stop |= departures[k] < inf
        if ways.at_ends or not is_stop:
            _add(family, ways.pieces.summaries[j], tables.closed, 1)
        if not is_stop:
            continue
        work += count * (last + 1) * weight
        _catch_up(family, tables, count)
        grown = count
        while ways.at_ends and grown and table[SEGMENTS + LENGTH, grown - 1] < ways.min_size:
            grown -= 1
        arrives = own.is_open[j] and grown > 0
        if arrives:
            _arrive(family, ways.parts[j], tables, grown, found, j)
        if not ways.at_ends:
            _add(family, ways.pieces.summaries[j], table, count)
        if arrives and last:
            found.costs[j, last] = table[VALUE, lowest(table[VALUE], count)]
        if not own.is_layer:
            for k in range(last + 1):
                departures[k] = found.costs[j, k] + ways.single[j] + own.penalty
            several = found.costs[j, 0] + ways.several[j] + 2 * own.penalty
            departures[last] = min(departures[last], several)
        if done % _PRUNING == 0:
            count = _pruned(tables, count, departures[last], ways.pieces.ends[j], ways.min_size)
        # The first of several ways leaves from where the last way of the piece before did.
        twin = own.departures[own.order[done - 2], last] if last and done > 1 else inf
        for k in range(last + 1):
            if departures[k] < (inf if k else twin):
                _join(family, tables, count, departures[k], ways.parts[j, last - k], j)
                count += 1
    return done, count, work


@jit_apart
def _add(family: JointFamily, summary: Array, table: Array, count: int) -> None:
    if summary[LENGTH]:
        values, q = table[VALUE], table[Q]
        merge(family, summary, table[SEGMENTS:], values, count)
        for i in range(0, count, WIDTH):
            store(values, i, load(values, i) + load(q, i))


@jit
def _catch_up(family: JointFamily, tables: _Tables, count: int) -> None:
    for row in range(len(tables.summary)):
        tables.summary[row] = tables.closed[SEGMENTS + row, 0]
        tables.closed[SEGMENTS + row, 0] = 0.0
    _add(family, tables.summary, tables.candidates, count)


@jit
def _arrive(
    family: JointFamily, parts: Array, tables: _Tables, count: int, found: Arrivals, j: int
) -> None:
    """By each way but the last of several."""
    table, trial = tables.candidates, tables.trial
    best = lowest(table[VALUE], count)
    found.costs[j, 0], found.origins[j] = table[VALUE, best], table[_ORIGIN, best]
    for k in range(1, len(parts) - 1):
        for row in range(Q, len(table) - 1):
            for i in range(0, count, WIDTH):
                store(trial[row], i, load(table[row], i))
        _add(family, parts[k], trial, count)
        values = trial[VALUE] if parts[k, LENGTH] else table[VALUE]
        found.costs[j, k] = values[lowest(values, count)]


@jit
def _pruned(tables: _Tables, count: int, q: float, t: int, min_size: int) -> int:
    """PELT's test, against a candidate that starts at t with this Q."""
    values, expiries = tables.candidates[VALUE], tables.candidates[EXPIRY]
    for i in range(count):
        expiries[i] = min(expiries[i], t + min_size - 1 if values[i] >= q else inf)
    return remove_expired(tables.candidates, count, t, tables.kept)


@jit
def _join(family: JointFamily, tables: _Tables, count: int, q: float, part: Array, j: int) -> None:
    """Add a candidate whose segment starts with this part. It borrows the empty `closed`."""
    new = tables.closed
    new[VALUE, 0], new[Q, 0], new[EXPIRY, 0], new[_ORIGIN, 0] = q, q, inf, j
    _add(family, part, new, 1)
    for row in range(len(new)):
        tables.candidates[row, count], new[row, 0] = new[row, 0], 0.0
