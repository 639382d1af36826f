"""From a run's arguments to a call that is ready to be made."""

import random
from functools import partial
from typing import Any

import numpy as np
from numba import _helperlib

from dustbench.api.methods import DEFAULT, METHODS, Method
from dustbench.api.path import penalty_path
from dustbench.api.segment import segment
from dustbench.segmentation.settings import AUTO
from dustbench.study.plan.contender import LARGE, PATH, Arguments

_LEAST_LARGE = 1000.0


def method_in(arguments: Arguments) -> Method:
    return METHODS[DEFAULT if arguments["method"] == AUTO else arguments["method"]]


def call_of(arguments: Arguments) -> "partial[Any]":
    if method_in(arguments).is_competitor:
        _seed_the_global_generators(arguments["seed"] % 2**32)
    others = {name: value for name, value in arguments.items() if name != "penalty"}
    if arguments.get("penalty") == PATH:
        return partial(penalty_path, **others)
    if arguments.get("penalty") == LARGE:
        return partial(segment, **others, penalty=_large_penalty(others))
    return partial(segment, **arguments)


def _seed_the_global_generators(seed: int) -> None:
    """R's gets the seed with each request."""
    random.seed(seed)
    np.random.seed(seed)
    # Compiled code has two more. Their public way is a compiled function, which takes a second.
    for state in (_helperlib.rnd_get_np_state_ptr(), _helperlib.rnd_get_py_state_ptr()):
        _helperlib.rnd_seed(state, seed)


def _large_penalty(arguments: Arguments) -> float:
    """It leaves about five segments of a line, and one of noise."""
    if arguments["model"] == "robust":  # whose best single split may itself be slow
        return max(len(arguments["y"]) / 100, _LEAST_LARGE)
    by_default: Arguments = arguments | {"method": AUTO}
    one, two = (segment(**by_default, n_segments=count).cost for count in (1, 2))
    return max((one - two) / 50, _LEAST_LARGE)
