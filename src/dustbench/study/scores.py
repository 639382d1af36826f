"""The scores that come with dustbench. Segments are given by their ends, the last being n."""

from bisect import bisect_left
from collections.abc import Collection, Sequence
from math import inf, nan

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.rivals.scoring import HIGHER, SCORERS, score

Ends = Sequence[int]

#: Every study of accuracy has these; and its table shows those, unless it names its own.
ALWAYS = ["precision", "recall", "hausdorff", "rand_index", "f1"]
ALWAYS += ["k_error", "mse", "cover", "false_alarm"]
SHOWN = ("mse", "hausdorff", "f1", "false_alarm")

_WIDEST_MARGIN = 9  # points
_SHARE, _POSITIVE = (0, 1), (0, inf)


def margin_for(truth: Ends) -> int:
    """Under half the shortest segment, so that a cut in its middle is no hit."""
    return min(_WIDEST_MARGIN, (int(np.diff(truth, prepend=0).min()) - 1) // 2)


def hits(marked: Collection[int], found: Collection[int], margin: float) -> list[tuple[int, int]]:
    """Pairs, one to one. From the first on, each mark takes the nearest found change that is
    still free, if that is at most `margin` away."""
    free, pairs = sorted(found), []
    for mark in sorted(marked):
        after = bisect_left(free, mark)
        beside = range(max(after - 1, 0), min(after + 1, len(free)))
        distance, nearest = min(((abs(free[i] - mark), i) for i in beside), default=(np.inf, 0))
        if distance <= margin:
            pairs.append((mark, free.pop(nearest)))
    return pairs


def matches(marked: Collection[int], found: Collection[int], margin: float) -> int:
    return len(hits(marked, found, margin))


@score("precision", HIGHER, bounds=_SHARE)
def precision(found: Ends, truth: Ends, margin: float) -> float:
    """Where nothing is found, it is 1 only if there is nothing to find."""
    if len(found) == 1:
        return float(len(truth) == 1)
    return matches(truth[:-1], found[:-1], margin) / len(found[:-1])


@score("recall", HIGHER, bounds=_SHARE)
def recall(found: Ends, truth: Ends, margin: float) -> float:
    return matches(truth[:-1], found[:-1], margin) / len(truth[:-1]) if truth[:-1] else 1.0


@score("f1", HIGHER, bounds=_SHARE)
def f1(found: Ends, truth: Ends, margin: float) -> float:
    changes = len(found[:-1]) + len(truth[:-1])
    return 2 * matches(truth[:-1], found[:-1], margin) / changes if changes else 1.0


@score("turing_f1", HIGHER, bounds=_SHARE)
def turing_f1(found: Ends, marks: Sequence[Ends], margin: float) -> float:
    """Of van den Burg and Williams (2020): precision is against all annotators' marks, recall is a
    mean over them, and row 0 is a change."""
    ours, theirs = {0, *found[:-1]}, [{0, *own[:-1]} for own in marks]
    of_ours = matches(set().union(*theirs), ours, margin) / len(ours)
    of_theirs = np.mean([matches(own, ours, margin) / len(own) for own in theirs])
    return float(2 * of_ours * of_theirs / (of_ours + of_theirs))


@score("false_alarm", bounds=_SHARE)
def false_alarm(found: Ends, truth: Ends, margin: float) -> bool:
    return matches(truth[:-1], found[:-1], margin) < len(found[:-1])


@score("all_found", HIGHER, bounds=_SHARE)
def all_found(found: Ends, truth: Ends, margin: float) -> bool:
    return recall(found, truth, margin) == 1


@score("k_error", bounds=_POSITIVE)
def k_error(found: Ends, truth: Ends) -> int:
    return abs(len(found) - len(truth))


@score("right_count", HIGHER, bounds=_SHARE)
def right_count(found: Ends, truth: Ends) -> bool:
    return len(found) == len(truth)


@score("all_right", HIGHER, bounds=_SHARE)
def all_right(found: Ends, truth: Ends, margin: float) -> bool:
    """Each change is found, and no other."""
    return right_count(found, truth) and all_found(found, truth, margin)


@score("silently_wrong", bounds=_SHARE)
def silently_wrong(found: Ends, truth: Ends, margin: float, warned: bool) -> bool:
    return not (warned or all_right(found, truth, margin))


@score("coverage", HIGHER, bounds=_SHARE)
def coverage(found: Ends, truth: Ends, intervals: Array, margin: float) -> float:
    """Among the true changes that were found, the share that lie in their intervals."""
    own = _intervals_of_hits(found, truth, intervals, margin)
    return float(np.mean([low <= mark <= high for mark, (low, high) in own])) if own else nan


@score("width", bounds=_POSITIVE)
def width(found: Ends, truth: Ends, intervals: Array, margin: float) -> float:
    """The median number of positions in those intervals."""
    own = _intervals_of_hits(found, truth, intervals, margin)
    return float(np.median([high - low + 1 for _, (low, high) in own])) if own else nan


def _intervals_of_hits(
    found: Ends, truth: Ends, intervals: Array, margin: float
) -> list[tuple[int, Array]]:
    by_position = dict(zip(found[:-1], intervals, strict=True))
    return [(mark, by_position[own]) for mark, own in hits(truth[:-1], found[:-1], margin)]


@score("mse", bounds=_POSITIVE)
def mse(found: Ends, y: Array, signal: Array) -> float:
    """Of the found segments' means, as estimates of the signal."""
    starts, sizes, is_there = [0, *found[:-1]], np.diff(found, prepend=0), ~np.isnan(y)
    totals = np.add.reduceat(np.where(is_there, y, 0), starts)
    means = totals / np.add.reduceat(is_there, starts, dtype=float)
    return float(np.mean((np.repeat(means, sizes, axis=0) - signal) ** 2))


@score("cover", HIGHER, bounds=_SHARE)
def cover(found: Ends, truth: Ends) -> float:
    """Each true segment's best Jaccard overlap with a found one, averaged by length."""
    pieces = np.union1d(found, truth)
    true, ours = (np.searchsorted(ends, pieces) for ends in (truth, found))
    shared, sizes = np.diff(pieces, prepend=0), np.diff(truth, prepend=0)
    overlaps = shared / (sizes[true] + np.diff(found, prepend=0)[ours] - shared)
    best = np.zeros(len(truth))
    np.maximum.at(best, true, overlaps)
    return float(sizes @ best / truth[-1])


@score("rand_index", HIGHER, bounds=_SHARE)
def rand_index(found: Ends, truth: Ends) -> float:
    """The share of pairs of points that both put in one segment, or both put apart."""
    in_both = _pairs_within(sorted({*truth, *found}))
    disagreements = _pairs_within(truth) + _pairs_within(found) - 2 * in_both
    return 1 - disagreements / max(_pairs_within(truth[-1:]), 1)


def _pairs_within(ends: Ends) -> int:
    sizes = np.diff(ends, prepend=0)
    return int(np.sum(sizes * (sizes - 1) // 2))


@score("hausdorff", bounds=_POSITIVE)
def hausdorff(found: Ends, truth: Ends) -> float:
    """The furthest that a change of either lies from the other's. The series' ends count as two."""
    true, ours = np.array([0, *truth]), np.array([0, *found])
    return float(max(_distances(true, ours).max(), _distances(ours, true).max()))


def _distances(points: Array, others: Array) -> Array:
    """From each point to the nearest of the others, which are in order."""
    after = np.minimum(np.searchsorted(others, points), len(others) - 1)
    before = np.maximum(after - 1, 0)
    return np.minimum(abs(others[after] - points), abs(others[before] - points))


SHIPPED = {own.outline.name: own for own in SCORERS if own.make.__module__ == __name__}
