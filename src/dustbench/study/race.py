"""One file's methods against the built-in ones: the workflow's steps, without its scheduler."""

from collections.abc import Callable
from dataclasses import replace
from math import ceil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dustbench.api.batch import available_cores
from dustbench.api.names import lookup
from dustbench.rivals.discovery import Rival, find_plugins
from dustbench.study.analyse.collect import collect, failures
from dustbench.study.analyse.regress import fit_slopes
from dustbench.study.measure.rehearsal import rehearse
from dustbench.study.measure.screening import PASSED, Screening, plan_screenings, screen
from dustbench.study.measure.shard import measure_apart
from dustbench.study.plan import settings as config
from dustbench.study.plan.catalogue import Catalogue
from dustbench.study.plan.design import design
from dustbench.study.plan.entries import entry_of
from dustbench.study.plan.study import Study

NAME = "race"
_BUILT_IN = ["dust", "fpop", "pelt"]
_CHANGES = [0, 9]
_LENGTHS, _SPAN, _SHORTEST = 6, 10**2.5, 25  # how many; the longest over the shortest; the least
#: Each has a process to itself, as the intervals rest on that.
_REPEATS = 4
#: Seconds a call, for each 1e5 points of the longest series. PELT is quadratic.
_BUDGET, _BUDGET_OF_PELT = 1.0, 0.3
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
    #: The findings of `screening`, for the file's methods.
    checks: list[dict[str, Any]]
    failures: pd.DataFrame

    def is_exact(self, method: str) -> bool | None:
        """None if nothing was found against it, and no check was passed either."""
        own = [finding for finding in self.checks if finding["method"] == method]
        missed = self.runs.loc[self.runs["method"] == method, "missed_by"] > 0
        if missed.any() or any(finding.get("shortfall") for finding in own):
            return False
        is_built_in = method not in self.race.study.rivals
        return is_built_in or any(finding["outcome"] == PASSED for finding in own) or None

    @property
    def has_passed(self) -> bool:
        study = self.race.study
        claimed = [name for name in study.methods if study.method(name).exact]
        return all(map(self.is_exact, claimed)) and self.failures.empty


def plan(root: Path, file: Path, models: list[str], longest: int, timeout: float) -> Race:
    """`root` is the workflow's, whose config has the paper's series."""
    found = find_plugins([file], timeout)
    source = str(file.resolve())
    rivals = {name: own for name, own in found.rivals.items() if own.source == source}
    recipes = {name: own for name, own in found.simulations.items() if own.source == source}
    if not (rivals or recipes):
        raise ValueError(f"{file} has no method or simulation to race.")
    if lacking := [rival.missing for rival in rivals.values() if rival.missing]:
        raise ValueError(f"{file} can't run. Not installed: {lacking[0]}.")
    raced = list(dict.fromkeys(models or [*_first_models(rivals), *recipes]))
    times_longer = max(longest / 1e5, 1)
    entry = {
        "metric": "seconds",
        "with_candidates": True,
        "methods": [*rivals, *_BUILT_IN],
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
    known = dict.fromkeys(Catalogue(settings, recipes).names)
    for name in raced:
        lookup("model", name, known)
    study = design(settings, rivals, simulations=recipes)[NAME]
    if rivals and not study.rivals:
        raise ValueError(f"No method of {file} takes {', '.join(raced)}. See `dustbench methods`.")
    return Race(
        study=study, entry=entry_of(study, settings), checks_all=not models, timeout=timeout
    )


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
    slopes, fits = fit_slopes(runs, traces, {NAME: race.entry})
    failed = failures(runs)
    return Result(race=race, runs=runs, slopes=slopes, fits=fits, checks=checks, failures=failed)


def _screenings(race: Race, folder: str) -> list[Screening]:
    """Compiling a rule takes most of the time, so a lone method's models are shared out."""
    of_rivals = [own for own in plan_screenings([race.study], folder) if own.rival]
    screenings = []
    for own in of_rivals:
        rival = race.study.rivals[own.method]
        others = [(model, 1) for model in rival.cases[0] if race.checks_all]
        tasks = list(dict.fromkeys([*own.tasks, *others]))
        size = ceil(len(tasks) / max(available_cores() // len(of_rivals), 1))
        for start in range(0, len(tasks), size):
            share = own._replace(tasks=tasks[start : start + size], file=f"{own.file}.{start}")
            screenings.append(share._replace(rival=replace(rival, outside=True)))
    return screenings
