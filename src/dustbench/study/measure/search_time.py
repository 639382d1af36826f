"""The time of a search alone, where the Python around it takes as long."""

from collections.abc import Iterator
from itertools import islice
from time import perf_counter
from typing import Any

import numpy as np

from dustbench.api.adjusting import task_from
from dustbench.api.methods import METHODS
from dustbench.kernels.compilation import Array
from dustbench.models.options import OPTIONS
from dustbench.segmentation.settings import Settings
from dustbench.solvers.problem import Problem

_PAIRS = 25


def search_seconds(series: Iterator[Array], arguments: dict[str, Any]) -> float:
    """The solver on a series, less the solver on its first point: medians of calls in turns.

    It is for one parameter a segment, and the default settings of `segment`.
    """
    names = {"model", "method", "seed", "n_segments", *OPTIONS} & {*arguments}
    settings = Settings().updated({name: arguments[name] for name in names})
    solve = METHODS[arguments["method"]].solve

    def seconds(problem: Problem) -> float:
        start = perf_counter()
        solve(problem)
        return perf_counter() - start

    pairs = []
    for y in islice(series, _PAIRS):
        task = task_from(y, settings)
        whole = task.problem._replace(penalty=arguments["penalty"])
        first = whole._replace(y=whole.y[:1], n_segments=None)
        seconds(first)  # drawing and checking have cooled the caches
        pairs.append((seconds(whole), seconds(first)))
    with_search, without = np.median(pairs, axis=0)
    return with_search - without if with_search > without else np.nan
