"""`penalty="auto"`: the least penalty that is enough for the noise which its own optimum leaves.

docs/penalty.md derives the rule.
"""

from math import expm1, inf, log, sqrt

import numpy as np

from dustbench.adjust.observations import Given, Observations
from dustbench.adjust.steps import Adjusted
from dustbench.api.methods import METHODS
from dustbench.api.optimum import Optimum
from dustbench.api.request import prepare
from dustbench.api.task import Task, task_of
from dustbench.kernels.arrays import read_only
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.models.model import TINY, Kind
from dustbench.models.noise import sampled_rows
from dustbench.segmentation import Segmentation, fit_of, repriced
from dustbench.segmentation.price import price_of
from dustbench.segmentation.residuals import Residuals, has_residuals, residuals_of
from dustbench.segmentation.settings import Settings
from dustbench.solvers.problem import Solution

#: Of the default σ². That is at least step²/4 on rounded data, and rounding alone gives step²/12.
_LEAST_VARIANCE = 1 / 3
_LEAST_RISE = 1.05  # of the penalty at each turn, so that the climb ends
_WILD_CAUTION = 2  # from so few points, an estimate is no place to leap to
#: A share of the degrees of freedom. With less left, some column's correlation is wild too.
_SHATTERED = 0.8
_LARGEST = 1e300  # a penalty that can still be doubled
_WIDEST_RATIO = 1e100  # of two sigmas, whose square must be finite
_LARGEST_EXPONENT = 100  # past it, no gain is enough
_NEWTON_STEPS = 3
_LONGEST_OUTLIER = 2  # points
_OUTLIER_SHARE = 1 / 3  # of a series. With more, the lone points are its signal.
_LONG, _SMOOTH = 10_000, 0.999  # a length, and a correlation
_PILOT_FROM, _PILOT_LONGEST = 100_000, 256  # a length, and a min_size
_PILOT_THINNING, _PILOT_CAUTION = 8, 0.9  # of the sampled runs, and of the variance in them
_LOWER = (1, 1 / 2, 1 / 3)  # shares of the paper's penalty
_CLEARLY = log(20)  # a lower price
_VERY_SHORT, _RISE, _MOST_RISES = 10, 2, 3
_SHORT = 30  # a shorter series is held to this length's rate of false alarms
_MOST_ROWS = 2048  # for the correlations between columns


def solve_at_own_penalty(task: Task) -> Segmentation:
    problem = task.problem
    if problem.n_segments is not None:
        raise ValueError("Give n_segments or penalty='auto', not both.")
    if not has_residuals(problem.model):
        raise ValueError(f"penalty='auto' needs residuals, which model {problem.model!r} lacks.")
    problem.progress.expect_several()
    least = np.ones(problem.columns)  # no noise is taken to be quieter than its model's
    if "sigma" in problem.options:
        task, least = _with_own_sigma(task)
    found = _climb(task, least.repeat(MODELS[problem.model].n_parameters)[_used(task)])
    if task.series.is_of_moves:
        found = _with_rare_leaps(task, found, least)
    found = _by_the_price(task, found)
    if _has_only_outliers(task, found):
        found = _unsplit(task, found)
    return repriced(found, found.penalty, automatic=True)


def _climb(task: Task, least: Array, start: float = 0.0) -> Segmentation:
    """From below, as the changes that a large penalty misses would pass for slow noise."""
    level = 2 * log(max(task.seen.length, _SHORT))
    penalty, is_white = start or _threshold(level, _first_guess(task, least), 0.0), False
    while True:
        found = task.solve(penalty)
        left = residuals_of(fit_of(found))
        left = left.of_columns(_used(task))
        # Once the noise is seen to be white, any correlation is of missed changes. To count it
        # would raise the penalty, and lose the rest too.
        is_white = is_white or left.are_white()
        noise = left.short_run_variance() if is_white else left.long_run_variance()
        variances = np.maximum(noise, least)
        shared = _shared(left, variances) if task.problem.columns > 1 else 0.0
        caution = _caution(level, left.freedom)
        enough = min(caution * _threshold(level, variances, shared), _LARGEST)
        is_shattered = task.problem.columns > 1 and left.freedom < _SHATTERED * left.length
        if caution > _WILD_CAUTION or is_shattered:
            enough = min(enough, 2 * penalty)
        if penalty >= enough or not found.changepoints:
            return repriced(found, max(penalty, enough))
        penalty = max(enough, _LEAST_RISE * penalty)
        may_scout = not start and left.length > _LONG and METHODS["binseg"].handles(found.model, 1)
        if may_scout and left.correlation().min() > _SMOOTH:
            return _climb_a_curve(task, least, penalty, found)


