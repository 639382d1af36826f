"""Turn the settings into studies."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from dustbench.api.methods import BUILT_IN
from dustbench.rivals.discovery import Rival
from dustbench.rivals.grid import Grid, checked_grid
from dustbench.rivals.recipes import Outline
from dustbench.rivals.sharing import SHARED
from dustbench.study.plan import refusals, unmet, views
from dustbench.study.plan.catalogue import Catalogue
from dustbench.study.plan.cell import MIN_SIZE
from dustbench.study.plan.contender import Contender
from dustbench.study.plan.settings import Settings, is_experiment
from dustbench.study.plan.simulate import Simulation
from dustbench.study.plan.study import JUMP, Study

#: Seconds a call, or candidate updates a call. Counts can't depend on a clock.
_SECONDS_BUDGET, _WORK_BUDGET = 10.0, 5e9
#: Up to so many repeats, each of a timing study has a process to itself.
_PROCESSES = 40
_MOST_COMBINATIONS = 1000
#: Among `lengths`, each simulation's own; for `rivals`, the user's own.
OWN = "own"
#: In examples/r. They join only the studies that name them, which may do so where they are absent.
PAPER_RIVALS = (
    *("r-dust0", "r-dust0-gauss", "r-dust0-op", "r-dust", "r-dust-op"),
    *("r-fpopw", "r-gfpop", "r-changepoint", "r-binseg"),
)


def design(
    settings: Settings,
    rivals: dict[str, Rival],
    simulations: Mapping[str, Outline] | None = None,
) -> dict[str, Study]:
    """The studies that still have something to run after the settings narrow them."""
    catalogue = Catalogue(settings, simulations or {})
    refusals.check_names_in(settings, catalogue.names, method_names(rivals))
    refusals.check_values(settings)
    studies = _studies(settings, rivals, catalogue, of_the_benchmark=False)
    kept = {name: study for name, study in studies.items() if study.budgets and study.has_cells}
    of_the_run = [study for name, study in kept.items() if views.is_in_the_run(name, settings)]
    refusals.check_kinds(of_the_run)
    if not of_the_run and not views.named_views(settings) & {*views.BENCHMARK}:
        notes = [note for own in studies.values() for note in past_the_file(settings, own).values()]
        reason = "Config: only, models, methods and max_length leave no study to run."
        raise ValueError(f"Config: no study has a series to run: {notes[0]}." if notes else reason)
    return kept


def design_benchmark(
    settings: Settings, rivals: dict[str, Rival], simulations: Mapping[str, Outline]
) -> dict[str, Study]:
    """The studies of the targets `speed` and `sweep`."""
    studies = _studies(settings, rivals, Catalogue(settings, simulations), of_the_benchmark=True)
    return {name: study for name, study in studies.items() if study.budgets and study.has_cells}


def _studies(
    settings: Settings, rivals: dict[str, Rival], catalogue: Catalogue, of_the_benchmark: bool
) -> dict[str, Study]:
    studies = {}
    for name in settings["studies"]:
        is_of_it = views.view_of(name, settings) in views.BENCHMARK
        if is_of_it == of_the_benchmark and views.is_wanted(name, settings):
            try:
                own = views.settings_for(name, settings)
                kinds = catalogue.with_ours_first() if views.view_of(name, own) else catalogue
                studies[name] = _study(name, own, _open_to(name, settings, rivals), kinds)
            except ValueError as error:
                if str(error).startswith("Config"):
                    raise
                raise ValueError(f"Config, {name}: {error}") from None
    return studies


def _open_to(name: str, settings: Settings, rivals: dict[str, Rival]) -> dict[str, Rival]:
    """A study with a view runs unasked, so a rival stays out that would only make it fail."""
    if not views.view_of(name, settings):
        return rivals
    taken, is_open = settings["studies"][name].get("parameters", {}), views.is_open(name, settings)
    return {
        own: rival
        if is_open and is_chosen(own, settings, rivals) and not rival.parameters.keys() & taken
        else replace(rival, on_call=True)
        for own, rival in rivals.items()
    }


def method_names(rivals: Mapping[str, Rival]) -> list[str]:
    """All that a config may use."""
    families = [rival.family for rival in rivals.values() if rival.parameters]
    return list(dict.fromkeys([*sorted(BUILT_IN), *families, *rivals, *PAPER_RIVALS]))


def members(names: Iterable[str], rivals: Mapping[str, Rival]) -> list[str]:
    """The name that a rival with parameters was given stands for all its methods."""
    expanded = []
    for name in names:
        expanded += [member for member, own in rivals.items() if own.family == name] or [name]
    return list(dict.fromkeys(expanded))


def rivals_that_matter(
    settings: Settings, studies: dict[str, Study], rivals: dict[str, Rival]
) -> dict[str, Rival]:
    """A run says nothing of the peers that it didn't ask for. An experiment asks for none."""
    asked = {name for own in studies for name in settings["studies"][own]["methods"]}
    asked.update(name for study in studies.values() for name in solvers_of(study))
    return {
        name: rival
        for name, rival in rivals.items()
        if name in asked or not (rival.on_call or (rival.is_peer and is_experiment(settings)))
    }


