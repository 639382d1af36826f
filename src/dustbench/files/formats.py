"""Open a file by what it holds, whatever its name, and within the limits of size."""

import gzip
import io
import sys
import zipfile
import zlib
from contextlib import suppress
from datetime import datetime, time
from mmap import ACCESS_READ, mmap
from pathlib import Path
from typing import IO, Any
from warnings import catch_warnings

import numpy as np
import pyarrow as pa

from dustbench.api.names import lookup
from dustbench.files.arrow import is_text
from dustbench.files.cells import kind_of_cells
from dustbench.files.layout import SAMPLE_ROWS, find_layout, is_summary
from dustbench.files.table import NUMBER, TEXT, TIME, Contents, Hints, Table
from dustbench.files.text import read_text

MAX_BYTES = 1 << 30  # after decompression
MAX_WORKBOOK_BYTES = 1 << 28  # of XML, which is slow to read
_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an old or protected Excel file",
    b"BZh9": "compressed with bzip2",
    b"\xfd7zXZ": "compressed with xz",
    b"\x28\xb5\x2f\xfd": "compressed with zstd",
    b"%PDF": "a PDF",
}


def open_table(file: str, hints: Hints) -> Table:
    """`file` is a path, or - for standard input."""
    data = _contents(file)
    if data[:2] == b"\x1f\x8b":
        data = _unzipped(data[:])
    for magic, kind in _UNREAD.items():
        if data[:8].startswith(magic):
            raise ValueError(f"The file is {kind}. Save it as CSV, gzipped CSV or xlsx.")
    if data[:4] == b"PK\x03\x04":
        return _workbook(data[:], hints)
    if data[:4] == b"PAR1":
        return _parquet(data[:])
    return _npy(data[:]) if data[:6] == b"\x93NUMPY" else read_text(data, hints)


def _check_size(size: int, limit: int, what: str = "The file") -> None:
    if size > limit:
        raise ValueError(
            f"{what} is larger than the limit of {limit / 2**20:,.0f} MiB. "
            "Split it, or load it yourself and call dustbench.segment."
        )


def _contents(file: str) -> Contents:
    if file == "-":
        return _read_within_limit(sys.stdin.buffer, "The input")
    try:
        _check_size(Path(file).stat().st_size, MAX_BYTES)
        with Path(file).open("rb") as stream:
            with suppress(OSError, ValueError):  # a pipe, or an empty file
                return mmap(stream.fileno(), 0, access=ACCESS_READ)  # far quicker than a copy
            return _read_within_limit(stream, "The file")
    except OSError as error:
        raise ValueError(f"Can't read {file}: {error.strerror}.") from None


def _read_within_limit(stream: IO[bytes] | gzip.GzipFile, what: str) -> bytes:
    data = stream.read(MAX_BYTES + 1)
    _check_size(len(data), MAX_BYTES, what)
    return data


def _unzipped(data: bytes) -> bytes:
    what = "Once decompressed, the file"
    stated = int.from_bytes(data[-4:], "little")  # modulo 2^32, and garbage if it was cut short
    if stated < 1100 * len(data) and len(data) < MAX_BYTES // 100:
        _check_size(stated, MAX_BYTES, what)
    try:
        return _read_within_limit(gzip.GzipFile(fileobj=io.BytesIO(data)), what)
    except (EOFError, OSError, zlib.error) as error:
        raise ValueError(f"The gzip file is damaged or cut short: {error}") from None


def _npy(data: bytes) -> Table:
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
    if any(values.dtype.kind not in "biufMU" or values.ndim > 1 for values in named.values()):
        raise ValueError(f"The npy file holds values of type {array.dtype}, not real numbers.")
    arrays = [
        pa.chunked_array([values.astype(float if values.dtype.kind in "biuf" else values.dtype)])
        for values in named.values()
    ]
    kinds = [_kind_of(values.type, []) for values in arrays]
    return Table(list(named), kinds, lambda places: [arrays[j] for j in places])


def _parquet(data: bytes) -> Table:
    import pyarrow.parquet

    try:
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(data))
        groups = (file.metadata.row_group(i) for i in range(file.num_row_groups))
        size = max(8 * file.metadata.num_rows, sum(group.total_byte_size for group in groups))
        _check_size(size, MAX_BYTES, "Once decompressed, the file")
        head = next(file.iter_batches(100), None)
    except (pa.ArrowException, OSError) as error:
        raise ValueError(f"The Parquet file is damaged or cut short: {error}") from None
    if head is None:
        raise ValueError("The file has no rows.")

    def load(places: Any) -> list[Any]:
        _check_size(8 * file.metadata.num_rows * len(places), 2 * MAX_BYTES, "The selection")
        return [file.read([head.schema.names[j]]).column(0) for j in places]

    names = ["index" if name == "__index_level_0__" else name for name in head.schema.names]
    return Table(names, [_kind_of(column.type, column.to_pylist()) for column in head], load)


def _kind_of(type_: Any, cells: list[Any]) -> str:
    is_a = pa.types
    if is_a.is_temporal(type_):
        return TIME
    tests = is_a.is_integer, is_a.is_floating, is_a.is_decimal, is_a.is_boolean
    if any(test(type_) for test in tests):
        return NUMBER
    return kind_of_cells([cell or "" for cell in cells]) if is_text(type_) else TEXT


def _workbook(data: bytes, hints: Hints) -> Table:
    rows = [[_cell_text(value) for value in row] for row in _sheet_rows(data, hints.sheet)]
    while rows and not any(rows[-1]):
        rows.pop()
    width = max(map(len, rows), default=0)
    rows = [row + [""] * (width - len(row)) for row in rows]
    layout = find_layout(rows[:SAMPLE_ROWS], hints.header)
    body = rows[layout.start :]

    def load(places: Any) -> list[Any]:
        return [pa.chunked_array([[row[j] for row in body]], pa.string()) for j in places]

    count = len(body) - is_summary(body[-1], layout)
    del body[count:]
    return Table(layout.names, layout.kinds, load, layout.sample, None, lambda _: layout.start + 1)


def _sheet_rows(data: bytes, wanted: str | None) -> list[tuple[Any, ...]]:
    import openpyxl

    try:
        size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
    except zipfile.BadZipFile:
        raise ValueError("The xlsx file is damaged or cut short.") from None
    _check_size(size, MAX_WORKBOOK_BYTES, "Once decompressed, the workbook")
    try:
        with catch_warnings(action="ignore"):  # about styles
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some writers state them wrongly
            used = {sheet.title: sheet for sheet in book.worksheets if any(map(any, sheet.values))}
            chosen = wanted or (next(iter(used)) if len(used) == 1 else None)
            rows = list(used[chosen].values) if chosen in used else []
    except Exception as error:  # openpyxl raises whatever its parsers do
        raise ValueError(f"The file is a zip archive, but no readable xlsx: {error}") from None
    if used and not chosen:
        raise ValueError(f"The workbook has the sheets {list(used)}. Choose one with --sheet.")
    if chosen:
        lookup("sheet", chosen, used)
    return rows


def _cell_text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.16e}"  # in no convention does this read as thousands
    if isinstance(value, datetime) and value.time() == time():
        value = value.date()
    return "" if value is None else str(value).strip()
