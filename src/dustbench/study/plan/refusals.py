"""What the schema can't see to be wrong with a config. It is refused before anything runs."""

import sys
from collections.abc import Iterable, Mapping
from itertools import chain

import numpy as np

from dustbench.api.methods import BUILT_IN, METHODS
from dustbench.api.validation import whole_number
from dustbench.models import MODELS
from dustbench.models.model import is_option
from dustbench.rivals.discovery import Rival
from dustbench.rivals.grid import Value, kind_of
from dustbench.segmentation.settings import AUTO
from dustbench.segmentation.settings import Settings as OfSegment
from dustbench.solvers.objective import OBJECTIVES
from dustbench.study.plan.catalogue import with_values
from dustbench.study.plan.cell import MIN_SIZE
from dustbench.study.plan.contender import LARGE, PATH, Contender
from dustbench.study.plan.drawn import check_support
from dustbench.study.plan.settings import Settings, check_names, is_asked
from dustbench.study.plan.simulate import Simulation
from dustbench.study.plan.study import JUMP, Study
from dustbench.study.plan.unmet import is_inherited
from dustbench.study.tables import AXES

#: Of a study that has parameters, or a rival with them.
_MOST_RUNS = 1_000_000
#: Beside the options of the models, which the schema can't know.
_OF_A_CONTENDER = [
    "told",
    "penalty",
    *sorted({*OfSegment._fields} - {"options", "x", "weights", "exposure", "progress", "times"}),
]
_TRIAL_LENGTH, _TRIAL_SEGMENT = 12, 3


def check_names_in(settings: Settings, simulations: list[str], methods: list[str]) -> None:
    check_names("study", settings["only"], settings["studies"], "only")
    for name in settings["contenders"]:
        if name in methods:
            raise ValueError(f"Config, contenders: {name} is a method already. Rename it.")
    options = [name for model in MODELS.values() for name in model.options]
    for holder in (settings, *settings["studies"].values()):
        for name, entry in holder.get("contenders", {}).items():
            check_names(
                "key", entry, dict.fromkeys([*_OF_A_CONTENDER, *options]), f"contenders.{name}"
            )
    all_simulations, all_methods = simulations, [*methods, *settings["contenders"]]
    for where, entry in [("top level", settings), *settings["studies"].items()]:
        if "view" in entry and not is_asked(settings, "studies", where):
            continue
        # The top level narrows, and so may name what is some study's own.
        holders = settings["studies"].values() if entry is settings else [entry]
        simulations = [
            *all_simulations,
            *(n for own in holders for n in own.get("simulations", ())),
        ]
        methods = [*all_methods, *(n for own in holders for n in own.get("contenders", ()))]
        for models in entry.get("only_on", {}).values():
            check_names("model", models, simulations, f"{where}, only_on")
        for key in ("models", "panels"):
            check_names("model", entry.get(key), simulations, f"{where}, {key}")
        for key in ("repeats", "bracket", "margin"):
            if isinstance(entry.get(key), dict):
                check_names(
                    "model", entry[key].keys() - {"default"}, simulations, f"{where}, {key}"
                )
        for budget in entry.get("budget", {}).values():
            if isinstance(budget, dict):
                check_names("model", budget, simulations, f"{where}, budget")
        if "view" not in entry or is_asked(settings, "studies", where, "methods"):
            check_names("method", entry.get("methods"), methods, f"{where}, methods")
        if "baseline" in entry:
            check_names("method", [entry["baseline"]], methods, f"{where}, baseline")
        bracketed = chain(*entry.get("bracket", {}).values())
        check_names("method", bracketed, methods, f"{where}, bracket")
        for key in ("budget", "most_repeats", "only_on", "rules"):
            limited = [  # a scale may limit a method that is absent
                n for n in entry.get(key, ()) if is_asked(settings, "studies", where, key, n)
            ]
            check_names("method", set(limited) - {"default"}, methods, f"{where}, {key}")


