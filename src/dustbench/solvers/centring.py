"""Move the centre from which sums and costs are measured, so that they stay small."""

from math import inf

from dustbench.kernels.compilation import Array, jit
from dustbench.models.family import Family, centred, conjugate, statistic, tilt

#: Costs may grow to this many penalties, at the price of 12 of their 53 bits.
DRIFT = 4096.0


@jit
def has_drifted(family: Family, y: float, q: float, penalty: float) -> bool:
    return abs(q) + conjugate(family, statistic(family, y)) > DRIFT * penalty


@jit
def recentre(
    old: Family, y: float, candidates: Array, count: int, t: int, rebases: bool = True
) -> tuple[Family, float, float]:
    """Centre the candidates at y, and re-base Q so that the best of them stands at 0.

    Returns the new family, the shift of the statistic, and what was taken off Q.
    """
    new = centred(old, y)
    shift = statistic(old, y) - statistic(new, y)
    base = inf if rebases else 0.0
    for i in range(count if rebases else 0):
        c = candidates[i]
        length = t - c.start
        base = min(base, c.q - length * conjugate(old, c.total / length) if length else c.q)
    for i in range(count):
        c = candidates[i]
        length = t - c.start
        c.q -= base
        if length:
            c.q += tilt(old, new, shift, c.total, length)
            c.total -= length * shift
    return new, shift, base
