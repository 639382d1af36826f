"""`segment`: check the request, run a solver, and fit its segments."""

from collections.abc import Callable
from math import log
from typing import Any

import numpy as np

from dustbench.compilation import Array
from dustbench.methods import METHODS, Method
from dustbench.models import MODELS
from dustbench.models.model import MAX_COUNT, Model
from dustbench.names import lookup, unknown
from dustbench.segmentation import Segmentation
from dustbench.solvers.costs import fit
from dustbench.solvers.problem import Problem
from dustbench.validation import as_series, check_support, finite_range, number, whole_number

_OPTION_CHECKS: dict[str, Callable[[Any], float]] = {
    "sigma": lambda value: number("sigma", value, 1e-300, 1e300),
    "floor": lambda value: number("floor", value, 0, 1e200),
    "trials": lambda value: whole_number("trials", value, 1, MAX_COUNT),
    "successes": lambda value: number("successes", value, 1e-6, MAX_COUNT),
}


def segment(
    y: Any,
    model: str = "gauss",
    *,
    penalty: float | str | None = None,
    method: str = "auto",
    min_size: int | None = None,
    sigma: Any = None,
    trials: int | None = None,
    successes: float | None = None,
    floor: Any = None,
    x: Any = None,
    trace: bool = False,
    seed: int = 0,
    constraint: str = "nearest",
    n_segments: int | None = None,
    progress: Callable[[int], object] | None = None,
) -> Segmentation:
    """Minimise the segments' negative log-likelihoods, plus `penalty` for each segment."""
    spec = lookup("model", model, MODELS)
    series = as_series(y)
    n = len(series)
    extent = finite_range(series)
    given = {"sigma": sigma, "trials": trials, "successes": successes, "floor": floor, "x": x}
    options = _options(spec, series, given)
    check_support(series, extent, spec.support(**options), model)
    problem = Problem(
        series,
        model,
        spec.family(series, **options),
        _penalty(penalty, n, 1),
        1 if min_size is None else whole_number("min_size", min_size, 1, n),
        bool(trace),
        whole_number("seed", seed, 0, 2**63 - 1),
        lookup("constraint", constraint, {"nearest": False, "random": True}),
        None if n_segments is None else whole_number("n_segments", n_segments, 1, n),
        progress or _ignore,
    )
    chosen = _method(method, problem)
    solution = chosen.solve(problem)
    bounds = np.zeros(len(solution.breakpoints) + 1, np.int32)
    bounds[1:] = solution.breakpoints
    cost, levels = fit(problem.family, series, bounds)
    return Segmentation(
        breakpoints=solution.breakpoints.tolist(),
        cost=cost + problem.penalty * len(levels),
        model=model,
        method=chosen.name,
        exact=chosen.exact,
        penalty=problem.penalty,
        min_size=problem.min_size,
        candidates=solution.candidates,
        _options=options,
        _levels=levels,
        _y=series,
        _index=getattr(y, "index", None) if hasattr(y, "iloc") else None,
    )


def _ignore(done: int) -> None:
    pass


def _options(model: Model, y: Array, given: dict[str, Any]) -> dict[str, Any]:
    for name, value in given.items():
        if value is not None and name not in model.options:
            users = ", ".join(other.name for other in MODELS.values() if name in other.options)
            raise ValueError(f"Model {model.name!r} doesn't use {name}. It is for: {users}.")
    options = {}
    for name, default in model.options.items():
        if given[name] is not None:
            options[name] = _OPTION_CHECKS[name](given[name])
        elif default is None:
            raise ValueError(f"Model {model.name!r} needs {name}.")
        else:
            options[name] = default(y)
    return options


def _penalty(penalty: float | str | None, n: int, parameters: int) -> float:
    if penalty is None:
        return 2 * parameters * log(n)
    if isinstance(penalty, str):
        if penalty != "bic":
            raise ValueError(f"penalty must be a non-negative number or 'bic', not {penalty!r}.")
        return (parameters + 1) / 2 * log(n)  # a segment's parameters and its start
    return number("penalty", penalty, 0, 1e250)


def _method(name: str, problem: Problem) -> Method:
    asked = {
        "min_size": problem.min_size > 1,
        "trace": problem.trace,
        "constraint": problem.random_constraint,
        "n_segments": problem.n_segments is not None,
    }
    needs = {option for option, used in asked.items() if used}
    if name == "auto":
        name = "dust-fast"
    if not isinstance(name, str) or name not in METHODS:
        raise unknown("method", name, ["auto", *METHODS])
    if lacking := needs - METHODS[name].takes:
        able = ", ".join(other.name for other in METHODS.values() if needs <= other.takes)
        raise ValueError(
            f"Method {name!r} doesn't take {' or '.join(sorted(lacking))}. "
            f"Methods that would work: {able or 'none'}."
        )
    return METHODS[name]


def check_request(y: Array, model: str, options: dict[str, Any]) -> None:
    spec = MODELS[model]
    _options(spec, y, dict.fromkeys(spec.options) | options)
