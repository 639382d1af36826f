"""Simulated shapes, each in a form that every model takes."""

from collections.abc import Callable
from typing import Any

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.study.plan.simulate import Simulation
from dustbench.study.simulations import SHIPPED

Arguments = dict[str, Any]

_STEPS = 10  # segments of the shape with steps


def _shipped(name: str, **parameters: float) -> tuple[Simulation, dict[str, float]]:
    return Simulation(model="gauss", recipe=SHIPPED[name].outline), parameters


SHAPES = {
    "noise": _shipped("trend", rise=0),
    "steps": (Simulation(model="gauss", values=[0, 1], options={"sigma": 1}), {}),
    "trend": _shipped("trend", rise=10),
    "wave": _shipped("wave"),
    "random walk": _shipped("random-walk"),
    "running total": _shipped("running-total"),
    "constant": _shipped("trend", rise=0, noise=0),
    "heavy tails": _shipped("student", jump=0),
    "rare counts": (Simulation(model="poisson", values=[0.02]), {}),
}


def series(shape: str, n: int, repeat: int = 0) -> Array:
    simulation, parameters = SHAPES[shape]
    return simulation.series(0, n, n // _STEPS, repeat, parameters=parameters).astype(float)


def _counts(y: Array) -> Array:
    return np.rint(y - y.min())


#: What each model makes of a real series.
_FORMS: dict[str, Callable[[Array], Arguments]] = {
    "gauss": lambda y: {"y": y},
    "poisson": lambda y: {"y": _counts(y)},
    "exponential": lambda y: {"y": y - y.min()},
    "geometric": lambda y: {"y": _counts(y) + 1},
    "bernoulli": lambda y: {"y": 1.0 * (y > y.mean())},
    "binomial": lambda y: {"y": _counts(y), "trials": int(_counts(y).max()) + 1},
    "negbin": lambda y: {"y": _counts(y), "successes": 10},
    "variance": lambda y: {"y": y},
    "meanvar": lambda y: {"y": y},
    "regression": lambda y: {"y": y, "x": np.arange(len(y), dtype=float)},
    "robust": lambda y: {"y": y},
}
_COLUMNS = 3
#: Two more forms, both Gaussian.
_WEIGHTED, _WIDE = "weights", f"{_COLUMNS} columns"
FORMS = (*_FORMS, _WEIGHTED, _WIDE)


def arguments(shape: str, form: str, n: int) -> Arguments:
    """Of `segment`."""
    if form == _WIDE:
        return {"y": np.column_stack([series(shape, n, j) for j in range(_COLUMNS)])}
    if form == _WEIGHTED:
        return {"y": series(shape, n), "weights": np.random.default_rng(0).uniform(0.5, 1.5, n)}
    return {"model": form, **_FORMS[form](series(shape, n))}
