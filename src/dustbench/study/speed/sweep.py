"""Look for cliffs: time every question on every shape, in every model, at three lengths."""

from collections.abc import Callable
from functools import partial
from math import isnan, nan
from statistics import median
from time import perf_counter
from timeit import repeat
from typing import Any

import pandas as pd
from numba.core.event import install_recorder

from dustbench.api.path import penalty_path
from dustbench.api.segment import segment
from dustbench.study.speed.inputs import fpop_on, normal, plain_call
from dustbench.study.speed.shapes import SHAPES, Arguments, arguments

MEASURED, STOPPED, SKIPPED = "measured", "stopped at the cap", "skipped, as a shorter was stopped"
_UNIT_ROUNDS = 5
#: A call that was quicker may have spent much of its time on loading a kernel.
_QUICK_SECONDS = 0.1
_LEAST_LARGE = 1000.0


def _large_penalty(given: Arguments) -> float:
    """It leaves about five segments of a line, and one of noise."""
    if given.get("model") == "robust":  # whose best single split may itself be slow
        return max(len(given["y"]) / 100, _LEAST_LARGE)
    one, two = (segment(**given, n_segments=count).cost for count in (1, 2))
    return max((one - two) / 50, _LEAST_LARGE)


#: Each makes the call that is timed.
QUESTIONS: dict[str, Callable[[Arguments], Callable[..., Any]]] = {
    "default": lambda given: plain_call(**given),
    "auto": lambda given: plain_call(**given, penalty="auto"),
    "large penalty": lambda given: plain_call(**given, penalty=_large_penalty(given)),
    "5 segments": lambda given: plain_call(**given, n_segments=5),
    "20 segments": lambda given: plain_call(**given, n_segments=20),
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
    seconds = perf_counter() - start
    return seconds if seconds <= cap else nan


def _warm_seconds(call: Callable[..., Any], cap: float) -> float:
    """Of a call that compiled nothing."""
    while True:
        with install_recorder("numba:compile") as compiled:
            seconds = seconds_of(call, cap)
        if not compiled.buffer:
            return seconds_of(call, cap) if seconds < _QUICK_SECONDS else seconds


def run(form: str, lengths: list[int], cap: float) -> pd.DataFrame:
    """One call for each cell. The unit, and so the cap, is the peer's time on the longest noise."""
    peer, rows = fpop_on(normal(max(lengths))), []
    for shape in SHAPES:
        unit = median(repeat(peer, number=1, repeat=_UNIT_ROUNDS))  # anew, as machines drift
        stopped = set()
        for n in sorted(lengths):
            given = arguments(shape, form, n)
            for question, ask in QUESTIONS.items():
                seconds, status = nan, SKIPPED
                if question not in stopped:
                    seconds = _warm_seconds(ask(given), cap * unit)
                    status = STOPPED if isnan(seconds) else MEASURED
                if status == STOPPED:
                    stopped.add(question)
                cell = {"form": form, "shape": shape, "question": question, "length": n}
                rows.append(cell | {"seconds": seconds, "units": seconds / unit, "status": status})
    return pd.DataFrame(rows).assign(cap=cap)
