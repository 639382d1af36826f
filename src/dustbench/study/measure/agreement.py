"""How well found segments agree with the true ones. Each is given by its ends, the last being n.

The scores are those that ruptures reports, which may not be installed.
"""

from collections.abc import Sequence

import numpy as np

from dustbench.kernels.compilation import Array

Ends = Sequence[int]


def rand_index(truth: Ends, found: Ends) -> float:
    """The share of pairs of points that both put in one segment, or both put apart."""
    in_both = _pairs_within(sorted({*truth, *found}))
    disagreements = _pairs_within(truth) + _pairs_within(found) - 2 * in_both
    return 1 - disagreements / max(_pairs_within(truth[-1:]), 1)


def _pairs_within(ends: Ends) -> int:
    sizes = np.diff(ends, prepend=0)
    return int(np.sum(sizes * (sizes - 1) // 2))


def precision_and_recall(truth: Ends, found: Ends, margin: int) -> tuple[float, float]:
    """A found change is a hit on the first true one that is less than `margin` away.

    There must be a true change.
    """
    true, ours = np.array(truth[:-1]), np.array(found[:-1])
    if not len(ours):
        return 0.0, 0.0
    first = np.searchsorted(true, ours - margin, side="right")
    past_the_last = np.searchsorted(true, ours + margin, side="left")
    hits = len(np.unique(first[first < past_the_last]))
    return hits / len(ours), hits / len(true)


def hausdorff(truth: Ends, found: Ends) -> float:
    """The furthest that a change of either lies from the other's. Both must have one."""
    true, ours = np.array(truth[:-1]), np.array(found[:-1])
    return float(max(_distances(true, ours).max(), _distances(ours, true).max()))


def _distances(points: Array, others: Array) -> Array:
    """From each point to the nearest of the others, which are in order."""
    after = np.minimum(np.searchsorted(others, points), len(others) - 1)
    before = np.maximum(after - 1, 0)
    return np.minimum(abs(others[after] - points), abs(others[before] - points))
