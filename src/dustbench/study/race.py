"""One file's methods against the built-in ones: the workflow's steps, without its scheduler."""

from collections.abc import Callable
from contextlib import suppress
from math import ceil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dustbench.api.methods import METHODS
from dustbench.models import MODELS
from dustbench.names import lookup
from dustbench.rivals.discovery import Rival, find_plugins
from dustbench.rivals.sharing import MODEL, SHARED
from dustbench.rivals.worker import Failure, Worker
from dustbench.solvers.splicing import available_cores
from dustbench.study.analyse.collect import collect, failures
from dustbench.study.analyse.own_word import with_our_clock
from dustbench.study.analyse.regress import fit_slopes
from dustbench.study.measure.rehearsal import rehearse
from dustbench.study.measure.screening import PASSED, Screening, plan_screenings, screen
from dustbench.study.measure.shard import measure_apart
from dustbench.study.plan import settings as config
from dustbench.study.plan.catalogue import Catalogue
from dustbench.study.plan.design import design
from dustbench.study.plan.entries import entry_of
from dustbench.study.plan.simulate import Simulation
from dustbench.study.plan.study import Study

NAME = "race"
_BUILT_IN = ["dust", "fpop", "pelt"]
_CHANGES = [0, 9]
_LENGTHS, _SPAN, _SHORTEST = 6, 10**2.5, 25  # how many; the longest over the shortest; the least
#: Each has a process to itself, as the intervals rest on that.
_REPEATS = 4
#: Seconds a call, for each 1e5 points of the longest series. PELT is quadratic.
_BUDGET, _BUDGET_OF_PELT = 1.0, 0.3
_TO_COUNT_COLUMNS = 1000  # rows
#: The paper's config has no series of it.
_ROBUST = {"values": [0, 1], "options": {"sigma": 1}}


class Race(NamedTuple):
    study: Study
    entry: dict[str, Any]
    #: Whether to check a method in all the models that it takes, and not only where it races.
    checks_all: bool
    timeout: float


class Result(NamedTuple):
    race: Race
    runs: pd.DataFrame
    slopes: pd.DataFrame
    fits: pd.DataFrame
    #: The findings of `screening`, for the file's methods, and for ours in its models.
    checks: list[dict[str, Any]]
    failures: pd.DataFrame

    def is_exact(self, method: str) -> bool | None:
        """None if nothing was found against it, and no check was passed either."""
        own = [finding for finding in self.checks if finding["method"] == method]
        missed = self.runs.loc[self.runs["method"] == method, "missed_by"] > 0
        if missed.any() or any(finding.get("shortfall") for finding in own):
            return False
        is_ours = method not in self.race.study.rivals and not own
        return is_ours or any(finding["outcome"] == PASSED for finding in own) or None

    @property
    def has_passed(self) -> bool:
        study = self.race.study
        claimed = [name for name in study.methods if study.method(name).exact]
        return all(map(self.is_exact, claimed)) and self.failures.empty


def plan(
    root: Path, file: Path, models: list[str], longest: int, timeout: float, others: list[Path]
) -> Race:
    """`root` is the workflow's, whose config has the paper's series. The `others` are plug-ins
    whose models, objectives and simulations it may use."""
    found = find_plugins([file, *others], timeout)
    source = str(file.resolve())
    rivals = {name: own for name, own in found.rivals.items() if own.source == source}
    recipes = found.simulations
    own_series = [
        name for (kind, name), own in SHARED.items() if (kind, own.source) == (MODEL, source)
    ]
    own_series += [name for name, own in recipes.items() if own.source == source]
    if not (rivals or own_series):
        raise ValueError(f"{file} has no method, model or simulation to race.")
    if lacking := [rival.missing for rival in rivals.values() if rival.missing]:
        raise ValueError(f"{file} can't run. Not installed: {lacking[0]}.")
    raced = list(dict.fromkeys(models or [*_first_models(rivals), *own_series]))
    times_longer = max(longest / 1e5, 1)
    entry: dict[str, Any] = {
        "metric": "seconds",
        "with_candidates": True,
        "models": raced,
        "changes": _CHANGES,
        "lengths": np.geomspace(max(longest / _SPAN, _SHORTEST), longest, _LENGTHS)
        .round()
        .tolist(),
        "repeats": _REPEATS,
        "budget": {"default": _BUDGET * times_longer, "pelt": _BUDGET_OF_PELT},
    }
    settings = config.load(root, {"timeout": timeout, "simulations": {"robust": _ROBUST}})
    # A checkout's own config may narrow the workflow, and must not narrow a race.
    settings |= {"studies": {NAME: entry}, "only": [NAME], config.ASKED: []}
    settings |= dict.fromkeys(("models", "methods", "max_length"))
    catalogue = Catalogue(settings, recipes)
    for name in raced:
        lookup("model", name, dict.fromkeys(catalogue.names))
    columns = {name: _columns_of(catalogue[name], longest, timeout) for name in raced}
    entry["simulations"] = {
        name: {"like": name, "dimension": count} for name, count in columns.items() if count > 1
    }
    cases = [(catalogue[name].model, columns[name]) for name in raced]
    entry["methods"] = [*rivals, *_solvers_for(rivals, found.rivals, cases)]
    rivals = {name: own for name, own in found.rivals.items() if name in entry["methods"]}
    study = design(settings, rivals, simulations=recipes)[NAME]
    if rivals and not study.rivals:
        raise ValueError(f"No method of {file} takes {', '.join(raced)}. See `dustbench methods`.")
    return Race(
        study=study, entry=entry_of(study, settings), checks_all=not models, timeout=timeout
    )


