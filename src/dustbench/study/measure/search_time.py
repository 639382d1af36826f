"""The time of a search alone, where the Python around it takes as long."""

from time import perf_counter
from typing import Any

import numpy as np

from dustbench.api.request import OPTIONS
from dustbench.api.task import checked
from dustbench.kernels.compilation import Array
from dustbench.solvers.problem import Problem

_PAIRS = 25


def search_seconds(y: Array, arguments: dict[str, Any]) -> float:
    """The solver on y, less the solver on y's first point: medians of calls in turns.

    It is for one parameter a segment, and the default settings of `segment`.
    """
    given = {name: arguments.get(name) for name in OPTIONS}
    settings = {name: arguments[name] for name in {"method", "seed", "n_segments"} & {*arguments}}
    task = checked(y, arguments["model"], given=given, **settings)
    whole, solve = task.problem._replace(penalty=arguments["penalty"]), task.method.solve

    def seconds(problem: Problem) -> float:
        start = perf_counter()
        solve(problem)
        return perf_counter() - start

    first = whole._replace(y=whole.y[:1], n_segments=None)
    with_search, without = np.median([(seconds(whole), seconds(first)) for _ in range(_PAIRS)], 0)
    return with_search - without if with_search > without else np.nan
