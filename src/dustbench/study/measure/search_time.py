"""The time of a search alone, where the Python around it takes as long."""

from time import perf_counter
from typing import Any

import numpy as np

from dustbench.api.methods import METHODS
from dustbench.api.request import observations, prepare
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.solvers.problem import NEAREST_BELOW, Problem

_PAIRS = 25


def search_seconds(y: Array, arguments: dict[str, Any]) -> float:
    """The solver on y, less the solver on y's first point: medians of calls in turns.

    It is for one parameter a segment, and the default settings of `segment`.
    """
    model, solve = MODELS[arguments["model"]], METHODS[arguments["method"]].solve
    given = {name: arguments.get(name) for name in model.options}
    data, family, options, _ = prepare(model, observations(model, y, None, False), 1, given)
    whole = Problem(
        y=data,
        model=model.name,
        options=options,
        family=family,
        columns=1,
        penalty=arguments["penalty"],
        min_size=1,
        trace=False,
        seed=arguments["seed"],
        constraints=NEAREST_BELOW,
        random_constraint=False,
        n_segments=arguments.get("n_segments"),
        progress=lambda done: None,
    )

    def seconds(problem: Problem) -> float:
        start = perf_counter()
        solve(problem)
        return perf_counter() - start

    first = whole._replace(y=data[:1], n_segments=None)
    with_search, without = np.median([(seconds(whole), seconds(first)) for _ in range(_PAIRS)], 0)
    return with_search - without if with_search > without else np.nan