def _by_the_price(task: Task, climbed: Segmentation) -> Segmentation:
    """The climb goes by the noise's variance alone, which misleads in two ways."""
    model = MODELS[task.problem.model]
    if not model.takes_period or model.name == "variance":  # the price is that of a mean's errors
        return climbed
    best = _or_frequent_changes(task, climbed) if model.n_parameters == 1 else climbed
    return _without_the_tail(task, climbed) if best is climbed else best


def _or_frequent_changes(task: Task, climbed: Segmentation) -> Segmentation:
    """Those look like slow noise. A lower penalty wins if it leaves the noise of its model."""
    left = residuals_of(fit_of(climbed)).of_columns(_used(task))
    if task.series.is_of_moves or not left.are_correlated():
        return climbed
    variances = np.ones(len(_used(task)))
    if "sigma" in task.problem.options:
        variances = np.minimum(left.short_run_variance(), variances)
    shared = _shared(left, variances) if task.problem.columns > 1 else 0.0
    best, least = climbed, None
    for share in _LOWER:
        penalty = _threshold(share * 2 * log(task.seen.length), variances, shared)
        found = task.solve(penalty) if penalty < climbed.penalty else climbed
        fit = fit_of(found)
        if len(fit.edges) <= len(fit_of(best).edges):
            continue
        if residuals_of(fit).of_columns(_used(task)).are_correlated():
            continue
        least = price_of(fit_of(best)).total if least is None else least
        price = price_of(fit)
        if price.is_exact and price.total < least - (_CLEARLY if share < 1 else 0):
            best, least = found, price.total
        elif best is not climbed:
            break
    return best


def _without_the_tail(task: Task, best: Segmentation) -> Segmentation:
    """A long tail makes very short segments. While there are any, a higher penalty gets a trial."""
    least = None
    for _ in range(_MOST_RISES):
        if not best.changepoints or np.diff(best.breakpoints, prepend=0).min() > _VERY_SHORT:
            break
        found = task.solve(min(_RISE * best.penalty, _LARGEST))
        if found.breakpoints == best.breakpoints:
            break
        least = price_of(fit_of(best)).total if least is None else least
        if not (price := price_of(fit_of(found)).total) < least:
            break
        best, least = found, price
    return best


def _with_rare_leaps(task: Task, found: Segmentation, least: Array) -> Segmentation:
    """A walk's huge move is a change if it is huge beside the other such moves too."""
    lengths = np.diff(fit_of(found).edges)
    is_leap = np.repeat(lengths <= _LONGEST_OUTLIER, lengths)
    if "sigma" not in task.problem.options or not 1 < is_leap.sum() < len(is_leap):
        return found
    moves, weights = task.seen.weighed()
    squares = weights * ((moves - np.median(moves, axis=0)) / task.problem.options["sigma"]) ** 2
    leaps = np.sort(squares[is_leap], axis=0)[:-1]
    variances = np.maximum(least, 1) + leaps.sum(axis=0) / len(moves)
    return _climb(task, variances.repeat(MODELS[found.model].n_parameters)[_used(task)])


def _as_it_is(seen: Observations) -> Adjusted:
    return Adjusted.not_yet(Given(seen=seen, original=seen.y))


def _first_guess(task: Task, least: Array) -> Array:
    """Variances that are surely not too large.

    Bundles are slow at a penalty where noise passes for change. So on a long series they first
    measure the noise between neighbours in a few short runs.
    """
    n = len(task.problem.y)
    if n < _PILOT_FROM or task.problem.kind in (Kind.SINGLE, Kind.CAPPED):
        return least
    rows = sampled_rows(n)[::_PILOT_THINNING].ravel()
    if task.problem.min_size > _PILOT_LONGEST or not task.seen.visible()[rows].any():
        return least
    problem = task.problem._replace(y=read_only(task.problem.y[rows]))
    pilot = task._replace(problem=problem, series=_as_it_is(task.seen.at(rows)))
    left = residuals_of(fit_of(pilot.solve(_threshold(2 * log(n), least, 0.0))))
    return np.maximum(_PILOT_CAUTION * left.short_run_variance()[_used(task)], least)


