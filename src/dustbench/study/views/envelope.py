"""Which inner functions of a Gaussian series are really visible? By geometry, and by no solver.

With a in place of A(θ) = |θ|²/2, each inner function is linear in (θ, a), and is the lowest on a
convex cell. It is *visible* if its cell meets the paraboloid a = A(θ). A dual test, whatever its
constraints, sees only whether the cell lies wholly below the paraboloid.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.spatial import ConvexHull

from dustbench.kernels.compilation import Array

#: A point so many times higher than all others closes the hull, and bounds the open cells.
_LID = 1e6
_TOLERANCES = (1e-10, 1e-8, 1e-6)


class Counts(NamedTuple):
    """Of the indices before n."""

    visible: int
    beyond_duality: int  # the visible ones, and those whose cells lie wholly above the paraboloid


def count_functions(y: Array, penalty: float) -> Counts:
    """y has the shape (n, d), and σ = 1."""
    functions = _inner_functions(y, penalty)
    n, lid = len(y), functions.mean(axis=0)
    lid[-1] += _LID * np.ptp(functions[:, -1])
    hull = ConvexHull(np.vstack([functions, lid]))
    # A facet that faces down is a corner of the cells of its functions.
    is_lower = hull.equations[:, -2] < 0
    facets, normals = hull.simplices[is_lower], hull.equations[is_lower]
    corners = normals[:, :-2] / normals[:, -2:-1]
    depths = _depth(corners.T)
    visible = beyond_duality = 0
    for s in hull.vertices[hull.vertices < n]:
        own = (facets == s).any(axis=1)
        neighbours = np.setdiff1d(facets[own], [s, n + 1])
        start = corners[own][depths[own].argmin()]
        if _reaches_above(functions[neighbours] - functions[s], start):
            beyond_duality += 1
            visible += bool((depths[own] > 0).any() or (hull.simplices[~is_lower] == s).any())
    return Counts(visible=visible, beyond_duality=beyond_duality)


def _inner_functions(y: Array, penalty: float) -> Array:
    """For each index up to n, the coefficients of θ and of a, and the constant."""
    n = len(y)
    sums = np.vstack([np.zeros(y.shape[1]), y.cumsum(axis=0)])
    q = np.zeros(n + 1)
    for t in range(1, n + 1):
        gains = ((sums[t] - sums[:t]) ** 2).sum(axis=1) / (2 * (t - np.arange(t)))
        q[t] = (q[:t] - gains).min() + penalty
    return np.column_stack([sums - sums[n], n - np.arange(n + 1), q])


def _depth(point: Array) -> Array:
    """Of (θ, a), below the paraboloid."""
    return (point[:-1] ** 2).sum(axis=0) / 2 - point[-1]


def _reaches_above(walls: Array, start: Array) -> bool:
    """Whether the cell does on which all these linear functions are positive."""
    if _depth(start) < 0:
        return True
    walls = walls / np.linalg.norm(walls[:, :-1], axis=1, keepdims=True)
    inside = {
        "type": "ineq",
        "fun": lambda point: walls @ np.append(point, 1),
        "jac": lambda point: walls[:, :-1],
    }
    # The line search can stall at the top itself. Then it goes on from there, less strictly.
    point = np.zeros_like(start)
    for tolerance in _TOLERANCES:
        highest = minimize(
            _depth,
            point,
            jac=lambda point: np.append(point[:-1], -1),
            constraints=inside,
            method="SLSQP",
            options={"ftol": tolerance, "maxiter": 500},
        )
        if highest.success:
            return bool(highest.fun < 0)
        point = highest.x
    raise ArithmeticError(f"The top of a cell was not found: {highest.message}")
