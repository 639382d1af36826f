"""What a simulation returned, checked."""

from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from dustbench.api.names import shown
from dustbench.api.request import observations, prepare
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS


class Drawn(NamedTuple):
    y: Array  # for a model with a covariate, the columns x and y
    breakpoints: Array


def checked_draw(make: Callable[[], Any], length: int, dimension: int, model: str) -> Drawn:
    """Where it makes one column and the study has several, each is a draw of its own."""
    drawn = _checked_pair(make(), length)
    if dimension > 1 and drawn.y.ndim == 1:
        columns = [drawn, *(_checked_pair(make(), length) for _ in range(dimension - 1))]
        ends = reduce(np.union1d, (column.breakpoints for column in columns))
        drawn = Drawn(y=np.column_stack([column.y for column in columns]), breakpoints=ends)
    columns_made = 1 if drawn.y.ndim == 1 else drawn.y.shape[1]
    if MODELS[model].takes_x:
        if columns_made != 2:
            raise ValueError(f"for the model {model!r}, y must have two columns: x and y.")
    elif columns_made != dimension:
        raise ValueError(
            f"y has {columns_made} columns, and the study asks for {dimension}. "
            f"Give the study `dimensions: [{columns_made}]`."
        )
    return drawn


def _checked_pair(made: Any, length: int) -> Drawn:
    if not (isinstance(made, tuple | list) and len(made) == 2):
        raise ValueError(f"it returns {shown(made)}, not a pair of y and its breakpoints.")
    y, ends = np.asarray(made[0]), np.asarray(made[1])
    if y.dtype.kind not in "biuf":
        raise ValueError(f"y holds values of type {y.dtype}, not real numbers.")
    if y.ndim not in (1, 2) or len(y) != length:
        raise ValueError(f"y has the shape {y.shape}, and must have {length} rows.")
    is_numbers = ends.ndim == 1 and ends.dtype.kind in "iuf" and np.all(np.isfinite(ends))
    is_rising = is_numbers and np.all(ends % 1 == 0) and np.all(np.diff(ends * 1.0, prepend=0) > 0)
    if not (is_rising and ends[-1:].tolist() == [length]):
        raise ValueError(
            f"its breakpoints are {made[1]!r:.200}. They must be whole numbers that rise from 0, "
            f"the last being n = {length}."
        )
    y = y[:, 0] if y.shape[1:] == (1,) else y
    return Drawn(y=np.ascontiguousarray(y, float), breakpoints=ends.astype(int))


def check_support(y: Array, model: str, options: dict[str, Any]) -> None:
    """Raise what `segment` would."""
    spec, data = MODELS[model], {"x": None} | as_arguments(model, y)
    seen = observations(spec, data["y"], data["x"])
    prepare(spec, seen, spec.min_size, options, if_missing="A simulation can't have gaps.")


def as_arguments(model: str, series: Array) -> dict[str, Any]:
    """A simulated series as arguments of `segment`."""
    return {"x": series[:, 0], "y": series[:, 1]} if MODELS[model].takes_x else {"y": series}