def _columns_of(simulation: Simulation, longest: int, timeout: float) -> int:
    """A plug-in's makes as many as it likes, and no config says so here."""
    recipe = simulation.recipe
    if simulation.needs:
        raise ValueError(
            f"A race can't choose {simulation.needs[0]} of {recipe.name}. Give it a default."
        )
    if not recipe.source or MODELS[simulation.model].takes_x:
        return 1
    with Worker(timeout) as worker, suppress(Failure):  # the rehearsal will say why
        return int(worker.call(simulation.columns_made, min(longest, _TO_COUNT_COLUMNS)))
    return 1


def _solvers_for(
    own: dict[str, Rival], found: dict[str, Rival], cases: list[tuple[str, int]]
) -> list[str]:
    """What to race them against: op under each one's objective, and ours that take these cases."""
    ours = [name for name in _BUILT_IN if any(METHODS[name].handles(*case) for case in cases)]
    of_objectives = {f"op-{rival.objective}" for rival in own.values()} & found.keys() - own.keys()
    return [*sorted(of_objectives), *ours]


def _first_models(rivals: dict[str, Rival]) -> list[str]:
    return [model for rival in rivals.values() for model in rival.cases[0][:1]]


def run(race: Race, tell: Callable[[str], None]) -> Result:
    study = race.study
    rehearse([study], race.timeout)
    with TemporaryDirectory() as folder:
        tell("checking")
        screenings = _screenings(race, folder)
        screen(screenings, available_cores() + 1)  # no core is kept for built-in methods
        checks = [finding for own in screenings for finding in own.findings()]
        parts = []
        for shard in range(study.shards):
            tell(f"timing, round {shard + 1} of {study.shards}")
            parts.append(measure_apart(study, shard=shard, hangs=Path(folder, "hangs")))
    # A miss is the race's finding, and no reason to stop it.
    runs, traces = collect(parts, outside=study.methods)
    failed, runs = failures(runs), with_our_clock(runs)
    slopes, fits = fit_slopes(runs, traces, {NAME: race.entry})
    return Result(race=race, runs=runs, slopes=slopes, fits=fits, checks=checks, failures=failed)


def _screenings(race: Race, folder: str) -> list[Screening]:
    """Compiling a rule takes most of the time, so a lone method's models are shared out."""
    planned = [own._replace(may_miss=True) for own in plan_screenings([race.study], folder)]
    screenings = [own for own in planned if not own.rival and MODELS[own.tasks[0][0]].file]
    for method, rival in race.study.rivals.items():
        parts = [own for own in planned if own.method == method]
        others = [(model, 1) for model in rival.cases[0] if race.checks_all and parts]
        tasks = list(dict.fromkeys([*(task for own in parts for task in own.tasks), *others]))
        size = ceil(len(tasks) / max(available_cores() // len(race.study.rivals), 1))
        for start in range(0, len(tasks), size or 1):
            share = tasks[start : start + size]
            screenings.append(parts[0]._replace(tasks=share, file=f"{parts[0].file}.{start}"))
    return screenings
