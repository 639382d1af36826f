"""The mathematics that solvers ask of a family with several parameters.

A joint family is a NamedTuple with a method for each function below, and two counts:
`n_rows()` in its summary of a segment, and `n_statistics()`.

Hundreds of candidates survive in these models, so each function works on `n` of them at
once. They lie along the last axis of every array, where the compiler can vectorise.
"""

from typing import Any

from dustbench.kernels.compilation import Array, dispatched

JointFamily = Any

#: The first rows of `segments`: a segment's length and its inverse. The family's own follow.
LENGTH, WEIGHT, OWN = range(3)


@dispatched
def begin(family: JointFamily, y: Array, t: int, segments: Array, i: int) -> None:
    """Prepare segment i, which is all zeros, to take y[t] as its first point. Optional."""


@dispatched
def extend(family: JointFamily, y: Array, t: int, segments: Array, costs: Array, n: int) -> None:
    """Add y[t] to the segments, whose lengths count it already, and write their costs."""
    return family.extend(y, t, segments, costs, n)


@dispatched
def is_far(family: JointFamily, y: Array, t: int, limit: float) -> bool:
    """Would `follow` move the centre? Optional."""
    return False


@dispatched
def follow(
    family: JointFamily, y: Array, t: int, limit: float, segments: Array, q: Array, n: int
) -> None:
    """Move a shared centre to y[t] if its cost there would pass `limit`. Optional."""


@dispatched
def local_means(family: JointFamily, origins: Array, segments: Array, out: Array, n: int) -> None:
    """The segments' mean statistics, in coordinates that are centred on the `origins`."""
    return family.local_means(origins, segments, out, n)


@dispatched
def conjugates(family: JointFamily, sigma: Array, out: Array, n: int) -> None:
    """D*(σ); infinite outside its domain."""
    return family.conjugates(sigma, out, n)


@dispatched
def naturals(family: JointFamily, sigma: Array, out: Array, n: int) -> None:
    """∇D*(σ)."""
    return family.naturals(sigma, out, n)


@dispatched
def means(family: JointFamily, theta: Array, n: int) -> None:
    """Replace θ by ∇A(θ). Needed only with as many statistics as parameters."""
    return family.means(theta, n)


@dispatched
def best_steps(
    family: JointFamily, mean: Array, delta: Array, out: Array, spare: Array, n: int
) -> None:
    """The x that maximises the one-constraint decision function, or a guess at it.

    `mean` is S̄_st then Q̄_st, and `delta` is ΔS̄ then ΔQ̄. Any x is safe, NaN too: the
    caller clips it, and evaluates the function there. `spare` is three rows of scratch space.
    """
    return family.best_steps(mean, delta, out, spare, n)


@dispatched
def describe(family: JointFamily, segments: Array, out: Array) -> None:
    """The fitted parameters of the first segment."""
    return family.describe(segments, out)
