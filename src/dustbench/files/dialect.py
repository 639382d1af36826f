"""How a text writes its table: its delimiter, header and decimal mark. Its first lines decide.

A file and a pipe differ only in how many of those they can offer.
"""

import csv
import re
from collections.abc import Sequence
from warnings import warn

from dustbench.files.cells import kind_of_cell, narrowed
from dustbench.files.layout import Layout, Row, data_rows, find_layout, usual_width
from dustbench.files.table import NUMBER, TEXT, Hints

SPACES = " "  # as a delimiter, any run of blanks
ONE_COLUMN = "\x1f"  # a delimiter that no file has
_DELIMITERS = "\t;|, "
_FULL_WIDTH_DELIMITERS = "；｜，\N{IDEOGRAPHIC SPACE}"
_BLANKS = re.compile(r"[ \t]+")


def find_dialect(lines: Sequence[str], hints: Hints) -> tuple[str, Layout]:
    """The delimiter, and what the lines hold under it."""
    delimiter = find_delimiter(lines, hints)
    return delimiter, find_layout(split(lines, delimiter), hints.header)


def find_delimiter(lines: Sequence[str], hints: Hints) -> str:
    delimiter = hints.delimiter or _ascii_delimiter(lines, hints)
    return _full_width_delimiter(lines, delimiter, hints) or delimiter


def split(lines: Sequence[str], delimiter: str) -> list[Row]:
    """A row for each line. A cell that runs over several leaves empty rows after its own."""
    narrow = narrowed(delimiter)
    lines = [line.replace(delimiter, narrow) for line in lines]
    if narrow == SPACES:
        lines = [_BLANKS.sub(SPACES, line.strip(" \t\r\n")) + "\n" for line in lines]
    reader, rows = csv.reader(lines, delimiter=narrow, skipinitialspace=True), list[Row]()
    try:
        for row in reader:
            rows += [row] + [[]] * (reader.line_num - len(rows) - 1)
    except csv.Error as error:
        raise ValueError(f"Line {reader.line_num} can't be read as CSV: {error}") from None
    return rows


def _ascii_delimiter(lines: Sequence[str], hints: Hints) -> str:
    if lines and (stated := re.match(r'"?sep=(.)', lines[0], re.IGNORECASE)):
        return stated[1]
    splits = {own: split(lines, own) for own in _DELIMITERS if own != hints.decimal}
    bodies = {own: data_rows(rows) for own, rows in splits.items()}
    able = [own for own, body in bodies.items() if body and usual_width(body) > 1]
    if not able:
        return ONE_COLUMN
    # One that stands inside a cell of words leaves no number by itself.
    with_numbers = (own for own in able if own != SPACES and _has_a_number(bodies[own]))
    delimiter = next(with_numbers, able[0])
    whole = [row[0].strip() if row else "" for row in split(lines, ONE_COLUMN)]
    return ONE_COLUMN if _is_one_number(whole, splits[delimiter], delimiter) else delimiter


def _has_a_number(rows: list[Row]) -> bool:
    return any(kind_of_cell(cell) == NUMBER for row in rows for cell in row)


def _full_width_delimiter(lines: Sequence[str], delimiter: str, hints: Hints) -> str | None:
    """One that parts the columns where no ASCII one does, by the rules for its ASCII twin."""
    text = "".join(lines)
    # Spaces may be found between a date and its time, whatever parts the columns.
    if delimiter in text and (hints.delimiter or delimiter != SPACES):
        return None
    for wide in _FULL_WIDTH_DELIMITERS:
        if wide in text:
            twins = [line.replace(wide, narrowed(wide)) for line in lines]
            if narrowed(wide) == (hints.delimiter or _ascii_delimiter(twins, hints)):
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