def check_contender(
    name: str, contender: Contender, rivals: Mapping[str, Rival], metric: str
) -> None:
    where, keywords = f"contenders.{name}", contender.keywords
    check_names("method", [contender.method], [AUTO, *sorted(BUILT_IN), *rivals], where)
    check_names("model", [keywords.get("model", AUTO)], [AUTO, *MODELS], where)
    method = rivals.get(contender.method) or METHODS[contender.solver]
    model, problem = MODELS.get(keywords.get("model", AUTO)), None
    check_names(
        "objective", keywords.get("objective") and [keywords["objective"]], OBJECTIVES, where
    )
    has_it = {"objective"} if method.objective == keywords.get("objective") else set()
    if lacking := sorted(contender.needs - {*method.takes, *has_it}):
        problem = f"{contender.solver} takes no {lacking[0]}"
    elif method.tunes_itself and "penalty" in keywords:
        problem = f"{contender.solver} tunes itself, and takes no penalty"
    elif keywords.keys() >= {"penalty", "n_segments"}:
        problem = "give n_segments or penalty, not both"
    elif keywords.get("penalty") in (PATH, LARGE) and metric != "seconds":
        problem = f"the penalty {keywords['penalty']} needs the metric seconds"
    elif model and (
        idle := [key for key in keywords if is_option(key) and key not in model.options]
    ):
        problem = f"the model {model.name} takes no {idle[0]}"
    if problem:
        raise ValueError(f"Config, {where}: {problem}.")


def check_values(settings: Settings) -> None:
    for name, entry in with_values(settings).items():
        try:
            _try_out(Simulation(**entry), parameters={})
        except (TypeError, ValueError) as error:
            raise ValueError(f"Config, simulations.{name}: {error}") from None


def _try_out(simulation: Simulation, parameters: Settings) -> None:
    with np.errstate(all="ignore"):
        drawn = simulation.draw(0, _TRIAL_LENGTH, _TRIAL_SEGMENT, 0, parameters=parameters)
    check_support(drawn, simulation.model, simulation.options)


def impossible_jumps(study: Study) -> dict[str, list[Value]]:
    """One grid of jumps serves all models, so each leaves out those past its range. A model that
    can take none is refused later."""
    jumps, by_model = study.parameters.get(JUMP, []), {}
    for model, simulation in study.simulations.items():
        impossible = [jump for jump in jumps if simulation.values and _fails(simulation, jump)]
        if 0 < len(impossible) < len(jumps):
            by_model[model] = impossible
    return by_model


def _fails(simulation: Simulation, jump: Value) -> bool:
    try:
        _try_out(simulation, {JUMP: jump})
    except ValueError:
        return True
    return False


def check_study(study: Study, settings: Settings, whole: bool) -> None:
    """`whole` says that no top-level key narrowed it, and so took away what it speaks of."""
    entry = settings["studies"][study.name]
    _check_metric(study, entry)
    for model, simulation in study.simulations.items():
        _check_simulation(study, entry, model, simulation)
    _check_parameters(study, settings, whole)
    _check_axis(study, entry.get("against", "length"), whole)
    _check_size(study)


def _check_metric(study: Study, entry: Settings) -> None:
    if study.bracket and not (study.target_seconds and study.metric == "seconds"):
        raise ValueError("bracket needs the metric seconds, and target_seconds.")
    if study.traced and study.metric != "candidates":
        raise ValueError("only candidates can be measured against time.")
    for key in ("with_candidates", "map"):
        if entry.get(key) and study.metric != "seconds":
            raise ValueError(f"{key} needs the metric seconds.")
    for key in ("scores", "margin", "tradeoff", "rules"):
        if key in entry and study.metric != "accuracy":
            raise ValueError(f"{key} needs the metric accuracy.")
    if study.metric == "memory" and sys.platform != "linux":
        raise ValueError("the metric memory reads the peak that Linux keeps, and so needs Linux.")


