"""A request that has been checked once, and can be solved at any penalty."""

from collections.abc import Callable
from math import log
from typing import Any, NamedTuple, Self

import numpy as np

from dustbench.adjust.observations import Given, Observations
from dustbench.adjust.steps import Adjusted, in_whole_rows
from dustbench.adjust.transforms import with_leaps_as_changes
from dustbench.api.methods import Method, choose, load_if_unknown
from dustbench.api.request import prepare, with_its_lags
from dustbench.api.validation import whole_number
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.models.shapes import shaped
from dustbench.names import lookup
from dustbench.segmentation import Segmentation
from dustbench.segmentation.fit import Fit
from dustbench.segmentation.settings import AUTO, Settings
from dustbench.solvers.costs import fit
from dustbench.solvers.objective import OBJECTIVES, Objective
from dustbench.solvers.problem import MAX_CONSTRAINTS, NEAREST_BELOW, Problem, Solution
from dustbench.solvers.progress import UNWATCHED, PointsDone, Progress
from dustbench.solvers.splicing import available_cores

_IS_RANDOM = {"nearest": False, "random": True}
_OF_THE_SEARCH = (
    "trace",
    "constraints",
    "random_constraint",
    "all_constraints",
    "n_segments",
    "objective",
)
_MOST_WORKERS = 4096
_MAX_SEED = 2**63 - 1  # kernels take it as a signed integer


class Task(NamedTuple):
    problem: Problem  # with no penalty yet
    method: Method
    series: Adjusted
    #: As the caller gave them.
    settings: Settings
    varying: list[int]

    @property
    def given(self) -> Given:
        return self.series.given

    @property
    def seen(self) -> Observations:
        return self.series.seen

    @property
    def parameters(self) -> int:
        """Of a segment. A constant column has none."""
        return self.problem.spec.parameters_in(max(len(self.varying), 1))

    @property
    def papers_penalty(self) -> float:
        return 2 * self.parameters * log(self.seen.length)

    def as_scout(self) -> Self:
        """The same problem for the fastest search, whatever the caller asked of the method."""
        if self.settings.is_for_scouting():
            return self
        defaults = {name: Problem._field_defaults[name] for name in _OF_THE_SEARCH}
        problem = self.problem._replace(**defaults)
        return self._replace(
            problem=problem, method=choose(AUTO, problem), settings=self.settings.for_scouting()
        )

    def solve(self, penalty: float) -> Segmentation:
        return self.fitted(self.method.solve(self.problem._replace(penalty=penalty)), penalty)

    def fitted(self, solution: Solution, penalty: float) -> Segmentation:
        problem, seen, ends = self.problem, self.seen, solution.breakpoints
        if seen.weights is not None and not problem.objective:  # whose prices tell places apart
            ends = _past_hidden_rows(ends, seen.visible(), problem.min_size)
        bounds = np.zeros(len(ends) + 1, np.int32)
        bounds[1:] = ends
        cost, levels = fit(problem, bounds)
        cost += _of_the_exposure(problem, seen)
        asked, objective = self.settings, problem.objective
        price = objective.total(bounds, penalty) if objective else penalty * len(ends)
        breakpoints = (ends if seen.rows is None else seen.rows[ends]).tolist()
        if self.series.is_of_moves and problem.n_segments is None:
            breakpoints = with_leaps_as_changes(seen, bounds, problem.spec.min_size)
        return Segmentation(
            breakpoints=breakpoints,
            cost=cost + price,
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
                edges=bounds,
                series=self.series,
                prunings=solution.prunings,
                cost=cost,
                seconds=solution.seconds,
                reported_seconds=solution.reported_seconds,
                intervals=solution.intervals,
                asked=asked if asked.progress is None else asked._replace(progress=None),
            ),
        )


def _past_hidden_rows(ends: Array, is_visible: Array, min_size: int) -> Array:
    """Among hidden rows all places cost the same. They join the earlier segment, if they may."""
    ends, visible = ends.copy(), np.append(np.flatnonzero(is_visible), len(is_visible))
    for k in np.flatnonzero(~is_visible[ends[:-1]])[::-1]:
        ends[k] = min(visible[np.searchsorted(visible, ends[k])], ends[k + 1] - min_size)
    return ends


def _of_the_exposure(problem: Problem, seen: Observations) -> float:
    """What the cost of the counts has beside that of their weighted rates."""
    if seen.exposure is None or not MODELS[problem.model].takes_exposure:
        return 0.0
    rates, weights = seen.weighed()
    return -float(np.sum(weights * rates * np.log(seen.exposure)))


def task_of(series: Adjusted, settings: Settings) -> Task:
    model, options = MODELS[settings.model], series.given.options
    if model.has_lags:
        series, options = with_its_lags(model, series)
    elif model.is_linear and series.seen.is_weighted:
        series = in_whole_rows(series)
    seen = series.seen
    spec = shaped(model.name, seen.n_regressors, seen.n_columns)
    constraints, n_segments = settings.constraints, settings.n_segments
    n, columns = len(seen.y), seen.n_columns
    parameters = spec.parameters_in(columns)
    min_size = min(spec.min_size, n) if settings.min_size is None else settings.min_size
    min_size = whole_number("min_size", min_size, 1, n)
    prepared = prepare(spec, seen, min_size, options)
    is_random = lookup("constraint_choice", settings.constraint_choice, _IS_RANDOM)
    takes_all = isinstance(constraints, str)
    if takes_all:
        _check_all_constraints(constraints, parameters, is_random)
    is_counted = constraints is not None and not takes_all
    problem = Problem(
        y=prepared.data,
        model=spec.name,
        options=prepared.options,
        family=prepared.family,
        columns=columns,
        regressors=seen.n_regressors,
        penalty=0.0,
        min_size=min_size,
        trace=bool(settings.trace),
        seed=whole_number("seed", settings.seed, 0, _MAX_SEED),
        constraints=_constraints(constraints, parameters) if is_counted else NEAREST_BELOW,
        random_constraint=is_random,
        all_constraints=takes_all,
        n_segments=None if n_segments is None else whole_number("n_segments", n_segments, 1, n),
        is_weighted=seen.is_weighted,
        objective=_objective(settings.objective),
        progress=progress_of(settings.progress, n),
        workers=checked_workers(settings.workers),
    )
    method = choose(settings.method, problem)
    if method.objective:
        problem = problem._replace(objective=_objective(method.objective))
    return Task(
        problem=problem,
        method=method,
        series=series,
        settings=settings,
        varying=prepared.varying,
    )


def _objective(name: str | None) -> Objective | None:
    load_if_unknown(name, OBJECTIVES)
    return None if name is None else lookup("objective", name, OBJECTIVES)


def checked_workers(given: int | None) -> int:
    return available_cores() if given is None else whole_number("workers", given, 1, _MOST_WORKERS)


def progress_of(given: Callable[[int], object] | Progress | None, length: int) -> Progress:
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
