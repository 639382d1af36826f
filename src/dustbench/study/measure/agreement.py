"""How well found segments agree with the true ones. Each is given by its ends, the last being n."""

from bisect import bisect_left
from collections.abc import Collection, Sequence

import numpy as np

from dustbench.kernels.compilation import Array

Ends = Sequence[int]

_WIDEST_MARGIN = 9  # points


def scores(truth: Ends, found: Ends) -> dict[str, float]:
    """Each has a value whatever was found, so that no mean leaves a run out."""
    precision, recall = precision_and_recall(truth, found, margin_for(truth))
    return {
        "rand_index": rand_index(truth, found),
        "precision": precision,
        "recall": recall,
        "f1": 2 * precision * recall / (precision + recall) if recall else 0.0,
        "hausdorff": hausdorff(truth, found),
    }


def margin_for(truth: Ends) -> int:
    """Under half the shortest segment, so that a cut in its middle is no hit."""
    return min(_WIDEST_MARGIN, (int(np.diff(truth, prepend=0).min()) - 1) // 2)


def rand_index(truth: Ends, found: Ends) -> float:
    """The share of pairs of points that both put in one segment, or both put apart."""
    in_both = _pairs_within(sorted({*truth, *found}))
    disagreements = _pairs_within(truth) + _pairs_within(found) - 2 * in_both
    return 1 - disagreements / max(_pairs_within(truth[-1:]), 1)


def _pairs_within(ends: Ends) -> int:
    sizes = np.diff(ends, prepend=0)
    return int(np.sum(sizes * (sizes - 1) // 2))


def precision_and_recall(truth: Ends, found: Ends, margin: float) -> tuple[float, float]:
    """Where nothing is found, the precision is 1 only if there is nothing to find."""
    true, ours = truth[:-1], found[:-1]
    hits = matches(true, ours, margin)
    return hits / len(ours) if ours else float(not true), hits / len(true) if true else 1.0


def matches(marked: Collection[int], found: Collection[int], margin: float) -> int:
    """One to one. From the first on, each mark takes the nearest found change that is still free,
    if that is at most `margin` away."""
    free = sorted(found)
    for mark in sorted(marked):
        after = bisect_left(free, mark)
        beside = range(max(after - 1, 0), min(after + 1, len(free)))
        distance, nearest = min(((abs(free[i] - mark), i) for i in beside), default=(np.inf, 0))
        if distance <= margin:
            del free[nearest]
    return len(found) - len(free)


def hausdorff(truth: Ends, found: Ends) -> float:
    """The furthest that a change of either lies from the other's. The series' ends count as two."""
    true, ours = np.array([0, *truth]), np.array([0, *found])
    return float(max(_distances(true, ours).max(), _distances(ours, true).max()))


def _distances(points: Array, others: Array) -> Array:
    """From each point to the nearest of the others, which are in order."""
    after = np.minimum(np.searchsorted(others, points), len(others) - 1)
    before = np.maximum(after - 1, 0)
    return np.minimum(abs(others[after] - points), abs(others[before] - points))
