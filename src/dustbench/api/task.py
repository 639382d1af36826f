"""A request that has been checked once, and can be solved at any penalty."""

from collections.abc import Callable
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
from dustbench.solvers.problem import MAX_CONSTRAINTS, NEAREST_BELOW, Problem, Solution
from dustbench.solvers.progress import UNWATCHED, PointsDone, Progress

_IS_RANDOM = {"nearest": False, "random": True}
_DROPS = {"refuse": False, "drop": True}
_MAX_SEED = 2**63 - 1  # kernels take it as a signed integer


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
        return self.fitted(self.method.solve(self.problem._replace(penalty=penalty)), penalty)

    def fitted(self, solution: Solution, penalty: float) -> Segmentation:
        problem, seen, ends = self.problem, self.seen, solution.breakpoints
        bounds = np.zeros(len(ends) + 1, np.int32)
        bounds[1:] = ends
        cost, levels = fit(problem, bounds)
        breakpoints = (ends if seen.rows is None else seen.rows[ends]).tolist()
        return Segmentation(
            breakpoints=breakpoints,
            cost=cost + penalty * len(ends),
            model=problem.model,
            method=self.method.name,
            exact=self.method.exact,
            penalty=penalty,
            min_size=problem.min_size,
            candidates=solution.candidates,
            _fit=Fit(
                model=problem.model,
                breakpoints=breakpoints,
                min_size=problem.min_size,
                options=problem.options,
                levels=levels,
                seen=seen,
                labelled=self.labelled,
                prunings=solution.prunings,
                cost=cost,
            ),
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
    constraints: int | tuple[int, int] | str | None = None,
    constraint_choice: str = "nearest",
    n_segments: int | None = None,
    progress: Callable[[int], object] | Progress | None = None,
) -> Task:
    """It takes the arguments of `segment`, with the model's options in `given`."""
    spec = lookup("model", model, MODELS)
    seen = observations(spec, y, x, lookup("missing", missing, _DROPS))
    n, columns = len(seen.y), seen.y.size // len(seen.y)
    parameters = columns * spec.n_parameters
    min_size = min(spec.min_size, n) if min_size is None else min_size
    min_size = whole_number("min_size", min_size, 1, n)
    prepared = prepare(spec, seen, min_size, given)
    is_random = lookup("constraint_choice", constraint_choice, _IS_RANDOM)
    takes_all = isinstance(constraints, str)
    if takes_all:
        _check_all_constraints(constraints, parameters, is_random)
    is_counted = constraints is not None and not takes_all
    problem = Problem(
        y=prepared.data,
        model=model,
        options=prepared.options,
        family=prepared.family,
        columns=columns,
        penalty=0.0,
        min_size=min_size,
        trace=bool(trace),
        seed=whole_number("seed", seed, 0, _MAX_SEED),
        constraints=_constraints(constraints, parameters) if is_counted else NEAREST_BELOW,
        random_constraint=is_random,
        all_constraints=takes_all,
        n_segments=None if n_segments is None else whole_number("n_segments", n_segments, 1, n),
        progress=_progress(progress, n),
    )
    return Task(
        problem=problem,
        method=choose(method, problem),
        seen=seen,
        labelled=y if hasattr(y, "iloc") else None,  # pandas is slow to import
        given=given,
        varying=prepared.varying,
    )


def _progress(given: Callable[[int], object] | Progress | None, length: int) -> Progress:
    if isinstance(given, Progress):
        return given
    return UNWATCHED if given is None else PointsDone(given, total=length)


def _check_all_constraints(word: Any, parameters: int, is_random: bool) -> None:
    if word != "all":
        raise ValueError(f'constraints must be a whole number, a pair or "all", not {word!r}.')
    if is_random:
        raise ValueError('constraints="all" leaves no index to choose. Drop constraint_choice.')
    if parameters > MAX_CONSTRAINTS:
        raise ValueError(
            f'constraints="all" takes at most {MAX_CONSTRAINTS} columns, and y has {parameters}.'
        )


def _constraints(wanted: Any, parameters: int) -> tuple[int, int]:
    is_pair = isinstance(wanted, tuple | list) and len(wanted) == 2
    most = min(parameters, MAX_CONSTRAINTS)
    below, above = wanted if is_pair else (wanted, 0)
    below = whole_number("constraints", below, 0 if above and parameters > 1 else 1, most)
    return below, whole_number("constraints from above", above, 0, most - below)
