"""Delimited text: its encoding, its delimiter, and its columns as strings."""

import codecs
import csv
import re
from collections.abc import Sequence
from itertools import islice
from typing import Any
from warnings import warn

import numpy as np
import pyarrow as pa
import pyarrow.csv

from dustbench.files.cells import kind_of_cell, narrowed
from dustbench.files.layout import SAMPLE_ROWS, Row, data_rows, find_layout, is_summary, usual_width
from dustbench.files.table import NUMBER, TEXT, Contents, Hints, Table

_HEAD_BYTES = 1 << 20
_ENCODING_BYTES = 2000  # enough to tell UTF-16 by its zeros
_LAST_ASCII = 127
_ONE_COLUMN = "\x1f"  # a delimiter that no file has
_FULL_WIDTH_DELIMITERS = "；｜，\N{IDEOGRAPHIC SPACE}"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_FENCE = re.compile(rb"(\s*)(```+|~~~+) ?\w* *(?=[\r\n])")
_LINE = re.compile(rb"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")


def read_text(data: Contents, hints: Hints) -> Table:
    data = _as_utf8(data, hints.encoding)
    if b"\r\r\n" in data[:_HEAD_BYTES]:  # as Python's csv module leaves them on Windows
        data = data[:].replace(b"\r\r\n", b"\n")
    data = _without_fence(data)
    lines = _head(data)
    texts = [line.decode() for line in lines]
    delimiter = hints.delimiter or _find_delimiter(texts, hints)
    if wide := _full_width_delimiter(texts, delimiter, hints):
        delimiter = narrowed(wide)
        data = data[:].replace(wide.encode(), delimiter.encode())
        lines = _head(data)
    if delimiter == " " and any(data.find(gap) >= 0 for gap in (b"  ", b"\t", b"\n ", b" \n")):
        data = re.sub(rb"(?m)^[ \t]+|[ \t]+(?=\r?$)", b"", data)
        data = re.sub(rb"[ \t]+", b" ", data)
        lines = _head(data)
    layout = find_layout(_split([line.decode() for line in lines], delimiter), hints.header)

    start, end = sum(map(len, lines[: layout.start])), _end_of_data(data, delimiter)
    last = max(data.rfind(mark, max(end - _HEAD_BYTES, start), end) for mark in (b"\n", b"\r"))
    if last > 0 and is_summary(_split([data[last + 1 : end].decode()], delimiter)[0], layout):
        end = _end_of_data(data[:last], delimiter)
    body = pa.py_buffer(data)[start:end]

    def first_line(rows: int) -> int | None:
        return layout.start + 1 if data[start:end].count(b"\n") == rows - 1 else None

    def load(places: Sequence[int]) -> list[Any]:
        quoted = data.find(b'"', start, end) >= 0
        return _columns(body, delimiter, quoted, len(layout.names), places)

    return Table(
        names=layout.names,
        kinds=layout.kinds,
        load=load,
        sample=layout.sample,
        delimiter=delimiter,
        first_line=first_line,
        units=layout.units,
    )


def _as_utf8(data: Contents, encoding: str | None) -> Contents:
    head = data[:_ENCODING_BYTES]
    encoding = encoding or next((e for mark, e in _MARKS.items() if head.startswith(mark)), None)
    if encoding is None and b"\0" in head:
        even, odd = head[::2].count(0), head[1::2].count(0)
        if abs(odd - even) < len(head) / 4:
            raise ValueError("The file is neither text, nor gzip, xlsx, Parquet or npy.")
        encoding = "utf-16-le" if odd > even else "utf-16-be"
    try:
        if encoding or np.frombuffer(data, np.uint8).max(initial=0) > _LAST_ASCII:
            data = str(data, encoding or "utf-8").removeprefix("\ufeff").encode()
    except LookupError:
        raise ValueError(f"Unknown --encoding {encoding!r}.") from None
    except UnicodeError as error:
        if encoding:
            raise ValueError(f"The file is not {encoding}: {error}. Try --encoding.") from None
        warn("The file is read as Windows-1252. If names look wrong, pass --encoding.")
        data = str(data, "cp1252", "replace").encode()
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


def _split(lines: Sequence[str], delimiter: str) -> list[Row]:
    """A row for each line. A cell that runs over several leaves empty rows after its own."""
    reader, rows = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), list[Row]()
    try:
        for row in reader:
            rows += [row] + [[]] * (reader.line_num - len(rows) - 1)
    except csv.Error as error:
        raise ValueError(f"Line {reader.line_num} can't be read as CSV: {error}") from None
    return rows


def _find_delimiter(lines: list[str], hints: Hints) -> str:
    if lines and (stated := re.match(r'"?sep=(.)', lines[0], re.IGNORECASE)):
        return stated[1]
    whole = [row[0].strip() if row else "" for row in _split(lines, _ONE_COLUMN)]
    for delimiter in "\t;|, ":
        rows = _split(
            [line.strip() + "\n" for line in lines] if delimiter == " " else lines, delimiter
        )
        body = data_rows(rows)
        if body and usual_width(body) > 1 and delimiter != hints.decimal:
            return _ONE_COLUMN if _is_one_number(whole, rows, delimiter) else delimiter
    return _ONE_COLUMN


def _full_width_delimiter(lines: list[str], delimiter: str, hints: Hints) -> str | None:
    """One that parts the columns where no ASCII one does, by the rules for its ASCII twin."""
    text = "".join(lines)
    # Spaces may be found between a date and its time, whatever parts the columns.
    if delimiter in text and (hints.delimiter or delimiter != " "):
        return None
    for wide in _FULL_WIDTH_DELIMITERS:
        if wide in text:
            twins = [line.replace(wide, narrowed(wide)) for line in lines]
            if narrowed(wide) == (hints.delimiter or _find_delimiter(twins, hints)):
                return wide
    return None


def _is_one_number(lines: list[str], rows: list[Row], delimiter: str) -> bool:
    """Is a line such as 1,5 or 1 234 one number? Only with a sign that it isn't two."""
    first = next((i for i, line in enumerate(lines) if kind_of_cell(line) == NUMBER), None)
    if first is None or delimiter not in ", ":
        return False
    if any(
        kind_of_cell(line) == TEXT and len(row) > 1
        for line, row in zip(lines[first:], rows[first:], strict=True)
    ):
        return False
    body, above = data_rows(rows[first:]), [row for row in rows[:first] if row]
    if above and len(above[-1]) == usual_width(body) and delimiter == ",":
        return False
    pieces = [narrowed(piece) for row in body for piece in row[1:]]
    if len(set(map(len, body))) > 1 or any(re.match(r"0\d", piece) for piece in pieces):
        return True
    if above and len(above[-1]) != usual_width(body):
        warn(
            f"The header names one column, so {lines[first]!r} is read as one number. "
            f"If it is two, pass --delimiter {delimiter!r}."
        )
        return True
    return False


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
