"""The time of one call on a series that the method has not seen, less its waiting for a core."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, count
from numbers import Real
from typing import Any

import numpy as np
from numba.core import event

from dustbench.api.methods import DEFAULT, METHODS, Method
from dustbench.models import MODELS
from dustbench.models.model import is_option
from dustbench.segmentation import Segmentation, fit_of
from dustbench.study.measure import waiting
from dustbench.study.measure.calls import call_of, method_in
from dustbench.study.measure.search_time import search_seconds
from dustbench.study.measure.waiting import Reading, read_call, spent_by_programs
from dustbench.study.plan.contender import Arguments
from dustbench.study.statuses import DISTURBED

Row = dict[str, Any]
#: In the row of a first call: its time is not to be believed, and `time_anew` must replace it.
NEEDS_TIMING = "needs_timing"

#: Seconds. A shorter call is timed anew, as cold caches or one stall may be most of it.
_SURE, _SURE_IN_R = 0.05, 0.1
_SHORTEST_TIMING = 0.005  # seconds, in all calls together
_FEWEST_CALLS, _MOST_CALLS = 3, 50
_MOST_ATTEMPTS = 3  # at a time that other programs disturb
_LONG_ENOUGH = 0.5  # seconds; after so many, no further call is made
_R_STALLS = 5  # R's garbage collector can hold a call up for 0.1 s
_MOSTLY_SEARCH = 0.001  # seconds; in a longer call, Python's share is under 5 %
_BRIEF = 0.001  # seconds; R makes such calls back to back, as waking it adds 10 µs to each
_TICKS = 0.02  # seconds; another process's time comes as two counts of 10 ms
_TELLING_VALUES = 64  # the first so many tell two simulated series apart
_OF_A_PLAIN_CALL = {
    "workers",
    "y",
    "model",
    "method",
    "penalty",
    "seed",
    "n_segments",
    "constraints",
}

#: What the methods have run in this process: kinds of problem, and series.
_met: set[Any] = set()


class OverBudget(Exception):
    pass


@dataclass
class _Calls:
    """Timed calls of one method."""

    method: Method
    readings: list[Reading] = field(default_factory=list)
    #: Of a competitor in Python, without our checks and costs around it.
    own_seconds: list[float] = field(default_factory=list)
    #: At least so many were busy. It is 1 unless more are certain.
    busy_cores: float = 1.0
    #: Whether it has started programs that go on running, beside the R that times it.
    has_programs: bool = False

    def make(self, call: Callable[[], Any]) -> Any:
        result, reading = read_call(call)
        if self.method.stopwatch:
            self.readings += [Reading(*own) for own in self.method.stopwatch.readings]
            return result
        if isinstance(result, Segmentation):
            fit = fit_of(result)
            if fit.seconds:
                self.own_seconds.append(fit.seconds * reading.charged / reading.wall)
            if fit.reported_seconds is not None:
                reading = reading._replace(reported=fit.reported_seconds)
        self.readings.append(reading)
        return result

    @property
    def seconds(self) -> list[float]:
        """By our clock, which budgets go by."""
        return [own.charged for own in self.readings]

    def are_disturbed(self) -> bool:
        """The median is safe from fewer than half of them."""
        half = len(self.readings) / 2
        if sum(own.bends_its_own_clock for own in self.readings) >= half:
            return True
        unsure = sum(own.may_hide_waiting(self.has_programs) for own in self.readings)
        return unsure >= half and waiting.is_contended()

    @property
    def row(self) -> Row:
        reported = [own.reported for own in self.readings if not np.isnan(own.reported)]
        lost, wall = np.sum([(own.lost, own.wall) for own in self.readings], axis=0)
        is_told = wall > 0 and not np.isnan(self.readings[0].waited)
        return {
            "seconds": float(np.median(self.seconds)),
            "busy_cores": self.busy_cores,
            **({"search_seconds": float(np.median(self.own_seconds))} if self.own_seconds else {}),
            "reported_seconds": float(np.median(reported)) if reported else np.nan,
            "waited_share": lost / wall if is_told else np.nan,
        }


def first_call(arguments: Arguments, budget: float) -> tuple[Any, Row]:
    """It gives the answer. A process's first call of a kind is also its warm-up."""
    method, y, call = method_in(arguments), arguments["y"], call_of(arguments)
    with _timing(method) as calls, event.install_recorder("numba:compiler_lock") as compiling:
        start, waited = time.time(), waiting.waited_so_far()

        def watch_clock(done: int) -> None:
            since = compiling.buffer[-1][0] if compiling.buffer else start
            excess = time.time() - since - budget - _SHORTEST_TIMING
            is_late = excess > 0 and excess > np.nan_to_num(waiting.waited_so_far() - waited)
            if is_late and done < len(y):
                raise OverBudget

        result = calls.make(partial(call, progress=watch_clock))
    words = [value for value in arguments.values() if isinstance(value, str)]
    settings = arguments.get("constraints"), arguments.get("min_size", 1) > 1, sorted(arguments)
    is_warm = _has_met(repr([words, settings, y.shape[1:]]))
    # Each penalty has the same series, of which a competitor may have kept something.
    is_known = method.is_competitor and _has_met(method.name, len(y), y[:_TELLING_VALUES].tobytes())
    is_short = calls.seconds[0] < (_SURE_IN_R if method.stopwatch else _SURE)
    doubtful = not is_warm or bool(compiling.buffer) or is_known or is_short
    return result, calls.row | {NEEDS_TIMING: doubtful or calls.are_disturbed()}


