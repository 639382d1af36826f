"""One method on one series: its time, its candidates or its accuracy."""

from collections.abc import Callable
from functools import partial
from itertools import count
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

from dustbench.api.methods import METHODS, Stopwatch
from dustbench.api.segment import segment
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.segmentation import Segmentation, fit_of
from dustbench.solvers.problem import WORK_PER_CALL
from dustbench.study.measure.search_time import search_seconds
from dustbench.study.plan.simulate import as_arguments

Row = dict[str, Any]

OK, OVER_BUDGET = "ok", "over budget"
_SHORTEST_TIMING = 0.005  # seconds; shorter calls are repeated
_COLD = 0.02  # seconds; a shorter call is timed anew, as its first run met cold caches
_REPEATS = 2.5  # so that about three calls give the median
_R_STALLS = 5  # R's garbage collector can hold a call up for 0.1 s
_MOSTLY_SEARCH = 0.001  # seconds; in a longer call, Python's share is under 5 %
_WARM_UP_LENGTH = 24
_TRACE_POINTS = 150
_MARGIN = 10  # a change found within this many points of a true one counts as that one

_warm: set[Any] = set()


class Trial(NamedTuple):
    metric: str
    y: Array
    arguments: dict[str, Any]  # of `segment`
    budget: float
    traced: bool
    truth: list[int]


class _OverBudget(Exception):
    pass


def run(trial: Trial) -> Row:
    measure = {"seconds": _seconds, "candidates": _candidates, "accuracy": _accuracy}[trial.metric]
    data = as_arguments(trial.arguments["model"], trial.y)
    try:
        result, row = measure(trial, partial(segment, **data, **trial.arguments))
    except _OverBudget:
        return {"status": OVER_BUDGET}
    found = {"exact": result.exact, "cost": result.cost, "changes_found": len(result.changepoints)}
    return {"status": OK, **found, **row}


def _seconds(trial: Trial, call: Callable[..., Segmentation]) -> tuple[Segmentation, Row]:
    _warm_up(trial)

    def watch_clock(done: int) -> None:
        # Twice the budget: a call that was predicted to fit should not be lost to noise.
        if perf_counter() - start > 2 * trial.budget + _SHORTEST_TIMING and done < len(trial.y):
            raise _OverBudget

    method, start = METHODS[trial.arguments["method"]], perf_counter()
    result, seconds = _timed_by(method.stopwatch, partial(call, progress=watch_clock), 0)
    patience = _R_STALLS if method.stopwatch else 1
    if seconds < patience * _COLD:
        shortest = max(patience * _SHORTEST_TIMING, _REPEATS * seconds)
        result, seconds = _timed_by(method.stopwatch, call, shortest)
    row = {"seconds": seconds}
    plain = trial.y.ndim == 1 and MODELS[result.model].is_simple
    if seconds < _MOSTLY_SEARCH and plain and method.sources:  # a competitor has no sources
        row["search_seconds"] = search_seconds(trial.y, trial.arguments)
    return result, row


def _timed_by(
    stopwatch: Stopwatch | None, call: Callable[[], Any], shortest: float
) -> tuple[Any, float]:
    if stopwatch is None:
        return timed(call, shortest)
    stopwatch.shortest = shortest
    return call(), stopwatch.seconds


def timed(call: Callable[[], Any], shortest: float) -> tuple[Any, float]:
    """Its last result and its median seconds, repeating it until `shortest` have passed."""
    ticks = [perf_counter()]
    while len(ticks) < 2 or ticks[-1] - ticks[0] < shortest:
        result = call()
        ticks.append(perf_counter())
    return result, float(np.median(np.diff(ticks)))


def _warm_up(trial: Trial) -> None:
    """Compile, load and import whatever the timed call will need."""
    model, constraints = trial.arguments["model"], trial.arguments.get("constraints")
    key = trial.arguments["method"], model, trial.y.shape[1:], constraints
    if key not in _warm:
        data = as_arguments(model, trial.y[:_WARM_UP_LENGTH])
        arguments: dict[str, Any] = trial.arguments | data | {"n_segments": None}
        segment(**arguments)
        _warm.add(key)


def _within_work(trial: Trial) -> Callable[[int], None]:
    calls = count(1)

    def watch_work(done: int) -> None:
        if next(calls) * WORK_PER_CALL > trial.budget and done < len(trial.y):
            raise _OverBudget

    return watch_work


def _candidates(trial: Trial, call: Callable[..., Segmentation]) -> tuple[Segmentation, Row]:
    result = call(trace=True, progress=_within_work(trial))
    counts = result.candidates
    assert counts is not None
    row: Row = {"candidates": int(counts[-1]), "work": int(counts.sum(dtype=np.int64))}
    if (prunings := fit_of(result).prunings) is not None:
        tests = ("at_zero", "together", "by_nearest", "by_second")
        row |= {f"pruned_{test}": n for test, n in zip(tests, prunings, strict=False)}
    if trial.traced:
        times = np.unique(np.geomspace(1, len(counts), _TRACE_POINTS).round().astype(int))
        row |= {"trace_time": times, "trace_candidates": counts[times - 1]}
    return result, row


def _accuracy(trial: Trial, call: Callable[..., Segmentation]) -> tuple[Segmentation, Row]:
    from ruptures import metrics  # slow to import

    result = call(progress=_within_work(trial))
    found, truth = result.breakpoints, trial.truth
    row = {"rand_index": metrics.randindex(truth, found)}
    if len(truth) > 1:
        row["precision"], row["recall"] = metrics.precision_recall(truth, found, margin=_MARGIN)
        row["hausdorff"] = metrics.hausdorff(truth, found) if len(found) > 1 else np.nan
    return result, row
