"""Which scores a study of accuracy has. They bear on no measurement."""

from collections.abc import Mapping
from dataclasses import asdict

from dustbench.rivals.grid import TAKEN
from dustbench.rivals.scoring import Score
from dustbench.study.plan.design import rules_of
from dustbench.study.plan.settings import Settings, check_names
from dustbench.study.plan.study import HINDSIGHT, Study
from dustbench.study.scores import ALWAYS, SHIPPED, SHOWN

#: Beside those of the measurements, the columns of accuracy.csv.
_OF_THE_TABLE = {"excess_cost", "optimal", "repeats", "compared", "note"}


def all_scores(of_plugins: Mapping[str, Score]) -> dict[str, Score]:
    for name, own in of_plugins.items():
        if name in {*TAKEN, *_OF_THE_TABLE} or name.endswith("_se"):
            raise ValueError(f"The name {name!r}, of a score in {own.source}, is taken. Rename it.")
    return {name: own.outline for name, own in SHIPPED.items()} | dict(of_plugins)


def scoring_of(study: Study, entry: Settings, scores: Mapping[str, Score]) -> Settings:
    """`shown` are the scores of its table. `hindsight` pools methods, each under a name."""
    for key in ("scores", "tradeoff"):
        check_names("score", entry.get(key), scores, f"{study.name}, {key}")
    of_plugins = [name for name, own in scores.items() if own.source]
    shown = entry.get("scores") or [*SHOWN, *of_plugins]
    names = dict.fromkeys([*ALWAYS, *shown, *entry.get("tradeoff", ())])
    parameters = {*study.parameters, *(n for own in study.rivals.values() for n in own.parameters)}
    if both := sorted(parameters & names.keys()):
        raise ValueError(f"Config, {study.name}: {both[0]} is a score and a parameter. Rename one.")
    hindsight = {}
    for name in study.methods:
        method, is_asked = study.method(name), HINDSIGHT in (rules_of(name, study, entry) or ())
        if is_asked and name in study.rules:
            hindsight[name] = name
        elif is_asked and method.tunes_itself and method.parameters:
            hindsight[name] = method.family
    return {
        "scores": {name: asdict(scores[name]) | {"source": "", "files": []} for name in names},
        "shown": shown,
        "hindsight": hindsight,
        "whole": [model for model, own in study.simulations.items() if own.is_whole],
    }