def time_anew(ask: Callable[[int], Arguments]) -> Row:
    """The median of calls that each have a series of their own, `ask(0)`, `ask(1)` and so on."""
    asked: Iterator[Arguments] = map(ask, count())
    first = next(asked)
    method, is_plain = method_in(first), _is_plain(first)
    # A long series must not wait in memory beside the next: a spent iterator lets go of its list.
    asked = chain(iter([first]), asked)
    del first
    row = time_calls(map(call_of, asked), method)
    if is_plain and not method.is_competitor and row["seconds"] < _MOSTLY_SEARCH:
        row["search_seconds"] = search_seconds(asked)
    return row


def time_calls(fresh: Iterator[Callable[[], Any]], method: Method = METHODS[DEFAULT]) -> Row:
    """The one timer. Making a call ready, as by drawing its series, is not on its clock.

    The row has a `status` only if every attempt was disturbed.
    """
    for _ in range(_MOST_ATTEMPTS):
        with _timing(method) as calls:
            while not _are_enough(calls.seconds, _patience(method) * _SHORTEST_TIMING):
                held = _calls_to_hold(method, calls.seconds)
                if method.stopwatch:
                    method.stopwatch.to_hold = held
                for _ in range(held + 1):
                    calls.make(next(fresh))
        if not calls.are_disturbed():
            return calls.row
    return calls.row | {"status": DISTURBED}


def _is_plain(arguments: Arguments) -> bool:
    """It is one search, for one parameter a segment."""
    if not all(map(is_option, arguments.keys() - _OF_A_PLAIN_CALL)):
        return False
    if not isinstance(arguments["penalty"], Real):
        return False
    model = MODELS.get(arguments["model"])
    return arguments["y"].ndim == 1 and model is not None and model.is_simple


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
    before = spent_by_programs() if method.is_competitor else []
    here, start = time.process_time(), time.perf_counter()
    yield calls
    here, wall = time.process_time() - here, time.perf_counter() - start
    after = spent_by_programs() if method.is_competitor else []
    calls.has_programs = len(after) > 1 and not method.stopwatch
    elsewhere = sum(after) - sum(before) - _TICKS * np.count_nonzero(after)
    spent = max(elsewhere, 0) + (0 if method.stopwatch else here)
    # Between the calls, one core may have been busy with our own work.
    between = wall - sum(own.wall for own in calls.readings)
    if (timed := sum(calls.seconds)) > 0:
        calls.busy_cores = max((spent - between) / timed, 1.0)
