"""Find the header and the first row of data, below any title."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple
from warnings import warn

from dustbench.files.cells import is_unit, kind_of_cell, kind_of_cells
from dustbench.files.marks import decimal_shown_by
from dustbench.files.table import EMPTY, NUMBER, TEXT, TIME, Table

SAMPLE_ROWS = 400
_DECIMAL_ROWS = 50
_SUMMARY = re.compile(r"(grand )?(totals?|sum|summe|mean|average|gesamt)\W*", re.IGNORECASE)
_TITLE = re.compile(r"\b\d+\b|[:#]|[Ee]xport")
_HOLDS_A_VALUE = re.compile(r"(^|\s)[-+~<>]?\d+[.,]\d")

Row = Sequence[str]


class Layout(NamedTuple):
    start: int  # the first row of data
    names: list[str]
    kinds: list[str]
    sample: list[list[str]]  # by column
    #: What stands between the header and the data.
    units: Row

    def as_table(self, **fields: Any) -> Table:
        numeric = (own for own, kind in zip(self.sample, self.kinds, strict=True) if kind == NUMBER)
        decimal = decimal_shown_by(cell for own in numeric for cell in own[:_DECIMAL_ROWS])
        table = Table(
            names=self.names,
            kinds=self.kinds,
            sample=self.sample,
            units=self.units,
            decimal=decimal,
        )
        return replace(table, **fields)


def data_rows(rows: Sequence[Row]) -> list[Row]:
    """Those with a number or a time in them, as titles and headers mostly have none."""
    return [row for row in rows if {NUMBER, TIME} & set(map(kind_of_cell, row))]


def usual_width(rows: Sequence[Row]) -> int:
    return Counter(map(len, reversed(rows))).most_common(1)[0][0]


def find_layout(rows: Sequence[Row], header_line: int | None) -> Layout:
    body = data_rows(rows[header_line or 0 :])
    if not body:
        example = next((row for row in reversed(rows) if any(row)), None)
        if example is None:
            raise ValueError("The file is empty.")
        raise ValueError(
            f"The file has no rows of numbers. One of its rows is {list(example)!r:.100}. "
            "If that is split wrongly, pass --delimiter."
        )
    width = usual_width(body)
    kinds = [kind_of_cells(row[j] for row in body if len(row) == width) for j in range(width)]
    if header_line is None:
        header, start = _find_header(rows, kinds)
    else:
        header, start = (header_line - 1 if header_line else None), header_line
    names = [] if header is None else [" ".join(name.split()) for name in rows[header]]
    if len(names) == width - 1 and names and kinds[-1] != EMPTY:
        names.insert(0, "index")  # as R writes row names
    names = [*names, *[""] * width][:width]
    sample = [[row[j].strip() for row in rows[start:] if len(row) == width] for j in range(width)]
    if header is not None and not names[0] and width > 1:
        names[0] = "index"
    names = [name or str(j + 1) for j, name in enumerate(names)]
    units = rows[header + 1] if header is not None and header + 1 < start else []
    return Layout(start=start, names=names, kinds=kinds, sample=sample, units=units)


def _find_header(rows: Sequence[Row], kinds: list[str]) -> tuple[int | None, int]:
    def count(row: Row, kind: str) -> int:
        return sum(kind_of_cell(cell) == kind for cell in row)

    def is_data(row: Row) -> bool:
        found = [kind_of_cell(cell) for cell, kind in zip(row, kinds, strict=False) if kind != TEXT]
        return len(row) == len(kinds) and TEXT not in found and any(map(str.strip, row))

    start = next((i for i, row in enumerate(rows) if is_data(row)), None)
    if start is None:
        start = rows.index(data_rows(rows)[-1])
    above = [i for i in range(start) if count(rows[i], TEXT) and len(rows[i]) >= len(kinds) - 1]

    def likeness(i: int) -> tuple[int, ...]:
        """Of names above units the first is the header; of a title above one name, the last."""
        fits, is_title = len(rows[i]) <= len(kinds) + 1, _TITLE.search(" ".join(rows[i]))
        is_adjacent = all(map(any, rows[i:start]))
        if len(kinds) == 1:
            is_below_a_name = i - 1 in above and not _TITLE.search(rows[i - 1][0])
            is_no_name = is_unit(rows[i][0]) or _HOLDS_A_VALUE.search(rows[i][0])
            return not (is_below_a_name and is_no_name), i
        return fits, is_adjacent, count(rows[i], TEXT), not is_title, i if is_title else -i

    header = max(above, key=likeness, default=None)
    if header is None and _numbers_its_columns(rows[start], rows[start + 1 :]):
        warn("The first row numbers the columns, so it is the header. If not, pass --header 0.")
        header, start = start, start + 1
    elif header is not None:
        # A bad or missing value in the first rows must be refused, not skipped as a title.
        has_units = _gives_units(rows[header + 1 :], kinds)
        below = header + 2 if has_units else header + 1
        start = max(start, below)
        faulty = (i for i in range(below, start) if len(kinds) == 1 or data_rows([rows[i]]))
        start = next(faulty, start)
    for i in range(start):
        if i != header and any(rows[i]) and not rows[i][0].lower().startswith("sep="):
            warn(f"Line {i + 1} is not data, and is skipped: {' '.join(rows[i]).strip()!r:.60}")
    return header, start


def _gives_units(rows: Sequence[Row], kinds: list[str]) -> bool:
    """Is the first of these rows, which follow the header, one of units?"""
    if len(rows) < 2 or {NUMBER, TIME} & set(map(kind_of_cell, rows[0])):
        return False
    if len(kinds) == 1:
        return any(map(is_unit, rows[0]))
    # A dash says that there is no unit. Were it a missing value, the row would have its time.
    cells = {cell.strip() for cell in rows[0]}
    return cells == {"", "-"} or (cells == {"-"} and TIME in kinds)


def _numbers_its_columns(first: Row, rest: Sequence[Row]) -> bool:
    """As pandas writes columns without names. Among whole numbers, 0, 1, ... could be data."""
    has_index = len(first) > 1 and not first[0]
    names = list(first[1:] if has_index else first)
    if names != [str(j) for j in range(len(names))]:
        return False
    cells = [cell for row in rest for cell in row]
    return has_index or (len(cells) > 2 and all("." in cell for cell in cells))


def names_a_summary(cell: str) -> bool:
    return bool(_SUMMARY.fullmatch(cell.strip()))


def is_summary(row: Row, layout: Layout) -> bool:
    """Is this last row a total? It is then skipped, with a warning."""
    for cell, column in zip(row, layout.sample, strict=False):
        if names_a_summary(cell) and cell.strip() not in column[:-1] and len(row) > 1:
            warn(f"The last row is a summary ({cell.strip()!r}), and is skipped.")
            return True
    return False
