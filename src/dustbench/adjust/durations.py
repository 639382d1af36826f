"""Durations, such as "1d". Months and years have their mean lengths."""

import re
from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np

_MOST_DIGITS, _MOST_UNITS = 10, 1000
_DAY = 86400.0
_YEAR = 365.2425 * _DAY


class _Unit(NamedTuple):
    names: tuple[str, ...]
    seconds: float


_UNITS = (
    _Unit(("y", "yr", "year"), _YEAR),
    _Unit(("mo", "month"), _YEAR / 12),
    _Unit(("w", "wk", "week"), 7 * _DAY),
    _Unit(("d", "day"), _DAY),
    _Unit(("h", "hr", "hour"), 3600.0),
    _Unit(("min", "minute"), 60.0),
    _Unit(("s", "sec", "second"), 1.0),
    _Unit(("ms", "millisecond"), 1e-3),
)
#: In seconds: the lengths that people's cycles tend to have.
CALENDAR = tuple(unit.seconds for unit in _UNITS)


def seconds_in(duration: Any) -> float | None:
    """Of text or of a timedelta. Anything else has none."""
    if isinstance(duration, np.timedelta64):
        return float(duration.astype("m8[us]") / np.timedelta64(1, "s"))
    if isinstance(duration, timedelta):
        return duration.total_seconds()
    if isinstance(duration, str):
        for names, seconds in _UNITS:
            pattern = rf"(\d+\.?\d*)? ?({'|'.join(names)})s?"
            if match := re.fullmatch(pattern, duration.strip().lower()):
                return float(match[1] or 1) * seconds
    return None


def as_duration(seconds: float, tolerance: float) -> str:
    """In the largest unit and the fewest digits that come within so many seconds."""
    for digits in range(_MOST_DIGITS):
        for names, unit in _UNITS:
            count = round(seconds / unit, digits)
            if 1 <= count < _MOST_UNITS and abs(count * unit - seconds) <= tolerance:
                return f"{count:.{digits}f}{names[0]}"
    return f"{np.format_float_positional(seconds)}s"
