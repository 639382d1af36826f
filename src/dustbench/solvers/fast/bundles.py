"""Bundles of sleeping candidates, for joint families (docs/fast.md).

A bundle is a column of the table, like a candidate. It stands for the indices from FIRST to LAST,
and its segment starts at a later index a, its anchor. Its Q is at most Q_s + c(s, a) for each of
them. Splitting never raises a cost, so its value is then at most each of theirs, for good.

The bound is far closer if the split is less clean. So where the family can `halve` a segment, a
bundle *lends* half of each point since its anchor to its members, and goes on with the other half.
"""

from math import inf
from typing import NamedTuple

from dustbench.kernels.compilation import Array, jit, jit_apart
from dustbench.kernels.lanes import WIDTH, load, store
from dustbench.models.joint import LENGTH, JointFamily, follow, halve, merge
from dustbench.solvers.joint.table import EXPIRY, SEGMENTS, VALUE, Q, append, grow

# The table's last rows. EARLIER is the value at the last sweep, or -inf if that isn't known.
FIRST, LAST, EARLIER = -3, -2, -1
BUNDLE_ROWS = 3
SWEEP = 8  # steps from one sweep to the next, or a multiple of it
PIECES = 4  # that a bundle wakes into
_STEP_COST = 12  # of a step backwards, in updates of an entry
_FAN = 4  # every so many sweeps reach so many times as far back
_SPARSEST = 8  # a new bundle's age over its width, as waking it takes a step for each point of age
GATHERING = 8  # sweeps from one gathering of old entries to the next
_CROWD = 4  # entries that are worth gathering


class Sleep(NamedTuple):
    table: Array
    #: Of each index in a bundle, its Q less the bundle's. It is inf once the index is pruned.
    offsets: Array
    #: Tables of one candidate, whose segment grows backwards.
    outer: Array
    inner: Array
    min_size: int
    #: Steps from one sweep to the next.
    period: int
    #: The fewest points from a member to its anchor.
    lag: int
    #: One number: the updates of an entry that waking may yet cost.
    credit: Array
    #: The first of the rows, after the segment's own, that hold the half which it has lent.
    lent: int
    may_lend: bool


@jit
def is_bundle(table: Array, i: int, t: int) -> bool:
    return table[FIRST, i] + table[SEGMENTS + LENGTH, i] != t


@jit
def anchor_of(sleep: Sleep, i: int, t: int) -> int:
    lent = sleep.table[sleep.lent + LENGTH, i] if sleep.may_lend else 0.0
    return t - int(sleep.table[SEGMENTS + LENGTH, i] + lent)


@jit
def _reach(t: int, least: int) -> int:
    """How far back to look at t, a multiple of `least`."""
    reach = least
    while t % (reach * _FAN) == 0:
        reach *= _FAN
    return reach


@jit
def bundle(
    family: JointFamily, y: Array, sleep: Sleep, count: int, t: int, threshold: float, loose: float
) -> int:
    """Join each run of recent neighbours whose bound would be above the threshold.

    The anchor is the last sweep, since a shorter segment can cost next to nothing. A bound that
    is under `loose` is tightened. Returns the number of points that this read.
    """
    table, anchor, reach = sleep.table, count - sleep.period, _reach(t, sleep.period)
    newest = t - max(sleep.period + sleep.lag, sleep.min_size)
    threshold -= table[VALUE, anchor] - table[Q, anchor]
    i, points = anchor, 0
    while i and table[FIRST, i - 1] > newest - reach:
        end, least = i, inf
        while i and table[FIRST, i - 1] > newest - reach:
            i -= 1
            if not (
                (table[EARLIER, i] > threshold)
                & (table[EXPIRY, i] == inf)
                & (table[LAST, i] <= newest)
            ):
                start = i + 1
                break
            start, least = i, min(least, table[EARLIER, i])
        if end - start > 1:
            first, last = table[FIRST, start], table[LAST, end - 1]
            if _SPARSEST * (last - first) >= newest - first:
                _join(sleep, start, end, anchor, least, t)
                if reach > sleep.period and table[VALUE, start] < loose:
                    points += _tighten(family, y, sleep, start, t)
    return points


