"""Run one shard of a study: the methods take turns on identical series."""

import json
import logging
import os
from collections.abc import Iterator
from contextlib import ExitStack
from functools import cache, partial
from itertools import count
from math import inf, nan
from pathlib import Path
from statistics import median_low
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from dustbench.api.methods import DEFAULT
from dustbench.rivals.worker import Failure, Worker, call_here
from dustbench.study import statuses
from dustbench.study.measure.apart import Apart
from dustbench.study.measure.hangs import Hangs
from dustbench.study.measure.ladder import foregone, past_the_grid
from dustbench.study.measure.memory import weigh_anew
from dustbench.study.measure.timing import NEEDS_TIMING, Row, time_anew
from dustbench.study.measure.trial import Trial, run
from dustbench.study.measure.unit import UnitOfTime
from dustbench.study.measure.waiting import Load
from dustbench.study.plan.cell import Cell, Unit
from dustbench.study.plan.contender import Arguments, objective_key
from dustbench.study.plan.drawn import NAME, Drawn
from dustbench.study.plan.store import Journal
from dustbench.study.plan.study import HINDSIGHT, Study
from dustbench.study.provenance import RIVAL, SIMULATION, origin, plugin_stamp
from dustbench.study.tables import COORDINATES

_PROBE_LENGTH, _PROBE_PENALTY = 100, 2.0
#: Hindsight's factors of the penalty rise from the least by a step, until no change is left.
_LEAST_FACTOR, _FACTOR_STEP, _LARGEST_FACTOR = 1 / 8, 2**0.5, 1e30
#: A call that was predicted to fit its budget should not be lost to noise.
_GRACE = 2
_A_WEEK = 7 * 86_400.0
#: These tell the runs of one shard apart.
_RUN = ("metric", "model", "method", "penalty_rule", "repeat", *COORDINATES)

_log = logging.getLogger(__name__)


class _Turn(NamedTuple):
    method: str
    constraints: int
    #: One of the study's further rules for the penalty.
    rule: str = ""


def measure(
    study: Study, shard: int, hangs: Path, journal: Journal | None = None, log_file: str = ""
) -> pd.DataFrame:
    """The jobs of a run share the folder `hangs`. With a `journal`, it measures only what that
    lacks, and adds each repeat to it."""
    runs = []
    with ExitStack() as stack:
        stack.enter_context(threadpool_limits(1))
        rivals: dict[str, Apart] = {}
        processes: dict[str, Apart] = {}
        for name, rival in study.rivals.items():
            owner = study.group_of(name) or name
            if owner not in processes:
                apart = Apart(owner, rival, study.timeout, study.files)
                processes[owner] = stack.enter_context(apart)
            rivals[name] = processes[owner]
        runner = _Shard(study, shard, rivals, hangs)
        for unit in filter(journal.lacks if journal else None, study.share(shard)):
            finished, loaded = journal.finished_runs(unit) if journal else ([], {})
            load = Load() if study.metric == "seconds" else None
            rows = list(runner.rows(unit, finished, salt=journal.basis(unit) if journal else ""))
            of_new_rows = {"log": log_file} | ({"other_load": load.cores()} if load else {})
            rows = [row if "log" in row else row | of_new_rows for row in rows]
            if journal:
                now = {name: loaded.get(name, {}) | own.loaded for name, own in rivals.items()}
                journal.add(unit, rows, now)
            runs += rows
    return pd.DataFrame(runs)


def measure_apart(study: Study, **arguments: Any) -> pd.DataFrame:
    """In a new process, which has the study's `environment`."""
    os.environ.update(study.environment)
    with Worker(_A_WEEK) as worker:
        try:
            return worker.call(partial(measure, study, **arguments))
        except Failure as failure:
            raise ValueError(f"The study {study.name} {failure}") from None


