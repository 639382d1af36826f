"""The paper's worked examples: the duality gap, and the series that nothing prunes."""

from math import log
from typing import Any

import numpy as np
import pandas as pd
from numpy.polynomial import Polynomial
from scipy.optimize import minimize

from dustbench.api.segment import segment
from dustbench.kernels.compilation import Array
from dustbench.models.gamma import Gamma
from dustbench.models.poisson import Poisson
from dustbench.solvers.worst_case import gaussian_series, poisson_penalty, positive_series

_METHODS = ("pelt", "dust", "fpop")


def _global_costs(y: Array, model: str, penalty: float, **options: Any) -> list[float]:
    """Q_0, ..., Q_(n-1)."""
    prefixes = (segment(y[:s], model, penalty=penalty, **options) for s in range(1, len(y)))
    return [0.0, *(prefix.cost for prefix in prefixes)]


def duality_gap() -> pd.DataFrame:
    """The inner functions of y = (2, -1, 0), and both values for pruning index 2."""
    y, penalty = np.array([2.0, -1.0, 0.0]), 2.0
    # The paper leaves out the squares of the data, and starts from Q_0 = -β.
    inner = [
        Polynomial([q - np.sum(y[:s] ** 2) / 2, -y[s:].sum(), (len(y) - s) / 2])
        for s, q in enumerate(_global_costs(y, "gauss", penalty, sigma=1))
    ]
    tested, constraints = inner[2], [inner[2] - other for other in inner[:2]]

    # The constrained minimum is the free one, or lies where a constraint is tight.
    points = [root for function in (tested.deriv(), *constraints) for root in function.roots()]
    feasible = [point for point in points if all(c(point) <= 1e-12 for c in constraints)]
    solution = min(feasible, key=tested)

    def negative_dual(mu: Array) -> float:
        lagrangian = tested + mu[0] * constraints[0] + mu[1] * constraints[1]
        constant, linear, square = np.pad(lagrangian.coef, (0, 2))[:3]
        return linear**2 / (4 * square) - constant if square > 0 and mu.min() >= 0 else np.inf

    # The maximum is a limit on the domain's edge, so follow a vanishing barrier to it.
    mu = np.array([0.1, 0.1])
    for weight in np.geomspace(1e-1, 1e-9, 9):
        mu = minimize(
            lambda m, w=weight: negative_dual(m) - w * np.log(max(1 - 2 * m[0] - m[1], 1e-300)),
            mu,
            method="Nelder-Mead",
            options={"xatol": 1e-13, "fatol": 1e-13, "maxfev": 600},
        ).x
    theta = np.linspace(-2.2, 2.6, 241)
    curves = [pd.DataFrame({"s": s, "theta": theta, "cost": q(theta)}) for s, q in enumerate(inner)]
    table = pd.concat(curves, ignore_index=True)
    return table.assign(dual=-negative_dual(mu), primal=tested(solution), solution=solution)


def _rounded_poisson(rounding: Any = np.ceil, as_printed: bool = False) -> tuple[Array, float]:
    n, mean = 20, 30.0
    penalty = poisson_penalty(n, mean) / (n if as_printed else 1)
    return rounding(positive_series(Poisson(mean), n, penalty, mean)), penalty


def worst_case_series() -> pd.DataFrame:
    """Each construction, and the candidates that each method keeps on it at each time."""
    n, penalty, exponential = 30, 2 * log(30), Gamma(shape=1.0, floor=0.0)
    constructions = {
        "gauss": (gaussian_series(n, penalty), penalty),
        "gauss as printed": (gaussian_series(n, penalty, as_printed=True), penalty),
        "exponential": (positive_series(exponential, n, penalty, 1.0), penalty),
        "exponential with a small penalty": (positive_series(exponential, n, 1.0, 1.0), 1.0),
        "poisson rounded up": _rounded_poisson(),
    }
    options: dict[str, dict] = {"gauss": {"sigma": 1}, "exponential": {"floor": 0}, "poisson": {}}
    tables = []
    for name, (y, beta) in constructions.items():
        model = name.split()[0]
        for method in _METHODS:
            found = segment(y, model, penalty=beta, method=method, trace=True, **options[model])
            columns = {
                "series": name,
                "penalty": beta,
                "method": method,
                "time": range(1, len(y) + 1),
            }
            tables.append(pd.DataFrame(columns | {"y": y, "candidates": found.candidates}))
    return pd.concat(tables, ignore_index=True)


def _inner_poisson(y: Array, penalty: float, points: int) -> tuple[Array, Array]:
    rate = np.linspace(0.9 * y.mean(), 1.12 * y.max(), points)
    return rate, np.array(
        [
            q + penalty + (len(y) - s) * rate - y[s:].sum() * np.log(rate)
            for s, q in enumerate(_global_costs(y, "poisson", penalty))
        ]
    )


def visible_functions() -> pd.DataFrame:
    """How many inner functions are lowest somewhere, for each way to build the Poisson series."""
    readings = {
        "ceiling": _rounded_poisson(),
        "printed-penalty": _rounded_poisson(as_printed=True),
        "nearest": _rounded_poisson(np.round),
        "running-sums": _rounded_poisson(lambda y: np.diff(y.cumsum().round(), prepend=0)),
    }
    lowest = (_inner_poisson(*series, 100_000)[1].argmin(axis=0) for series in readings.values())
    return pd.DataFrame({"reading": list(readings), "visible": [len(set(s)) for s in lowest]})


def worst_case_poisson() -> pd.DataFrame:
    """The inner functions at the end of the rounded Poisson series, less Q_n."""
    y, penalty = _rounded_poisson()
    rate, inner = _inner_poisson(y, penalty, 3000)
    inner -= segment(y, "poisson", penalty=penalty).cost
    curves = [
        pd.DataFrame({"s": s, "rate": rate, "cost": cost, "lowest": inner.argmin(axis=0) == s})
        for s, cost in enumerate(inner)
    ]
    return pd.concat(curves, ignore_index=True)
