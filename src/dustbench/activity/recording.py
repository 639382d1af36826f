"""The rate and the named periods of a recording that was read from a file."""

import re
from collections.abc import Iterable
from warnings import warn

import numpy as np
import pandas as pd

from dustbench.activity.bouts import Activity, Period
from dustbench.activity.resting import LEAST_WINDOW
from dustbench.adjust.durations import seconds_in
from dustbench.adjust.times import Times
from dustbench.api.validation import number
from dustbench.files.columns import only_labels_rows
from dustbench.files.series import Series

_PAPER_RATE = 10.0
_USUAL_WINDOW = 600  # samples. Even in strong activity their median is within about 1 resting σ.
#: Here a bare number is seconds, and "m" can't be months.
_SHORT_UNITS = {"": "s", "m": "min"}


def sampling_rate(series: Series, given: float | None) -> float:
    """In Hz. A numeric time column counts seconds, unless its name says ms."""
    if given is not None:
        return number("rate", given, 1e-9, 1e12)
    times = series.only_times() if series.times else None
    if times is None or len(times) < 2 or only_labels_rows(series.table, str(series.time_name)):
        warn(f"The file has no times, so the rate is taken as {_PAPER_RATE:g} Hz. Pass --rate.")
        return _PAPER_RATE
    steps = np.diff(times) / (np.timedelta64(1, "s") if times.dtype.kind in "mM" else 1)
    steps = steps[steps >= 0] / (1000 if re.search(r"[\W_]ms\b", str(series.time_name)) else 1)
    if not steps.any():
        raise ValueError(f"The times in column {series.time_name!r} give no rate. Pass --rate.")
    # The mean, as the clock may be coarser than the samples.
    regular = steps <= 5 * np.median(steps[steps > 0])
    if not regular.all():
        warn("The times have gaps. Durations count the recorded samples only.")
    return float(f"{1 / steps[regular].mean():.5g}")


def window_of(seconds: float | None, rate: float) -> int | None:
    """Of the resting level, in samples."""
    if seconds is None:
        return None
    samples = round(number("The level's window", seconds, 1e-9, 1e12) * rate)
    if samples < LEAST_WINDOW:
        raise ValueError(
            f"A window of {seconds:g} s for the level holds {samples} samples, and needs "
            f"{LEAST_WINDOW}. Give at least {LEAST_WINDOW / rate:g}."
        )
    return samples


def warn_of_drift(activity: Activity, rate: float, seconds: float | None, option: str) -> None:
    """`option` is what sets the window, up to its value."""
    if activity.drift:
        better = max(_USUAL_WINDOW / rate if seconds is None else seconds / 4, LEAST_WINDOW / rate)
        warn(
            f"At rest the signal drifts {activity.drift:.1f} σ from its resting level, which can "
            f"pass for activity. Try {option}{better:g}, which follows it by windows of so many "
            "seconds."
        )


def periods_of(series: Series, rate: float, spans: Iterable[tuple[str, str, str]]) -> list[Period]:
    """From the period column, and from each (name, start, end). Without either, the whole."""
    periods = []
    if series.groups is not None:
        codes, names = pd.factorize(series.groups.to_pandas(), use_na_sentinel=False)
        starts = np.flatnonzero(np.diff(codes, prepend=-1)).tolist()
        for start, end in zip(starts, [*starts[1:], len(codes)], strict=True):
            periods.append(Period(name=str(names[codes[start]]).strip(), start=start, end=end))
    for name, *ends in spans:
        start, end = (_row_at(text, series, rate) for text in ends)
        if start >= end:
            raise ValueError(
                f"Period {name!r}, from {ends[0]} to {ends[1]}, holds no part of the recording, "
                f"which lasts {len(series.y) / rate:g} s."
            )
        periods.append(Period(name=name, start=start, end=end))
    return periods or [Period(name="all", start=0, end=len(series.y))]


def _row_at(text: str, series: Series, rate: float) -> int:
    offset = re.sub(r"(?<=[\d.]) ?(m?)$", lambda unit: _SHORT_UNITS[unit[1]], text.strip())
    if (seconds := seconds_in(offset)) is not None:
        return round(min(seconds * rate, len(series.y)))
    times = series.only_times()
    if times is None or times.dtype.kind != "M" or not re.match(r"\d{4}-\d\d-\d\d", text):
        raise ValueError(
            f"{text!r} is no end of a period. Give the time from the start, such as 90s, 30min or "
            "12h; or, if the file has dates, one such as 2024-05-01T19:00."
        )
    moment = pd.to_datetime(text)
    if moment.tz is None:  # it is on the file's own clock
        times = Times(instants=times, zone=series.zone).local()
    is_reached = times >= moment.to_datetime64()
    return int(is_reached.argmax()) if is_reached.any() else len(times)