class _Shard:
    def __init__(self, study: Study, shard: int, rivals: dict[str, Apart], hangs: Path) -> None:
        self._study, self._shard, self._rivals = study, shard, rivals
        self._hangs = {name: Hangs(name, hangs) for name in rivals}
        self._last_drawn: dict[Cell, Drawn] = {}
        self._unit_of_time = UnitOfTime(study, rivals) if study.unit else None
        libraries = {name: rival.libraries for name, rival in study.rivals.items()}
        self._plugins = cache(partial(_plugins_behind, study))
        self._origins = {name: origin(libraries.get(name)) for name in study.methods}

    def rows(self, unit: Unit, finished: list[Row], salt: str) -> Iterator[Row]:
        """What is `finished` is not run again. `salt` seeds the series of repeated calls."""
        study, self._salt = self._study, salt
        self._finished = {_key_of(row): row for row in finished}
        ladders: dict[Any, list[Row]] = {}
        for cell in study.cells_of(unit):
            _log.info("%s", cell)
            for turn in _turns(study, cell):
                ladder = ladders.setdefault((turn, cell.ladder), [])
                budget = study.budget(turn.method, cell.model)
                skipped = foregone(ladder, cell.length, inf if self._unit_of_time else budget)
                ladder.append(self._row(cell, turn, budget, skipped))
                yield ladder[-1]
                if study.with_candidates and "trace" in study.method(turn.method).takes:
                    yield self._counted(cell, turn, timed=ladder[-1])
                if cell.penalty_factor == study.penalties[0]:
                    yield from self._by_further_rules(cell, turn, budget, skipped)
        for (turn, place), ladder in ladders.items():
            if (target := study.target_seconds) and turn.method in study.bracket.get(place[0], ()):
                for cell in past_the_grid(study, target, place, ladder):
                    _log.info("%s, %s", turn.method, cell)
                    ladder.append(self._row(cell, turn, 2 * target, None))
                    yield ladder[-1]

    def _by_further_rules(
        self, cell: Cell, turn: _Turn, budget: float, skipped: str | None
    ) -> Iterator[Row]:
        for rule in self._study.rules.get(turn.method, ()):
            if rule != HINDSIGHT:
                yield self._row(cell, turn._replace(rule=rule), budget, skipped)
                continue
            for step in count():
                tried = cell._replace(penalty_factor=_LEAST_FACTOR * _FACTOR_STEP**step)
                yield (row := self._row(tried, turn._replace(rule=rule), budget, skipped))
                if not row.get("changes_found") or tried.penalty_factor > _LARGEST_FACTOR:
                    break

    def _row(self, cell: Cell, turn: _Turn, budget: float, skipped: str | None) -> Row:
        labels = self._labels(cell, turn, self._study.metric)
        if finished := self._finished.get(_key_of(labels)):
            return finished
        hangs = self._hangs.get(turn.method)
        if hangs and not skipped:
            skipped = hangs.reason_to_skip(cell)
        if skipped:
            return labels | {"tried": False, "status": skipped}
        if self._unit_of_time:
            labels["unit_seconds"] = self._unit_of_time.seconds()
            budget *= labels["unit_seconds"]
        elif self._study.metric == "seconds":
            budget *= _GRACE
        outcome = self._run(cell, turn, self._study.metric, budget)
        if hangs:
            hangs.record(cell, outcome["status"], partial(self._probes, cell, turn.method, budget))
        return labels | outcome

    def _counted(self, cell: Cell, turn: _Turn, timed: Row) -> Row:
        """The candidates of a run that was timed. It needs no budget, as that one finished."""
        labels = self._labels(cell, turn, "candidates")
        if finished := self._finished.get(_key_of(labels)):
            return finished
        if timed["status"] in (statuses.OK, statuses.DISTURBED):
            return labels | self._run(cell, turn, "candidates", budget=inf)
        failed = statuses.is_failure(timed["status"])
        status = f"{statuses.NOT_TRIED}, as its timing failed" if failed else timed["status"]
        return labels | {"tried": False, "status": status}

    def _labels(self, cell: Cell, turn: _Turn, metric: str) -> Row:
        study, coordinates = self._study, cell._asdict()
        parameters = dict(coordinates.pop("parameters"))
        rule = turn.rule or study.penalty_rule(turn.method)
        return {
            "study": study.name,
            "metric": metric,
            "method": turn.method,
            "base_method": study.contender(turn.method).solver,
            **coordinates,
            **parameters,
            **study.method(turn.method).parameters,
            "constraints": turn.constraints,
            "process": self._shard,
            "penalty": nan if rule else study.penalty(cell, turn.method),
            "penalty_rule": rule,
            **self._origins[turn.method],
            "plugins": self._plugins(turn.method, cell.model),
            "tried": True,
        }

    def _drawn(self, cell: Cell) -> Drawn:
        """All methods share it, and all penalties unless it depends on them."""
        simulation = self._study.simulations[cell.model]
        key = cell if simulation.follows_the_penalty else cell._replace(penalty_factor=0)
        if key not in self._last_drawn:
            self._last_drawn.clear()
            self._last_drawn[key] = self._study.draw(cell)
        return self._last_drawn[key]

    def _run(self, cell: Cell, turn: _Turn, metric: str, budget: float) -> Row:
        study, drawn, name = self._study, self._drawn(cell), turn.method
        arguments = study.arguments(cell, name, turn.constraints, drawn)
        if turn.rule not in ("", HINDSIGHT):
            arguments["penalty"] = turn.rule
        about = _about(study, cell, name, drawn, arguments)
        trial = Trial(metric=metric, arguments=arguments, budget=budget, traced=study.traced)
        call = self._rivals[name].call if name in self._rivals else call_here
        ask = partial(study.unseen_arguments, cell, name, turn.constraints, self._salt)
        try:
            outcome: Row = call(run, trial)
            if outcome.pop(NEEDS_TIMING, False):
                outcome |= call(time_anew, ask)
            if metric == "memory" and outcome["status"] == statuses.OK:
                outcome |= call(weigh_anew, ask)
        except Failure as failure:
            if name not in self._rivals:  # `Apart` has logged a rival's
                _log.error("%s %s\n%s", name, failure, failure.trace)
            return about | {"status": str(failure)}
        if outcome.get("reported_seconds") == 0:
            return about | {
                "status": f"{statuses.FAILED}: its own clock is too coarse, and reads 0"
            }
        return about | outcome | ({"penalty": nan} if study.method(name).tunes_itself else {})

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
                yield self._run(probe, _Turn(method, 0), study.metric, budget)["status"]


