"""Move the centre from which a one-parameter family's sums and costs are measured."""

from math import inf

from dustbench.kernels.compilation import Array, jit
from dustbench.models.family import Family, centred, conjugate, statistic, tilt
from dustbench.solvers.ledger import Ledger
from dustbench.solvers.rebasing import take_off


@jit
def has_drifted(family: Family, ledger: Ledger, y: float, q: float) -> bool:
    """Would the point y take this Q past the limit?"""
    return abs(q) + conjugate(family, statistic(family, y)) > ledger.limit


@jit
def rebase(family: Family, candidates: Array, count: int, t: int) -> None:
    """Make the lowest value at t 0."""
    base = inf
    for i in range(count):
        s = candidates[i]
        length = t - s.start
        cost = -length * conjugate(family, s.total / length) if length else 0.0
        base = min(base, s.q + cost)
    take_off(base, candidates["q"], count)


@jit
def recentre(old: Family, y: float, candidates: Array, count: int, t: int) -> tuple[Family, float]:
    """Centre the candidates at y. Returns the new family, and the shift of the statistic."""
    new = centred(old, y)
    shift = statistic(old, y) - statistic(new, y)
    for i in range(count):
        s = candidates[i]
        length = t - s.start
        if length:
            s.q += tilt(old, new, shift, s.total, length)
            s.total -= length * shift
    return new, shift