@jit_apart
def gather(family: JointFamily, y: Array, sleep: Sleep, count: int, t: int, best: int) -> int:
    """Join the crowds that waking has left, away from the best. Returns the points that it read.

    A bundle of some width forms only once in so many steps, so little is lost if it wakes at once.
    """
    table, reach, points, end = sleep.table, _reach(t, GATHERING * sleep.period), 0, count
    while end and table[LAST, end - 1] > t - max(reach, sleep.min_size):
        end -= 1
    while end >= _CROWD:
        start, last = end, table[LAST, end - 1]
        while start and table[FIRST, start - 1] > last - reach:
            if start - 1 == best or table[EXPIRY, start - 1] < inf:
                break
            start -= 1
        if end - start < _CROWD:
            end -= 1
            continue
        _join(sleep, start, end, end - 1, table[Q, end - 1], t)
        points += _tighten(family, y, sleep, start, t)
        end = start
    return points


@jit_apart
def _tighten(family: JointFamily, y: Array, sleep: Sleep, i: int, t: int) -> int:
    """A bundle of bundles falls short once for each former anchor. This wins that back."""
    table, anchor = sleep.table, anchor_of(sleep, i, t)
    first, last = int(table[FIRST, i]), int(table[LAST, i])
    _join_halves(family, sleep, table, i)
    _settle(family, y, sleep, i, first, last, anchor, table[Q, i], table[EXPIRY, i])
    sleep.credit[0] -= _STEP_COST * (anchor - first)
    return anchor - first


@jit_apart
def _join_halves(family: JointFamily, sleep: Sleep, table: Array, i: int) -> None:
    """Into `outer`: entry i's segment with what it has lent, and their cost."""
    outer, lent = sleep.outer, sleep.lent
    for row in range(SEGMENTS, lent):
        outer[row, 0] = table[row, i]
    outer[VALUE, 0] = table[VALUE, i] - table[Q, i]
    if sleep.may_lend and table[lent + LENGTH, i]:
        merge(family, table[lent:-BUNDLE_ROWS, i], outer[SEGMENTS:], outer[VALUE], 1)


@jit
def _shift(offsets: Array, amount: float) -> None:
    for s in range(len(offsets)):
        offsets[s] += amount


@jit
def _join(sleep: Sleep, start: int, end: int, anchor: int, q: float, t: int) -> None:
    table, offsets = sleep.table, sleep.offsets
    first = done = int(table[FIRST, start])
    for i in range(start, end):
        own, shift = int(table[FIRST, i]), table[Q, i] - q
        for s in range(done, own):
            offsets[s] = inf
        done = int(table[LAST, i]) + 1
        if is_bundle(table, i, t):
            _shift(offsets[own:done], shift)
        else:
            offsets[own] = shift
        table[EXPIRY, i] = 0.0
    _place(table, start, table, anchor, first, done - 1, q, table[VALUE, anchor] - table[Q, anchor])


@jit
def _place(
    table: Array, i: int, source: Array, j: int, first: int, last: int, q: float, cost: float
) -> None:
    """Make entry i of the segment in the source's column j."""
    for row in range(SEGMENTS, len(table) - BUNDLE_ROWS):
        table[row, i] = source[row, j]
    table[VALUE, i], table[Q, i], table[EXPIRY, i] = q + cost, q, inf
    table[FIRST, i], table[LAST, i], table[EARLIER, i] = first, last, -inf


@jit_apart
def wake(family: JointFamily, y: Array, sleep: Sleep, count: int, i: int, t: int) -> int:
    """Replace bundle i by its members, or by narrower bundles with anchors just after them.

    Returns the number of entries.
    """
    table, outer = sleep.table, sleep.outer
    first, end = int(table[FIRST, i]), int(table[LAST, i]) + 1
    base, expiry, position = table[Q, i], table[EXPIRY, i], anchor_of(sleep, i, t)
    _join_halves(family, sleep, table, i)
    width = (end - first + PIECES - 1) // PIECES
    pieces = (end - first + width - 1) // width
    _make_room(table, i + 1, count, pieces - 1)
    sleep.credit[0] -= _STEP_COST * (position - first + (end - first) + pieces) + 2 * count - i

    for k in range(pieces - 1, -1, -1):
        low = first + k * width
        last = min(low + width, end) - 1
        anchor = last if width == 1 else min(last + sleep.lag, position)
        while position > anchor:
            position -= 1
            grow(family, y, position, outer, 1)
        _settle(family, y, sleep, i + k, low, last, anchor, base, expiry)
        if sleep.may_lend and low < anchor:  # its scan has read those points already
            _join_halves(family, sleep, sleep.inner, 0)
            position = low
    return count + pieces - 1


