"""A contender is a method with keywords of `segment`. This is what it asks of one series."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from dustbench.api.methods import DEFAULT
from dustbench.models import MODELS
from dustbench.models.model import is_option
from dustbench.segmentation.settings import AUTO
from dustbench.study.plan.drawn import EXPERT, KNOWABLE, Drawn, as_arguments
from dustbench.study.plan.simulate import Simulation

Arguments = dict[str, Any]  # of `segment`, with y

#: What it is told of a series: nothing, what the simulation knows, or an expert's settings too.
NOTHING, KNOWN = "nothing", "known"
#: Two penalties that only a timing study has: all of them, and one that leaves a few segments.
PATH, LARGE = "path", "large"
#: For `constraints`: as many as a segment has parameters.
AS_PARAMETERS = "p"
#: These change how the optimum is found, and not which it is.
_OF_THE_SEARCH = {"method", "constraints", "constraint_choice", "seed", "trace"}
_FOR_AUTO = ("trials", "successes")  # the other options mean nothing before the model is chosen


@dataclass(frozen=True)
class Contender:
    method: str = AUTO
    keywords: dict[str, Any] = field(default_factory=dict)
    told: str = KNOWN

    @staticmethod
    def of(entry: dict[str, Any]) -> "Contender":
        keywords = {key: value for key, value in entry.items() if key not in ("method", "told")}
        if keywords.get("model") == AUTO and "n_segments" not in keywords:
            keywords.setdefault("penalty", AUTO)
        return Contender(entry.get("method", AUTO), keywords, entry.get("told", KNOWN))

    @property
    def solver(self) -> str:
        if self.method != AUTO:
            return self.method
        return "op" if "objective" in self.keywords else DEFAULT

    @property
    def needs(self) -> set[str]:
        """Among what a method `takes`."""
        asked = {name for name, value in self.keywords.items() if value}
        needs = asked & {"n_segments", "constraints", "constraint_choice", "trace", "objective"}
        if self.keywords.get("constraints") == "all":
            needs.add('constraints="all"')
        return needs | ({"min_size"} if self.keywords.get("min_size", 1) > 1 else set())

    @property
    def penalty_rule(self) -> str:
        """Its own, in words; or nothing, if it takes the study's."""
        if count := self.keywords.get("n_segments"):
            return f"{count} segments"
        return str(self.keywords.get("penalty", ""))

    def model_on(self, simulation: Simulation) -> str:
        """Under "auto" the simulation's stands in."""
        model = self.keywords.get("model", AUTO)
        return simulation.model if model == AUTO else model

    def arguments(
        self, simulation: Simulation, drawn: Drawn, takes_weights: bool, of_the_study: Arguments
    ) -> Arguments:
        expert = drawn.known.get(EXPERT, {}) if self.told == EXPERT else {}
        asked = {"model": simulation.model, **of_the_study, **expert, **self.keywords}
        model, data = asked["model"], as_arguments(simulation.model, drawn.y)
        known = {
            name: value
            for name, value in (simulation.options | drawn.known).items()
            if name == "missing" or (self.told != NOTHING and _bears_on(name, model, takes_weights))
        }
        if model != AUTO and not MODELS[model].takes_x:
            data.pop("x", None)
        elif model != AUTO and "amplitude" not in asked:
            data.setdefault("x", np.arange(len(drawn.y), dtype=float))
        if asked.get("constraints") == AS_PARAMETERS:
            columns = data["y"].size // len(drawn.y)
            asked["constraints"] = columns * MODELS[self.model_on(simulation)].n_parameters
        if "n_segments" in self.keywords:  # so that all who are asked for it have the same cost
            asked["penalty"] = None if self.solver == DEFAULT else 0
        return {"method": self.method, "workers": 1, **data, **known, **asked}


def _bears_on(name: str, model: str, takes_weights: bool) -> bool:
    if is_option(name):
        return name in (_FOR_AUTO if model == AUTO else MODELS[model].options)
    if name == "exposure":
        return model == AUTO or MODELS[model].takes_exposure
    return takes_weights if name == "weights" else name in KNOWABLE


def objective_key(arguments: Arguments, plain: Arguments) -> str:
    """Where it departs from the `plain` call. Runs with one key minimise the same cost."""
    names = sorted({*arguments, *plain} - _OF_THE_SEARCH - {"y", "x"})
    texts = ((name, _text(arguments.get(name)), _text(plain.get(name))) for name in names)
    return ", ".join(f"{name} = {own}" for name, own, usual in texts if own != usual)


def _text(value: Any) -> str:
    return "by row" if isinstance(value, np.ndarray) else str(value)
