"""The time of day in a cell, on the 12-hour or the 24-hour clock, with its zone."""

from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dustbench.files.arrow import cells_at, cut, trimmed_cells
from dustbench.files.layout import SAMPLE_ROWS
from dustbench.kernels.compilation import Array

_DAY, _LONGEST_ELAPSED = 86_400, 1e10  # seconds

# These are for Arrow's RE2, where \pZ is any kind of space.
_HALF = r"\pZ*[ap]\.?\pZ?m\b\.?"
_START = rf"(?i)(^\d*|\D)\d\d?:\d\d|(^|\pZ)\d\d?(\.\d+)*{_HALF}"
_BEFORE_A_DATE = rf"(?i)(^|\pZ)(\d\d?:[\d:.]+(?:{_HALF})?(?: [a-z]{{3}})?),? (\d.*|[a-z]{{3,}} .*)$"
_MARKS = {
    r"^(\D?\d\d?)\.(\d\d)\.(\d\d)": r"\1:\2:\3",
    r"^(\D?\d\d?)\.(\d\d)": r"\1:\2",
    r"(:\d\d:\d\d):": r"\1.",
}
_OFFSET = r"(?P<sign>[-+])(?P<zone_hours>\d\d?):?(?P<zone_minutes>\d\d)?"
_LONGEST_OFFSET = len("+05:30")
_AFTER_A_CLOCK = rf"(?i)(?::\d\d|\d{_HALF})[^-+]*{_OFFSET}$"
_PARTS = (
    r"(?i)^\D?(?P<hours>\d+)(?::(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d|60))?"
    r"(?:[.,](?P<fraction>\d{1,9}))?)?\pZ*(?:(?P<half>[ap])\.?\pZ?m\b\.?)?\pZ*(?P<zone>[a-z]{0,5})"
    rf"(?:{_OFFSET})?$|^$"
)


def dates_and_clocks(cells: Any) -> tuple[Any, Any]:
    """Each cell's date and its time of day, dictionary-encoded. Either may be empty."""
    if pc.any(pc.match_substring_regex(cells[:50], _BEFORE_A_DATE)).as_py():
        cells = pc.replace_substring_regex(cells, _BEFORE_A_DATE, r"\1\3 \2")
    return cut(cells, _START)


def since_midnight(clocks: Any, are_bare: bool) -> Array:
    """In UTC where an offset is given, and NaT where the text is no time. Empty is midnight.

    Clocks that `are_bare` of dates may be elapsed times, and pass a day.
    """
    for unusual, usual in _MARKS.items():
        clocks = pc.replace_substring_regex(clocks, unusual, usual)
    parts = pc.extract_regex(clocks, _PARTS)
    text, number, has = partial(_text, parts), partial(_number, parts), partial(_has, parts)

    hours, minutes = number("hours"), number("minutes")
    is_morning, is_afternoon = has("half", "a"), has("half", "p")
    hours = np.where(is_morning & (hours == 12), 0, hours) + 12 * (is_afternoon & (hours < 12))
    seconds = 3600 * hours + 60 * minutes + number("seconds")
    is_stopwatch = has("fraction") & ~has("seconds")  # minutes and seconds, as in 59:58.5
    seconds = np.where(is_stopwatch, seconds / 60, seconds) + number("fraction", "0.")

    may_be_elapsed = are_bare & (is_stopwatch | has("seconds"))
    latest = np.where(may_be_elapsed, _LONGEST_ELAPSED, np.where(is_stopwatch, 0, _DAY))
    is_time = np.asarray(parts.is_valid()) & (seconds <= latest) & ~(is_morning & (hours > 12))
    # One zone's name leaves all distances right. With two, nothing says how far apart they are.
    zones = np.asarray(pc.if_else(has("sign"), "", text("zone")))
    is_time &= (zones == "") | (zones == next(filter(None, zones), ""))
    seconds -= _offset_seconds(parts)
    return np.where(is_time, np.rint(seconds * 1e6), np.nan).astype("m8[us]")


def offsets_in(column: Any) -> Array | None:
    """Each cell's offset from UTC, if one of the first gives one."""
    sample = trimmed_cells(column[:SAMPLE_ROWS])
    if not pc.any(pc.match_substring_regex(sample, _AFTER_A_CLOCK)).as_py():
        return None
    cells = trimmed_cells(column).fill_null("")
    # The expression is slow, so one cell stands for all that end as it does.
    endings = pc.utf8_slice_codeunits(cells, -_LONGEST_OFFSET).combine_chunks().dictionary_encode()
    codes, examples = endings.indices.to_numpy(), np.empty(len(endings.dictionary), int)
    examples[codes] = np.arange(len(codes))
    parts = pc.extract_regex(pa.array(cells_at(cells, examples)), _AFTER_A_CLOCK)
    return _offset_seconds(parts).astype("m8[s]")[codes]


def _offset_seconds(parts: Any) -> Array:
    seconds = 3600 * _number(parts, "zone_hours") + 60 * _number(parts, "zone_minutes")
    return np.where(_has(parts, "sign", "-"), -seconds, seconds)


def _text(parts: Any, name: str) -> Any:
    return pc.fill_null(pc.struct_field(parts, name), "")


def _number(parts: Any, name: str, prefix: str = "0") -> Array:
    return pc.cast(pc.utf8_replace_slice(_text(parts, name), 0, 0, prefix), pa.float64()).to_numpy()


def _has(parts: Any, name: str, pattern: str = ".") -> Array:
    return np.asarray(pc.match_substring_regex(_text(parts, name), pattern, ignore_case=True))
