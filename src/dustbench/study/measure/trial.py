"""One method on one series: its time, its candidates, its memory or its answer."""

from itertools import count
from typing import NamedTuple

import numpy as np

from dustbench.segmentation import Segmentation, fit_of
from dustbench.segmentation.changes import changes_of
from dustbench.solvers.ledger import WORK_PER_CALL
from dustbench.study.measure.calls import call_of, method_in
from dustbench.study.measure.memory import prepare_programs
from dustbench.study.measure.timing import OverBudget, Row, first_call
from dustbench.study.plan.contender import Arguments
from dustbench.study.statuses import OK, OVER_BUDGET

_TRACE_POINTS = 150


class Trial(NamedTuple):
    metric: str
    arguments: Arguments
    budget: float
    traced: bool


def run(trial: Trial) -> Row:
    try:
        result, row = _MEASURES[trial.metric](trial)
    except OverBudget:
        return {"status": OVER_BUDGET}
    if not isinstance(result, Segmentation):  # a path
        return {"status": OK, "exact": False, **row}
    found = {"exact": result.exact, "cost": result.cost, "changes_found": len(result.changepoints)}
    return {"status": OK, "penalty": result.penalty, **found, **row}


def _seconds(trial: Trial) -> tuple[Segmentation, Row]:
    return first_call(trial.arguments, trial.budget)


def _within_work(trial: Trial, trace: bool) -> Segmentation:
    calls = count(1)

    def watch_work(done: int) -> None:
        if next(calls) * WORK_PER_CALL > trial.budget and done < len(trial.arguments["y"]):
            raise OverBudget

    return call_of(trial.arguments)(trace=trace, progress=watch_work)


def _candidates(trial: Trial) -> tuple[Segmentation, Row]:
    result = _within_work(trial, trace=True)
    counts = result.candidates
    assert counts is not None
    row: Row = {"candidates": int(counts[-1]), "work": int(counts.sum(dtype=np.int64))}
    row["self_reported"] = method_in(trial.arguments).is_competitor
    if (prunings := fit_of(result).prunings) is not None:
        tests = ("at_zero", "together", "by_nearest", "by_second")
        row |= {f"pruned_{test}": n for test, n in zip(tests, prunings, strict=False)}
    if trial.traced:
        times = np.unique(np.geomspace(1, len(counts), _TRACE_POINTS).round().astype(int))
        row |= {"trace_time": times, "trace_candidates": counts[times - 1]}
    return result, row


def _warm_up(trial: Trial) -> tuple[Segmentation, Row]:
    """It gives the answer, and `weigh_anew` then gives the memory."""
    prepare_programs()
    return _within_work(trial, trace=False), {}


def _answer(trial: Trial) -> tuple[Segmentation, Row]:
    result = _within_work(trial, trace=False)
    fit, is_ours = fit_of(result), not method_in(trial.arguments).is_competitor
    row: Row = {"changepoints": np.array(result.changepoints, int)}
    row["warned"] = is_ours and bool(result.warnings)
    if is_ours:
        changes = changes_of(fit)
        row["intervals"] = np.column_stack([changes.low, changes.high]).astype(float).ravel()
    elif fit.intervals is not None:
        row["intervals"] = fit.intervals.ravel()
    return result, row


_MEASURES = {
    "seconds": _seconds,
    "candidates": _candidates,
    "memory": _warm_up,
    "accuracy": _answer,
}
