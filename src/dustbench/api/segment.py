"""`segment`: check the request, settle on a penalty, and solve."""

from collections.abc import Callable
from math import log
from typing import Any

from dustbench.api.auto import solve_at_own_penalty
from dustbench.api.choosing import choose_for
from dustbench.api.known_segments import solve_for_segments
from dustbench.api.methods import DEFAULT, load_if_unknown
from dustbench.api.task import Task
from dustbench.api.validation import number
from dustbench.models.model import is_option
from dustbench.names import shown
from dustbench.segmentation import Segmentation, explained
from dustbench.segmentation.residuals import has_residuals
from dustbench.segmentation.settings import AUTO, PAPER, Settings, is_auto

MAX_PENALTY = 1e250


def segment(
    y: Any,
    model: str | None = None,
    *,
    penalty: float | str | None = None,
    method: str = "auto",
    min_size: int | None = None,
    sigma: Any = None,
    trials: Any = None,
    successes: Any = None,
    floor: Any = None,
    threshold: float | None = None,
    order: int | None = None,
    x: Any = None,
    trace: bool = False,
    seed: int = 0,
    missing: str = "refuse",
    constraints: int | tuple[int, int] | str | None = None,
    constraint_choice: str = "nearest",
    n_segments: int | None = None,
    objective: str | None = None,
    weights: Any = None,
    exposure: Any = None,
    batches: str | None = None,
    period: Any = None,
    amplitude: str | None = None,
    trend: str | None = None,
    transform: str | None = None,
    spikes: str | None = None,
    progress: Callable[[int], object] | None = None,
    workers: int | None = None,
    **options: Any,
) -> Segmentation:
    """Split a series into the segments that describe it best.

    It minimises the segments' negative log-likelihoods, plus `penalty` for each segment.

    Args:
        y: A list, array, Series or DataFrame, of shape (n,) or (n, d). It is never modified.
        model: gauss, poisson, exponential, geometric, bernoulli, binomial, negbin, variance,
            meanvar, regression, robust, ar, or a plug-in's. By default it is "auto", which chooses
            one and the adjustments; but gauss beside `sigma`, `n_segments`, an `objective`, a
            `method` or a fixed penalty.
        penalty: By default "auto", which suits it to the noise. Or "paper", which is 2 p log n
            for p parameters a segment; "bic"; or a number >= 0, half of ruptures' and skchange's.
        method: "auto" is the fastest exact one. `dustbench methods` lists them all.
        min_size: The shortest segment. By default 1, or what a fit needs (docs/which-model.md).
        sigma: The noise level of gauss, regression and robust. By default it is estimated.
        trials: Of binomial, where y counts successes. It may be one number for each row.
        successes: Of negbin, where y counts failures.
        floor: Added to y² (variance, meanvar, ar) or y (exponential), so that a flat stretch has
            a finite cost. Like the three above, it may be one value for each column.
        threshold: Of robust: a point this many sigma from its mean is an outlier. By default 3.
        order: Of ar: the earlier values that each follows from. By default it is chosen.
        x: The regressors of regression, of shape (n,) or (n, q). An intercept is always added.
            Dates, periods and durations count as seconds.
        trace: Also record how many candidates are kept at each time.
        seed: Of the methods that draw random numbers. The objective doesn't depend on it.
        missing: "drop" skips rows with a NaN, and "hide" only those cells. "filled" also hides
            runs that were filled forward. Positions still refer to the original rows.
        constraints: How many a DUST test uses, at most p: from below, or (below, above).
            With "all", `dust` maximises the general decision function over every live index.
        constraint_choice: Their indices are the "nearest" or "random" ones.
        n_segments: The best split into so many, in place of a penalty.
        objective: A plug-in's, which prices a segment by its length. The penalty is then by
            default "paper".
        weights: For each row or each value, at least 0. They multiply its log-likelihood.
            A weight of 0 hides a value, even a NaN.
        exposure: Of poisson, for each row or each value. A count's mean is the rate times this.
        batches: "average" takes a few rows that share their noise, such as held values, as one.
        period: A cycle that all segments share: so many rows, or "auto". Where y's index holds
            times it follows them across missing rows, and may be a duration such as "1d".
        amplitude: "free", under regression, gives each segment its own height of the cycle.
        trend: "drop" takes off a slope that all segments share, in each column.
        transform: Segment the values' "log" or "rank"; or the moves between rows, by "difference"
            or "log-difference"; or "whiten" the columns: free them of the noise that they share.
        spikes: "drop" hides lone values far from their neighbours, and lists them in `outliers`.
        progress: Called now and then with the number of points done. It never falls:
            where there are several searches, it creeps up to the length over them all.
        workers: The threads that may search a long series. By default there is one for each core.
            The objective doesn't depend on it.
        options: Those of a model from a plug-in (docs/add-a-model.md).

    Raises:
        ValueError: For any bad input. It names the cause, and the first bad position.

    Example:
        >>> import dustbench
        >>> found = dustbench.segment([1, 0, 2, 1, 9, 12, 8, 11], "poisson")
        >>> found.changepoints
        [4]
        >>> dustbench.segment([0.1, -0.2, 5.2, 4.9, 5.0, 9.1, 8.8], n_segments=3).breakpoints
        [2, 5, 7]
    """
    load_if_unknown(model)
    for name in options:
        if not is_option(name):
            raise TypeError(f"segment() got an unexpected keyword argument {name!r}")
    settings = Settings(
        model=default_model(sigma, n_segments, method, penalty, objective)
        if model is None
        else model,
        options={
            "sigma": sigma,
            "trials": trials,
            "successes": successes,
            "floor": floor,
            "threshold": threshold,
            "order": order,
            **options,
        },
        method=method,
        min_size=min_size,
        x=x,
        trace=trace,
        seed=seed,
        missing=missing,
        constraints=constraints,
        constraint_choice=constraint_choice,
        n_segments=n_segments,
        objective=objective,
        weights=weights,
        exposure=exposure,
        batches=batches,
        period=period,
        amplitude=amplitude,
        trend=trend,
        transform=transform,
        spikes=spikes,
        progress=progress,
        workers=workers,
    )
    return segment_with(y, settings, penalty)


