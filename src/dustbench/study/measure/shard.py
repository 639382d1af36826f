"""Run one shard of a study: the methods take turns on identical series."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from math import inf
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from dustbench.api.methods import DEFAULT
from dustbench.rivals.worker import Failure, call_here
from dustbench.study import statuses
from dustbench.study.measure.apart import Apart
from dustbench.study.measure.hangs import Hangs
from dustbench.study.measure.ladder import foregone, past_the_grid
from dustbench.study.measure.memory import weigh_anew
from dustbench.study.measure.timing import NEEDS_TIMING, Row, time_anew
from dustbench.study.measure.trial import Trial, run
from dustbench.study.plan.drawn import Drawn
from dustbench.study.plan.parts import with_conditions
from dustbench.study.plan.study import MIN_SIZE, Cell, Study
from dustbench.study.provenance import origin
from dustbench.study.tables import COORDINATES

_PROBE_LENGTH, _PROBE_PENALTY = 100, 2.0
#: These tell the runs of one shard apart.
_RUN = ("metric", "model", "method", "repeat", *COORDINATES)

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
            name: stack.enter_context(Apart(name, rival, study.timeout, study.files))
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
        self._last_drawn: dict[Cell, Drawn] = {}
        libraries = {name: rival.libraries for name, rival in study.rivals.items()}
        self._origins = {name: origin(libraries.get(name)) for name in study.methods}

    def rows(self) -> Iterator[Row]:
        study = self._study
        ladders: dict[Any, list[Row]] = {}
        for cell in study.cells(self._shard):
            _log.info("%s", cell)
            for method, constraints in _turns(study, cell):
                ladder = ladders.setdefault((method, constraints, cell.ladder), [])
                budget = study.budget(method, cell.model)
                skipped = foregone(ladder, cell.length, budget)
                ladder.append(self._row(cell, method, constraints, budget, skipped))
                yield ladder[-1]
                if study.with_candidates and "trace" in study.method(method).takes:
                    yield self._counted(cell, method, constraints, timed=ladder[-1])
        for (method, constraints, place), ladder in ladders.items():
            if (target := study.target_seconds) and method in study.bracket.get(place[0], ()):
                for cell in past_the_grid(study, target, place, ladder):
                    _log.info("%s, %s", method, cell)
                    ladder.append(self._row(cell, method, constraints, 2 * target, None))
                    yield ladder[-1]

    def _row(
        self, cell: Cell, method: str, constraints: int, budget: float, skipped: str | None
    ) -> Row:
        labels = self._labels(cell, method, constraints, self._study.metric)
        if finished := self._finished.get(_key_of(labels)):
            return finished
        hangs = self._hangs.get(method)
        if hangs and not skipped:
            skipped = hangs.reason_to_skip(cell)
        if skipped:
            return labels | {"tried": False, "status": skipped}
        outcome = self._run(cell, method, constraints, self._study.metric, budget)
        if hangs:
            hangs.record(cell, outcome["status"], partial(self._probes, cell, method, budget))
        return labels | outcome

    def _counted(self, cell: Cell, method: str, constraints: int, timed: Row) -> Row:
        """The candidates of a run that was timed. It needs no budget, as that one finished."""
        labels = self._labels(cell, method, constraints, "candidates")
        if finished := self._finished.get(_key_of(labels)):
            return finished
        if timed["status"] == statuses.OK:
            return labels | self._run(cell, method, constraints, "candidates", budget=inf)
        failed = statuses.is_failure(timed["status"])
        status = f"{statuses.NOT_TRIED}, as its timing failed" if failed else timed["status"]
        return labels | {"tried": False, "status": status}

    def _labels(self, cell: Cell, method: str, constraints: int, metric: str) -> Row:
        coordinates = cell._asdict()
        parameters = dict(coordinates.pop("parameters"))
        return {
            "study": self._study.name,
            "metric": metric,
            "method": method,
            **coordinates,
            **parameters,
            **self._study.method(method).parameters,
            "constraints": constraints,
            "process": self._shard,
            "penalty": self._study.penalty(cell),
            **self._origins[method],
            "tried": True,
        }

    def _drawn(self, cell: Cell) -> Drawn:
        """All methods share it, and all penalties unless it depends on them."""
        takes_penalty = "penalty" in self._study.simulations[cell.model].recipe.takes
        key = cell if takes_penalty else cell._replace(penalty_factor=0)
        if key not in self._last_drawn:
            self._last_drawn.clear()
            self._last_drawn[key] = self._study.draw(cell)
        return self._last_drawn[key]

    def _run(self, cell: Cell, method: str, constraints: int, metric: str, budget: float) -> Row:
        study, drawn = self._study, self._drawn(cell)
        truth = _truth(study, cell, drawn)
        arguments = _arguments(study, cell, method, constraints, truth["segments"])
        trial = Trial(
            metric=metric,
            y=drawn.y,
            arguments=arguments,
            budget=budget,
            traced=study.traced,
            truth=drawn.breakpoints.tolist() if metric == "accuracy" else [],
        )
        call = self._rivals[method].call if method in self._rivals else call_here
        draw = partial(study.unseen_series, cell, self._salt)
        try:
            outcome: Row = call(run, trial)
            if outcome.pop(NEEDS_TIMING, False):
                outcome |= call(time_anew, draw, arguments)
            if metric == "memory" and outcome["status"] == statuses.OK:
                outcome |= call(weigh_anew, draw, arguments)
        except Failure as failure:
            return truth | {"status": str(failure)}
        return truth | outcome

    def _probes(self, cell: Cell, method: str, budget: float) -> Iterator[str]:
        """The far corner of the grid, which has most changes and the largest penalty; and then a
        short series."""
        study = self._study
        *_, corner = study.cells_at((cell.model, cell.dimension, cell.repeat), cell.length)
        # A user's simulation may fail on a length that the study doesn't have.
        is_ours = not study.simulations[cell.model].recipe.source
        length = min(cell.length, _PROBE_LENGTH if is_ours else study.lengths[cell.model][0])
        short = corner._replace(
            penalty_factor=_PROBE_PENALTY, length=length, segment_length=-(-length // 2), segments=2
        )
        for probe in (corner, short):
            if probe != cell:
                _log.info("Does %s answer on %s?", method, probe)
                yield self._run(probe, method, 0, study.metric, budget)["status"]


def _truth(study: Study, cell: Cell, drawn: Drawn) -> Row:
    """A file's segments are unknown, and count as 0."""
    if study.simulations[cell.model].recording:
        return {"segments": 0}
    sizes = np.diff(drawn.breakpoints, prepend=0)
    return {"segments": len(sizes), "segment_length": int(sizes.max())}


