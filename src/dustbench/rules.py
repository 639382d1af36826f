"""What a pruning rule may use (docs/add-a-rule.md). The built-in rules use the same."""

from dustbench.kernels.compilation import jit
from dustbench.models.family import (
    Family,
    conjugate,
    log_partition,
    mean,
    mean_bounds,
    natural,
    variance,
)
from dustbench.solvers.rules import Triple, decision, x_max

__all__ = [
    "Family",
    "Triple",
    "conjugate",
    "decision",
    "jit",
    "log_partition",
    "mean",
    "mean_bounds",
    "natural",
    "variance",
    "x_max",
]