def default_model(sigma: Any, n_segments: Any, method: Any, penalty: Any, objective: Any) -> str:
    """These five have their meaning under gauss."""
    is_free = sigma is None and n_segments is None and objective is None and is_auto(method)
    return AUTO if is_free and (penalty is None or is_auto(penalty)) else "gauss"


def segment_with(y: Any, settings: Settings, penalty: float | str | None) -> Segmentation:
    choice = choose_for(y, settings)
    task = choice.task
    if penalty is None and settings.n_segments is None:
        penalty = AUTO if has_residuals(task.problem.spec) and not task.problem.objective else PAPER
    if choice.found is not None and is_auto(penalty) and settings.is_for_scouting():
        found = explained(choice.found, choice.choices, choice.ambiguities)
    else:
        found = answer(task, penalty)
        found = explained(found, choice.choices) if choice.choices else found
    task.problem.progress.finish()
    return found


def answer(task: Task, penalty: float | str | None) -> Segmentation:
    if task.problem.objective and is_auto(penalty):
        raise ValueError(
            f'The objective {task.problem.objective.name!r} takes no penalty="auto". '
            "Give a number, or leave it out."
        )
    if task.problem.n_segments is not None and task.method.name == DEFAULT:
        if penalty is not None:
            raise ValueError("Give n_segments or penalty, not both.")
        return solve_for_segments(task, task.problem.n_segments)
    if is_auto(penalty):
        return solve_at_own_penalty(task).found
    return task.solve(_penalty(PAPER if penalty is None else penalty, task))


def _penalty(penalty: float | str, task: Task) -> float:
    if not isinstance(penalty, str):
        return number("penalty", penalty, 0, MAX_PENALTY)
    if penalty.lower() == PAPER:
        return task.papers_penalty
    if penalty.lower() == "bic":  # a segment's parameters and its start
        return (task.parameters + 1) / 2 * log(task.seen.length)
    raise ValueError(
        f"penalty must be a non-negative number, 'auto', 'paper' or 'bic', not {shown(penalty)}."
    )
