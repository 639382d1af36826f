"""NumPy's npy files: an array of one or two axes, or of named fields."""

import io
from typing import Any

import numpy as np
import pyarrow as pa

from dustbench.files.arrow import kind_of_column, plain_text
from dustbench.files.table import Table
from dustbench.kernels.compilation import Array

_NUMBERS, _TIMES, _TEXTS = "biuf", "Mm", "US"  # as `dtype.kind` has them
_AS_FLOATS = "bf"  # whole numbers stay so, as a long label would lose digits
_WHOLE_DAYS = ("Y", "M", "W", "D")
#: Arrow's unit for each of NumPy's that is finer than a second.
_FINE_UNITS = {"ms": "ms", "us": "us", "ns": "ns", "ps": "ns", "fs": "ns", "as": "ns"}


def read_npy(data: bytes) -> Table:
    try:
        array = np.load(io.BytesIO(data), allow_pickle=False)
    except (ValueError, MemoryError) as error:
        raise ValueError(f"The npy file is damaged, or doesn't hold numbers: {error}") from None
    if array.dtype.names and array.ndim == 1:
        named = {name: array[name] for name in array.dtype.names}
    elif array.ndim in (1, 2) and array.size:
        named = {str(j + 1): values for j, values in enumerate(array.reshape(len(array), -1).T)}
    else:
        raise ValueError(f"The npy file has shape {array.shape}, not (n,) or (n, d).")
    for values in named.values():
        if values.dtype.kind not in _NUMBERS + _TIMES + _TEXTS or values.ndim > 1:
            raise ValueError(f"The npy file holds values of type {array.dtype}, not real numbers.")
    columns = [_column(values) for values in named.values()]
    return Table(
        names=list(named),
        kinds=[kind_of_column(column) for column in columns],
        load=lambda places: [columns[j] for j in places],
    )


def _column(values: Array) -> Any:
    if values.dtype.kind in _AS_FLOATS:
        return pa.chunked_array([values.astype(float)])
    if values.dtype.kind in _TIMES:
        return pa.chunked_array([_in_a_unit_of_arrow(values)])
    in_native_order = values.astype(values.dtype.newbyteorder("="))
    return plain_text(pa.chunked_array([in_native_order]))


def _in_a_unit_of_arrow(times: Array) -> Array:
    """A duration of years or months takes their mean length."""
    kind = times.dtype.kind
    unit, _ = np.datetime_data(times.dtype)
    if kind == "M" and unit in _WHOLE_DAYS:
        return times.astype("M8[D]")  # labels are then dates, without a time of day
    return times.astype(f"{kind}8[{_FINE_UNITS.get(unit, 's')}]")
