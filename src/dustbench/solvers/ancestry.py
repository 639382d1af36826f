"""The tree of last changes: each index's parent is the last change of its best split."""

import numpy as np

from dustbench.kernels.compilation import Array, kernel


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


def lineage(parents: Array, end: int) -> Array:
    """The chain of parents that leads from 0 to `end`."""
    indices = np.empty(end + 1, np.int32)
    return indices[kernel(_fill_from_the_end, None, parents)(parents, indices) :]


def _fill_from_the_end(parents: Array, indices: Array) -> int:
    first = index = len(indices) - 1
    indices[first] = index
    while index > 0:
        first, index = first - 1, parents[index]
        indices[first] = index
    return first
