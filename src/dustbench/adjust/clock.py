"""Where each row lies in time, and so in a cycle. A *step* is the usual time between rows."""

import re
from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np

from dustbench.adjust.times import Times
from dustbench.kernels.compilation import Array

_DAY = 86400.0
_YEAR = 365.2425 * _DAY
_SECONDS = {
    "ms|millisecond": 1e-3,
    "s|sec|second": 1.0,
    "min|minute": 60.0,
    "h|hr|hour": 3600.0,
    "d|day": _DAY,
    "w|wk|week": 7 * _DAY,
    "mo|month": _YEAR / 12,
    "y|yr|year": _YEAR,
}
_JITTER = 0.25  # of a step
_NEARLY_ALL = 0.9
_FINEST = 4096  # slots, for a period that is no whole number of steps
_ROWS_A_SLOT = 4


class Clock(NamedTuple):
    length: int  # in rows
    #: Of each row, in steps from the earliest. It is None where no row is missing.
    ticks: Array | None = None
    #: Of a step, if the times are dates or durations.
    seconds: float | None = None

    @property
    def span(self) -> float:
        return self.length if self.ticks is None else float(self.ticks.max()) + 1

    def at(self, rows: Array) -> Array:
        return rows if self.ticks is None else self.ticks[rows]


def clock_of(times: Times | None, length: int) -> Clock:
    if times is None:
        return Clock(length=length)
    numbers, are_seconds = _as_numbers(times.local())  # a daily cycle keeps to that
    gaps = np.diff(numbers)
    if len(gaps) and gaps.min() == gaps.max() != 0:
        return Clock(length=length, seconds=abs(float(gaps[0])) if are_seconds else None)
    if (is_known := np.isfinite(numbers)).any() and not is_known.all():
        numbers = np.interp(np.arange(length), np.flatnonzero(is_known), numbers[is_known])
        gaps = np.diff(numbers)
    sizes = np.abs(gaps[np.abs(gaps) > 0])
    if not len(sizes):
        return Clock(length=length)
    usual = np.quantile(sizes, 0.5, method="lower")
    for shorter in np.quantile(sizes, [0.05, 0.25], method="lower"):  # most rows may be missing
        if _are_whole(sizes / shorter) and not _are_whole(sizes / usual):
            usual = shorter
    step = sizes[np.abs(sizes / usual - 1) < _JITTER].mean()  # months differ in length
    if _are_whole(gaps / step):
        ticks = np.append(0, np.cumsum(np.rint(gaps / step)))
        step = np.ptp(numbers) / np.ptp(ticks)
    else:
        ticks = numbers / step
    if 2 * (np.ptp(ticks) + 1) <= length:  # the times are coarser than the rows, or go round
        is_rising = are_seconds and gaps.min() >= 0
        return Clock(length=length, seconds=gaps.mean() if is_rising else None)
    return Clock(length=length, ticks=ticks - ticks.min(), seconds=step if are_seconds else None)


def _are_whole(steps: Array) -> bool:
    return bool(np.mean(np.abs(steps - np.rint(steps)) < _JITTER) >= _NEARLY_ALL)


def _as_numbers(times: Array) -> tuple[Array, bool]:
    """Also whether they are seconds."""
    if times.dtype.kind not in "mM":
        return times.astype(float), False
    times = times.astype(f"{times.dtype.kind}8[us]", copy=False)
    return (times - times[np.isnat(times).argmin()]) / np.timedelta64(1, "s"), True


def seconds_in(duration: Any) -> float | None:
    """Of text such as "1d", or of a timedelta. Months and years have their mean lengths."""
    if isinstance(duration, np.timedelta64):
        return float(duration.astype("m8[us]") / np.timedelta64(1, "s"))
    if isinstance(duration, timedelta):
        return duration.total_seconds()
    if isinstance(duration, str):
        for words, seconds in _SECONDS.items():
            if match := re.fullmatch(rf"(\d+\.?\d*)? ?({words})s?", duration.strip().lower()):
                return float(match[1] or 1) * seconds
    return None


def steps_in_duration(seconds: float, clock: Clock) -> float:
    """A whole number, if the cycle then drifts by less than half a step in all."""
    assert clock.seconds is not None
    steps = seconds / clock.seconds
    return round(steps) if abs(steps - round(steps)) * clock.span < steps / 2 else steps


def steps_in_rows(rows: float, clock: Clock) -> float:
    """So many, unless the same steps are always missing: five working days span seven."""
    if clock.ticks is None or rows % 1 or rows >= clock.length:
        return rows
    spans = np.abs(clock.ticks[int(rows) :] - clock.ticks[: -int(rows)])
    span = float(np.quantile(spans, 0.25, method="lower"))
    return span if span > rows and len(np.unique(clock.ticks % span)) == rows else rows


def slots_of(ticks: Array, period: float) -> tuple[Array, int]:
    """Cut the cycle into equal slots. Returns the slot of each tick, and how many there are."""
    if not period % 1 and (ticks.dtype.kind == "i" or not np.any(ticks % 1)):
        return ticks.astype(np.intp) % int(period), int(period)
    count = max(min(round(period), len(ticks)), min(len(ticks) // _ROWS_A_SLOT, _FINEST), 2)
    return np.rint(ticks * (count / period)).astype(np.intp) % count, count
