"""A study as plain data, without what can't change a finished measurement: places, a timeout."""

from dataclasses import asdict, replace
from typing import Any

from dustbench.rivals.discovery import Rival
from dustbench.study.plan.cell import Unit
from dustbench.study.plan.study import Study


def identity(study: Study) -> dict[str, Any]:
    return asdict(replace(study, rivals={}, timeout=0)) | {
        "simulations": {name: own.identity() for name, own in study.simulations.items()},
        "rivals": {name: asdict(without_places(own)) for name, own in study.rivals.items()},
        "shared": {
            key: own._replace(source="", files=[]) for key, own in study.shared_in_use.items()
        },
    }


def without_places(rival: Rival) -> Rival:
    return replace(rival, source="", files=[])


def of_a_job(study: Study) -> list[Any]:
    """The order of the simulations decides the shards, and that of the rest the turns."""
    orders = [list(study.simulations), study.methods, list(study.parameters)]
    codes = {name: own.code for name, own in study.rivals.items()}
    return [identity(study) | {"rivals": codes}, orders]


def of_a_repeat(study: Study, unit: Unit) -> list[Any]:
    """Other repeats, lengths and simulations leave its runs alone."""
    model, dimension, repeat = unit
    able = [name for name, _ in study.turns(model, dimension) if study.takes_part(name, repeat)]
    own = study.only(dict.fromkeys(able))
    bracketed = [name for name in study.bracket.get(model, ()) if name in able]
    alone = replace(
        own,
        simulations={model: study.simulations[model]},
        dimensions=[dimension],
        budgets={name: study.budget(name, model) for name in own.methods},
        impossible_jumps={model: study.impossible_jumps.get(model, [])},
        bracket={model: bracketed},
        target_seconds=study.target_seconds if bracketed else None,
        max_length=study.max_length if bracketed else None,
        shards=0,
        lengths={},
        repeats={},
        most_repeats={},
        model_budgets={},
        only_on={},
    )
    return of_a_job(alone)
