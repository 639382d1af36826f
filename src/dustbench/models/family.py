"""The mathematics that solvers ask of a one-parameter exponential family.

A family is a NamedTuple of floats with a method for each function below.

Its statistic is measured from a *centre* that the search moves along with the data, and
its costs from the cost at that centre. This changes D* by an affine function, which
changes no decision, and keeps sums and costs small: nothing cancels at a large offset.
"""

from typing import Any

from dustbench.kernels.compilation import dispatched, jit

Family = Any


@dispatched
def centred(family: Family, y: float) -> Family:
    """The same family, centred at or near the observation y."""
    return family.centred(y)


@dispatched
def statistic(family: Family, y: float) -> float:
    """T(y), measured from the centre."""
    return family.statistic(y)


@dispatched
def conjugate(family: Family, x: float) -> float:
    """D*(x). A segment of n points with mean statistic x costs -n D*(x)."""
    return family.conjugate(x)


@dispatched
def natural(family: Family, x: float) -> float:
    """The natural parameter of mean x: the derivative of D*, and the inverse of ∇A."""
    return family.natural(x)


@dispatched
def log_partition(family: Family, theta: float) -> float:
    """A(θ); infinite past the end of its domain."""
    return family.log_partition(theta)


@dispatched
def mean(family: Family, theta: float) -> float:
    """∇A(θ); infinite past the end of its domain."""
    return family.mean(theta)


@dispatched
def variance(family: Family, x: float) -> float:
    """The statistic's variance where its mean is x."""
    return family.variance(x)


@dispatched
def mean_bounds(family: Family) -> tuple[float, float]:
    """The ends of the domain of D*."""
    return family.mean_bounds()


@dispatched
def natural_bound(family: Family) -> float:
    """The upper end of the domain of A. The lower end is -inf."""
    return family.natural_bound()


@dispatched
def loss(family: Family, y: float) -> float:
    """The cost of y at the centre: what the centred costs leave out."""
    return family.loss(y)


@dispatched
def level(family: Family, x: float) -> float:
    """The mean statistic x in the units of the data."""
    return family.level(x)


@dispatched
def is_quadratic(family: Family) -> bool:
    """Is A(θ) = θ²/2? Then costs are cheap and roots have a closed form. Optional."""
    return False


@jit
def tilt(old: Family, new: Family, shift: float, total: float, length: float) -> float:
    """How much more a stretch costs at the old centre than at the new one, at any θ."""
    moved = (total - length * shift) / length
    return length * (conjugate(new, moved) - conjugate(old, total / length))
