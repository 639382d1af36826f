"""The least penalty that is enough for the noise which its own optimum leaves.

docs/penalty.md derives the rule.
"""

from math import expm1, inf, log, sqrt

import numpy as np

from dustbench.adjust.steps import Adjusted
from dustbench.api.appraisal import Appraisal
from dustbench.api.methods import METHODS
from dustbench.api.optimum import Optimum
from dustbench.api.task import Task
from dustbench.kernels.arrays import read_only
from dustbench.kernels.compilation import Array
from dustbench.models.model import TINY, Kind
from dustbench.models.noise import sampled_rows
from dustbench.segmentation import Segmentation, fit_of
from dustbench.segmentation.residuals import Residuals
from dustbench.solvers.problem import Solution

#: Points. A short series is held to the rate of false alarms of the first length. A tiny one
#: would then lose its plainest step.
_SHORT, _TINY_SERIES = 20, 10
_LEAST_RISE = 1.05  # of the penalty at each turn, so that the climb ends
_WILD_CAUTION = 2  # from so few points, an estimate is no place to leap to
#: A share of the degrees of freedom. With less left, some column's correlation is wild too.
_SHATTERED = 0.8
LARGEST = 1e300  # a penalty that can still be doubled
_LARGEST_EXPONENT = 100  # past it, no gain is enough
_NEWTON_STEPS = 3
_LONG, _SMOOTH = 10_000, 0.999  # a length, and a correlation
_PILOT_FROM, _PILOT_LONGEST = 100_000, 256  # a length, and a min_size
_PILOT_THINNING, _PILOT_CAUTION = 8, 0.9  # of the sampled runs, and of the variance in them
_MOST_ROWS = 2048  # for the correlations between columns


def climb(task: Task, least: Array, start: float = 0.0) -> Appraisal:
    """From below, as the changes that a large penalty misses would pass for slow noise."""
    n = task.seen.length
    level = 2 * log(max(n, _SHORT if n >= _TINY_SERIES else 2))
    penalty, is_white = start or threshold(level, _first_guess(task, least), 0.0), False
    while True:
        answer = Appraisal.at(task, penalty)
        left = answer.left
        # Once the noise is seen to be white, any correlation is of missed changes. To count it
        # would raise the penalty, and lose the rest too.
        is_white = is_white or left.are_white()
        noise = left.short_run_variance() if is_white else left.long_run_variance()
        variances = np.maximum(noise, least)
        shared = shared_noise(left, variances) if task.problem.columns > 1 else 0.0
        caution = _caution(level, left.freedom)
        enough = min(caution * threshold(level, variances, shared), LARGEST)
        is_shattered = task.problem.columns > 1 and left.freedom < _SHATTERED * left.length
        if caution > _WILD_CAUTION or is_shattered:
            enough = min(enough, 2 * penalty)
        if penalty >= enough or not answer.has_changes:
            answer.reprice(max(penalty, enough))
            return answer
        penalty = max(enough, _LEAST_RISE * penalty)
        may_scout = not start and left.length > _LONG
        may_scout = may_scout and METHODS["binseg"].handles(task.problem.model, 1)
        if may_scout and left.correlation().min() > _SMOOTH:
            return _climb_a_curve(task, least, penalty, answer)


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
    pilot = task._replace(problem=problem, series=Adjusted.as_it_is(task.seen.at(rows)))
    left = Appraisal.at(pilot, threshold(2 * log(n), least, 0.0)).left
    return np.maximum(_PILOT_CAUTION * left.short_run_variance(), least)


def _climb_a_curve(task: Task, least: Array, start: float, last: Appraisal) -> Appraisal:
    """Long segments of a smooth curve take quadratic time, so binary segmentation goes ahead."""
    rough = climb(task._replace(method=METHODS["binseg"]), least, start)
    return climb(task, least, rough.penalty) if rough.has_changes else unsplit(task, last.found)


def unsplit(task: Task, optimum: Segmentation) -> Appraisal:
    """One segment, at a penalty that no split can gain, going by this optimum at a lower one."""
    whole, changes, gain = Optimum.unsplit(task), len(optimum.changepoints), 0.0
    if changes:
        split = Optimum(task, Solution(breakpoints=fit_of(optimum).edges[1:]), optimum.penalty)
        gain = changes * (whole.break_even(split) - optimum.penalty)
    penalty = 2 * (max(gain, 0.0) + optimum.penalty)
    return Appraisal.unsplit(task, penalty)


def threshold(level: float, variances: Array, shared: float) -> float:
    """What noise alone gains by a change, but with a chance of about exp(-level).

    The gain is half a weighted sum of χ², taken as `scale` times one of 1 + `more` degrees of
    freedom (Satterthwaite). Past the first degree, the tail is Chernoff's bound.
    """
    total = variances.sum()
    share = (variances / total) @ (variances / total) + shared
    scale, more = total * share, max(1 / share - 1, TINY)
    gain = level + more / 2 + sqrt(level * more)
    for _ in range(_NEWTON_STEPS):  # on the bound, from above
        excess = gain - level - more / 2 * (1 + log(2 * gain / more))
        gain -= excess / (1 - more / (2 * gain))
    return float(scale * gain)


def shared_noise(left: Residuals, variances: Array) -> float:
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
