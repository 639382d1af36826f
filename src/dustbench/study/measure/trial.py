"""One method on one series: its time, its candidates, its memory or its accuracy."""

from itertools import count
from typing import Any, NamedTuple

import numpy as np

from dustbench.api.segment import segment
from dustbench.kernels.compilation import Array
from dustbench.segmentation import Segmentation, fit_of
from dustbench.solvers.ledger import WORK_PER_CALL
from dustbench.study.measure import agreement
from dustbench.study.measure.memory import prepare_programs
from dustbench.study.measure.timing import OverBudget, Row, first_call
from dustbench.study.plan.drawn import as_arguments
from dustbench.study.statuses import OK, OVER_BUDGET

_TRACE_POINTS = 150


class Trial(NamedTuple):
    metric: str
    y: Array
    arguments: dict[str, Any]  # of `segment`
    budget: float
    traced: bool
    truth: list[int]


def run(trial: Trial) -> Row:
    try:
        result, row = _MEASURES[trial.metric](trial)
    except OverBudget:
        return {"status": OVER_BUDGET}
    found = {"exact": result.exact, "cost": result.cost, "changes_found": len(result.changepoints)}
    return {"status": OK, **found, **row}


def _seconds(trial: Trial) -> tuple[Segmentation, Row]:
    return first_call(trial.y, trial.arguments, trial.budget)


def _within_work(trial: Trial, trace: bool) -> Segmentation:
    calls = count(1)

    def watch_work(done: int) -> None:
        if next(calls) * WORK_PER_CALL > trial.budget and done < len(trial.y):
            raise OverBudget

    data = as_arguments(trial.arguments["model"], trial.y)
    return segment(**data, **trial.arguments, trace=trace, progress=watch_work)


def _candidates(trial: Trial) -> tuple[Segmentation, Row]:
    result = _within_work(trial, trace=True)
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


def _warm_up(trial: Trial) -> tuple[Segmentation, Row]:
    """It gives the answer, and `weigh_anew` then gives the memory."""
    prepare_programs()
    return _within_work(trial, trace=False), {}


def _accuracy(trial: Trial) -> tuple[Segmentation, Row]:
    result = _within_work(trial, trace=False)
    return result, agreement.scores(trial.truth, result.breakpoints)


_MEASURES = {
    "seconds": _seconds,
    "candidates": _candidates,
    "memory": _warm_up,
    "accuracy": _accuracy,
}