def solvers_of(study: Study) -> set[str]:
    return {study.contender(name).solver for name in study.methods}


def joins_unasked(name: str, rival: Rival, entry: Settings, settings: Settings) -> bool:
    """An experiment has no use for the workflow's peers, unless it says so."""
    welcome = entry.get("rivals", OWN if is_experiment(settings) else True)
    is_free = name not in PAPER_RIVALS and not rival.on_call
    return is_free and (not rival.is_peer if welcome == OWN else bool(welcome))


def past_the_file(settings: Settings, study: Study) -> dict[str, str]:
    """By model, the lengths that are skipped for want of rows."""
    notes = {}
    for model, simulation in study.simulations.items():
        if simulation.recording and not simulation.is_whole:
            rows = max(simulation.recording.lengths)
            asked = _asked_lengths(settings["studies"][study.name], settings, simulation)
            if skipped := [f"{length}" for length in asked if length > rows]:
                notes[model] = (
                    f"n = {', '.join(skipped)} skipped, as the file of {model} has only {rows} rows"
                )
    return notes


def _study(name: str, settings: Settings, rivals: dict[str, Rival], catalogue: Catalogue) -> Study:
    entry = settings["studies"][name]
    local = entry.get("simulations", {})
    named = entry.get("models") or list(local) or catalogue.by_default
    simulations = {
        model: catalogue.open(local[model], where=name) if model in local else catalogue[model]
        for model in named
        if model in (settings["models"] or [model])
    }
    if not ("models" in entry or local):
        simulations = {model: own for model, own in simulations.items() if _suits(entry, own)}
    simulations = {model: _whole_if_labelled(entry, own) for model, own in simulations.items()}
    contenders = _contenders(entry, settings, rivals)
    of_contenders = {
        own: replace(rivals[contender.method], family=own, parameters={}, on_call=True)
        for own, contender in contenders.items()
        if contender.method in rivals
    }
    rivals = {own: rival for own, rival in rivals.items() if rival.family not in contenders}
    rivals |= of_contenders
    repeats = _repeats(entry.get("repeats", 1), simulations)
    bracket = entry.get("bracket", {})
    study = Study(
        name=name,
        metric=entry["metric"],
        seed=settings["seed"],
        simulations=simulations,
        budgets={},
        rivals=rivals,
        timeout=settings["timeout"],
        lengths={model: _lengths(entry, settings, own) for model, own in simulations.items()},
        penalties=_grid(entry.get("penalties", [2])),
        scale_penalty=entry.get("scale_penalty", True),
        changes=sorted(entry.get("changes", [] if "segment_lengths" in entry else [0])),
        segment_lengths=sorted(entry.get("segment_lengths", [])),
        dimensions=sorted(entry.get("dimensions", [1])),
        constraints=sorted(entry.get("constraints", [])),
        known_segments=entry.get("known_segments", False),
        traced=entry.get("against") == "time",
        repeats=repeats,
        shards=entry.get("shards", 1),
        bracket={model: members(methods, rivals) for model, methods in bracket.items()},
        target_seconds=entry.get("target_seconds") if bracket else None,
        max_length=settings["max_length"] if bracket else None,
        parameters=_parameters(entry.get("parameters", {})),
        with_candidates=entry.get("with_candidates", False),
        contenders=contenders,
        only_on=entry.get("only_on", {}),
        unit=entry.get("unit", 0),
        environment=entry.get("environment", {}),
        shared={" ".join(key): own for key, own in SHARED.items()},
    )
    study = replace(study, impossible_jumps=refusals.impossible_jumps(study))
    study = _with_methods(study, entry, settings)
    processes = min(max(study.repeats.values(), default=1), _PROCESSES)
    shards = max(study.shards, processes if study.metric == "seconds" else 1)
    study = replace(study, shards=min(shards, len(study.units)))
    whole = list(simulations) == named and not settings["methods"]
    refusals.check_study(study, settings, whole)
    asked = [
        name for name in members(entry["methods"], rivals) if is_chosen(name, settings, rivals)
    ]
    unmet.check_methods(replace(study, rivals=rivals, contenders=contenders), asked, settings)
    if not any(rivals[name].missing for name in asked if name in rivals):  # those are listed
        unmet.check_series(study, settings, too_short=past_the_file(settings, study))
    return study


