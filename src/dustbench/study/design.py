"""Turn the settings into studies: grids of series, and the methods to run on them."""

import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from dustbench.api import check_request
from dustbench.methods import METHODS, Method
from dustbench.models import MODELS
from dustbench.study.settings import Settings, check_names
from dustbench.study.simulate import Simulation

#: Seconds a call, or candidate updates a call. Counts can't depend on a clock.
_DEFAULT_BUDGETS = {"seconds": 10.0, "candidates": 5e9, "accuracy": 5e9}


class Cell(NamedTuple):
    """One series, and the penalty to segment it with."""

    model: str
    dimension: int
    repeat: int
    regime: str
    penalty_factor: float
    length: int
    segment_length: int


@dataclass(frozen=True)
class Study:
    """All that a study's measurements depend on, and nothing else."""

    name: str
    metric: str
    seed: int
    simulations: dict[str, Simulation]
    budgets: dict[str, float]  # by method
    lengths: list[int]
    penalties: list[float]
    scale_penalty: bool
    changes: list[int]
    segment_lengths: list[int]
    dimensions: list[int]
    constraints: list[int]
    known_segments: bool
    traced: bool
    repeats: int
    shards: int

    @property
    def methods(self) -> list[str]:
        return list(self.budgets)

    def cells(self, shard: int) -> Iterator[Cell]:
        """A shard holds whole ladders of lengths, and climbs each from the bottom."""
        units = list(product(self.simulations, self.dimensions, range(self.repeats)))
        for unit, length, factor in product(
            units[shard :: self.shards], self.lengths, self.penalties
        ):
            for changes in self.changes:
                if 2 * changes < length:
                    regime = f"{changes} changes" if changes else "no change"
                    yield Cell(*unit, regime, factor, length, -(-length // (changes + 1)))
            for size in self.segment_lengths:
                yield Cell(*unit, f"segments of {size}", factor, length, min(size, length))

    def applies(self, method: Method, model: str, dimension: int) -> bool:
        counted = self.metric != "candidates" or "trace" in method.takes
        return counted and method.handles(self.simulations[model].model, dimension)

    def of_method(self, method: str) -> "Study":
        return replace(self, budgets={method: self.budgets[method]})

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    @staticmethod
    def from_json(text: str) -> "Study":
        fields = json.loads(text)
        return Study(**fields | {"simulations": simulations_of(fields["simulations"])})


def simulations_of(entries: dict[str, Any]) -> dict[str, Simulation]:
    return {name: Simulation(**entry) for name, entry in entries.items()}


def design(settings: Settings) -> dict[str, Study]:
    """The studies that still have something to run after the settings narrow them."""
    _check(settings)
    wanted = settings.get("only") or settings["studies"]
    studies = [_study(name, settings) for name in settings["studies"] if name in wanted]
    kept = {study.name: study for study in studies if study.budgets and study.lengths}
    if not kept:
        raise ValueError("Config: only, models, methods and max_length leave no study to run.")
    return kept


def one_parameter_models(settings: Settings) -> list[str]:
    """The simulations that a study runs unless it names its own."""
    return [
        name
        for name, entry in settings["simulations"].items()
        if MODELS[entry["model"]].n_parameters == 1 and name in (settings.get("models") or [name])
    ]


def _check(settings: Settings) -> None:
    simulations = settings["simulations"]
    check_names("study", settings.get("only"), settings["studies"], "only")
    for where, entry in [("top level", settings), *settings["studies"].items()]:
        check_names("model", entry.get("models"), simulations, f"{where}, models")
        check_names("model", entry.get("panels"), simulations, f"{where}, panels")
        check_names("method", entry.get("methods"), METHODS, f"{where}, methods")
        check_names("method", entry.get("budget"), ["default", *METHODS], f"{where}, budget")
    for name, simulation in simulations_of(simulations).items():
        try:
            y = simulation.series(0, 12, 3, 0)
            check_request(y, simulation.model, simulation.options)
        except (TypeError, ValueError) as error:
            raise ValueError(f"Config, simulations.{name}: {error}") from None


def _study(name: str, settings: Settings) -> Study:
    entry = settings["studies"][name]
    models = entry.get("models") or one_parameter_models(settings)
    models = [model for model in models if model in (settings.get("models") or models)]
    lengths = sorted({round(length) for length in _grid(entry["lengths"])})
    dimensions = entry.get("dimensions", [1])
    study = Study(
        name=name,
        metric=entry["metric"],
        seed=settings["seed"],
        simulations=simulations_of({model: settings["simulations"][model] for model in models}),
        budgets={},
        lengths=[n for n in lengths if n <= (settings.get("max_length") or n)],
        penalties=_grid(entry.get("penalties", [2])),
        scale_penalty=entry.get("scale_penalty", True),
        changes=entry.get("changes", [] if "segment_lengths" in entry else [0]),
        segment_lengths=entry.get("segment_lengths", []),
        dimensions=dimensions,
        constraints=entry.get("constraints", []),
        known_segments=entry.get("known_segments", False),
        traced=entry.get("against") == "time",
        repeats=entry.get("repeats", 1),
        shards=min(entry.get("shards", 1), len(models) * len(dimensions) * entry.get("repeats", 1)),
    )
    if study.traced and study.metric != "candidates":
        raise ValueError(f"Config, {name}: only candidates can be measured against time.")
    budget = {"default": _DEFAULT_BUDGETS[study.metric], **entry.get("budget", {})}
    for method in entry["methods"]:
        chosen = method in (settings.get("methods") or [method])
        if chosen and any(
            study.applies(METHODS[method], *at) for at in product(models, dimensions)
        ):
            study.budgets[method] = budget.get(method, budget["default"])
    return study


def _grid(grid: Any) -> list[float]:
    values = (
        np.geomspace(grid["from"], grid["to"], grid["count"]) if isinstance(grid, dict) else grid
    )
    return sorted({float(f"{value:.10g}") for value in values})
