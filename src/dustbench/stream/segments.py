"""What the two kinds of stream share: their segments."""

from typing import NamedTuple

from dustbench.kernels.compilation import Array


class Segments(NamedTuple):
    ends: Array
    levels: Array
    cost: float  # of them all, without the penalty
