"""Algorithm 1 at eight indices at once, each in a vector lane, with pruning by hulls."""

from math import inf
from typing import Any, NamedTuple

import numpy as np

from dustbench.kernels.compilation import Array, jit
from dustbench.kernels.lanes import (
    LANE_NUMBERS,
    WIDTH,
    Lanes,
    any_at_most,
    in_lanes,
    lane,
    load,
    maximum,
    minimum,
    spread,
    store,
    where_less,
)
from dustbench.models.family import Family, conjugate
from dustbench.solvers.ledger import Ledger

# A candidate is a vertex of the hull while the mean since its start stays `above` one level, or
# stays `below` the other. After that it is still needed until its `expiry`.
FIELDS = ("start", "q", "total", "value", "above", "below", "expiry")
LAST = WIDTH - 1
#: To look up by a test whose outcome the processor can't guess, where a branch would be slow.
_NEVER = np.array([-inf, inf])


class _Best(NamedTuple):
    """Of the candidates met so far, for the index in each lane."""

    value: Lanes
    start: Lanes
    # The range of the means from the best candidate, and from those after it, to that index.
    lowest_mean: Lanes
    highest_mean: Lanes


@jit
def tile_step(
    family: Family,
    ledger: Ledger,
    candidates: Array,
    count: int,
    stops: Array,
    totals: Array,
    n: int,
    sums: Array,
) -> tuple[int, float]:
    """Compute Q at the first n `stops`, add them to the candidates, and prune.

    `totals` sums the statistic up to each stop from the one before. Returns the number of
    candidates, and the best last segment's mean at the last stop.
    """
    numbers, t = load(LANE_NUMBERS, 0), stops[n - 1]
    ends = where_less(numbers, float(n), load(stops, 0), t)  # spare lanes repeat the last
    since = spread(0.0)
    for j in range(n - 1, -1, -1):  # backwards, as differences of sums would cancel
        store(sums, WIDTH * j, since)
        since = since + where_less(numbers, float(j), 0.0, totals[j])

    best = _Best(
        value=spread(inf), start=spread(0.0), lowest_mean=spread(inf), highest_mean=spread(-inf)
    )
    for i in range(count):
        s = candidates[i]
        if s.expiry < inf and t - s.start < ledger.min_size:
            s.total += lane(since, LAST)
        else:
            best = _meet(family, ledger, s, s.q, ends, since, best, False)
    for j in range(n):
        new, q = candidates[np.uint64(count + j)], lane(best.value, j) + ledger.penalty
        ledger.last_change[np.uint64(stops[j])] = lane(best.start, j)
        new.start, new.q, new.total = stops[j], q, 0.0
        new.above, new.below = lane(best.highest_mean, j), lane(best.lowest_mean, j)
        new.value, new.expiry = new.q, inf
        if j < n - 1:
            best = _meet(family, ledger, new, q, ends, load(sums, WIDTH * j), best, True)
    q_t = lane(best.value, LAST) + ledger.penalty
    return _prune(ledger, candidates, count + n, t, q_t, lane(best.start, LAST))


@jit
def _meet(
    family: Family,
    ledger: Ledger,
    s: Any,
    q: float,
    ends: Lanes,
    added: Lanes,
    best: _Best,
    is_new: bool,
) -> _Best:
    """Let the candidate s compete in every lane that is at least `min_size` after it."""
    lengths, totals, shortest = ends - s.start, added + s.total, float(ledger.min_size)
    means = reached = totals / lengths
    if is_new:  # its earlier lanes hold no segment
        means = reached = where_less(0.0, lengths, means, np.nan)
    s.total = lane(totals, LAST)
    s.above = max(s.above, _NEVER[np.uint64(any_at_most(means, s.above))])
    s.below = min(s.below, -_NEVER[np.uint64(any_at_most(s.below, means))])

    values = spread(q) - lengths * in_lanes(conjugate, family, means)
    s.value = lane(values, LAST)
    if is_new or shortest > 1:
        values = where_less(lengths, shortest, inf, values)
    if shortest > 1:  # the best candidate can't reach an index less than `min_size` after it
        reached = where_less(spread(s.start) - best.start, shortest, np.nan, means)
    return _Best(
        value=minimum(best.value, values),
        start=where_less(values, best.value, s.start, best.start),
        lowest_mean=where_less(values, best.value, means, minimum(best.lowest_mean, reached)),
        highest_mean=where_less(values, best.value, means, maximum(best.highest_mean, reached)),
    )


@jit
def _prune(
    ledger: Ledger, candidates: Array, count: int, t: float, q_t: float, best: float
) -> tuple[int, float]:
    """By PELT's test and by the hull. The newest candidate is t itself."""
    kept, total = 0, 0.0
    for i in range(count):
        s = candidates[i]
        total = s.total if s.start == best else total
        goes = (s.value >= q_t) | ((s.above == inf) & (s.below == -inf))
        expiry = min(s.expiry, t + ledger.min_size - 1 if goes & (s.start < t) else inf)
        moved = candidates[np.uint64(kept)]
        moved.start, moved.q, moved.total = s.start, s.q, s.total
        moved.above, moved.below, moved.expiry = s.above, s.below, expiry
        kept += expiry > t
    return kept, total / (t - best)
