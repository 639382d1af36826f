"""The time of a search alone, where the Python around it takes as long."""

from collections.abc import Iterator
from itertools import islice
from time import perf_counter

import numpy as np

from dustbench.api.adjusting import task_from
from dustbench.api.methods import Method
from dustbench.segmentation.settings import Settings
from dustbench.solvers.problem import Problem
from dustbench.study.plan.contender import Arguments

_PAIRS = 25


def search_seconds(asked: Iterator[Arguments]) -> float:
    """The solver on a series, less the solver on its first point: medians of calls in turns.

    It is for one parameter a segment, and the default settings of `segment`.
    """

    def seconds(method: Method, problem: Problem) -> float:
        start = perf_counter()
        method.solve(problem)
        return perf_counter() - start

    pairs = []
    for arguments in islice(asked, _PAIRS):
        keywords = {key: value for key, value in arguments.items() if key not in ("y", "penalty")}
        task = task_from(arguments["y"], Settings().updated(keywords))
        whole = task.problem._replace(penalty=arguments["penalty"])
        first = whole._replace(y=whole.y[:1], n_segments=None)
        seconds(task.method, first)  # drawing and checking have cooled the caches
        pairs.append((seconds(task.method, whole), seconds(task.method, first)))
    with_search, without = np.median(pairs, axis=0)
    return with_search - without if with_search > without else np.nan
