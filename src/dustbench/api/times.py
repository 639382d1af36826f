"""The times of a caller's rows: a pandas index of them, or else an x of them."""

from datetime import datetime, timedelta
from typing import Any

import numpy as np

from dustbench.adjust.times import Times, are_far_from_order
from dustbench.api.arrays import as_times, has_several_columns

_OBJECTS_OF_TIME = ("date", "datetime")  # as pandas infers them
_REMEDIES = {
    "y's index": "Sort them, as by y.sort_index(). To take them as they lie, pass y.to_numpy().",
    "x": "Sort them by x. To take them as they lie, pass x as numbers.",
}


def times_of(y: Any, x: Any = None) -> Times | None:
    """It refuses rows whose order is far from theirs, as a change of level would be lost."""
    if hasattr(y, "iloc") and _holds_times(y.index):
        name, values = "y's index", y.index
    elif x is not None and not isinstance(x, range) and not has_several_columns(x):
        name, values = "x", x
    else:
        return None
    if (instants := as_times(values, name)) is None:
        return None
    if are_far_from_order(instants.ravel()):
        raise ValueError(
            f"The rows are far from the order of the times in {name}. {_REMEDIES[name]}"
        )
    return Times(instants=instants.ravel(), zone=_zone_of(values))


def _holds_times(index: Any) -> bool:
    if index.dtype == object:
        return index.inferred_type in _OBJECTS_OF_TIME
    return index.dtype.kind in "mM" or hasattr(index, "to_timestamp")


def _zone_of(values: Any) -> Any:
    """pandas, Arrow and polars each keep it in the type. Python's dates each have their own."""
    type_ = getattr(values, "dtype", getattr(values, "type", np.dtype(object)))
    type_ = getattr(type_, "pyarrow_dtype", type_)
    if getattr(type_, "kind", None) != "O" or hasattr(type_, "freq"):
        return getattr(type_, "tz", getattr(type_, "time_zone", None))
    offsets = np.array(list(map(_offset_of, np.ravel(values))), "m8[s]")
    return offsets if offsets.any() else None


def _offset_of(value: Any) -> timedelta:
    has_a_zone = isinstance(value, datetime) and value.tzinfo
    return value.utcoffset() if has_a_zone else timedelta()