def _about(study: Study, cell: Cell, name: str, drawn: Drawn, arguments: Arguments) -> Row:
    """The series, and how the call departs from the plain one. Unknown segments count as 0."""
    plain = study.arguments(cell, DEFAULT, 0, drawn)
    departing, remarks = dict(arguments), []
    if study.is_told_the_count(name, cell.model):
        del departing["n_segments"]  # its answer is still priced by the study's penalty
        remarks.append("told the number of segments")
    if "weights" in plain and "weights" not in arguments:
        remarks.append("not given the weights")
    about = {"objective_key": objective_key(departing, plain), "remark": ", ".join(remarks)}
    if NAME in drawn.known:
        about["series_name"] = drawn.known[NAME]
    if not study.simulations[cell.model].knows_its_changes:
        return about | {"segments": 0}
    sizes = np.diff(drawn.breakpoints, prepend=0)
    segments = median_low(map(len, drawn.marks))
    return about | {"segments": segments, "segment_length": int(sizes.max())}


def _plugins_behind(study: Study, method: str, model: str) -> str:
    own, solver = study.only([method]).only_for([model]), study.contender(method).solver
    used: dict[str, Any] = {f"{RIVAL} {solver}": study.rivals.get(method), **own.shared_in_use}
    used[f"{SIMULATION} {model}"] = study.simulations[model].recipe
    stamps = [plugin_stamp(key, code) for key, code in used.items() if code and code.source]
    return json.dumps(stamps)


def _key_of(row: Row) -> tuple[Any, ...]:
    return tuple(row[name] for name in _RUN)


def _turns(study: Study, cell: Cell) -> list[_Turn]:
    """Who goes first changes with the repeat. Who has a penalty of its own meets a series once."""
    simulation = study.simulations[cell.model]
    is_new = simulation.follows_the_penalty or cell.penalty_factor == study.penalties[0]
    turns = [
        _Turn(name, constraints)
        for name, constraints in study.turns(cell.model, cell.dimension, cell.min_size)
        if study.takes_part(name, cell.repeat) and (is_new or not study.penalty_rule(name))
    ]
    first = cell.repeat % max(len(turns), 1)
    return turns[first:] + turns[:first]
