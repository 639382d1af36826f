"""Where each row lies in time, and so in a cycle. A *step* is the usual time between rows."""

from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from dustbench.adjust.durations import CALENDAR, as_duration, seconds_in
from dustbench.adjust.times import Times
from dustbench.kernels.compilation import Array

_JITTER = 0.25  # of a step
_NEARLY_ALL = 0.9
_FINEST = 4096  # slots, for a period that is no whole number of steps
_ROWS_A_SLOT = 4
SPARSEST = 8  # steps for each row. Nothing is held for every step of a sparser series.
_HARMLESS_DRIFT = 0.002  # of a turn, over the whole series
#: The calendar's cycles at the usual rates of sampling, for rows without dates.
_USUAL_STEPS = (7, 12, 24, 48, 52, 60, 96, 144, 168, 288, 365, 720, 1440, 2016, 8760, 10080, 86400)
_ABOUT = 0.01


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

    def calendar(self) -> tuple[float, ...]:
        """The periods that are likeliest beforehand, in steps."""
        if self.seconds is None:
            return _USUAL_STEPS
        return tuple(self._steps_in_duration(seconds) for seconds in CALENDAR)

    def period_of(self, steps: float) -> float | str:
        """As `period` takes it: a duration, if the times are dates or durations."""
        if self.seconds is None:
            return int(steps) if steps % 1 == 0 else steps
        seconds = steps * self.seconds
        if steps in (calendar := self.calendar()):
            seconds = CALENDAR[calendar.index(steps)]
        return as_duration(seconds, tolerance=_HARMLESS_DRIFT * seconds * steps / self.span)

    def steps_in(self, period: Any) -> float:
        """Of a number of rows, or of a duration."""
        if (seconds := seconds_in(period)) is not None:
            steps = self._steps_in_duration(seconds)
            named = f"{period}, or {steps:g} rows,"
        elif (
            isinstance(period, Real) and not isinstance(period, bool) and np.isfinite(float(period))
        ):
            steps = float(period) if period < 2 else self._steps_in_rows(float(period))
            named = f"{period:g} rows"
        else:
            raise ValueError(
                'period must be a number of rows, "auto", or a duration such as "1d", in ms, s, '
                f"min, h, d, w, mo or y; or a list of up to three. It is {repr(period)[:40]}."
            )
        if steps < 2:
            raise ValueError(
                f"A period of {named} is too short to show: it needs 2 rows at least. Leave it out."
            )
        if 2 * steps > self.span:
            raise ValueError(
                f"A period of {named} is longer than half the series, which spans "
                f"{self.span:,.0f}. One turn can't be told from changes. Give a longer series, or "
                "leave the period out."
            )
        return steps

    def _steps_in_duration(self, seconds: float) -> float:
        """A whole number, if the cycle then drifts by less than half a step in all."""
        if self.seconds is None:
            raise ValueError(
                "The period is a duration, and the rows have no dates or clock times. "
                "Give it as a number of rows, or give the series such an index or column."
            )
        steps = seconds / self.seconds
        return round(steps) if abs(steps - round(steps)) * self.span < steps / 2 else steps

    def _steps_in_rows(self, rows: float) -> float:
        """So many, unless the same steps are always missing: five working days span seven."""
        if self.ticks is None or rows % 1 or rows >= self.length:
            return rows
        spans = np.abs(self.ticks[int(rows) :] - self.ticks[: -int(rows)])
        span = float(np.quantile(spans, 0.25, method="lower"))
        if rows in _USUAL_STEPS and not np.isclose(span, _USUAL_STEPS, rtol=_ABOUT).any():
            return rows  # 365 is a year, and not 73 working weeks
        return span if span > rows and len(np.unique(self.ticks % span)) == rows else rows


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
    seconds = float(step) if are_seconds else None
    if 2 * (len(sizes) + 1) <= length and (each := _rows_of_each_time(gaps)):
        skipped = np.maximum(np.abs(np.diff(ticks)) - 1, 0)
        ticks = np.arange(length) + np.rint(each * np.append(0, np.cumsum(skipped)))
        seconds = seconds and seconds / each
    elif 2 * (np.ptp(ticks) + 1) <= length and gaps.min() < 0 < gaps.max():  # the times go round
        return Clock(length=length)
    return Clock(length=length, ticks=ticks - ticks.min(), seconds=seconds)


def _rows_of_each_time(gaps: Array) -> float | None:
    """If they are about as many for all. The rows are then a finer clock than their times."""
    counts = np.diff(np.flatnonzero(gaps), prepend=-1, append=len(gaps))
    whole = counts[1:-1] if len(counts) > 2 else counts
    is_even = np.mean(np.abs(whole / np.median(whole) - 1) <= _JITTER) >= _NEARLY_ALL
    return float(whole.mean()) if is_even and (gaps.min() >= 0 or gaps.max() <= 0) else None


def _are_whole(steps: Array) -> bool:
    return bool(np.mean(np.abs(steps - np.rint(steps)) < _JITTER) >= _NEARLY_ALL)


def _as_numbers(times: Array) -> tuple[Array, bool]:
    """Also whether they are seconds."""
    if times.dtype.kind not in "mM":
        return times.astype(float), False
    times = times.astype(f"{times.dtype.kind}8[us]", copy=False)
    return (times - times[np.isnat(times).argmin()]) / np.timedelta64(1, "s"), True


def slots_of(ticks: Array, period: float) -> tuple[Array, int]:
    """Cut the cycle into equal slots. Returns the slot of each tick, and how many there are."""
    if period > SPARSEST * len(ticks):  # most of the turn has no row, and gets no slot
        phases, slots = np.unique(np.rint(ticks % period), return_inverse=True)
        return slots, len(phases)
    if not period % 1 and (ticks.dtype.kind == "i" or not np.any(ticks % 1)):
        return ticks.astype(np.intp, copy=False) % int(period), int(period)
    count = max(min(round(period), len(ticks)), min(len(ticks) // _ROWS_A_SLOT, _FINEST), 2)
    return np.rint(ticks * (count / period)).astype(np.intp) % count, count
