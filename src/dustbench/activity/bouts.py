"""Segment a recording by its variance, and call each segment active or resting."""

from collections.abc import Sequence
from math import inf
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dustbench.activity.resting import drift_of, following_level
from dustbench.api.segment import segment
from dustbench.api.validation import number
from dustbench.kernels.compilation import Array
from dustbench.models.floor import default_floor
from dustbench.segmentation import Segmentation, fit_of

#: Activity has at least this many times the variance of rest, or it is all one state.
_LEAST_CONTRAST = 4.0
_BINS = 2000


class Period(NamedTuple):
    name: str
    start: int  # rows
    end: int


class Activity(NamedTuple):
    signal: Array  # summed, less the resting level
    resting_level: float  # the median
    threshold: float  # a variance; infinite where no activity stands out
    bouts: Array  # the start and end row of each active one
    segmentation: Segmentation
    drift: float  # of rest from its level, in resting sigmas; 0 if it is harmless


def find_activity(
    sensors: Array, threshold: float | None = None, window: int | None = None, **settings: Any
) -> Activity:
    """`sensors` has a column for each. `settings` go to `segment`.

    With a `window`, in samples, the resting level follows the recording.
    """
    total = sensors.sum(axis=1)
    finite = total[np.isfinite(total)]
    level = float(np.median(finite)) if len(finite) else 0.0
    if window is None or not len(finite):
        signal = total - level
    else:
        signal = total - following_level(total, window)
        if settings.get("floor") is None:  # a moving level would hide the sensors' rounding
            settings["floor"] = default_floor(finite - level, power=2)
    if settings.get("penalty") is None:
        settings["penalty"] = "paper"
    found = segment(signal, "variance", **settings)
    fit = fit_of(found)
    (starts, ends), variances = fit.bounds(), fit.levels
    if threshold is None:
        threshold = _split_variances(variances, ends - starts)
    else:
        threshold = number("threshold", threshold, 0)
    switches = np.flatnonzero(np.diff(variances > threshold, prepend=False, append=False))
    bouts = np.append(starts, ends[-1])[switches].reshape(-1, 2)
    return Activity(
        signal=signal,
        resting_level=level,
        threshold=threshold,
        bouts=bouts,
        segmentation=found,
        drift=drift_of(signal),
    )


def _split_variances(variances: Array, lengths: Array) -> float:
    """Otsu's threshold on the log variances, each weighted by its segment's length."""
    if len(variances) < 2:
        return inf
    order = np.argsort(variances)
    logs, weights = np.log(variances[order]), lengths[order].astype(float)
    below, sums = np.cumsum(weights)[:-1], np.cumsum(weights * logs)[:-1]
    above = weights.sum() - below
    contrasts = (weights @ logs - sums) / above - sums / below
    scores = below * above * contrasts**2 * (contrasts >= np.log(_LEAST_CONTRAST))
    best = int(scores.argmax())
    return float(np.exp(logs[best : best + 2].mean())) if scores[best] else inf


def summarise(bouts: Array, periods: Sequence[Period], rate: float) -> pd.DataFrame:
    """The paper's table. A bout across two periods counts in both, each with its own part."""
    rows = []
    for name, start, end in periods:
        seconds = np.diff(np.clip(bouts, start, end)).ravel() / rate
        rows.append((name, (end - start) / rate, np.count_nonzero(seconds), seconds.sum()))
    columns = ["period", "seconds", "active_bouts", "total_active_seconds"]
    table = pd.DataFrame(rows, columns=columns).groupby("period", sort=False, as_index=False).sum()
    table.insert(3, "mean_bout_seconds", table["total_active_seconds"] / table["active_bouts"])
    return table


def outline(activity: Activity, periods: Sequence[Period], rate: float) -> pd.DataFrame:
    """Spans of time in seconds: bins of the signal with their extremes, bouts, and periods."""
    signal = activity.signal
    edges = np.unique(np.arange(_BINS + 1) * len(signal) // _BINS)
    bins = {"kind": "signal", "start": edges[:-1], "end": edges[1:]}
    bins |= {
        "low": np.fmin.reduceat(signal, edges[:-1]),
        "high": np.fmax.reduceat(signal, edges[:-1]),
    }
    bouts = pd.DataFrame(activity.bouts, columns=["start", "end"]).assign(kind="active")
    parts = [pd.DataFrame(bins), bouts, pd.DataFrame(periods).assign(kind="period")]
    table = pd.concat(parts, ignore_index=True)
    return table.assign(start=table["start"] / rate, end=table["end"] / rate)
