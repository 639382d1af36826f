"""A quick fit by levels, so that steps don't spoil the estimate of a cycle or of a slope."""

from math import log
from typing import NamedTuple

import numpy as np

from dustbench.kernels.arrays import read_only
from dustbench.kernels.compilation import Array
from dustbench.models.gauss import Gauss
from dustbench.solvers.binseg import solve_by_binseg
from dustbench.solvers.problem import Problem


class Steps(NamedTuple):
    cost: float  # with the penalties
    edges: Array
    changes: int


def quick_steps(y: Array, sigma: float) -> Steps:
    penalty = 2 * log(len(y))
    problem = Problem(
        y=read_only(y),
        model="gauss",
        options={"sigma": sigma},
        family=Gauss(centre=0.0, scale=1 / sigma),
        columns=1,
        penalty=penalty,
        min_size=1,
    )
    edges = np.append(0, solve_by_binseg(problem).breakpoints)
    cost = np.sum((less_its_levels(y, edges) / sigma) ** 2) / 2 + penalty * len(edges)
    return Steps(cost=cost, edges=edges, changes=len(edges) - 2)


def less_its_levels(rows: Array, edges: Array) -> Array:
    levels = np.add.reduceat(rows, edges[:-1], axis=-1) / np.diff(edges)
    return rows - np.repeat(levels, np.diff(edges), axis=-1)
