"""Time two calls in turns, and join what several processes found."""

import tracemalloc
from collections.abc import Callable, Iterable
from math import ceil
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dustbench.kernels.compilation import Array
from dustbench.study.intervals import geometric_mean

_SHORTEST_TIMING = 0.02  # seconds; shorter calls are repeated
_TIMES = ["seconds", "peer_seconds", "ns_per_point", "passes"]


class Race(NamedTuple):
    group: str
    case: str
    ours: Callable[[], Any]
    peer_name: str
    peer: Callable[[], Any]
    #: The least speed over the peer that is aimed for.
    target: float | None = None
    #: Our input. One pass over it is the limit of any solver's speed.
    y: Array | None = None
    #: For a slow peer, fewer than the benchmark's.
    most_rounds: int = 1000
    #: How much more the peer's answer costs than ours.
    excess: Callable[[], float] | None = None


def _timed(call: Callable[[], Any]) -> float:
    """The median seconds of its calls."""
    ticks = [perf_counter()]
    while len(ticks) < 2 or ticks[-1] - ticks[0] < _SHORTEST_TIMING:
        call()
        ticks.append(perf_counter())
    return float(np.median(np.diff(ticks)))


def run(races: Iterable[Race], rounds: int, processes: int, process: int) -> pd.DataFrame:
    """One process's share of the rounds, after one that only warms up."""
    rows = []
    for race in races:
        calls = [race.ours, race.peer] + ([] if race.y is None else [race.y.max])
        if process >= race.most_rounds:
            continue
        for call in calls:
            _timed(call)
        turns = range(ceil(min(rounds, race.most_rounds) / processes))
        times = np.array([[_timed(call) for call in calls] for _ in turns])
        ours, peer, *one_pass = np.median(times, axis=0)
        row: dict[str, Any] = {"group": race.group, "case": race.case, "peer": race.peer_name}
        row |= {"speed": np.median(times[:, 1] / times[:, 0]), "target": race.target}
        row |= {"seconds": ours, "peer_seconds": peer}
        if race.y is not None:
            row |= {"ns_per_point": 1e9 * ours / len(race.y), "passes": ours / one_pass[0]}
        if race.excess and process == 0:
            row["peer_excess"] = race.excess()
        rows.append(row)
    return pd.DataFrame(rows)


def memory_row(case: str, call: Callable[[], Any], n: int, target: float) -> dict[str, Any]:
    """The peak, in bytes a point. Kernels allocate nothing, so tracing numpy sees it all."""
    call()
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1] / n
    tracemalloc.stop()
    row = {"group": "size", "case": case, "bytes_per_point": peak}
    return row | {"target": target, "met": peak <= target}


def join(shares: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """`speed` is the peer's time over ours. Its interval rests on one value from each process."""
    rows = []
    for _, own in pd.concat(shares).groupby(["group", "case"], sort=False):
        first, speed = own.iloc[0], geometric_mean(own["speed"])
        row = first[["group", "case", "peer"]].to_dict()
        row |= dict(zip(("speed", "ci_low", "ci_high"), speed, strict=True))
        row["peer_excess"] = first.get("peer_excess")
        met = None if pd.isna(first["target"]) else speed.value >= first["target"]
        rows.append(row | {"target": first["target"], "met": met, **own[_TIMES].median()})
    return pd.DataFrame(rows)
