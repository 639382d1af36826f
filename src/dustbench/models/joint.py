"""The mathematics that solvers ask of a family with several parameters.

Hundreds of candidates survive in these models, so each method works on `n` of them at
once. They lie along the last axis of every array, where the compiler can vectorise.
"""

from typing import Protocol

from dustbench.kernels.compilation import Array, dispatched, jit
from dustbench.models.family import Fields

#: The first rows of `segments`: a segment's length and its inverse. The family's own follow.
LENGTH, WEIGHT, OWN = range(3)


class JointFamily(Fields, Protocol):
    """What the searches need. Its optional methods are at the end of this file."""

    def n_rows(self) -> int:
        """In its summary of a segment."""

    def n_statistics(self) -> int:
        """The dimension of its mean statistic."""

    def extend(self, y: Array, t: int, segments: Array, costs: Array, n: int) -> None:
        """Add y[t] to the segments, whose lengths count it already, and write their costs."""

    def local_means(self, origins: Array, segments: Array, out: Array, n: int) -> None:
        """The segments' mean statistics, in coordinates that are centred on the `origins`."""

    def conjugates(self, sigma: Array, out: Array, n: int) -> None:
        """D*(σ); infinite outside its domain."""

    def naturals(self, sigma: Array, out: Array, n: int) -> None:
        """∇D*(σ)."""

    def best_steps(self, mean: Array, delta: Array, out: Array, spare: Array, n: int) -> None:
        """The x that maximises the one-constraint decision function, or a guess at it.

        `mean` is S̄_st then Q̄_st, and `delta` is ΔS̄ then ΔQ̄. Any x is safe, NaN too: the
        caller clips it, and evaluates the function there. `spare` is three rows of scratch space.
        """


class JointModelFamily(JointFamily, Protocol):
    """What a model with several parameters supplies. Columns are fitted one by one instead."""

    def describe(self, segments: Array, out: Array) -> None:
        """The fitted parameters of the first segment."""


def can_halve(family: object) -> bool:
    """With the divisor n - 1, half a segment wouldn't cost half."""
    own = getattr(family, "inner", family)
    return hasattr(own, "halve") and not getattr(own, "is_unbiased", False)


@jit
def merged_shares(segments: Array, i: int, length: float) -> tuple[float, float]:
    """Lengthen segment i by so much. Returns the shares of its old part and of its new one."""
    old = segments[LENGTH, i]
    segments[LENGTH, i] = total = old + length
    inverse = 1 / total if total else 0.0
    return old * inverse, length * inverse


# numba can't call a NamedTuple's methods, so kernels call these functions.


@dispatched
def extend(family: JointFamily, y: Array, t: int, segments: Array, costs: Array, n: int) -> None:
    return family.extend(y, t, segments, costs, n)


@dispatched
def local_means(family: JointFamily, origins: Array, segments: Array, out: Array, n: int) -> None:
    return family.local_means(origins, segments, out, n)


@dispatched
def conjugates(family: JointFamily, sigma: Array, out: Array, n: int) -> None:
    return family.conjugates(sigma, out, n)


@dispatched
def naturals(family: JointFamily, sigma: Array, out: Array, n: int) -> None:
    return family.naturals(sigma, out, n)


@dispatched
def best_steps(
    family: JointFamily, mean: Array, delta: Array, out: Array, spare: Array, n: int
) -> None:
    return family.best_steps(mean, delta, out, spare, n)


@dispatched
def describe(family: JointModelFamily, segments: Array, out: Array) -> None:
    return family.describe(segments, out)


# The optional methods, each with what happens without it.


@dispatched
def begin(family: JointFamily, y: Array, t: int, segments: Array, i: int) -> None:
    """Prepare segment i, which is all zeros, to take y[t] as its first point."""


@dispatched
def merge(family: JointFamily, piece: Array, segments: Array, costs: Array, n: int) -> None:
    """Add a summary, with its length, to the segments, which may be empty; and write their costs.

    Without it there is no search by cells, and few long segments may take far longer.
    """


@dispatched
def halve(family: JointFamily, segments: Array) -> None:
    """Give each point of the first segment half its weight, which must halve the cost.

    It needs `merge`. Without it, many long segments of a smooth series may take far longer.
    """


@dispatched
def is_far(family: JointFamily, y: Array, t: int, limit: float) -> bool:
    """Would `follow` move the centre?"""
    return False


@dispatched
def follow(
    family: JointFamily, y: Array, t: int, limit: float, segments: Array, q: Array, n: int
) -> None:
    """Move a shared centre to y[t] if its cost there would pass `limit`."""


@dispatched
def means(family: JointFamily, theta: Array, n: int) -> None:
    """Replace θ by ∇A(θ), for the closed form with as many constraints as statistics.

    Without it that test tries a poor point, which is safe, and prunes less.
    """


@dispatched
def curvature(family: JointFamily, sigma: Array, out: Array) -> None:
    """Write the Hessian of D* at the first σ into a matrix of zeros, for `constraints="all"`.

    Without it that test climbs slowly, which is safe, and prunes less.
    """
    for j in range(len(out)):
        out[j, j] = 1.0
