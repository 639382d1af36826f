"""Look for cliffs: time every question on every shape, in every model, at three lengths."""

from collections.abc import Callable
from functools import partial
from math import nan
from time import perf_counter
from typing import Any

from dustbench.api.path import penalty_path
from dustbench.api.segment import segment
from dustbench.study.speed.shapes import Arguments

MEASURED, CAPPED, SKIPPED = "measured", "stopped at the cap", "skipped: a shorter one was stopped"
_SHORTER = (100, 10, 1)  # times, than the benchmark's length
_UNIT_ROUNDS = 5
_WARM_UP = 2_000  # points


def _large_penalty(given: Arguments) -> float:
    """It leaves about five segments of a line, and none of noise."""
    y = given["y"].reshape(len(given["y"]), -1)
    n = len(y)
    model = {**given, "model": "gauss"} if given.get("model") == "robust" else given
    one, two = (segment(**model, n_segments=count).cost for count in (1, 2))
    gain = min(one - two, 3 * n) if given.get("model") == "robust" else one - two
    return max(gain / 50, 1000.0)


#: Each makes the call that is timed.
QUESTIONS: dict[str, Callable[[Arguments], Callable[..., Any]]] = {
    "default": lambda given: partial(segment, **given),
    "auto": lambda given: partial(segment, **given, penalty="auto"),
    "large penalty": lambda given: partial(segment, **given, penalty=_large_penalty(given)),
    "5 segments": lambda given: partial(segment, **given, n_segments=5),
    "20 segments": lambda given: partial(segment, **given, n_segments=20),
    "path": lambda given: partial(penalty_path, **given),
}


def seconds_of(call: Callable[..., Any], cap: float) -> float:
    """Or NaN, if it was stopped after `cap` seconds."""

    def watch(done: int) -> None:
        if perf_counter() - start > cap:
            raise TimeoutError

    start = perf_counter()
    try:
        call(progress=watch)
    except TimeoutError:
        return nan
    return perf_counter() - start
