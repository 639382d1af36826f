"""What the timings say: DUST against each other method, and the longest series in a set time."""

from math import inf
from typing import Any

import numpy as np
import pandas as pd

from dustbench.study.analyse.regress import (
    Entries,
    against,
    can_fit,
    curves,
    design_matrix,
    log_log,
    select,
)
from dustbench.study.intervals import Estimate, geometric_mean
from dustbench.study.measure.trial import OK

_KEY = ["study", "model", "method", "dimension", "regime", "penalty_factor"]
_LOCAL_LENGTHS = 3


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
    for key, curve in curves(timed, entries):
        entry = entries[key["study"]]
        if key["method"] == "dust" or against(entry) != "length":
            continue
        pairs = time_ratios(curve, select(timed, study=key["study"], method="dust"))
        fitted = pairs[pairs["length"] >= entry.get("fit_from", 0)]
        fitted = fitted if can_fit(fitted["length"]) else pairs
        if can_fit(fitted["length"]):
            fit = log_log(fitted["length"], fitted["ratio"])
            difference = Estimate(fit.params[1], *fit.conf_int()[1])
            by_length = {n: geometric_mean(at["ratio"]) for n, at in pairs.groupby("length")}
            speed = *_break_even(by_length), max(by_length), *by_length[max(by_length)]
            rows.append([*(key[name] for name in _KEY), *difference, fit.pvalues[1], *speed])
    columns = [*_KEY, *_with_interval("slope_difference"), "p_value", *_with_interval("break_even")]
    return pd.DataFrame(rows, columns=[*columns, "longest", *_with_interval("dust_speed")])


def _with_interval(name: str) -> list[str]:
    return [name, f"{name}_low", f"{name}_high"]


def _break_even(ratios: dict[Any, Estimate]) -> Estimate:
    """The shortest measured length from which DUST stays ahead; infinite if it ends behind."""

    def start(bound: int) -> float:
        lengths = [*sorted(ratios), inf]
        behind = [i for i, n in enumerate(lengths[:-1]) if ratios[n][bound] <= 1]
        return lengths[max(behind, default=-1) + 1]

    if np.isnan(list(ratios.values())).any():
        return Estimate(start(0))
    return Estimate(start(0), start(2), start(1))


def longest_series(runs: pd.DataFrame, entries: Entries) -> pd.DataFrame:
    """Solve a fit through the lengths whose times are nearest to the study's target."""
    rows = []
    for key, curve in curves(select(runs, metric="seconds", status=OK), entries):
        target = entries[key["study"]].get("target_seconds")
        if target is None:
            continue
        medians = curve.groupby("length")["seconds"].median()
        nearest = np.log(medians / target).abs().nsmallest(_LOCAL_LENGTHS).index
        local = curve[curve["length"].isin(nearest)]
        if not can_fit(local["length"]):
            continue
        fit = log_log(local["length"], local["seconds"])
        # No method beats linear time: a smaller slope is the fixed cost of a call.
        slope, reached = max(fit.params[1], 1.0), medians.index.max()
        pivot = nearest[0]
        length = pivot * (target / np.exp(fit.predict(design_matrix([pivot]))[0])) ** (1 / slope)
        low, high = fit.get_prediction(design_matrix([length])).conf_int()[0]
        spread = np.exp((high - low) / 2 / slope)
        estimate = length, length / spread, length * spread
        rows.append([*(key[name] for name in _KEY), target, *estimate, reached, length > reached])
    columns = [*_KEY, "seconds", *_with_interval("length"), "measured_to", "extrapolated"]
    return pd.DataFrame(rows, columns=columns)
