"""Run one shard of a study: the methods take turns on identical series."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack
from functools import lru_cache, partial
from math import log
from pathlib import Path
from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

from dustbench.api.methods import DEFAULT
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.rivals.worker import Failure, call_here
from dustbench.study import statuses
from dustbench.study.measure.apart import Apart
from dustbench.study.measure.hangs import Hangs
from dustbench.study.measure.ladder import foregone, past_the_grid
from dustbench.study.measure.timing import NEEDS_TIMING, Row, time_anew
from dustbench.study.measure.trial import Trial, run
from dustbench.study.plan.design import Cell, Study
from dustbench.study.plan.parts import with_conditions
from dustbench.study.plan.simulate import Simulation, true_breakpoints
from dustbench.study.provenance import origin

_PROBE_LENGTH, _PROBE_PENALTY = 100, 2.0

_log = logging.getLogger(__name__)


def measure(
    study: Study,
    shard: int,
    hangs: Path,
    salt: str = "",
    earlier: pd.DataFrame | None = None,
    log_file: str = "",
) -> pd.DataFrame:
    """The jobs of a run share the folder `hangs`. `salt` seeds the series of repeated calls.

    `earlier` is this shard under a shorter timeout. What finished there is not run again.
    """
    with ExitStack() as stack:
        stack.enter_context(threadpool_limits(1))
        rivals = {
            name: stack.enter_context(Apart(name, rival, study.timeout))
            for name, rival in study.rivals.items()
        }
        rows = _Shard(study, shard, rivals, hangs, salt, earlier).rows()
        runs = pd.DataFrame(row | {"log": row.get("log", log_file)} for row in rows)
    loaded = {name: rival.loaded for name, rival in rivals.items()}
    return with_conditions(runs, study.timeout, loaded, earlier)


class _Shard:
    def __init__(
        self,
        study: Study,
        shard: int,
        rivals: dict[str, Apart],
        hangs: Path,
        salt: str,
        earlier: pd.DataFrame | None,
    ) -> None:
        self._study, self._shard, self._rivals, self._salt = study, shard, rivals, salt
        self._hangs = {name: Hangs(name, hangs) for name in rivals}
        self._finished = {} if earlier is None else _finished_runs(earlier)
        self._series_of = lru_cache(maxsize=1)(
            lambda cell: _series(study.simulations[cell.model], study.seed, cell)
        )
        libraries = {name: rival.libraries for name, rival in study.rivals.items()}
        self._origins = {name: origin(libraries.get(name)) for name in study.methods}

    def rows(self) -> Iterator[Row]:
        study = self._study
        ladders: dict[Any, list[Row]] = {}
        for cell in study.cells(self._shard):
            _log.info("%s", cell)
            for method, constraints in _turns(study, cell):
                ladder = ladders.setdefault((method, constraints, cell.ladder), [])
                budget = study.budgets[method]
                skipped = foregone(ladder, cell.length, budget)
                ladder.append(self._row(cell, method, constraints, budget, skipped))
                yield ladder[-1]
        for (method, constraints, place), ladder in ladders.items():
            if (target := study.target_seconds) and method in study.bracket.get(place[0], ()):
                for cell in past_the_grid(study, target, place, ladder):
                    _log.info("%s, %s", method, cell)
                    ladder.append(self._row(cell, method, constraints, 2 * target, None))
                    yield ladder[-1]

    def _row(
        self, cell: Cell, method: str, constraints: int, budget: float, skipped: str | None
    ) -> Row:
        if finished := self._finished.get((method, constraints, *cell)):
            return finished
        hangs = self._hangs.get(method)
        if hangs and not skipped:
            skipped = hangs.reason_to_skip(cell)
        outcome = {"status": skipped} if skipped else self._run(cell, method, constraints, budget)
        if hangs and not skipped:
            hangs.record(cell, outcome["status"], partial(self._probes, cell, method, budget))
        return {
            "study": self._study.name,
            "metric": self._study.metric,
            "method": method,
            **cell._asdict(),
            "constraints": constraints,
            "process": self._shard,
            "penalty": _arguments(self._study, cell, method, constraints)["penalty"],
            **self._origins[method],
            "tried": not skipped,
            **outcome,
        }

    def _run(self, cell: Cell, method: str, constraints: int, budget: float) -> Row:
        study, arguments = self._study, _arguments(self._study, cell, method, constraints)
        simulation = study.simulations[cell.model]
        call = self._rivals[method].call if method in self._rivals else call_here
        y = self._series_of(cell._replace(penalty_factor=0))  # all penalties share it
        truth = []
        if study.metric == "accuracy":
            truth = true_breakpoints(cell.length, cell.segment_length, cell.segments).tolist()
        try:
            outcome: Row = call(
                run,
                Trial(
                    metric=study.metric,
                    y=y,
                    arguments=arguments,
                    budget=budget,
                    traced=study.traced,
                    truth=truth,
                ),
            )
            if outcome.pop(NEEDS_TIMING, False):
                draw = partial(_unseen_series, simulation, study.seed, cell, self._salt)
                outcome |= call(time_anew, draw, arguments)
        except Failure as failure:
            return {"status": str(failure)}
        return outcome

    def _probes(self, cell: Cell, method: str, budget: float) -> Iterator[str]:
        """The far corner of the grid, which has most changes and the largest penalty; and then a
        short series."""
        *_, corner = self._study.cells_at((cell.model, cell.dimension, cell.repeat), cell.length)
        length = min(cell.length, _PROBE_LENGTH)
        short = corner._replace(
            penalty_factor=_PROBE_PENALTY, length=length, segment_length=-(-length // 2), segments=2
        )
        for probe in (corner, short):
            if probe != cell:
                _log.info("Does %s answer on %s?", method, probe)
                yield self._run(probe, method, 0, budget)["status"]


def _series(simulation: Simulation, seed: int, cell: Cell, draw: str = "") -> Array:
    coordinates = cell.length, cell.segment_length, cell.repeat, cell.dimension
    return simulation.series(seed, *coordinates, segments=cell.segments, draw=draw)


def _unseen_series(simulation: Simulation, seed: int, cell: Cell, salt: str, turn: int) -> Array:
    """Like the cell's own. All methods get the same ones."""
    return _series(simulation, seed, cell, f"{salt} {cell.regime} {cell.penalty_factor} {turn}")


def _finished_runs(earlier: pd.DataFrame) -> dict[Any, Row]:
    finished = earlier[~earlier["status"].map(statuses.may_pass_with_time)]
    rows = (row.dropna().to_dict() for _, row in finished.iterrows())
    return {
        tuple(row[key] for key in ("method", "constraints", *Cell._fields)): row for row in rows
    }


def _turns(study: Study, cell: Cell) -> list[tuple[str, int]]:
    """Who goes first changes with the repeat."""
    turns = study.turns(cell.model, cell.dimension)
    first = cell.repeat % max(len(turns), 1)
    return turns[first:] + turns[:first]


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
        arguments["n_segments"] = cell.segments
    return arguments