def _check_simulation(study: Study, entry: Settings, model: str, simulation: Simulation) -> None:
    if lacking := [name for name in simulation.needs if name not in study.parameters]:
        raise ValueError(f"the simulation {model} needs {lacking[0]}. List it under `parameters`.")
    if entry["lengths"] == ["own"] and not simulation.own_length:
        raise ValueError(f"{model} has no length of its own. Add one to `lengths`.")
    if study.metric == "accuracy" and not simulation.knows_its_changes:
        raise ValueError(f"accuracy needs the true changes. Give the file {model} a `truth`.")
    if len(simulation.dimensions([1])) > 1 and not simulation.is_whole:
        raise ValueError(
            f"the files of {model} give different numbers of columns. Name the `columns`."
        )
    if simulation.recording and model in study.bracket:
        raise ValueError(f"bracket needs series of any length, and {model} is a file.")
    # A plug-in's is tried in a process apart.
    if not simulation.files and (study.parameters or simulation.parameters):
        for parameters in study.combinations(model):
            try:
                _try_out(simulation, parameters)
            except ValueError as error:
                raise ValueError(f"{model} can't take {parameters}. {error}") from None


def _check_parameters(study: Study, settings: Settings, whole: bool) -> None:
    for size in study.parameters.get(MIN_SIZE, ()):
        whole_number(MIN_SIZE, size, 1, sys.maxsize)
    for name in study.parameters.keys() - {MIN_SIZE}:
        is_taken = any(own.takes(name) for own in study.simulations.values())
        may_be_idle = is_inherited(study, settings, f"parameters.{name}", changed=("models",))
        if whole and not (is_taken or may_be_idle):
            models = ", ".join(study.simulations)
            raise ValueError(f"none of its simulations ({models}) takes the parameter {name}.")
        for rival in study.rivals.values():
            if name in rival.parameters:
                raise ValueError(f"both it and {rival.family} have a parameter {name}. Rename one.")


def _check_axis(study: Study, axis: str, whole: bool) -> None:
    of_rivals = [rival.parameters for rival in study.rivals.values()]
    if whole:
        known = dict.fromkeys(chain(AXES, study.parameters, *of_rivals))
        check_names("axis", [axis], known, f"{study.name}, against")
    values = [*study.parameters.get(axis, ()), *(own[axis] for own in of_rivals if axis in own)]
    if any(kind_of(value) != "numbers" for value in values):
        raise ValueError(f"an axis needs numbers, and {axis} has none. Each value gets a curve.")
    if axis in study.parameters.keys() - {MIN_SIZE}:
        for model, simulation in study.simulations.items():
            if not simulation.takes(axis):
                raise ValueError(f"its axis is {axis}, which the simulation {model} doesn't take.")


def _check_size(study: Study) -> None:
    if not (study.parameters or any(rival.parameters for rival in study.rivals.values())):
        return
    runs = 0
    for model, dimension in study.cases:
        regimes = sum(len(study.regimes(model, length)) for length in study.lengths[model])
        series = regimes * len(study.combinations(model)) * study.repeats[model]
        runs += series * len(study.penalties) * len(study.turns(model, dimension))
    if runs > _MOST_RUNS:
        raise ValueError(f"with the parameters it has {runs:,} runs. The limit is {_MOST_RUNS:,}.")


def check_kinds(studies: Iterable[Study]) -> None:
    """All the studies' values of a parameter go into one column."""
    kinds: dict[str, str] = {}
    for study in studies:
        firsts = {name: values[0] for name, values in study.parameters.items()}
        for parameters in (firsts, *(rival.parameters for rival in study.rivals.values())):
            for name, value in parameters.items():
                if kinds.setdefault(name, kind_of(value)) != kind_of(value):
                    raise ValueError(
                        f"Config, {study.name}: the parameter {name} has {kind_of(value)} here, "
                        f"and {kinds[name]} elsewhere. Rename one."
                    )
