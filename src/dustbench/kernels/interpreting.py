"""With NUMBA_DISABLE_JIT=1 kernels run in Python, where a debugger can enter a pruning rule."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import numba
import numpy as np

IS_INTERPRETED = bool(numba.config.DISABLE_JIT)


def interpreted(function: Callable[..., Any]) -> Any:
    """`function` under numba's arithmetic, where 1 / 0 is infinite and nothing warns."""

    @wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        keywords = {name: _as_in_numba(value) for name, value in kwargs.items()}
        with np.errstate(all="ignore"):
            return _as_in_numba(function(*map(_as_in_numba, args), **keywords))

    return call


def _as_in_numba(value: Any) -> Any:
    """Numbers as NumPy's, of 64 bits; and records whose fields are attributes."""
    if isinstance(value, bool | np.uint64):
        return value
    if isinstance(value, float | np.floating):
        return np.float64(value)
    if isinstance(value, int | np.integer):
        return np.int64(value)
    if isinstance(value, tuple):
        make = getattr(value, "_make", tuple)  # a NamedTuple keeps its class
        return make(map(_as_in_numba, value))
    if isinstance(value, np.ndarray) and value.dtype.names:
        return value.view(np.dtype((_Record, value.dtype)))
    return value


class _Record(np.void):  # type: ignore[misc]
    """In NumPy's own `record`, a method such as `mean` hides the field of that name."""

    def __getattribute__(self, name: str) -> Any:
        if name in super().__getattribute__("dtype").names:
            return self[name]
        return super().__getattribute__(name)

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value
