"""Turn whatever holds a caller's values into an array of numbers."""

from datetime import UTC, date, datetime, timedelta
from typing import Any

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.models.model import BadEntry
from dustbench.names import shown

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def as_numbers(data: Any, name: str) -> Array:
    if type(data) is not np.ndarray:
        _refuse_columns_of_times(data, name)
    if isinstance(data, np.ma.MaskedArray):
        data = np.ma.filled(data.astype(float), np.nan)
    array = _as_array(data, name)
    if array.dtype.kind in "biuf":
        return array
    if array.dtype.kind != "O":
        raise ValueError(f"{name} must hold real numbers, not values of type {array.dtype}.")
    numbers = np.empty(array.shape)
    for position, value in np.ndenumerate(array):
        if _is_missing(value):
            numbers[position] = np.nan
        elif hasattr(value, "__float__") and not isinstance(value, str | complex):
            numbers[position] = value
        else:
            raise BadEntry(name, position, f"is {shown(value)}, which is not a number.")
    return numbers


def _as_array(data: Any, name: str) -> Array:
    try:
        return np.asarray(data)
    except ValueError:
        raise ValueError(f"{name} must have shape (n,) or (n, d): its rows differ.") from None


def _refuse_columns_of_times(data: Any, name: str) -> None:
    """To give its frame one type, polars would turn dates into counts of days."""
    if hasattr(type(data), "schema") and hasattr(data, "__array__"):
        for column in getattr(data, "column_names", None) or data.columns:
            first = np.asarray(data[column][:100])
            if first.dtype.kind in "mM" or any(hasattr(cell, "hour") for cell in first):
                raise ValueError(
                    f"Column {column!r} of {name} holds times, not numbers. Leave it out, "
                    "or for regression pass it as x."
                )


def _is_missing(value: Any) -> bool:
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def has_several_columns(data: Any) -> bool:
    return getattr(data, "shape", ())[1:2] > (1,)


def in_seconds(data: Any, name: str) -> Any:
    """Dates, periods and durations as seconds; anything else as it is. Dates count from 1970."""
    if has_several_columns(data) and hasattr(data, "iloc"):  # each has a type of its own
        return np.column_stack([in_seconds(column, name) for _, column in data.items()])
    times = as_times(data, name)
    return data if times is None else (times - np.zeros((), times.dtype)) / np.timedelta64(1, "s")


def as_times(data: Any, name: str) -> Array | None:
    """Dates, periods and durations in numpy's types, and in UTC if they have a zone."""
    if hasattr(periods := getattr(data, "array", None), "to_timestamp"):
        data = periods.to_timestamp()  # type: ignore[union-attr]
    dtype = getattr(data, "dtype", None)
    kind = getattr(dtype, "kind", None)  # pandas knows of time zones
    if kind not in ("M", "m"):
        array = _as_array(data, name)
        if array.dtype.kind == "O" and any(_seconds_of(v) is not None for v in array.flat):
            return np.rint(1e6 * _each_in_seconds(array, name)).astype("M8[us]")
        if (kind := array.dtype.kind) not in "Mm":
            return None
    elif hasattr(dtype, "pyarrow_dtype"):  # pandas would make an object of each
        data = getattr(data, "array", data).__arrow_array__().to_numpy()
    return np.asarray(data, f"{kind}8[us]")


def _each_in_seconds(values: Array, name: str) -> Array:
    seconds = np.full(values.shape, np.nan)
    for position, value in np.ndenumerate(values):
        if (found := _seconds_of(value)) is not None:
            seconds[position] = found
        elif not _is_missing(value) and value == value:
            raise BadEntry(name, position, f"is {shown(value)}, and others are times.")
    return seconds


def _seconds_of(value: Any) -> float | None:
    if _is_missing(value):
        return None
    value = getattr(value, "start_time", value)  # of a period
    if isinstance(value, np.datetime64 | np.timedelta64):
        return float(in_seconds(value, "x"))
    if isinstance(value, datetime):
        value = (value if value.tzinfo else value.replace(tzinfo=UTC)) - _EPOCH
    elif isinstance(value, date):
        value -= _EPOCH.date()
    return value.total_seconds() if isinstance(value, timedelta) else None
