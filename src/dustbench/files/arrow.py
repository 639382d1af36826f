"""Arrow columns, which come in chunks."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dustbench.files.cells import kind_of_cells, narrowed
from dustbench.files.table import NUMBER, TEXT, TIME
from dustbench.kernels.compilation import Array

_SAMPLE_CELLS = 100
_FEW_ROWS = 1000
_BYTES = (pa.binary(), pa.large_binary(), pa.binary_view())
_FULL_WIDTH_LEADS = (b"\xef", b"\xe3")  # in UTF-8, the first byte of such a sign, and of the space


def is_text(type_: Any) -> bool:
    return pa.types.is_string(type_) or pa.types.is_large_string(type_)


def plain_text(column: Any) -> Any:
    """Views and bytes as text that `is_text` knows. Any other column stays as it is."""
    if pa.types.is_string_view(column.type):
        return column.cast(pa.large_string())
    if column.type not in _BYTES:
        return column
    try:
        return column.cast(pa.large_binary()).cast(pa.large_string())
    except pa.ArrowInvalid:  # not UTF-8
        cells = column.to_pylist()
        texts = [None if cell is None else cell.decode(errors="replace") for cell in cells]
        return pa.chunked_array([texts], pa.large_string())


def kind_of_column(column: Any) -> str:
    is_a, type_ = pa.types, column.type
    if is_a.is_temporal(type_):
        return TIME
    tests = is_a.is_integer, is_a.is_floating, is_a.is_decimal, is_a.is_boolean
    if any(test(type_) for test in tests):
        return NUMBER
    if is_text(type_):
        return kind_of_cells(column[:_SAMPLE_CELLS].drop_null().to_pylist())
    return TEXT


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
    try:
        if len(rows) < _FEW_ROWS:  # `take` would first join all chunks
            return [column[row].as_py() for row in rows]
        return column.take(rows).to_pylist()
    except OverflowError:  # Python's dates run only from the year 1 to 9999
        return list(column.take(rows).to_numpy())


def holds(column: Any, text: str) -> bool:
    """A quick search of the raw bytes. It may also find the text across two cells."""
    return any(text.encode() in raw for raw in _raw_chunks(column))


def trimmed_cells(column: Any) -> Any:
    return pc.utf8_trim_whitespace(_narrowed_cells(column))


def _narrowed_cells(column: Any) -> Any:
    """`narrowed` for each cell. That is slow, so a search of the raw bytes comes first."""
    if not any(lead in raw for raw in _raw_chunks(column) for lead in _FULL_WIDTH_LEADS):
        return column
    chunks = [
        pa.array([cell and narrowed(cell) for cell in chunk.to_pylist()], column.type)
        for chunk in column.chunks
    ]
    return pa.chunked_array(chunks)


def _raw_chunks(column: Any) -> Iterator[bytes]:
    buffers = (chunk.buffers()[2] for chunk in column.chunks)
    return (buffer.to_pybytes() for buffer in buffers if buffer)


def cut(column: Any, pattern: str) -> tuple[Any, Any]:
    """Each cell's text before the pattern, and from there on; both are dictionary-encoded.

    Regular expressions that capture would take five times as long.
    """
    cells = column.cast(pa.large_string()).combine_chunks()
    _, offsets, data = cells.buffers()
    bounds = np.frombuffer(offsets, np.int64)[cells.offset :][: len(cells) + 1]
    found = pc.find_substring_regex(cells, pattern).to_numpy()
    halved = np.repeat(bounds, 2)[:-1]
    halved[1::2] = np.where(found < 0, bounds[1:], bounds[:-1] + found)
    halves = pa.LargeStringArray.from_buffers(2 * len(cells), pa.py_buffer(halved), data)
    return halves[::2].dictionary_encode(), halves[1::2].dictionary_encode()
