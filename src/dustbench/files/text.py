"""A file of delimited text: its columns as strings."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import Any
from warnings import warn

import pyarrow as pa
import pyarrow.csv

from dustbench.files.cells import narrowed
from dustbench.files.dialect import SPACES, find_dialect, split
from dustbench.files.encoding import as_utf8
from dustbench.files.layout import SAMPLE_ROWS, is_summary
from dustbench.files.table import Contents, Hints, Table

_HEAD_BYTES = 1 << 20
_FENCE = re.compile(rb"(\s*)(```+|~~~+) ?\w* *(?=[\r\n])")
_LINE = re.compile(rb"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")


def read_text(data: Contents, hints: Hints) -> Table:
    data = as_utf8(data, hints.encoding)
    if b"\r\r\n" in data[:_HEAD_BYTES]:  # as Python's csv module leaves them on Windows
        data = data[:].replace(b"\r\r\n", b"\n")
    data = _without_fence(data)
    found, layout = find_dialect([line.decode() for line in _head(data)], hints)
    data, delimiter = _for_arrow(data, found), narrowed(found)

    start, end = sum(map(len, _head(data)[: layout.start])), _end_of_data(data, delimiter)
    last = max(data.rfind(mark, max(end - _HEAD_BYTES, start), end) for mark in (b"\n", b"\r"))
    if last > 0 and is_summary(split([data[last + 1 : end].decode()], delimiter)[0], layout):
        end = _end_of_data(data[:last], delimiter)
    body = pa.py_buffer(data)[start:end]

    def first_line(rows: int) -> int | None:
        return layout.start + 1 if data[start:end].count(b"\n") == rows - 1 else None

    def load(places: Sequence[int]) -> list[Any]:
        quoted = data.find(b'"', start, end) >= 0
        return _columns(body, delimiter, quoted, len(layout.names), places)

    return layout.as_table(load=load, delimiter=delimiter, first_line=first_line)


def _for_arrow(data: Contents, delimiter: str) -> Contents:
    """Its reader takes one byte as the delimiter, and one of those between two cells."""
    narrow = narrowed(delimiter)
    if narrow != delimiter:
        data = data[:].replace(delimiter.encode(), narrow.encode())
    gaps = (b"  ", b"\t", b"\n ", b" \n", b" \r")
    if narrow == SPACES and (data[:1] == b" " or any(data.find(gap) >= 0 for gap in gaps)):
        data = re.sub(rb"(?m)^[ \t]+|[ \t]+(?=\r?$)", b"", data)
        data = re.sub(rb"[ \t]+", b" ", data)
    return data


def _without_fence(data: Contents) -> Contents:
    """A Markdown fence's first line is left blank, so that the others keep their numbers."""
    if not (opening := _FENCE.match(data)):
        return data
    warn("The Markdown fence around the data is skipped.")
    body = data[opening.end() :].rstrip()
    return opening[1] + body.removesuffix(opening[2]).rstrip(b" \t")


def _head(data: Contents) -> list[bytes]:
    lines = [line[0] for line in islice(_LINE.finditer(data[:_HEAD_BYTES]), SAMPLE_ROWS + 1)]
    if len(data) > _HEAD_BYTES:
        lines.pop()  # it may be cut short
    return lines[:SAMPLE_ROWS]


def _end_of_data(data: Contents, delimiter: str) -> int:
    """Where the last line ends that is more than delimiters and blanks."""
    end, blanks = len(data), b' \t\r\n"\x1a' + delimiter.encode()
    while end and data[end - 1] in blanks:
        start = max(end - _HEAD_BYTES, 0)
        end = start + len(data[start:end].rstrip(blanks))
    rest = re.compile(rb"[^\r\n\x1a]*").match(data, end)
    return rest.end() if rest else end


def _columns(
    body: Any, delimiter: str, quoted: bool, width: int, places: Sequence[int]
) -> list[Any]:
    names, ragged = [str(j) for j in range(width)], []
    wanted = [names[j] for j in places]

    def refuse(row: Any) -> str:
        ragged.append(row)
        return "error" if row.text.strip() else "skip"

    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(body if body.size > _HEAD_BYTES else body.to_pybytes() + b"\n"),
            pyarrow.csv.ReadOptions(column_names=names, block_size=4 * _HEAD_BYTES),
            pyarrow.csv.ParseOptions(
                delimiter=delimiter,
                newlines_in_values=quoted,  # slower
                ignore_empty_lines=width > 1,  # in one column, it is a missing value
                invalid_row_handler=refuse,
            ),
            pyarrow.csv.ConvertOptions(
                check_utf8=False,
                column_types=dict.fromkeys(wanted, pa.string()),
                include_columns=list(dict.fromkeys(wanted)),
            ),
        )
    except pa.ArrowInvalid as error:
        if not ragged:
            raise ValueError(f"The file can't be read as CSV: {error}") from None
        raise ValueError(
            f"The row {ragged[-1].text!r:.80} has {ragged[-1].actual_columns} fields, and the "
            f"others have {width}. Mend it, or pass --delimiter or --decimal."
        ) from None
    return [table[name] for name in wanted]
