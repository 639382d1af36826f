"""Check what callers pass in. Each error names the cause, and the position if there is one."""

from numbers import Integral, Real
from typing import Any

import numpy as np

from dustbench.api.arrays import as_numbers, in_seconds
from dustbench.kernels.arrays import read_only
from dustbench.kernels.compilation import Array, kernel
from dustbench.kernels.scans import extremes, has_fractions
from dustbench.models.model import MAX_MAGNITUDE, BadEntry, MissingEntry, Support
from dustbench.names import shown
from dustbench.solvers.problem import MAX_COLUMNS, MAX_LENGTH

# From this size on a copy costs more than compiling a kernel for the array as it is.
_TOO_LARGE_TO_COPY = 1 << 22
_IN_CACHE = 1 << 17  # values, so that the second look at them is quick
_SHORT = 1000  # below it, starting numpy's reductions takes longer than a plain loop
#: The remedy for missing values, where the caller can pass that argument.
DROP_THEM = "skip them with missing='drop'"


def as_series(data: Any, name: str = "y", times: bool = False) -> Array:
    """A read-only array of shape (n,), or (n, d) with d > 1. It may be of `times`, in seconds."""
    array = as_numbers(in_seconds(data, name) if times else data, name)
    if array.ndim not in (1, 2):
        raise ValueError(f"{name} must have shape (n,) or (n, d), not {array.shape}.")
    if not array.size:
        raise ValueError(f"{name} is empty: there is nothing to segment.")
    if len(array) > MAX_LENGTH:
        raise ValueError(f"{name} has {len(array):,} points, and the limit is {MAX_LENGTH:,}.")
    if array.size > MAX_COLUMNS * len(array):
        raise ValueError(
            f"{name} has shape {array.shape}, and the limit is {MAX_COLUMNS:,} columns. "
            "Time must run down the rows."
        )
    if array.shape[1:] == (1,):
        array = array[:, 0]
    usable = array.ndim == 1 and array.dtype.char in "bhilqBHILQfd" and array.dtype.isnative
    if array.size < _TOO_LARGE_TO_COPY or not usable or not array.flags.aligned:
        array = np.array(array, np.float64, order="C", copy=None if array.flags.aligned else True)
    return read_only(array)


def finite_range(y: Array, name: str = "y", if_missing: str = DROP_THEM) -> tuple[float, float]:
    """The least and greatest value, having checked that all are finite and within the limit."""
    low, high = map(float, kernel(extremes, None, y)(y) if len(y) < _SHORT else _extremes(y))
    if not -MAX_MAGNITUDE <= low <= high <= MAX_MAGNITUDE:
        first = int(np.argmin(np.abs(y, dtype=float) <= MAX_MAGNITUDE))
        if np.isnan(y[first]):
            raise MissingEntry(name, (first,), f"is NaN. Fill the missing values, or {if_missing}.")
        if np.isinf(y[first]):
            complaint = f"is infinite ({y[first]}). Values must be finite."
        else:
            complaint = f"is {y[first]:g}, past the limit of {MAX_MAGNITUDE:g}. Rescale it."
        raise BadEntry(name, (first,), complaint)
    return low, high


def _extremes(y: Array) -> tuple[float, float]:
    blocks = (y[start : start + _IN_CACHE] for start in range(0, len(y), _IN_CACHE))
    both = np.array([(block.min(), block.max()) for block in blocks])
    return both.min(), both.max()


def check_support(y: Array, extent: tuple[float, float], support: Support, model: str) -> None:
    low, high, whole = support
    fractions = whole and y.dtype.kind == "f" and kernel(has_fractions, None, y)(y)
    if fractions or extent[0] < low or extent[1] > high:
        first = int(np.argmax((y < low) | (y > high) | (whole & (y % 1 != 0))))
        raise BadEntry(
            "y",
            (first,),
            f"is {y[first]:.15g}, outside the support of model {model!r}: "
            f"it takes {'whole numbers' if whole else 'values'} from {low:g} to {high:g}.",
        )


def number(name: str, value: Any, low: float, high: float = MAX_MAGNITUDE) -> float:
    is_real = type(value) is float or (isinstance(value, Real) and not isinstance(value, bool))
    if not (is_real and low <= value <= high):
        need = "non-negative" if low == 0 else "positive" if low > 0 else "real"
        raise ValueError(
            f"{name} must be a {need} number from {low:g} to {high:g}, not {shown(value)}."
        )
    return float(value)


def whole_number(name: str, value: Any, low: float, high: float) -> int:
    is_whole = type(value) is int or (
        isinstance(value, Integral | float) and not isinstance(value, bool) and value % 1 == 0
    )
    if not (is_whole and low <= value <= high):
        raise ValueError(
            f"{name} must be a whole number from {low} to {high:.12g}, not {shown(value)}."
        )
    return int(value)
