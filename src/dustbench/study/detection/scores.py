"""Found changes against people's marks, by the two scores of van den Burg and Williams (2020)."""

from collections.abc import Sequence

import numpy as np

from dustbench.study.measure.agreement import matches

_MARGIN = 5


def cover(marks: Sequence[Sequence[int]], found: Sequence[int], n: int) -> float:
    """Each marked segment's best Jaccard overlap, averaged by length and then over annotators."""
    ours, covers = np.array([0, *found, n]), []
    for own in marks:
        theirs = np.array([0, *own, n])[:, None]
        lengths = np.diff(theirs, axis=0)
        shared = np.maximum(
            np.minimum(theirs[1:], ours[1:]) - np.maximum(theirs[:-1], ours[:-1]), 0
        )
        overlaps = shared / (lengths + np.diff(ours) - shared)
        covers.append(lengths.ravel() @ overlaps.max(axis=1) / n)
    return float(np.mean(covers))


def f1(marks: Sequence[Sequence[int]], found: Sequence[int]) -> float:
    """Precision is against all the marks, and recall is a mean over annotators. 0 is a change."""
    ours, theirs = {0, *found}, [{0, *own} for own in marks]
    precision = matches(set().union(*theirs), ours, _MARGIN) / len(ours)
    recall = np.mean([matches(own, ours, _MARGIN) / len(own) for own in theirs])
    return float(2 * precision * recall / (precision + recall))
