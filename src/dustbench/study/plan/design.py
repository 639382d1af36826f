"""Turn the settings into studies: grids of series, and the methods to run on them."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, replace
from itertools import chain, product
from typing import Any, NamedTuple

import numpy as np

from dustbench.api.methods import METHODS, Method
from dustbench.api.request import observations, prepare
from dustbench.models import MODELS
from dustbench.rivals.discovery import Rival
from dustbench.study.plan.settings import Settings, check_names
from dustbench.study.plan.simulate import Simulation, as_arguments

#: Seconds a call, or candidate updates a call. Counts can't depend on a clock.
_DEFAULT_BUDGETS = {"seconds": 10.0, "candidates": 5e9, "accuracy": 5e9}
#: Up to so many repeats, each of a timing study has a process to itself.
_PROCESSES = 40
#: In examples/r. They join only the studies that name them, which may do so where they are absent.
PAPER_RIVALS = ("r-dust", "r-dust-op", "r-fpopw", "r-gfpop", "r-changepoint", "r-binseg")


class Cell(NamedTuple):
    """One series, and the penalty to segment it with."""

    model: str
    dimension: int
    repeat: int
    regime: str
    penalty_factor: float
    length: int
    segment_length: int  # the longest
    segments: int

    @property
    def ladder(self) -> tuple[str, int, int, str, float]:
        """What it shares with the longer and shorter series of its curve and repeat."""
        return self.model, self.dimension, self.repeat, self.regime, self.penalty_factor


@dataclass(frozen=True)
class Study:
    """All that a study's measurements depend on, and nothing else."""

    name: str
    metric: str
    seed: int
    simulations: dict[str, Simulation]
    budgets: dict[str, float]  # by method
    rivals: dict[str, Rival]
    timeout: float
    lengths: list[int]
    penalties: list[float]
    scale_penalty: bool
    changes: list[int]
    segment_lengths: list[int]
    dimensions: list[int]
    constraints: list[int]
    known_segments: bool
    traced: bool
    repeats: dict[str, int]  # by model
    shards: int
    #: By model, the methods that go on past the grid until they pass `target_seconds`.
    bracket: dict[str, list[str]]
    target_seconds: float | None
    max_length: int | None

    @property
    def methods(self) -> list[str]:
        return list(self.budgets)

    @property
    def has_cells(self) -> bool:
        return any(next(self.cells(shard), None) for shard in range(self.shards))

    def cells(self, shard: int) -> Iterator[Cell]:
        """A shard holds whole ladders of lengths, and climbs each from the bottom."""
        units = [
            (model, dimension, repeat)
            for model, dimension in product(self.simulations, self.dimensions)
            for repeat in range(self.repeats[model])
        ]
        for unit, length in product(units[shard :: self.shards], self.lengths):
            yield from self.cells_at(unit, length)

    def cells_at(self, unit: tuple[str, int, int], length: int) -> Iterator[Cell]:
        model, dimension, repeat = unit
        regimes = []  # a name, the longest segment and the number of segments
        for changes in self.changes:
            if 2 * changes < length:
                name = f"{changes} changes" if changes else "no change"
                regimes.append((name, -(-length // (changes + 1)), changes + 1))
        for size in self.segment_lengths:
            regimes.append((f"segments of {size}", min(size, length), -(-length // size)))
        for factor, (regime, size, segments) in product(self.penalties, regimes):
            if segments == 1 or self.simulations[model].can_change:
                yield Cell(
                    model=model,
                    dimension=dimension,
                    repeat=repeat,
                    regime=regime,
                    penalty_factor=factor,
                    length=length,
                    segment_length=size,
                    segments=segments,
                )

    def method(self, name: str) -> Method | Rival:
        return self.rivals.get(name) or METHODS[name]

    def applies(self, name: str, model: str, dimension: int) -> bool:
        counted = self.metric != "candidates" or "trace" in self.method(name).takes
        return counted and self.method(name).handles(self.simulations[model].model, dimension)

    def turns(self, model: str, dimension: int) -> list[tuple[str, int]]:
        """The methods that apply, each with a number of constraints or 0."""
        parameters = dimension * MODELS[self.simulations[model].model].n_parameters
        return [
            (name, constraints)
            for name in self.methods
            if self.applies(name, model, dimension)
            for constraints in ("constraints" in self.method(name).takes and self.constraints)
            or [0]
            if constraints <= parameters
        ]

    def only(self, methods: Iterable[str]) -> "Study":
        """Narrowed to these methods, with no trace of the others."""
        budgets = {name: self.budgets[name] for name in methods}
        rivals = {name: rival for name, rival in self.rivals.items() if name in budgets}
        return replace(self, budgets=budgets, rivals=rivals, timeout=self.timeout if rivals else 0)

    def identity(self) -> dict[str, Any]:
        """As plain data, and without what can't change a finished measurement."""
        return asdict(replace(self, rivals={}, timeout=0)) | {
            "models": list(self.simulations),  # whose order decides the shards
            "methods": self.methods,
        }

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    @staticmethod
    def from_json(text: str) -> "Study":
        fields = json.loads(text)
        fields["rivals"] = {name: Rival(**entry) for name, entry in fields["rivals"].items()}
        return Study(**fields | {"simulations": simulations_of(fields["simulations"])})


def simulations_of(entries: dict[str, Any]) -> dict[str, Simulation]:
    return {name: Simulation(**entry) for name, entry in entries.items()}


def design(
    settings: Settings, rivals: dict[str, Rival], broken_plugins: bool = False
) -> dict[str, Study]:
    """The studies that still have something to run after the settings narrow them."""
    # A plug-in that didn't load leaves its methods' names unknown, and the rest must still run.
    _check(
        settings, None if broken_plugins else [*METHODS, *dict.fromkeys([*rivals, *PAPER_RIVALS])]
    )
    wanted = settings.get("only") or settings["studies"]
    studies = [_study(name, settings, rivals) for name in settings["studies"] if name in wanted]
    kept = {study.name: study for study in studies if study.budgets and study.has_cells}
    if not kept:
        raise ValueError("Config: only, models, methods and max_length leave no study to run.")
    return kept


def one_parameter_models(settings: Settings) -> list[str]:
    """The simulations that a study runs unless it names its own."""
    return [
        name
        for name, entry in settings["simulations"].items()
        if MODELS[entry["model"]].is_simple and name in (settings.get("models") or [name])
    ]


def _check(settings: Settings, methods: list[str] | None) -> None:
    simulations = settings["simulations"]
    check_names("study", settings.get("only"), settings["studies"], "only")
    for where, entry in [("top level", settings), *settings["studies"].items()]:
        check_names("model", entry.get("models"), simulations, f"{where}, models")
        check_names("model", entry.get("panels"), simulations, f"{where}, panels")
        for key in ("repeats", "bracket"):
            if isinstance(entry.get(key), dict):
                check_names(
                    "model", entry[key].keys() - {"default"}, simulations, f"{where}, {key}"
                )
        if methods:
            check_names("method", entry.get("methods"), methods, f"{where}, methods")
        if methods and where != "top level":
            budgeted = set(entry.get("budget", ())) - {"default"}
            check_names("method", budgeted, methods, f"{where}, budget")
            check_names(
                "method", chain(*entry.get("bracket", {}).values()), methods, f"{where}, bracket"
            )
    for name, simulation in simulations_of(simulations).items():
        try:
            model, series = MODELS[simulation.model], simulation.series(0, 12, 3, 0)
            data = {"x": None} | as_arguments(model.name, series)
            seen = observations(model, data["y"], data["x"], drop_missing=False)
            prepare(model, seen, model.min_size, simulation.options)
        except (TypeError, ValueError) as error:
            raise ValueError(f"Config, simulations.{name}: {error}") from None


def _study(name: str, settings: Settings, rivals: dict[str, Rival]) -> Study:
    entry = settings["studies"][name]
    models = entry.get("models") or one_parameter_models(settings)
    models = [model for model in models if model in (settings.get("models") or models)]
    lengths = sorted({round(length) for length in _grid(entry["lengths"])})
    dimensions = sorted(entry.get("dimensions", [1]))
    repeats = _repeats(entry.get("repeats", 1), models)
    processes = min(max(repeats.values(), default=1), _PROCESSES)
    shards = max(entry.get("shards", 1), processes if entry["metric"] == "seconds" else 1)
    bracket = entry.get("bracket", {})
    study = Study(
        name=name,
        metric=entry["metric"],
        seed=settings["seed"],
        simulations=simulations_of({model: settings["simulations"][model] for model in models}),
        budgets={},
        rivals=rivals,
        timeout=settings["timeout"],
        lengths=[n for n in lengths if n <= (settings.get("max_length") or n)],
        penalties=_grid(entry.get("penalties", [2])),
        scale_penalty=entry.get("scale_penalty", True),
        changes=sorted(entry.get("changes", [] if "segment_lengths" in entry else [0])),
        segment_lengths=sorted(entry.get("segment_lengths", [])),
        dimensions=dimensions,
        constraints=sorted(entry.get("constraints", [])),
        known_segments=entry.get("known_segments", False),
        traced=entry.get("against") == "time",
        repeats=repeats,
        shards=min(shards, len(dimensions) * sum(repeats.values())),
        bracket=bracket,
        target_seconds=entry.get("target_seconds") if bracket else None,
        max_length=settings.get("max_length") if bracket else None,
    )
    if bracket and not (study.target_seconds and study.metric == "seconds"):
        raise ValueError(f"Config, {name}: bracket needs the metric seconds, and target_seconds.")
    if study.traced and study.metric != "candidates":
        raise ValueError(f"Config, {name}: only candidates can be measured against time.")
    budget = {"default": _DEFAULT_BUDGETS[study.metric], **entry.get("budget", {})}
    joining = [rival for rival in rivals if entry.get("rivals", True) and rival not in PAPER_RIVALS]
    for method in [*entry["methods"], *joining]:
        known = method in METHODS or method in rivals
        chosen = known and method in (settings.get("methods") or [method])
        if chosen and any(study.applies(method, *at) for at in product(models, dimensions)):
            study.budgets[method] = budget.get(method, budget["default"])
    return study.only(study.methods)


def _repeats(repeats: int | dict[str, int], models: list[str]) -> dict[str, int]:
    by_model = repeats if isinstance(repeats, dict) else {"default": repeats}
    return {model: by_model.get(model, by_model.get("default", 1)) for model in models}


def _grid(grid: Any) -> list[float]:
    values = (
        np.geomspace(grid["from"], grid["to"], grid["count"]) if isinstance(grid, dict) else grid
    )
    return sorted({float(f"{value:.10g}") for value in values})