@jit
def _make_room(table: Array, start: int, count: int, places: int) -> None:
    for row in table:
        for i in range(start + (count - start - 1) // WIDTH * WIDTH, start - 1, -WIDTH):
            store(row, i + places, load(row, i))


@jit_apart
def _settle(
    family: JointFamily,
    y: Array,
    sleep: Sleep,
    i: int,
    first: int,
    last: int,
    anchor: int,
    base: float,
    expiry: float,
) -> None:
    """Make entry i of these indices, with offsets from `base`, and of the points in `outer`."""
    table, outer, inner, offsets = sleep.table, sleep.outer, sleep.inner, sleep.offsets
    source, lends = outer, sleep.may_lend and first < anchor
    if lends:
        for row in range(SEGMENTS, sleep.lent):
            inner[row, 0] = outer[row, 0]
        halve(family, inner[SEGMENTS:])
        for row in range(SEGMENTS, sleep.lent):
            inner[row - SEGMENTS + sleep.lent, 0] = inner[row, 0]
        source, inner[VALUE, 0] = inner, outer[VALUE, 0] / 2
    elif first < anchor:
        append(family, y, anchor - 1, 0.0, inner, 0)
    cost = source[VALUE, 0]
    _place(table, i, source, 0, first, last, base, cost)

    least = offsets[last] + (cost if lends else 0.0) if last == anchor else inf
    for s in range(anchor - 1, first - 1, -1):
        grow(family, y, s, inner, 1)
        if s <= last and offsets[s] + inner[VALUE, 0] < least:
            least = offsets[s] + inner[VALUE, 0]
    shift = least if abs(least) < inf else 0.0
    _shift(offsets[first : last + 1], -shift)
    table[Q, i], table[VALUE, i], table[EXPIRY, i] = base + shift, base + shift + cost, expiry
    if least == inf:  # all its indices were pruned
        table[VALUE, i], table[Q, i], table[EXPIRY, i] = inf, inf, 0.0
    elif least == -inf:  # no bound at all, so it wakes at once
        table[VALUE, i] = -inf


@jit_apart
def move_centre(
    family: JointFamily, y: Array, sleep: Sleep, count: int, t: int, limit: float
) -> int:
    """`follow`, for sleepers too. Returns the number of points that it read."""
    table, points = sleep.table, 0
    for i in range(count):
        table[EARLIER, i] = -inf
        if is_bundle(table, i, t):
            _join_halves(family, sleep, table, i)
            for row in range(SEGMENTS, len(table) - BUNDLE_ROWS):
                table[row, i] = sleep.outer[row, 0]
            table[VALUE, i] = table[Q, i] + sleep.outer[VALUE, 0]
            _add_costs(family, y, sleep, i, t, 1.0)
    follow(family, y, t, limit, table[SEGMENTS:], table[Q], count)
    for i in range(count):
        if is_bundle(table, i, t) and table[Q, i] < inf:
            _add_costs(family, y, sleep, i, t, -1.0)
            points += 3 * _tighten(family, y, sleep, i, t)
    return points


@jit_apart
def _add_costs(family: JointFamily, y: Array, sleep: Sleep, i: int, t: int, sign: float) -> None:
    """Add c(s, a) to its offsets, or take it off. With it, they don't depend on the centre."""
    table, inner, anchor = sleep.table, sleep.inner, anchor_of(sleep, i, t)
    append(family, y, anchor - 1, 0.0, inner, 0)
    for s in range(anchor - 1, int(table[FIRST, i]) - 1, -1):
        grow(family, y, s, inner, 1)
        if s <= table[LAST, i]:
            sleep.offsets[s] += sign * inner[VALUE, 0]
