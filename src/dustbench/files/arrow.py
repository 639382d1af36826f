"""Arrow columns, which come in chunks."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pyarrow as pa

from dustbench.kernels.compilation import Array


def is_text(type_: Any) -> bool:
    return pa.types.is_string(type_) or pa.types.is_large_string(type_)


def converted(column: Any, type_: Any) -> Array:
    """On all cores. Missing values become NaN or NaT; one that doesn't fit raises ArrowInvalid."""
    column[:1].cast(type_, safe=False)  # fails quickly
    ends = np.cumsum([len(chunk) for chunk in column.chunks])
    out = np.empty(len(column), "f8" if type_ == pa.float64() else f"M8[{type_.unit}]")

    def convert(chunk: Any, end: int) -> None:
        out[end - len(chunk) : end] = chunk.cast(type_, safe=False).to_numpy(zero_copy_only=False)

    with ThreadPoolExecutor(pa.cpu_count()) as pool:
        list(pool.map(convert, column.chunks, ends))
    return out


def cells_at(column: Any, rows: Array) -> list[Any]:
    if len(rows) < 1000:  # `take` would first join all chunks
        return [column[row].as_py() for row in rows]
    return column.take(rows).to_pylist()


def holds(column: Any, text: str) -> bool:
    """A quick search of the raw bytes. It may also find the text across two cells."""
    buffers = (chunk.buffers()[2] for chunk in column.chunks)
    return any(text.encode() in buffer.to_pybytes() for buffer in buffers if buffer)
