"""The time of one call, on a series that the method has not seen, and the cores that it used."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import count, islice
from typing import Any

import numpy as np
import psutil
from numba.core import event

from dustbench.api.methods import METHODS, Method
from dustbench.api.segment import segment
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.segmentation import Segmentation
from dustbench.study.measure.search_time import search_seconds
from dustbench.study.plan.drawn import as_arguments

Row = dict[str, Any]
#: In the row of a first call: its time is not to be believed, and `time_anew` must replace it.
NEEDS_TIMING = "needs_timing"

#: Seconds. A shorter call is timed anew, as cold caches or one stall may be most of it.
_SURE, _SURE_IN_R = 0.05, 0.1
_SHORTEST_TIMING = 0.005  # seconds, in all calls together
_FEWEST_CALLS, _MOST_CALLS = 3, 50
_LONG_ENOUGH = 0.5  # seconds; after so many, no further call is made
_R_STALLS = 5  # R's garbage collector can hold a call up for 0.1 s
_MOSTLY_SEARCH = 0.001  # seconds; in a longer call, Python's share is under 5 %
_BRIEF = 0.001  # seconds; R makes such calls back to back, as waking it adds 10 µs to each
_TICKS = 0.02  # seconds; another process's time comes as two counts of 10 ms
_TELLING_VALUES = 64  # the first so many tell two simulated series apart

#: What the methods have run in this process: kinds of problem, and series.
_met: set[Any] = set()


class OverBudget(Exception):
    pass


@dataclass
class _Calls:
    """Timed calls of one method."""

    method: Method
    seconds: list[float] = field(default_factory=list)
    #: At least so many were busy. It is 1 unless more are certain.
    busy_cores: float = 1.0

    def make(self, call: Callable[[], Segmentation]) -> Segmentation:
        start = time.perf_counter()
        result = call()
        wall = time.perf_counter() - start
        self.seconds += self.method.stopwatch.seconds if self.method.stopwatch else [wall]
        return result

    @property
    def row(self) -> Row:
        return {"seconds": float(np.median(self.seconds)), "busy_cores": self.busy_cores}


def first_call(y: Array, arguments: dict[str, Any], budget: float) -> tuple[Segmentation, Row]:
    """It gives the answer. A process's first call of a kind is also its warm-up."""
    method = METHODS[arguments["method"]]
    call = partial(segment, **as_arguments(arguments["model"], y), **arguments)
    with _timing(method) as calls, event.install_recorder("numba:compiler_lock") as compiling:
        start = time.time()

        def watch_clock(done: int) -> None:
            since = compiling.buffer[-1][0] if compiling.buffer else start
            # Twice the budget: a call that was predicted to fit should not be lost to noise.
            if time.time() - since > 2 * budget + _SHORTEST_TIMING and done < len(y):
                raise OverBudget

        result = calls.make(partial(call, progress=watch_clock))
    settings = arguments.get("constraints"), result.min_size > 1
    is_warm = _has_met(method.name, result.model, y.shape[1:], *settings)
    # Each penalty has the same series, of which a competitor may have kept something.
    is_known = method.is_competitor and _has_met(method.name, len(y), y[:_TELLING_VALUES].tobytes())
    is_short = calls.seconds[0] < (_SURE_IN_R if method.stopwatch else _SURE)
    doubtful = not is_warm or bool(compiling.buffer) or is_known or is_short
    return result, calls.row | {NEEDS_TIMING: doubtful}


def time_anew(draw: Callable[[int], Array], arguments: dict[str, Any]) -> Row:
    """The median of calls that each have a series of their own, `draw(0)`, `draw(1)` and so on."""
    method, model = METHODS[arguments["method"]], arguments["model"]
    draws = map(draw, count())
    with _timing(method) as calls:
        while not _are_enough(calls.seconds, _patience(method) * _SHORTEST_TIMING):
            held = _calls_to_hold(method, calls.seconds)
            if method.stopwatch:
                method.stopwatch.to_hold = held
            for y in islice(draws, held + 1):
                calls.make(partial(segment, **as_arguments(model, y), **arguments))
    row = calls.row
    is_plain = y.ndim == 1 and MODELS[model].is_simple and not method.is_competitor
    if is_plain and "min_size" not in arguments and row["seconds"] < _MOSTLY_SEARCH:
        row["search_seconds"] = search_seconds(draws, arguments)
    return row


def _calls_to_hold(method: Method, seconds: list[float]) -> int:
    if method.stopwatch and seconds and seconds[-1] < _BRIEF:
        return _MOST_CALLS - len(seconds) - 1
    return 0


def _are_enough(seconds: list[float], shortest: float) -> bool:
    if len(seconds) >= _MOST_CALLS or sum(seconds) >= _LONG_ENOUGH:
        return True
    return len(seconds) >= _FEWEST_CALLS and sum(seconds) >= shortest


def _patience(method: Method) -> int:
    return _R_STALLS if method.stopwatch else 1


def _has_met(*what: Any) -> bool:
    """From now on, it has."""
    has_met = what in _met
    _met.add(what)
    return has_met


@contextmanager
def _timing(method: Method) -> Iterator[_Calls]:
    calls = _Calls(method)
    elsewhere, _ = _spent_by_its_programs(method)
    here, start = time.process_time(), time.perf_counter()
    yield calls
    here, wall = time.process_time() - here, time.perf_counter() - start
    elsewhere_now, error = _spent_by_its_programs(method)
    spent = max(elsewhere_now - elsewhere - error, 0) + (0 if method.stopwatch else here)
    # Between the calls, one core may have been busy with our own work.
    timed = sum(calls.seconds)
    if timed > 0:
        calls.busy_cores = max((spent - (wall - timed)) / timed, 1.0)


def _spent_by_its_programs(method: Method) -> tuple[float, float]:
    """The processor seconds of those that this process started, and a bound on their error."""
    if not method.is_competitor:
        return 0.0, 0.0
    times = os.times()
    spent = [times.children_user + times.children_system]
    for program in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):  # it has just ended
            own = program.cpu_times()
            spent += [own.user + own.system, own.children_user + own.children_system]
    return sum(spent), _TICKS * np.count_nonzero(spent)
