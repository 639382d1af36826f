"""`segment`: check the request, run a solver, and fit its segments."""

from collections.abc import Callable
from math import log
from typing import Any

import numpy as np

from dustbench.api.methods import choose
from dustbench.api.names import lookup, shown
from dustbench.api.request import observations, prepare
from dustbench.api.validation import number, whole_number
from dustbench.models import MODELS
from dustbench.segmentation import Segmentation
from dustbench.segmentation.fit import Fit
from dustbench.solvers.costs import fit
from dustbench.solvers.problem import MAX_CONSTRAINTS, NEAREST_BELOW, Problem

_IS_RANDOM = {"nearest": False, "random": True}
_DROPS = {"refuse": False, "drop": True}


def segment(
    y: Any,
    model: str = "gauss",
    *,
    penalty: float | str | None = None,
    method: str = "auto",
    min_size: int | None = None,
    sigma: Any = None,
    trials: Any = None,
    successes: Any = None,
    floor: Any = None,
    x: Any = None,
    trace: bool = False,
    seed: int = 0,
    missing: str = "refuse",
    constraints: int | tuple[int, int] | None = None,
    constraint_choice: str = "nearest",
    n_segments: int | None = None,
    progress: Callable[[int], object] | None = None,
) -> Segmentation:
    """Minimise the segments' negative log-likelihoods, plus `penalty` for each segment.

    Args:
        y: A list, array, Series or DataFrame, of shape (n,) or (n, d). It is never modified.
        model: gauss, poisson, exponential, geometric, bernoulli, binomial, negbin, variance,
            meanvar or regression.
        penalty: A number >= 0, or "bic". By default 2 p log n, for p parameters a segment.
            It is half of ruptures' and skchange's for the same answer.
        method: "auto" is the fastest exact one. `dustbench methods` lists them all.
        min_size: The shortest segment. By default 1; 2 for meanvar; 3 for regression.
        sigma: The noise level of gauss and regression. By default it is estimated.
        trials: Of binomial, where y counts successes.
        successes: Of negbin, where y counts failures.
        floor: Added to y² (variance, meanvar) or y (exponential), so that a flat stretch has
            a finite cost. Like the three above, it may be one value for each column.
        x: The covariate of regression. Dates, periods and durations count as seconds.
        trace: Also record how many candidates are kept at each time.
        seed: Of the methods that draw random numbers. The objective doesn't depend on it.
        missing: "drop" skips rows with a NaN. Positions still refer to the original rows.
        constraints: How many a DUST test uses, at most p: from below, or (below, above).
        constraint_choice: Their indices are the "nearest" or "random" ones.
        n_segments: Where binseg stops, in place of the penalty.
        progress: Called now and then with the number of points done.

    Raises:
        ValueError: For any bad input. It names the cause, and the first bad position.
    """
    spec = lookup("model", model, MODELS)
    seen = observations(spec, y, x, lookup("missing", missing, _DROPS))
    n, columns = len(seen.y), seen.y.size // len(seen.y)
    parameters = columns * spec.n_parameters
    min_size = min(spec.min_size, n) if min_size is None else min_size
    min_size = whole_number("min_size", min_size, 1, n)
    given = {"sigma": sigma, "trials": trials, "successes": successes, "floor": floor}
    data, family, options = prepare(spec, seen, min_size, given)
    problem = Problem(
        data,
        model,
        options,
        family,
        columns,
        _penalty(penalty, n, parameters),
        min_size,
        bool(trace),
        whole_number("seed", seed, 0, 2**63 - 1),
        NEAREST_BELOW if constraints is None else _constraints(constraints, parameters),
        lookup("constraint_choice", constraint_choice, _IS_RANDOM),
        None if n_segments is None else whole_number("n_segments", n_segments, 1, n),
        progress or _ignore,
    )
    chosen = choose(method, problem)
    solution = chosen.solve(problem)
    ends = solution.breakpoints
    bounds = np.zeros(len(ends) + 1, np.int32)
    bounds[1:] = ends
    cost, levels = fit(family, data, bounds)
    breakpoints = (ends if seen.rows is None else seen.rows[ends]).tolist()
    labelled = y if hasattr(y, "iloc") else None
    return Segmentation(
        breakpoints,
        cost + problem.penalty * len(ends),
        model,
        chosen.name,
        chosen.exact,
        problem.penalty,
        min_size,
        solution.candidates,
        Fit(model, breakpoints, min_size, options, levels, seen, labelled, solution.prunings),
    )


def _ignore(done: int) -> None:
    pass


def _penalty(penalty: float | str | None, n: int, parameters: int) -> float:
    if penalty is None:
        return 2 * parameters * log(n)
    if isinstance(penalty, str):
        if penalty.lower() != "bic":
            raise ValueError(
                f"penalty must be a non-negative number or 'bic', not {shown(penalty)}."
            )
        return (parameters + 1) / 2 * log(n)  # a segment's parameters and its start
    return number("penalty", penalty, 0, 1e250)


def _constraints(wanted: Any, parameters: int) -> tuple[int, int]:
    is_pair = isinstance(wanted, tuple | list) and len(wanted) == 2
    most = min(parameters, MAX_CONSTRAINTS)
    below, above = wanted if is_pair else (wanted, 0)
    below = whole_number("constraints", below, 0 if above and parameters > 1 else 1, most)
    return below, whole_number("constraints from above", above, 0, most - below)
