"""`penalty="auto"`: climb to a penalty that suits the noise, and then check it by the price."""

from math import ceil, log, sqrt

import numpy as np

from dustbench.adjust.observations import Observations
from dustbench.adjust.steps import Adjusted
from dustbench.api.appraisal import Appraisal, used_parameters
from dustbench.api.climbing import LARGEST, climb, shared_noise, threshold, unsplit
from dustbench.api.request import prepare
from dustbench.api.task import Task, task_of
from dustbench.kernels.arrays import read_only
from dustbench.kernels.compilation import Array
from dustbench.segmentation.price import CLEARLY
from dustbench.segmentation.residuals import has_residuals
from dustbench.segmentation.settings import Settings

#: Of the default σ². That is at least step²/4 on rounded data, and rounding alone gives step²/12.
_LEAST_VARIANCE = 1 / 3
_WIDEST_RATIO = 1e100  # of two sigmas, whose square must be finite
_FEWEST_POINTS = 8  # from which to doubt a sigma that was given
_NO_NOISE, _MOST_STILL = 1e-6, 0.05  # of the default σ; and a share of the values
_LONGEST_OUTLIER = 2  # points
_OUTLIER_SHARE = 1 / 3  # of a series. With more, the lone points are its signal.
_FEW_SPIKES = 5
_LOWER = (1, 1 / 2, 1 / 3)  # shares of the paper's penalty
_FREQUENT = 30  # rows between changes
_LONG, _SMOOTH = (
    10_000,
    0.99,
)  # a length, and a correlation at which trials are not worth their time
_LEAST_FREEDOM = 50  # with less, slow noise would pass for independent
_MOST_MISFIT = 0.1  # as where the very shortest of frequent segments are missed
_VERY_SHORT, _RISE, _MOST_RISES = 10, 2, 3  # rows; a factor; and how often it is applied


def solve_at_own_penalty(task: Task) -> Appraisal:
    """The fastest method finds the penalty. Any other, or a trace, serves the last search alone."""
    if task.problem.n_segments is not None:
        raise ValueError("Give n_segments or penalty='auto', not both.")
    if not has_residuals(spec := task.problem.spec):
        raise ValueError(f"penalty='auto' needs residuals, which model {spec.name!r} lacks.")
    task.problem.progress.expect_several()
    least = np.ones(task.problem.columns)  # no noise is taken to be quieter than its model's
    if task.problem.has_sigma:
        task, least = _with_own_sigma(task)
    scout = task.as_scout()
    answer = _at_own_penalty(scout, least)
    answer = answer if scout is task else Appraisal.at(task, answer.penalty)
    answer.reprice(answer.penalty, automatic=True)
    return answer


def _at_own_penalty(task: Task, least: Array) -> Appraisal:
    if task.settings.options.get("sigma") is not None and task.seen.length < _FEWEST_POINTS:
        return Appraisal.at(task, task.papers_penalty)
    floors = _for_each_parameter(task, least)
    answer = climb(task, floors)
    if answer.penalty < task.papers_penalty and _has_no_noise_in_places(task, answer):
        answer = Appraisal.at(task, task.papers_penalty)
    if task.series.is_of_moves:
        answer = _with_rare_leaps(task, answer, least)
    answer = _by_the_price(task, answer, floors)
    return unsplit(task, answer.found) if _has_only_outliers(task, answer) else answer


def _for_each_parameter(task: Task, by_column: Array) -> Array:
    each = ceil(task.problem.spec.parameters_in(len(by_column)) / len(by_column))
    return by_column.repeat(each)[used_parameters(task)]


def _has_no_noise_in_places(task: Task, answer: Appraisal) -> bool:
    """As where a sensor idles, or a rounded line is cut into its steps. σ allows for those."""
    is_estimated = task.settings.options.get("sigma") is None and task.problem.has_sigma
    if not is_estimated or not answer.has_changes:
        return False
    left = answer.left
    is_still = np.abs(left.values) < _NO_NOISE
    is_still &= (answer.lengths[left.segments] > _LONGEST_OUTLIER)[:, None]
    return bool(np.mean(is_still if left.visible is None else is_still[left.visible]) > _MOST_STILL)


def _by_the_price(task: Task, climbed: Appraisal, floors: Array) -> Appraisal:
    """The climb goes by the noise's variance alone, which can mislead either way."""
    model = task.problem.spec
    if not model.takes_period or model.name == "variance":  # the price is that of a mean's errors
        return climbed
    best = _or_frequent_changes(task, climbed, floors) if model.is_simple else climbed
    if best is not climbed:
        return best
    if len(task.series.spikes) > _FEW_SPIKES:
        best = _above_its_wandering(task, best, floors)
    return _without_the_tail(task, best)


