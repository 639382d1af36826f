"""The table of candidates: a column for each, in order of index.

A candidate that is pruned at t stays until t can itself start a segment. It is marked with
the time at which it expires.
"""

from math import inf
from typing import NamedTuple

from dustbench.kernels.compilation import Array, jit
from dustbench.kernels.lanes import (
    LANE_NUMBERS,
    WIDTH,
    largest,
    load,
    maximum,
    spread,
    store,
    where_less,
)
from dustbench.models.joint import LENGTH, WEIGHT, JointFamily, begin, extend
from dustbench.solvers.ledger import Ledger
from dustbench.solvers.rebasing import take_off

# VALUE is Q_s plus the cost of (s, t]. The family's rows follow, then any of the rule's.
VALUE, Q, EXPIRY, SEGMENTS = range(4)


class Step(NamedTuple):
    """The state of the search at time t, for a rule to prune."""

    family: JointFamily
    y: Array
    table: Array
    size: int  # candidates in the table
    t: int
    q_t: float
    expiry: float  # of a candidate that is pruned now
    seed: int
    prunings: Array  # how many each test has made so far


@jit
def append(family: JointFamily, y: Array, t: int, q_t: float, table: Array, count: int) -> None:
    for row in range(SEGMENTS, len(table)):
        put(table[row], count, 0.0)
    put(table[Q], count, q_t)
    put(table[EXPIRY], count, inf)
    begin(family, y, t, table[SEGMENTS:], count)


@jit
def put(row: Array, i: int, value: float) -> None:
    """Set the row from i to the end of its lanes. Lanes load slowly just after a single store."""
    start = i & -WIDTH
    store(row, start, where_less(load(LANE_NUMBERS, 0), float(i - start), load(row, start), value))


@jit
def add_point(family: JointFamily, y: Array, t: int, table: Array, count: int) -> None:
    grow(family, y, t, table, count)
    values, q = table[VALUE], table[Q]
    for i in range(0, count, WIDTH):
        store(values, i, load(values, i) + load(q, i))


@jit
def grow(family: JointFamily, y: Array, t: int, table: Array, count: int) -> None:
    """Like `add_point`, where Q is 0."""
    segments = table[SEGMENTS:]
    lengths, weights = segments[LENGTH], segments[WEIGHT]
    for i in range(0, count, WIDTH):
        longer = load(lengths, i) + 1.0
        store(lengths, i, longer)
        store(weights, i, spread(1.0) / longer)
    extend(family, y, t, segments, table[VALUE], count)


@jit
def work_per_entry(y: Array) -> int:
    """Of `add_point`. Lanes make two columns about as quick as one parameter's update."""
    return max(y.size // len(y) // 2, 1)


@jit
def rebase(ledger: Ledger, table: Array, count: int, q_t: float) -> float:
    """Make the lowest value, with a penalty, 0. Returns the base, to take off Q_t too."""
    base = q_t
    for i in range(count):
        if table[VALUE, i] > -inf:  # a segment that is still too short may have no variance
            base = min(base, table[VALUE, i] + ledger.penalty)
    take_off(base, table[Q], count)
    take_off(base, table[VALUE], count)
    return base


@jit
def lowest(values: Array, count: int) -> int:
    """The first place of the least value."""
    whole = count - count % WIDTH
    highest, places, offset = spread(-inf), spread(0.0), load(LANE_NUMBERS, 0)
    for i in range(0, whole, WIDTH):
        negated = load(values, i) * -1.0
        places = where_less(highest, negated, offset, places)
        highest, offset = maximum(highest, negated), offset + float(WIDTH)
    best = int(-largest(where_less(highest, largest(highest), -inf, places * -1.0)))
    for i in range(whole, count):
        if values[i] < values[best]:
            best = i
    return best


@jit
def condemn(step: Step, test: int, first: int, values: Array, threshold: float, n: int) -> None:
    """Prune those of the n candidates from `first` on whose values reach the threshold."""
    expiries, pruned = step.table[EXPIRY][first:], 0
    for i in range(n):
        goes = (values[i] >= threshold) & (expiries[i] == inf)
        expiries[i] = step.expiry if goes else expiries[i]
        pruned += goes
    step.prunings[test] += pruned


@jit
def remove_expired(table: Array, count: int, t: int, kept: Array) -> int:
    """Returns how many stay. Most that expire are recent, so the search starts at the end."""
    expiries, expired, first = table[EXPIRY], 0, count
    for i in range(count):
        expired += expiries[i] <= t
    while expired:
        first -= 1
        expired -= expiries[first] <= t
    moved = 0
    for i in range(first, count):
        kept[moved] = i
        moved += expiries[i] > t
    if moved:
        for row in range(len(table)):
            source, target = table[row], table[row][first:]
            for i in range(moved):
                target[i] = source[kept[i]]
    return first + moved
