"""Read a column of times. Results show the user's own text; this is for order and distance."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dustbench.adjust.times import DAY_OF_A_BARE_CLOCK
from dustbench.files.arrow import converted, is_text, trimmed_cells
from dustbench.files.cells import MISSING
from dustbench.files.clocks import dates_and_clocks, offsets_in, since_midnight
from dustbench.files.dates import ORDERS, attempts, tidied
from dustbench.kernels.compilation import Array
from dustbench.models.model import BadEntry

_YEARS = (1700, 2200)


class Unreadable(BadEntry):
    """A cell in a form that we don't know. The column can still serve as labels."""


def readings(column: Any, date_order: str | None) -> list[Array]:
    """Each way to read the whole column as times: one, or day first and month first."""
    if not is_text(column.type):
        is_clock = pa.types.is_time(column.type)
        return readings(pc.cast(column, pa.string()), None) if is_clock else [column.to_numpy()]
    for zone in (None, "UTC"):
        with suppress(pa.ArrowInvalid):
            return [_iso(column, zone)]
    cells = trimmed_cells(column)
    absent = pa.array([form(word) for word in MISSING for form in (str, str.upper)] + ["NaT"])
    is_present = np.asarray(pc.invert(pc.or_(pc.is_in(cells, absent), cells.is_null())))
    dates, clocks = dates_and_clocks(cells.filter(is_present))
    texts = tidied(dates.dictionary.to_pandas())
    are_bare = not texts.str.len().any()
    hours = since_midnight(clocks.dictionary, are_bare)[clocks.indices]
    days = [np.full(len(texts), DAY_OF_A_BARE_CLOCK)] if are_bare else _days(texts, date_order)

    found: list[Array] = []
    for day in days:
        times = np.full(len(cells), np.datetime64("NaT", "us"))
        times[is_present] = day[dates.indices] + hours
        if not any(np.array_equal(times, other, equal_nan=True) for other in found):
            found.append(times)
    misfits = [np.isnat(times) & is_present for times in found] or [is_present]
    if whole := [times for times, bad in zip(found, misfits, strict=False) if not bad.any()]:
        return [times for times in whole if not np.any(times[1:] < times[:-1])] or whole
    is_impossible = is_present.copy()
    is_impossible[is_present] = _impossible(texts, days)[dates.indices]
    if is_impossible.any():
        raise BadEntry("time", *_named(cells, is_impossible, "is no day of the calendar"))
    raise Unreadable("time", *_named(cells, min(misfits, key=np.sum), "can't be read as a time"))


def zone_of(column: Any) -> Any:
    """Of a column of times, as `Times` holds it."""
    return offsets_in(column) if is_text(column.type) else getattr(column.type, "tz", None)


def _iso(column: Any, zone: str | None) -> Array:
    with suppress(pa.ArrowInvalid):
        return converted(column, pa.timestamp("us", zone))
    times = converted(column, pa.timestamp("ns", zone))
    # Some versions of Arrow wrap a date that nanoseconds can't hold.
    if not all("1678" < end < "2262" for end in pc.min_max(column).as_py().values()):
        raise pa.ArrowInvalid
    return times


def _days(texts: pd.Series, date_order: str | None) -> list[Array]:
    """For each order of day and month, the reading that leaves the fewest unread."""
    tried = (list(attempts(texts, order)) for order in ([date_order] if date_order else ORDERS))
    return [min(days, key=lambda day: np.isnat(day).sum()) for days in tried if days]


def _impossible(texts: pd.Series, days: list[Array]) -> Array:
    """Dates that are written as the others are, and that no order of day and month can save."""
    is_read = np.any([~np.isnat(day) for day in days] or [np.zeros(len(texts), bool)], axis=0)
    shapes = texts.str.replace(r"\d+", "0", regex=True).str.replace("[a-zA-Z]+", "a", regex=True)
    is_like = np.array(shapes.isin(shapes[is_read]) & shapes.str.contains("0.+0"))
    for place in np.flatnonzero(is_like & ~is_read)[:20]:
        # By itself it may have a format, which only differs from that of the others.
        if not _days(texts.iloc[[place]], None):
            return np.arange(len(texts)) == place
    return np.zeros(len(texts), bool)


def _named(cells: Any, is_bad: Array, complaint: str) -> tuple[tuple[int], str]:
    row = int(is_bad.argmax())
    return (row,), f"is {cells[row].as_py()!r:.60}, which {complaint}."


def dates_in_digits(numbers: Array) -> Array:
    """Numbers such as 20240131 or 202401 as dates, if all are. Others stay as they are."""
    for scale, days_too in ((100, False), (10_000, True)):
        if np.all((numbers >= _YEARS[0] * scale) & (numbers < _YEARS[1] * scale)):
            digits = numbers.astype(np.int64)
            digits = digits if days_too else 100 * digits + 1
            parts = {"year": digits // 10_000, "month": digits // 100 % 100, "day": digits % 100}
            dates = pd.to_datetime(pd.DataFrame(parts), errors="coerce").to_numpy()
            if not np.isnat(dates).any() and not np.any(numbers % 1):
                return dates
    return numbers
