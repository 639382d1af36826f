"""What a solver is given and what it gives back."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from dustbench.kernels.compilation import Array, jit, kernel
from dustbench.models.family import Family

#: A kernel returns to Python after this many candidate updates, so that Ctrl-C is heard.
#: It returns plain tuples: numba crashes if the signal lands while it builds a named one.
WORK_PER_CALL = 1 << 20
MAX_LENGTH = 2**31 - 2  # positions are stored in 32 bits
MAX_COLUMNS, MAX_CONSTRAINTS = 10_000, 32
NEAREST_BELOW = (1, 0)
#: For a search that is no layer of a segment neighbourhood.
NO_LAYER = np.empty(0)
_NO_COUNTS = np.empty(0, np.int32)


def ignore(done: int) -> None:
    pass


class Problem(NamedTuple):
    y: Array
    model: str
    options: dict[str, Any]
    family: Family
    columns: int
    penalty: float
    min_size: int
    trace: bool = False
    seed: int = 0
    constraints: tuple[int, int] = NEAREST_BELOW  # from below and from above
    random_constraint: bool = False
    n_segments: int | None = None
    #: Told now and then how many points are done.
    progress: Callable[[int], object] = ignore


class Solution(NamedTuple):
    breakpoints: Array
    candidates: Array | None = None
    #: With several parameters, how many candidates each test pruned.
    prunings: Array | None = None


class Path(NamedTuple):
    """What a dynamic programme records at each time t."""

    last_change: Array  # at t
    counts: Array  # of candidates, at t - 1; empty without a trace


def new_path(problem: Problem) -> Path:
    n = len(problem.y)
    return Path(np.empty(n + 1, np.int32), np.ones(n, np.int32) if problem.trace else _NO_COUNTS)


@jit
def record_count(counts: Array, t: int, count: int) -> None:
    """The trace, if one was asked for."""
    if len(counts):
        counts[t - 1] = count


def backtrack(path: Path) -> Solution:
    """Algorithm 2."""
    last_change = path.last_change
    first = kernel(_gather_breakpoints, None, last_change)(last_change)
    return Solution(last_change[first:].copy(), path.counts if len(path.counts) else None)


def _gather_breakpoints(last_change: Array) -> int:
    """Write the breakpoints over the end of the array, which has been read by then."""
    first = len(last_change)
    t = first - 1
    while t > 0:
        previous = last_change[t]
        first -= 1
        last_change[first] = t
        t = previous
    return first
