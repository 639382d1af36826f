"""Read a column of times. Results show the user's own text; this is for order and distance."""

from contextlib import suppress
from typing import Any
from warnings import catch_warnings

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pandas.tseries.api import guess_datetime_format

from dustbench.files.arrow import converted, is_text
from dustbench.kernels.compilation import Array

_CLOCKS = ["%H:%M:%S", "%H:%M", "%H:%M:%S.%f", "%I:%M:%S %p", "%I:%M %p"]
_UNGUESSED = {
    "dmy": ["%d/%m/%y", "%d.%m.%y", "%d-%m-%y", "%d-%b-%y", "%b-%y"],
    "mdy": ["%m/%d/%y", "%m-%d-%y"],
}


def readings(column: Any, date_order: str | None) -> list[Array]:
    """Each way to read the whole column as times: none, one, or day first and month first."""
    if not is_text(column.type):
        is_clock = pa.types.is_time(column.type)
        return readings(pc.cast(column, pa.string()), None) if is_clock else [column.to_numpy()]
    for zone in (None, "UTC"):
        with suppress(pa.ArrowInvalid):
            return [converted(column, pa.timestamp("ns", zone))]
    cells = pc.utf8_trim_whitespace(column)
    cells = pc.if_else(pc.equal(cells, ""), None, cells)
    present, found = cells.drop_null(), list[Array]()
    for order in [date_order] if date_order else list(_UNGUESSED):
        for format_ in _formats(present[0].as_py(), order) if len(present) else ():
            with suppress(ValueError):
                _parse(present[:: len(present) // 200 + 1], format_)  # fails quickly
                times = _parse(cells, format_)
                if not any(np.array_equal(times, other, equal_nan=True) for other in found):
                    found.append(times)
                break
    in_order = [times for times in found if first_out_of_order(times) is None]
    return in_order or found


def _formats(example: str, order: str) -> list[str]:
    if example[:4].isdigit() and example[4:5] in "-Qq":
        return ["ISO8601", "mixed"]
    with catch_warnings(action="ignore"):
        guess = guess_datetime_format(
            example, dayfirst=order == "dmy" and not example[:4].isdigit()
        )
    with_clocks = [f"{date} {clock}" for date in _UNGUESSED[order] for clock in _CLOCKS]
    return [*filter(None, [guess]), *_CLOCKS, *_UNGUESSED[order], *with_clocks]


def _parse(cells: Any, format_: str) -> Array:
    if "%" in format_ and "%f" not in format_:  # Arrow is far quicker, but lacks fractions
        return pc.strptime(cells, format_, "s").to_numpy()
    return (
        pd.to_datetime(cells.to_pandas(), format=format_, utc=True).dt.tz_localize(None).to_numpy()
    )


def first_out_of_order(times: Array) -> int | None:
    backward = times[1:] < times[:-1]
    return int(backward.argmax()) + 1 if backward.any() else None