def _contenders(
    entry: Settings, settings: Settings, rivals: dict[str, Rival]
) -> dict[str, Contender]:
    """Those that it lists. Its own hide the config's."""
    entries = settings["contenders"] | entry.get("contenders", {})
    contenders = {name: Contender.of(entries[name]) for name in entry["methods"] if name in entries}
    for name, contender in contenders.items():
        refusals.check_contender(name, contender, rivals, entry["metric"])
    return contenders


def _whole_if_labelled(entry: Settings, simulation: Simulation) -> Simulation:
    recording = simulation.recording
    is_asked = entry["metric"] == "accuracy" and OWN in entry["lengths"]
    if not (recording and recording.is_labelled and is_asked):
        return simulation
    return replace(simulation, recording=replace(recording, is_whole=True))


def _suits(entry: Settings, simulation: Simulation) -> bool:
    """Whether it joins a study that doesn't name it."""
    if entry["metric"] == "accuracy" and not simulation.knows_its_changes:
        return False
    if simulation.knows_its_changes and len(simulation.dimensions([1])) > 1:
        return _whole_if_labelled(entry, simulation).is_whole  # windows need like columns
    return entry.get("against") != JUMP or simulation.takes(JUMP)


def _with_methods(study: Study, entry: Settings, settings: Settings) -> Study:
    """With those that run in it, and their limits."""
    rivals, given, limits = study.rivals, entry.get("budget", {}), entry.get("most_repeats", {})
    default = given.get("default", _SECONDS_BUDGET if study.metric == "seconds" else _WORK_BUDGET)
    joining = [name for name, own in rivals.items() if joins_unasked(name, own, entry, settings)]
    budgets, model_budgets, most_repeats, rules = {}, {}, {}, {}
    for name in members([*entry["methods"], *joining], rivals):
        is_known = study.contender(name).solver in BUILT_IN or name in rivals
        may_run = is_known and is_chosen(name, settings, rivals)
        if not (may_run and any(study.applies(name, *case) for case in study.cases)):
            continue
        budgets[name] = _of_method(given, name, study, default)
        if isinstance(budgets[name], dict):
            model_budgets[name], budgets[name] = budgets[name], default
        if most := _of_method(limits, name, study, limits.get("default")):
            most_repeats[name] = most
        if (further := rules_of(name, study, entry)) and not study.penalty_rule(name):
            rules[name] = further
    limited = replace(
        study, budgets=budgets, model_budgets=model_budgets, most_repeats=most_repeats, rules=rules
    )
    return limited.only(budgets)


def rules_of(name: str, study: Study, entry: Settings) -> list[str]:
    given = entry.get("rules", [])
    return (
        given if isinstance(given, list) else _of_method(given, name, study, given.get("default"))
    )


def is_chosen(name: str, settings: Settings, rivals: Mapping[str, Rival]) -> bool:
    return name in members(settings["methods"] or [name], rivals)


def _of_method(given: Settings, name: str, study: Study, default: Any) -> Any:
    return given.get(name, given.get(study.method(name).family, default))


def _asked_lengths(entry: Settings, settings: Settings, simulation: Simulation) -> list[int]:
    asked = entry["lengths"]
    if isinstance(asked, list) and OWN in asked:
        asked = [simulation.own_length if length == OWN else length for length in asked]
        asked = [length for length in asked if length is not None]
    lengths = sorted({round(length) for length in _grid(asked)})
    return [length for length in lengths if length <= (settings["max_length"] or length)]


def _lengths(entry: Settings, settings: Settings, simulation: Simulation) -> list[int]:
    asked, recording = _asked_lengths(entry, settings, simulation), simulation.recording
    if recording and recording.is_whole:
        return sorted({n for n in recording.lengths if n <= (settings["max_length"] or n)})
    return [length for length in asked if not recording or length <= max(recording.lengths)]


def _parameters(given: Settings) -> Grid:
    listed = {name: _grid(own) if isinstance(own, dict) else own for name, own in given.items()}
    if isinstance(given.get(MIN_SIZE), dict):
        listed[MIN_SIZE] = sorted({round(size) for size in listed[MIN_SIZE]})
    return checked_grid(listed, _MOST_COMBINATIONS, allowed=[MIN_SIZE])


def _repeats(repeats: int | dict[str, int], models: Mapping[str, Simulation]) -> dict[str, int]:
    by_model = repeats if isinstance(repeats, dict) else {"default": repeats}
    return {
        model: len(own.recording.files)
        if own.recording and own.is_whole
        else by_model.get(model, by_model.get("default", 1))
        for model, own in models.items()
    }


def _grid(grid: Any) -> list[float]:
    values = (
        np.geomspace(grid["from"], grid["to"], grid["count"]) if isinstance(grid, dict) else grid
    )
    return sorted({float(f"{value:.10g}") for value in values})
