"""What the two kinds of stream share: their segments, and the tree of their last changes."""

from typing import NamedTuple

import numpy as np

from dustbench.kernels.compilation import Array, kernel


class Segments(NamedTuple):
    ends: Array
    levels: Array
    cost: float  # of them all, without the penalty


def shared_ancestor(parents: Array, marks: Array) -> int:
    """The last index that all the marked ones lead back to. It marks those on the way."""
    return kernel(_shared_ancestor, None, parents)(parents, marks, np.count_nonzero(marks))


def _shared_ancestor(parents: Array, marks: Array, lines: int) -> int:
    for i in range(len(marks) - 1, 0, -1):
        if marks[i]:
            if lines == 1:
                return i
            parent = max(parents[i], 0)
            lines -= marks[parent]
            marks[parent] = True
    return 0


def path_to(parents: Array, end: int) -> Array:
    """From 0."""
    path = np.empty(end + 1, np.int32)
    return path[kernel(_fill_from_the_end, None, parents)(parents, path) :]


def _fill_from_the_end(parents: Array, path: Array) -> int:
    first = index = len(path) - 1
    path[first] = index
    while index > 0:
        first, index = first - 1, parents[index]
        path[first] = index
    return first
