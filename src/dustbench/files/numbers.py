"""Turn a column of text into numbers, under one convention for its marks."""

import re
from contextlib import suppress
from typing import Any
from warnings import warn

import pyarrow as pa
import pyarrow.compute as pc

from dustbench.files.arrow import converted, holds, is_text, trimmed_cells
from dustbench.files.cells import MISSING
from dustbench.files.marks import MEANINGS, OTHER, PLAIN_MARKS, pattern
from dustbench.files.table import Table
from dustbench.kernels.compilation import Array
from dustbench.models.model import BadEntry


def as_numbers(column: Any, name: str, table: Table, decimal: str | None) -> Array:
    """Missing values become NaN."""
    if not is_text(column.type):
        return _to_numpy(column)
    known = decimal or table.decimal
    with suppress(pa.ArrowInvalid):  # the common cases, quickly
        if known == "." or not any(holds(column, mark) for mark in ".,"):
            return _to_numpy(column)
    cells = pc.utf8_lower(trimmed_cells(column))
    cells = pc.if_else(pc.is_in(cells, pa.array(MISSING, cells.type)), None, cells)
    for word, meaning in MEANINGS.items():
        cells = _replaced(cells, word, meaning)
    decimal = decimal or _choose_decimal(cells, name, known, table.delimiter)
    if (row := _first_misfit(cells, decimal)) is not None:
        complaint = f"is {column[row].as_py()!r:.60}, which is not a number"
        other = re.match(pattern(OTHER[decimal]), cells[row].as_py())
        raise BadEntry(
            name, (row,), complaint + (f" with --decimal {decimal!r}." if other else ".")
        )
    for mark, plain in PLAIN_MARKS[decimal].items():
        cells = _replaced(cells, mark, plain)
    return _to_numpy(cells)


def _replaced(cells: Any, old: str, new: str) -> Any:
    return pc.replace_substring(cells, old, new) if old != new and holds(cells, old) else cells


def _to_numpy(column: Any) -> Array:
    return converted(column, pa.float64())


def _first_misfit(cells: Any, decimal: str) -> int | None:
    row = pc.index(pc.match_substring_regex(cells, pattern(decimal)), False).as_py()
    return None if row < 0 else row


def _choose_decimal(cells: Any, name: str, known: str | None, delimiter: str | None) -> str:
    misfits = {mark: _first_misfit(cells, mark) for mark in ".,"}
    if misfits["."] != misfits[","]:  # the one that fits, or that fits for longer
        return max(
            ".,", key=lambda mark: len(cells) if misfits[mark] is None else misfits[mark] or 0
        )
    marked = cells.filter(pc.match_substring_regex(cells, "[.,]"))
    if known or misfits["."] is not None or not len(marked):
        return known or "."
    # Every value with a mark reads both ways, as 1,234 does.
    example = marked[0].as_py()
    hundreds = pc.any(pc.match_substring_regex(cells, r"^-?\d{3}$")).as_py()
    if "." in example and delimiter != ";" and not hundreds:
        return "."
    if "," in example and (hundreds or delimiter in (",", ";")):
        decimal = "," if delimiter == ";" else "."
        role = "the decimal mark" if decimal == "," else "a thousands separator"
        warn(f"The comma in {example!r} is read as {role}. If not, pass --decimal.")
        return decimal
    raise ValueError(
        f"In column {name!r}, {example!r} may have a decimal mark or a thousands separator. "
        "Say which mark is the decimal one, with --decimal '.' or --decimal ','."
    )