def _climb_a_curve(task: Task, least: Array, start: float, last: Segmentation) -> Segmentation:
    """Long segments of a smooth curve take quadratic time, so binary segmentation goes ahead."""
    rough = _climb(task._replace(method=METHODS["binseg"]), least, start)
    return _climb(task, least, rough.penalty) if rough.changepoints else _unsplit(task, last)


def _unsplit(task: Task, optimum: Segmentation) -> Segmentation:
    """One segment, at a penalty that no split can gain, going by this optimum at a lower one."""
    whole, changes, gain = Optimum.unsplit(task), len(optimum.changepoints), 0.0
    if changes:
        split = Optimum(task, Solution(breakpoints=fit_of(optimum).edges[1:]), optimum.penalty)
        gain = changes * (whole.break_even(split) - optimum.penalty)
    penalty = 2 * (max(gain, 0.0) + optimum.penalty)
    return task.solve(penalty) if task.problem.trace else whole.fitted(penalty)


def _used(task: Task) -> Array:
    """The parameters of the columns that vary."""
    if task.problem.columns > 1:
        return np.array(task.varying or [0])
    return np.arange(task.parameters)


def _has_only_outliers(task: Task, found: Segmentation) -> bool:
    """Whether no change is left once its lone points are taken out. Heavy tails give those."""
    problem, lengths = task.problem, np.diff(fit_of(found).edges)
    lone = lengths <= min(problem.min_size, _LONGEST_OUTLIER)
    lone[-1] = False  # the newest value may well begin a new level
    if task.series.is_of_moves:
        return False
    if not 0 < lengths[lone].sum() < _OUTLIER_SHARE * len(problem.y):
        return False
    rest = read_only(problem.y[np.repeat(~lone, lengths)])
    return len(task.method.solve(problem._replace(y=rest, penalty=found.penalty)).breakpoints) == 1


def _threshold(level: float, variances: Array, shared: float) -> float:
    """What noise alone gains by a change, but with a chance of about exp(-level).

    The gain is half a weighted sum of χ², taken as `scale` times one of 1 + `more` degrees of
    freedom (Satterthwaite). Past the first degree, the tail is Chernoff's bound.
    """
    total = variances.sum()
    share = np.sum((variances / total) ** 2) + shared
    scale, more = total * share, max(1 / share - 1, TINY)
    gain = level + more / 2 + sqrt(level * more)
    for _ in range(_NEWTON_STEPS):  # on the bound, from above
        excess = gain - level - more / 2 * (1 + log(2 * gain / more))
        gain -= excess / (1 - more / (2 * gain))
    return float(scale * gain)


def _shared(left: Residuals, variances: Array) -> float:
    """The squared correlations between columns beyond chance, weighted by their variances."""
    values = left.values[:: len(left.values) // _MOST_ROWS + 1]
    weights = variances / variances.sum() * values.any(axis=0)
    scaled = values / np.maximum(np.linalg.norm(values, axis=0), TINY) * np.sqrt(weights)
    gram = scaled.T @ scaled if len(scaled) > len(weights) else scaled @ scaled.T
    own = weights @ weights
    return max(np.sum(gram**2) - own - (weights.sum() ** 2 - own) / len(values), 0.0)


def _caution(level: float, freedom: int) -> float:
    """For a variance that is estimated: the likelihood ratio is then ν/2 · log(1 + 2 gain / ν)."""
    ratio = 2 * level / freedom if freedom > 0 else inf
    return expm1(ratio) / ratio if 0 < ratio < _LARGEST_EXPONENT else inf


def _with_own_sigma(task: Task) -> tuple[Task, Array]:
    """Also the least variance of each column, in units of its σ.

    Several columns are weighed by their long-run σ, or a drifting one would drown the others.
    """
    problem, model = task.problem, MODELS[task.problem.model]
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
    alone = task_of(_as_it_is(column), Settings(model=task.problem.model, progress=task.problem.progress))
    found = _climb(alone, np.array([_LEAST_VARIANCE]))
    variance = residuals_of(fit_of(found)).long_run_variance().item()
    return found.sigma * sqrt(max(variance, _LEAST_VARIANCE))
