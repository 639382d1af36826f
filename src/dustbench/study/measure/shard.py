"""Run one shard of a study: the methods take turns on identical series."""

import logging
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import lru_cache
from math import log
from typing import Any

import numpy as np
import pandas as pd

from dustbench.api.methods import DEFAULT
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.rivals.worker import Failure, TimedOut, Worker
from dustbench.study.measure import bracket
from dustbench.study.measure.trial import OK, OVER_BUDGET, Row, Trial, run
from dustbench.study.plan.design import Cell, Study
from dustbench.study.plan.simulate import true_breakpoints
from dustbench.study.provenance import origin

Runner = Callable[[Trial], Row]

_log = logging.getLogger(__name__)


def measure(study: Study, shard: int) -> pd.DataFrame:
    with ExitStack() as stack:
        runners: dict[str, Runner] = dict.fromkeys(study.methods, run)
        for name, rival in study.rivals.items():
            runners[name] = _guarded(stack.enter_context(rival.worker(study.timeout)))
        return pd.DataFrame(_rows(study, shard, runners))


def _guarded(worker: Worker) -> Runner:
    """Run a rival apart. After a failure it skips the series that would fail the same way."""
    failures: list[tuple[Any, int, str]] = []

    def run_apart(trial: Trial) -> Row:
        kind = trial.arguments["model"], trial.y.shape[1:]
        for failed_kind, length, status in failures:
            if failed_kind in (kind, None) and len(trial.y) >= length:
                return {"status": status}
        try:
            return worker.call(run, trial)
        except Failure as failure:
            # Waiting for a hang again in each model would take too long.
            hung = isinstance(failure, TimedOut)
            failures.append((None if hung else kind, len(trial.y), str(failure)))
            return {"status": str(failure)}

    return run_apart


def _rows(study: Study, shard: int, runners: dict[str, Runner]) -> Iterator[Row]:
    @lru_cache(maxsize=1)
    def series(model: str, *coordinates: int) -> Array:
        return study.simulations[model].series(study.seed, *coordinates)

    libraries = {name: rival.libraries for name, rival in study.rivals.items()}
    origins = {name: origin(libraries.get(name)) for name in study.methods}

    def row(cell: Cell, method: str, constraints: int, budget: float, outcome: Row | None) -> Row:
        arguments = _arguments(study, cell, method, constraints)
        if outcome is None:
            y = series(cell.model, cell.length, cell.segment_length, cell.repeat, cell.dimension)
            truth = true_breakpoints(*cell[-2:]) if study.metric == "accuracy" else []
            trial = Trial(study.metric, y, arguments, budget, study.traced, truth)
            outcome = runners[method](trial)
        return (
            {"study": study.name, "metric": study.metric, "method": method}
            | cell._asdict()
            | {"segments": _segments(cell), "constraints": constraints, "process": shard}
            | {"penalty": arguments["penalty"], **origins[method], **outcome}
        )

    ladders: dict[Any, list[Row]] = {}
    for cell in study.cells(shard):
        _log.info("%s", cell)
        for method, constraints in _turns(study, cell):
            ladder = ladders.setdefault((method, constraints, cell[:5]), [])
            budget = study.budgets[method]
            foregone = _foregone(ladder, cell.length, budget)
            ladder.append(row(cell, method, constraints, budget, foregone))
            yield ladder[-1]
    for (method, constraints, place), ladder in ladders.items():
        if study.target_seconds and method in study.bracket.get(place[0], ()):
            for cell in _past_the_grid(study, study.target_seconds, place, ladder):
                _log.info("%s, %s", method, cell)
                ladder.append(row(cell, method, constraints, 2 * study.target_seconds, None))
                yield ladder[-1]


def _past_the_grid(study: Study, target: float, place: Any, ladder: list[Row]) -> Iterator[Cell]:
    """Cells that bracket the target time. The caller adds each one's run to the ladder."""
    longest = min(study.max_length or bracket.LONGEST, bracket.LONGEST)
    for _ in range(bracket.MOST_RUNS):
        done = [(row["length"], row["seconds"]) for row in ladder if row["status"] == OK]
        runs: Array = np.array(done).reshape(-1, 2)
        length = bracket.next_length(runs[:, 0], runs[:, 1], target, longest)
        # A cell of the grid that one repeat skipped counts as skipped for all.
        if length is None or length in study.lengths:
            return
        yield from (cell for cell in study.cells_at(place[:3], length) if cell[:5] == place)
        if ladder[-1]["status"] == OVER_BUDGET:  # the leap was too far
            longest = length // 2
        elif ladder[-1]["status"] != OK:
            return


def _turns(study: Study, cell: Cell) -> list[tuple[str, int]]:
    """Who goes first changes with the repeat."""
    turns = study.turns(cell.model, cell.dimension)
    first = cell.repeat % max(len(turns), 1)
    return turns[first:] + turns[:first]


def _segments(cell: Cell) -> int:
    return -(-cell.length // cell.segment_length)


def _arguments(study: Study, cell: Cell, method: str, constraints: int) -> dict[str, Any]:
    simulation = study.simulations[cell.model]
    parameters = cell.dimension * MODELS[simulation.model].n_parameters
    scale = simulation.penalty_scale if study.scale_penalty else 1
    arguments: dict[str, Any] = {
        "model": simulation.model,
        "method": method,
        "penalty": cell.penalty_factor * scale * parameters * log(cell.length),
        "seed": cell.repeat,
        **simulation.options,
    }
    if constraints:
        arguments["constraints"] = constraints
    if study.known_segments and method != DEFAULT and "n_segments" in study.method(method).takes:
        arguments["n_segments"] = _segments(cell)
    return arguments


def _foregone(ladder: list[Row], length: int, budget: float) -> Row | None:
    """The outcome of a run that isn't worth starting, given the shorter ones before it."""
    if not ladder:
        return None
    last = ladder[-1]
    if last["status"] != OK:
        return {"status": last["status"]}
    if "seconds" not in last:
        return None
    slope = 2.0 if last["length"] < 1000 else 1.0
    if len(ladder) > 1:
        before = ladder[-2]
        slope = log(last["seconds"] / before["seconds"]) / log(last["length"] / before["length"])
    # From the better of two runs, so that one hiccup of the machine doesn't end a curve.
    slope = min(max(slope, 1), 2)
    predicted = min(row["seconds"] * (length / row["length"]) ** slope for row in ladder[-2:])
    return {"status": OVER_BUDGET} if predicted > budget else None