def _key_of(row: Row) -> tuple[Any, ...]:
    return tuple(row[name] for name in _RUN)


def _finished_runs(earlier: pd.DataFrame) -> dict[Any, Row]:
    finished = earlier[~earlier["status"].map(statuses.may_pass_with_time)]
    rows = (row.dropna().to_dict() for _, row in finished.iterrows())
    return {_key_of(row): row for row in rows}


def _turns(study: Study, cell: Cell) -> list[tuple[str, int]]:
    """Who goes first changes with the repeat."""
    turns = study.turns(cell.model, cell.dimension, cell.min_size)
    turns = [(name, count) for name, count in turns if study.takes_part(name, cell.repeat)]
    first = cell.repeat % max(len(turns), 1)
    return turns[first:] + turns[:first]


def _arguments(
    study: Study, cell: Cell, method: str, constraints: int, segments: int
) -> dict[str, Any]:
    simulation = study.simulations[cell.model]
    arguments: dict[str, Any] = {
        "model": simulation.model,
        "method": method,
        "penalty": study.penalty(cell),
        "seed": cell.repeat,
        **simulation.options,
    }
    if constraints:
        arguments["constraints"] = constraints
    if cell.min_size:
        arguments[MIN_SIZE] = cell.min_size
    can_be_told = method != DEFAULT and "n_segments" in study.method(method).takes
    if study.known_segments and can_be_told and segments:
        arguments["n_segments"] = segments
    return arguments
