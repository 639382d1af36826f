"""A score of one's own."""

import numpy as np

import dustbench


@dustbench.score("distance", better="lower")
def distance(found: list[int], truth: list[int]) -> float:
    """From a true change to the nearest found one, or end of the series, on average."""
    gaps = np.abs(np.subtract.outer(truth[:-1], [0, *found]))
    return gaps.min(axis=1).mean() if len(gaps) else 0.0
