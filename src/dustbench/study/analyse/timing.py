"""What the timings say: DUST against each other method, and the longest series in a set time."""

from collections.abc import Iterator
from math import inf
from typing import Any

import numpy as np
import pandas as pd

from dustbench.study.analyse.regress import (
    Entries,
    against,
    can_fit,
    curves,
    select,
    slope_across_processes,
)
from dustbench.study.intervals import Estimate, across_processes
from dustbench.study.measure.bracket import is_bracketed, length_for
from dustbench.study.statuses import OK

_KEY = ["study", "model", "method", "dimension", "regime", "penalty_factor"]


def time_ratios(rows: pd.DataFrame, baseline: pd.DataFrame) -> pd.DataFrame:
    """The time of each run over the baseline's on the same series."""
    series = ["model", "dimension", "length", "regime", "penalty_factor", "repeat"]
    base = select(baseline, status=OK)[[*series, "seconds"]]
    pairs = select(rows, status=OK).merge(base, on=series, suffixes=("", "_baseline"))
    return pairs.assign(ratio=pairs["seconds"] / pairs["seconds_baseline"])


def against_dust(runs: pd.DataFrame, entries: Entries) -> pd.DataFrame:
    """For each other method: the length × method interaction, and where DUST overtakes it.

    The methods ran on the same series, so the interaction is the slope of their log ratio.
    """
    rows = []
    timed = select(runs, metric="seconds", constraints=0)
    of_dust = select(timed, method="dust")
    for key, curve in curves(timed, entries):
        entry = entries[key["study"]]
        if key["method"] == "dust" or against(entry) != "length":
            continue
        pairs = time_ratios(curve, select(of_dust, study=key["study"]))
        fitted = pairs[pairs["length"] >= entry.get("fit_from", 0)]
        fitted = fitted if can_fit(fitted["length"]) else pairs
        if can_fit(fitted["length"]):
            slope = slope_across_processes(fitted, "length", "ratio")
            longest = pairs["length"].max()
            speed = across_processes(select(pairs, length=longest), "ratio")
            found = *slope.estimate, slope.p_value, *break_even(pairs), longest, *speed
            rows.append([*(key[name] for name in _KEY), *found])
    columns = [*_KEY, *_with_interval("slope_difference"), "p_value", *_with_interval("break_even")]
    return pd.DataFrame(rows, columns=[*columns, "longest", *_with_interval("dust_speed")])


def _with_interval(name: str) -> list[str]:
    return [name, f"{name}_low", f"{name}_high"]


def break_even(pairs: pd.DataFrame) -> Estimate:
    """The shortest measured length from which the ratio stays above 1; infinite if it ends below.

    The crossing lies between two measured lengths, so the interval starts at the shorter.
    """
    ratios = {n: across_processes(at, "ratio") for n, at in pairs.groupby("length")}
    lengths = [*ratios, inf]

    def last_behind(bound: int) -> int:
        return max((i for i, ratio in enumerate(ratios.values()) if ratio[bound] <= 1), default=-1)

    value = lengths[last_behind(0) + 1]
    if np.isnan(list(ratios.values())).any():
        return Estimate(value)
    return Estimate(
        value=value, low=lengths[max(last_behind(2), 0)], high=lengths[last_behind(1) + 1]
    )


def longest_series(runs: pd.DataFrame, entries: Entries) -> pd.DataFrame:
    """It is `extrapolated` unless every process has runs on both sides of the target time."""
    rows = []
    for key, found in longest_by_process(runs, entries):
        target, length = entries[key["study"]]["target_seconds"], across_processes(found, "length")
        reach = found["measured_to"].max(), not found["bracketed"].all()
        rows.append([*(key[name] for name in _KEY), target, *length, *reach])
    columns = [*_KEY, "seconds", *_with_interval("length"), "measured_to", "extrapolated"]
    return pd.DataFrame(rows, columns=columns)


def longest_by_process(
    runs: pd.DataFrame, entries: Entries
) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    for key, curve in curves(select(runs, metric="seconds", status=OK), entries):
        if (target := entries[key["study"]].get("target_seconds")) is None:
            continue
        found = []
        for process, own in curve.groupby("process"):
            if own["length"].nunique() > 1:
                lengths, seconds = own[["length", "seconds"]].to_numpy(float).T
                reach = own["length"].max(), is_bracketed(seconds, target)
                found.append([process, length_for(lengths, seconds, target), *reach])
        if found:
            columns = ["process", "length", "measured_to", "bracketed"]
            yield key, pd.DataFrame(found, columns=columns)
