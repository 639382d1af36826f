"""A pipe's times as the x of regression. None depends on the rows that arrive with it."""

import re
from collections.abc import Callable

import numpy as np

from dustbench.api.arrays import in_seconds
from dustbench.kernels.compilation import Array
from dustbench.models.model import BadEntry

_DAY_AND_MONTH = re.compile(r"(?<![\d:./-])(\d\d?)([-/.])(\d\d?)\2\d\d")
_MONTHS = 12


def needs_date_order(time: str) -> bool:
    found = _DAY_AND_MONTH.search(time)
    return found is not None and max(int(found[1]), int(found[3])) <= _MONTHS


def leading_seconds(
    times: list[str], first: str, date_order: str | None, number: Callable[[str], float | None]
) -> Array:
    """Of the times up to one that can't be read as the stream's `first` was. Empty ones are NaN."""
    if not first or number(first) is not None:
        numbers = list(map(number, times))
        return np.array(numbers[: numbers.index(None)] if None in numbers else numbers, float)
    alone, together = _seconds([first], date_order), _seconds([first, *times], date_order)
    if alone is not None and together is not None and together[0] == alone[0]:
        return together[1:]
    if alone is None or len(times) == 1:
        return np.empty(0)
    half = len(times) // 2
    early = leading_seconds(times[:half], first, date_order, number)
    if len(early) < half:
        return early
    return np.concatenate([early, leading_seconds(times[half:], first, date_order, number)])


def _seconds(dates: list[str], date_order: str | None) -> Array | None:
    """None unless there is just one way to read them."""
    import pyarrow as pa  # slow to import

    from dustbench.files.times import readings

    try:
        ways = readings(pa.chunked_array([dates], pa.string()), date_order)
    except BadEntry:
        return None
    return in_seconds(ways[0], "x") if len(ways) == 1 else None
