"""A request that has been checked once, and can be solved at any penalty."""

from collections.abc import Callable
from math import inf
from typing import Any, NamedTuple

import numpy as np

from dustbench.api.methods import Method, choose
from dustbench.api.names import lookup
from dustbench.api.request import observations, prepare
from dustbench.api.validation import whole_number
from dustbench.models import MODELS
from dustbench.segmentation import Segmentation
from dustbench.segmentation.fit import Fit, Observations
from dustbench.solvers.costs import fit
from dustbench.solvers.problem import MAX_CONSTRAINTS, NEAREST_BELOW, Problem, Solution, ignore

_IS_RANDOM = {"nearest": False, "random": True}
_DROPS = {"refuse": False, "drop": True}


class Task(NamedTuple):
    problem: Problem  # with no penalty yet
    method: Method
    seen: Observations
    labelled: Any
    #: The options as the caller gave them, or None.
    given: dict[str, Any]
    varying: list[int]

    @property
    def parameters(self) -> int:
        """Of a segment. A constant column has none."""
        return max(len(self.varying), 1) * MODELS[self.problem.model].n_parameters

    def solve(self, penalty: float) -> Segmentation:
        return self._fitted(self.method.solve(self.problem._replace(penalty=penalty)), penalty)

    def unsplit(self) -> Segmentation:
        """One segment, which is the optimum at any large penalty."""
        return self._fitted(Solution(np.array([len(self.problem.y)])), inf)

    def _fitted(self, solution: Solution, penalty: float) -> Segmentation:
        problem, method, seen = self.problem, self.method, self.seen
        ends = solution.breakpoints
        bounds = np.zeros(len(ends) + 1, np.int32)
        bounds[1:] = ends
        cost, levels = fit(problem.family, problem.y, bounds)
        breakpoints = (ends if seen.rows is None else seen.rows[ends]).tolist()
        model, min_size = problem.model, problem.min_size
        fitted = problem.options, levels, seen, self.labelled, solution.prunings
        return Segmentation(
            breakpoints,
            cost + penalty * len(ends),
            model,
            method.name,
            method.exact,
            penalty,
            min_size,
            solution.candidates,
            Fit(model, breakpoints, min_size, *fitted, cost),
        )


def checked(
    y: Any,
    model: str,
    *,
    given: dict[str, Any],
    method: str = "auto",
    min_size: int | None = None,
    x: Any = None,
    trace: bool = False,
    seed: int = 0,
    missing: str = "refuse",
    constraints: int | tuple[int, int] | None = None,
    constraint_choice: str = "nearest",
    n_segments: int | None = None,
    progress: Callable[[int], object] | None = None,
) -> Task:
    """It takes the arguments of `segment`, with the model's options in `given`."""
    spec = lookup("model", model, MODELS)
    seen = observations(spec, y, x, lookup("missing", missing, _DROPS))
    n, columns = len(seen.y), seen.y.size // len(seen.y)
    parameters = columns * spec.n_parameters
    min_size = min(spec.min_size, n) if min_size is None else min_size
    min_size = whole_number("min_size", min_size, 1, n)
    data, family, options, varying = prepare(spec, seen, min_size, given)
    problem = Problem(
        data,
        model,
        options,
        family,
        columns,
        0.0,
        min_size,
        bool(trace),
        whole_number("seed", seed, 0, 2**63 - 1),
        NEAREST_BELOW if constraints is None else _constraints(constraints, parameters),
        lookup("constraint_choice", constraint_choice, _IS_RANDOM),
        None if n_segments is None else whole_number("n_segments", n_segments, 1, n),
        progress or ignore,
    )
    labelled = y if hasattr(y, "iloc") else None
    return Task(problem, choose(method, problem), seen, labelled, given, varying)


def _constraints(wanted: Any, parameters: int) -> tuple[int, int]:
    is_pair = isinstance(wanted, tuple | list) and len(wanted) == 2
    most = min(parameters, MAX_CONSTRAINTS)
    below, above = wanted if is_pair else (wanted, 0)
    below = whole_number("constraints", below, 0 if above and parameters > 1 else 1, most)
    return below, whole_number("constraints from above", above, 0, most - below)
