"""Pieces measure all costs from one centre. Beside a huge step, that leaves too few digits."""

from typing import Any

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.solvers.cells.pieces import ANY_CHANGES, COST, Pieces
from dustbench.solvers.costs import deviances
from dustbench.solvers.problem import Problem

#: Of the magnitude of all costs to what a change is worth. Half of the 53 bits remain.
_WIDEST_RATIO = 2.0**26


def magnitude_of(pieces: Pieces) -> float:
    return float(np.abs(pieces.facts[:, [COST, ANY_CHANGES]]).sum())


def is_precise(problem: Problem[Any], ends: Array, magnitude: float) -> bool:
    """Is rounding small beside the penalty, or beside the deviance next to each change?"""
    worth = problem.penalty
    if problem.n_segments is not None:
        costs = np.abs(deviances(problem, np.append(0, ends).astype(np.int32)))
        worth = np.maximum(costs[:-1], costs[1:]).min()
    return magnitude <= _WIDEST_RATIO * max(worth, 1.0)
