"""A study: a grid of series, and the methods to run on them."""

import json
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field, replace
from itertools import product
from math import inf, log
from typing import Any

from dustbench.api.methods import DEFAULT, METHODS, Method
from dustbench.models import MODELS
from dustbench.rivals.discovery import Rival
from dustbench.rivals.grid import Combination, Grid, Value, combinations
from dustbench.rivals.sharing import MODEL, OBJECTIVE, Shared
from dustbench.segmentation.settings import AUTO
from dustbench.study.plan.cell import (
    AS_SIMULATED,
    MIN_SIZE,
    NOT_SIMULATED,
    Cell,
    Regime,
    Unit,
    in_words,
)
from dustbench.study.plan.contender import Arguments, Contender
from dustbench.study.plan.drawn import Drawn
from dustbench.study.plan.simulate import Simulation

JUMP = "jump"
#: The peer whose time on noise is the unit of time.
UNIT_PEER = "skchange-fpop"
#: Among the rules for the penalty: the best for each series. And that of who takes none.
HINDSIGHT, ITS_OWN = "hindsight", "its own"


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
    lengths: dict[str, list[int]]  # by model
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
    parameters: Grid = field(default_factory=dict)
    #: By model, those that would take a value out of the model's range.
    impossible_jumps: dict[str, list[Value]] = field(default_factory=dict)
    #: Whether a timing study also counts the candidates of each run that it timed.
    with_candidates: bool = False
    #: By method, and then by model, the budgets that differ from the method's own.
    model_budgets: dict[str, dict[str, float]] = field(default_factory=dict)
    #: By method. It sits out the later repeats.
    most_repeats: dict[str, int] = field(default_factory=dict)
    #: By method, for those that have keywords.
    contenders: dict[str, Contender] = field(default_factory=dict)
    #: By method, the only models that it runs on.
    only_on: dict[str, list[str]] = field(default_factory=dict)
    #: By method, the further rules for the penalty that it runs under.
    rules: dict[str, list[str]] = field(default_factory=dict)
    #: If not 0, budgets are in times of `UNIT_PEER` on so many points.
    unit: int = 0
    #: The variables of the process that measures.
    environment: dict[str, str] = field(default_factory=dict)
    #: The models and objectives of plug-ins, each by its kind, a space and its name.
    shared: dict[str, Shared] = field(default_factory=dict)

    @property
    def methods(self) -> list[str]:
        return list(self.budgets)

    @property
    def files(self) -> list[str]:
        """Of the user's simulations, models and objectives."""
        of_simulations = [file for own in self.simulations.values() for file in own.files]
        return [
            *of_simulations,
            *(file for own in self.shared_in_use.values() for file in own.files),
        ]

    @property
    def shared_in_use(self) -> dict[str, Shared]:
        models = [own.model for own in self.simulations.values()]
        models += [own.keywords.get("model", AUTO) for own in self.contenders.values()]
        return self.shared_among(models, objectives=map(self.objective, self.methods))

    def shared_among(self, models: Iterable[str], objectives: Iterable[str]) -> dict[str, Shared]:
        keys = {
            *(f"{MODEL} {own}" for own in models),
            *(f"{OBJECTIVE} {own}" for own in objectives),
        }
        return {key: self.shared[key] for key in sorted(keys & self.shared.keys())}

    @property
    def longest(self) -> int:
        return max((length for own in self.lengths.values() for length in own), default=0)

    @property
    def cases(self) -> list[tuple[str, int]]:
        """Each model with each of its dimensions. A file has its own."""
        return [
            (model, dimension)
            for model, own in self.simulations.items()
            for dimension in own.dimensions(self.dimensions)
        ]

    @property
    def units(self) -> list[Unit]:
        """Each case with each repeat."""
        units = [(*case, repeat) for case in self.cases for repeat in range(self.repeats[case[0]])]
        return [unit for unit in units if self.lengths_of(unit)]

    def share(self, shard: int) -> list[Unit]:
        return self.units[shard :: self.shards]

    def lengths_of(self, unit: Unit) -> list[int]:
        model, dimension, repeat = unit
        recording = self.simulations[model].recording
        if not (recording and recording.is_whole):
            return self.lengths[model]
        own = recording.lengths[repeat]
        return (
            [own]
            if recording.dimensions[repeat] == dimension and own in self.lengths[model]
            else []
        )

    @property
    def has_cells(self) -> bool:
        return next(self.all_cells(), None) is not None

    def all_cells(self) -> Iterator[Cell]:
        for shard in range(self.shards):
            yield from self.cells(shard)

    def cells(self, shard: int) -> Iterator[Cell]:
        for unit in self.share(shard):
            yield from self.cells_of(unit)

    def cells_of(self, unit: Unit) -> Iterator[Cell]:
        """Whole ladders of lengths, each from the bottom."""
        for length in self.lengths_of(unit):
            yield from self.cells_at(unit, length)

    def cells_at(self, unit: Unit, length: int) -> Iterator[Cell]:
        model, dimension, repeat = unit
        grid = self.penalties, self.regimes(model, length), self.combinations(model)
        for factor, regime, parameters in product(*grid):
            cell = Cell(
                model=model,
                dimension=dimension,
                repeat=repeat,
                regime=in_words(regime.name, parameters),
                penalty_factor=factor,
                length=length,
                segment_length=regime.segment_length,
                segments=regime.segments,
                parameters=tuple(parameters.items()),
            )
            if cell.min_size * (max(cell.segments, 1) if self.known_segments else 1) <= length:
                yield cell

    def regimes(self, model: str, length: int) -> list[Regime]:
        simulation = self.simulations[model]
        if not simulation.follows_the_study:
            name = NOT_SIMULATED if simulation.recording else AS_SIMULATED
            return [Regime(name=name, segment_length=length, segments=0)]
        asked = simulation if simulation.changes or simulation.segment_lengths else self
        by_changes = [
            Regime(
                name=f"{changes} changes" if changes else "no change",
                segment_length=-(-length // (changes + 1)),
                segments=changes + 1,
            )
            for changes in asked.changes
            if 2 * changes < length
        ]
        by_size = [
            Regime(
                name=f"segments of {size}",
                segment_length=min(size, length),
                segments=-(-length // size),
            )
            for size in asked.segment_lengths
        ]
        return [own for own in by_changes + by_size if own.segments == 1 or simulation.can_change]

    def combinations(self, model: str) -> list[Combination]:
        """Of the parameters that bear on this model."""
        takes = self.simulations[model].takes
        grid = {
            name: own for name, own in self.parameters.items() if name == MIN_SIZE or takes(name)
        }
        impossible = self.impossible_jumps.get(model, ())
        return [own for own in combinations(grid) if own.get(JUMP) not in impossible]

    def penalty(self, cell: Cell, name: str = DEFAULT) -> float:
        simulation = self.simulations[cell.model]
        model = self.contender(name).model_on(simulation)
        parameters = cell.dimension * MODELS[model].n_parameters
        scale = simulation.penalty_scale if self.scale_penalty and model == simulation.model else 1
        return cell.penalty_factor * scale * parameters * log(cell.length)

    def draw(self, cell: Cell, further: str = "") -> Drawn:
        """The cell's series, or a `further` one of its kind."""
        drawn = self.simulations[cell.model].draw(
            seed=self.seed,
            length=cell.length,
            segment_length=cell.segment_length,
            repeat=cell.repeat,
            dimension=cell.dimension,
            segments=cell.segments,
            draw=further,
            penalty=self.penalty(cell),
            parameters={name: value for name, value in cell.parameters if name != MIN_SIZE},
        )
        return drawn if self.metric == "accuracy" else drawn._replace(signal=None)  # for memory

    def arguments(self, cell: Cell, name: str, constraints: int, drawn: Drawn) -> Arguments:
        method, simulation = self.method(name), self.simulations[cell.model]
        given: Arguments = {"penalty": self.penalty(cell, name)}
        if method.is_competitor:  # all its parameters and penalties meet the same random numbers
            place = self.seed, cell.model, cell.length, cell.dimension, cell.repeat
            given["seed"] = zlib.crc32(repr(place).encode())
        elif self.contender(name).method != AUTO:  # with a seed, its choice is searched again
            given["seed"] = cell.repeat
        if objective := self.objective(name):
            given["objective"] = objective
        if constraints:
            given["constraints"] = constraints
        if cell.min_size:
            given[MIN_SIZE] = cell.min_size
        if self.is_told_the_count(name, cell.model):
            given["n_segments"] = len(drawn.breakpoints)
        return self.contender(name).arguments(simulation, drawn, "weights" in method.takes, given)

    def unseen_arguments(
        self, cell: Cell, name: str, constraints: int, salt: str, turn: int
    ) -> Arguments:
        """With a series like the cell's own. All methods get the same ones."""
        drawn = self.draw(cell, further=f"{salt} {cell.regime} {cell.penalty_factor} {turn}")
        return self.arguments(cell, name, constraints, drawn)

    def is_told_the_count(self, name: str, model: str) -> bool:
        can_be_told = (
            self.contender(name).solver != DEFAULT and "n_segments" in self.method(name).takes
        )
        return self.known_segments and can_be_told and self.simulations[model].knows_its_changes

    def objective(self, name: str) -> str:
        """Nothing, if it pays a constant penalty."""
        return str(self.contender(name).keywords.get("objective", self.method(name).objective))

    def penalty_rule(self, name: str) -> str:
        """Nothing, if it takes the study's penalty."""
        return ITS_OWN if self.method(name).tunes_itself else self.contender(name).penalty_rule

    def budget(self, name: str, model: str) -> float:
        return self.model_budgets.get(name, {}).get(model, self.budgets[name])

    def takes_part(self, name: str, repeat: int) -> bool:
        return repeat < self.most_repeats.get(name, inf)

    def contender(self, name: str) -> Contender:
        return self.contenders.get(name) or Contender(method=name)

    def method(self, name: str) -> Method | Rival:
        return self.rivals.get(name) or METHODS[self.contender(name).solver]

    def applies(self, name: str, model: str, dimension: int) -> bool:
        method = self.method(name)
        if method.missing or (self.metric == "candidates" and "trace" not in method.takes):
            return False
        is_asked = model in self.only_on.get(name, [model])
        own_model = self.contender(name).model_on(self.simulations[model])
        return is_asked and method.handles(own_model, dimension)

    def turns(self, model: str, dimension: int, min_size: int = 0) -> list[tuple[str, int]]:
        """The methods that apply, each with a number of constraints or 0."""
        parameters = dimension * MODELS[self.simulations[model].model].n_parameters
        turns = []
        for name in self.methods:
            takes = self.method(name).takes
            if self.applies(name, model, dimension) and (min_size <= 1 or MIN_SIZE in takes):
                varies = "constraints" in takes and "constraints" not in self.contender(name).needs
                counts = self.constraints if self.constraints and varies else [0]
                turns += [(name, count) for count in counts if count <= parameters]
        return turns

    def only(self, methods: Iterable[str]) -> "Study":
        """Narrowed to these methods, with no trace of the others."""
        budgets = {name: self.budgets[name] for name in methods}
        needed = {*budgets, *([UNIT_PEER] if self.unit else [])}
        rivals = {name: rival for name, rival in self.rivals.items() if name in needed}
        by_method: dict[str, Any] = {
            key: {name: own for name, own in getattr(self, key).items() if name in budgets}
            for key in ("model_budgets", "most_repeats", "contenders", "only_on", "rules")
        }
        return replace(
            self,
            budgets=budgets,
            rivals=rivals,
            timeout=self.timeout if rivals else 0,
            repeats={model: self._repeats_of(budgets, model) for model in self.repeats},
            **by_method,
        )

    def _repeats_of(self, methods: Iterable[str], model: str) -> int:
        """Those that any of these methods takes part in."""
        all_repeats = self.repeats[model]
        most = max((self.most_repeats.get(name, all_repeats) for name in methods), default=1)
        return min(most, all_repeats)

    def only_for(self, models: list[str]) -> "Study":
        """Narrowed to these simulations, and to the methods that take them."""
        narrowed = replace(
            self,
            simulations={model: self.simulations[model] for model in models},
            lengths={model: self.lengths[model] for model in models},
            repeats={model: self.repeats[model] for model in models},
        )
        narrowed = replace(narrowed, shards=min(self.shards, len(narrowed.units)))
        able = {name for case in narrowed.cases for name, _ in narrowed.turns(*case)}
        return narrowed.only(name for name in self.methods if name in able)

    def jobs(self) -> Iterator["Study"]:
        """The narrowings that are measured apart, so that an edit reruns only what used it.

        Each of the user's simulations and models has its own.
        """
        ours = [
            model
            for model, own in self.simulations.items()
            if not (own.files or MODELS[own.model].file)
        ]
        theirs = [[model] for model in self.simulations if model not in ours]
        groups: dict[str, list[str]] = {}
        for name in self.methods:
            groups.setdefault(self.group_of(name), []).append(name)
        for methods, models in product(groups.values(), [ours, *theirs]):
            job = self.only(methods).only_for(models)
            if job.methods and job.has_cells:
                yield job

    def group_of(self, name: str) -> str:
        """Timed methods must take turns. For answers alone, a rival's values share a process."""
        if self.metric == "seconds":
            return ""
        return (self.metric == "accuracy" and self.method(name).family) or name

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    @staticmethod
    def from_json(text: str) -> "Study":
        fields = json.loads(text)
        fields["rivals"] = {name: Rival(**entry) for name, entry in fields["rivals"].items()}
        fields["contenders"] = {n: Contender(**own) for n, own in fields["contenders"].items()}
        fields["shared"] = {key: Shared(*own) for key, own in fields["shared"].items()}
        return Study(**fields | {"simulations": simulations_of(fields["simulations"])})


def simulations_of(entries: dict[str, Any]) -> dict[str, Simulation]:
    return {name: Simulation.from_data(entry) for name, entry in entries.items()}