def _or_frequent_changes(task: Task, climbed: Appraisal, floors: Array) -> Appraisal:
    """Those look like slow noise. A lower penalty wins if it leaves independent noise."""
    left = climbed.left
    are_frequent = left.length < _FREQUENT * len(climbed.found.changepoints)
    is_smooth = left.correlation().max() > _SMOOTH and left.length > _LONG
    if task.series.is_of_moves or is_smooth or not (are_frequent or left.are_correlated()):
        return climbed
    variances = floors
    if task.problem.has_sigma:
        variances = np.clip(left.short_run_variance(), floors, floors / _LEAST_VARIANCE)
    shared = shared_noise(left, variances) if task.problem.columns > 1 else 0.0
    best, least = climbed, None
    for share in _LOWER:
        penalty = threshold(share * 2 * log(task.seen.length), variances, shared)
        answer = Appraisal.at(task, penalty) if penalty < climbed.penalty else climbed
        if len(answer.lengths) <= len(best.lengths):
            continue
        if answer.left.freedom < _LEAST_FREEDOM or answer.left.are_correlated():
            continue
        if least is None:
            least = min(climbed.price.total, Appraisal.unsplit(task).price.total)
        price = answer.price
        if price.misfit < _MOST_MISFIT and price.total < least - (CLEARLY if share < 1 else 0):
            best, least = answer, price.total
        elif best is not climbed:
            break
    return best


def _above_its_wandering(task: Task, answer: Appraisal, floors: Array) -> Appraisal:
    """Noise that has spikes seldom forgets as fast as neighbours suggest. Blocks show if it does.

    It is asked once only, as the changes that it loses would make the blocks vary more.
    """
    left = answer.left
    variances = np.maximum(left.variance_of_blocks(), floors)
    shared = shared_noise(left, variances) if task.problem.columns > 1 else 0.0
    penalty = min(threshold(2 * log(left.length), variances, shared), LARGEST)
    is_beyond = np.any(left.variance_of_blocks() > left.long_run_variance())
    return (
        Appraisal.at(task, penalty)
        if answer.has_changes and is_beyond and penalty > answer.penalty
        else answer
    )


def _without_the_tail(task: Task, best: Appraisal) -> Appraisal:
    """A long tail makes very short segments. While there are any, a higher penalty gets a trial."""
    penalty = best.penalty
    very_short = max(_VERY_SHORT, 2 * task.problem.spec.min_size)
    for _ in range(_MOST_RISES):
        if not best.has_changes or np.diff(best.found.breakpoints, prepend=0).min() > very_short:
            break
        answer = Appraisal.at(task, penalty := min(_RISE * penalty, LARGEST))
        if answer.found.breakpoints != best.found.breakpoints:
            if best.price.drifts or not answer.price.total < best.price.total:
                break
            best = answer
    return best


def _with_rare_leaps(task: Task, answer: Appraisal, least: Array) -> Appraisal:
    """A walk's huge move is a change if it is huge beside the other such moves too."""
    lengths = answer.lengths
    is_leap = np.repeat(lengths <= _LONGEST_OUTLIER, lengths)
    if not task.problem.has_sigma or not 1 < is_leap.sum() < len(is_leap):
        return answer
    moves, weights = task.seen.weighed()
    squares = weights * ((moves - np.median(moves, axis=0)) / task.problem.options["sigma"]) ** 2
    leaps = np.sort(squares[is_leap], axis=0)[:-1]
    variances = np.maximum(least, 1) + leaps.sum(axis=0) / len(moves)
    return climb(task, _for_each_parameter(task, variances))


def _has_only_outliers(task: Task, answer: Appraisal) -> bool:
    """Whether no change is left once its lone points are taken out. Heavy tails give those."""
    problem, lengths = task.problem, answer.lengths
    lone = lengths <= min(problem.min_size, _LONGEST_OUTLIER)
    lone[-1] &= len(problem.y) < _LEAST_FREEDOM  # the newest value may well begin a new level
    if task.series.is_of_moves or not 0 < lengths[lone].sum() < _OUTLIER_SHARE * len(problem.y):
        return False
    rest = read_only(problem.y[np.repeat(~lone, lengths)])
    return len(task.method.solve(problem._replace(y=rest, penalty=answer.penalty)).breakpoints) == 1


def _with_own_sigma(task: Task) -> tuple[Task, Array]:
    """Also the least variance of each column, in units of its σ.

    Several columns are weighed by their long-run σ, or a drifting one would drown the others.
    """
    problem, model = task.problem, task.problem.spec
    is_given = task.settings.options.get("sigma") is not None
    if problem.columns == 1:
        estimated = prepare(model, task.seen, problem.min_size, {}) if is_given else problem
        own = np.array([estimated.options["sigma"]])
    else:
        own = np.array([_long_run_sigma(task, column) for _, column in task.seen.columns()])
        if not is_given:
            _, family, options, _ = prepare(model, task.seen, problem.min_size, {"sigma": own})
            problem = problem._replace(family=family, options=options)
    ratio = np.clip(own / problem.options["sigma"], 1 / _WIDEST_RATIO, _WIDEST_RATIO)
    return task._replace(problem=problem), _LEAST_VARIANCE * ratio**2


def _long_run_sigma(task: Task, column: Observations) -> float:
    alone = task_of(
        Adjusted.as_it_is(column),
        Settings(model=task.problem.model, progress=task.problem.progress),
    )
    answer = climb(alone, np.array([_LEAST_VARIANCE]))
    variance = answer.left.long_run_variance()[0].item()  # of the errors
    return answer.found.sigma * sqrt(max(variance, _LEAST_VARIANCE))
