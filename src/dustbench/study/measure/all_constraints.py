"""The paper's open question: does one test over all live indices prune more, and at what cost?"""

from collections.abc import Iterator
from math import log
from typing import Any

import pandas as pd

from dustbench.api.methods import METHODS
from dustbench.api.segment import segment
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.study.intervals import geometric_mean, mean
from dustbench.study.measure.envelope import count_functions
from dustbench.study.measure.timing import Row, time_anew
from dustbench.study.plan.simulate import Simulation

ONE, AS_PARAMETERS, ALL = "one constraint", "p constraints", "all constraints"
#: No methods: these rows count functions, by geometry.
BEYOND_DUALITY, VISIBLE = "beyond any dual test", "visible"
NO_CHANGE = "no change"

_GAUSS = Simulation(model="gauss", values=[0, 1], options={"sigma": 1})
#: Each with its number of columns.
_CASES = [
    (_GAUSS, 1),
    (Simulation(model="poisson", values=[3, 4]), 1),
    (Simulation(model="meanvar", values=[[0, 1], [1, 2]], options={"floor": 0}), 1),
    (_GAUSS, 2),
    (_GAUSS, 3),
    (_GAUSS, 5),
]
_SEGMENTS = {NO_CHANGE: 1, "4 changes": 5}


def all_constraints(seed: int, length: int, repeats: int) -> pd.DataFrame:
    """Means of the candidates left at the end, and times over that of one constraint."""
    rows = []
    for simulation, dimension in _CASES:
        for regime, segments in _SEGMENTS.items():
            runs = pd.DataFrame(
                {"repeat": repeat} | row
                for repeat in range(repeats)
                for row in _runs(simulation, dimension, seed, length, segments, repeat)
            )
            case = {"model": simulation.model, "dimension": dimension, "regime": regime}
            rows += [case | {"length": length, "repeats": repeats} | row for row in _summary(runs)]
    return pd.DataFrame(rows)


def _rules(model: str, dimension: int) -> dict[str, dict[str, Any]]:
    """The arguments of `segment` for each."""
    parameters = dimension * MODELS[model].n_parameters
    rules: dict[str, dict[str, Any]] = {ONE: {"method": "dust"}}
    if parameters > 1:
        rules[AS_PARAMETERS] = {"method": "dust", "constraints": parameters}
    rules[ALL] = {"method": "dust", "constraints": "all"}
    rivals = [name for name in ("fpop", "geomfpop") if METHODS[name].handles(model, dimension)]
    return rules | {name: {"method": name} for name in rivals}


def _runs(
    simulation: Simulation, dimension: int, seed: int, length: int, segments: int, repeat: int
) -> Iterator[Row]:
    """All rules on one series. The counting call warms each up for its timing."""

    def series(draw: str = "") -> Array:
        segment_length = -(-length // segments)
        return simulation.series(seed, length, segment_length, repeat, dimension, draw=draw)

    y, model = series(), simulation.model
    penalty = 2 * dimension * MODELS[model].n_parameters * log(length)
    for name, rule in _rules(model, dimension).items():
        arguments = {"model": model, "penalty": penalty, **simulation.options, **rule}
        counts = segment(y, trace=True, **arguments).candidates
        assert counts is not None
        timed = time_anew(lambda turn: series(draw=f"timed {turn}"), arguments)
        yield {"rule": name, "candidates": counts[-1], "seconds": timed["seconds"]}
    if model == "gauss":
        counted = count_functions(y.reshape(length, dimension), penalty)
        yield {"rule": BEYOND_DUALITY, "candidates": counted.beyond_duality}
        yield {"rule": VISIBLE, "candidates": counted.visible}


def _summary(runs: pd.DataFrame) -> Iterator[Row]:
    by_rule = {name: own.set_index("repeat") for name, own in runs.groupby("rule", sort=False)}
    for name, own in by_rule.items():
        left = mean(own["candidates"])
        time = geometric_mean(own["seconds"] / by_rule[ONE]["seconds"])
        yield {
            "rule": name,
            "candidates": left.value,
            "candidates_low": left.low,
            "candidates_high": left.high,
            "same_as_all": (own["candidates"] == by_rule[ALL]["candidates"]).mean(),
            "time_ratio": time.value,
            "time_ratio_low": time.low,
            "time_ratio_high": time.high,
        }
