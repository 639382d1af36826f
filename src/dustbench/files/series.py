"""Load a file's columns as a series with its times."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from warnings import warn

import numpy as np
import pyarrow as pa

from dustbench.files.arrow import cells_at
from dustbench.files.columns import default_columns, find_column, time_column
from dustbench.files.formats import open_table
from dustbench.files.numbers import as_numbers
from dustbench.files.table import NUMBER, TIME, Hints, Table
from dustbench.files.times import Unreadable, first_out_of_order, readings
from dustbench.kernels.compilation import Array
from dustbench.models.model import BadEntry, MissingEntry

_WITHOUT_TIMES = "Mend it, or pass --time none to go by the rows' positions."

_MISSING = "is missing. Fill the missing values, or skip them with --missing drop."


@dataclass(frozen=True)
class Series:
    y: Array  # a column for each name
    names: list[str]
    x: Array | None
    time_name: str | None
    #: The time column as the file has it, and each way to read it as numbers or dates.
    labels: Any
    times: list[Array]
    #: Why there is no way, where the column looks like times.
    time_fault: str | None
    #: Another column that was asked for, as text.
    groups: Any
    table: Table

    def label(self, rows: Array) -> list[Any]:
        if self.times and self.times[0].dtype.kind == "f":
            return [int(t) if t.is_integer() else t for t in self.times[0][rows].tolist()]
        return ["" if cell is None else str(cell).strip() for cell in cells_at(self.labels, rows)]

    def only_times(self) -> Array | None:
        """For uses where their values matter."""
        if self.time_fault:
            raise ValueError(f"{self.time_fault} {_WITHOUT_TIMES}")
        if len(self.times) > 1:
            raise ValueError(
                f"The dates in column {self.time_name!r} may have the day or the month first. "
                "Pass --date-order dmy or --date-order mdy."
            )
        if self.times and self.table.kinds.count(TIME) > 1:
            warn(f"Of several columns of times, only {self.time_name!r} is used. See --time.")
        return self.times[0] if self.times else None

    def in_file_terms(self, error: BadEntry) -> ValueError:
        row, *column = error.position
        name = "x" if error.array == "x" else self.names[column[0] if column else 0]
        complaint = _MISSING if isinstance(error, MissingEntry) else error.complaint
        return ValueError(f"{_place(name, row, self.table, len(self.y))} {complaint}")


def read_series(
    file: str,
    hints: Hints,
    columns: Sequence[str] = (),
    time: str | None = None,
    x: str | None = None,
    groups: str | None = None,
    all_by_default: bool = False,
) -> Series:
    table = open_table(file, hints)
    x_at, groups_at = (None if name is None else find_column(table, name) for name in (x, groups))
    places = [find_column(table, name) for name in columns]
    time_at = time_column(table, time, places)
    places = places or default_columns(table, {time_at, x_at, groups_at}, all_by_default)
    wanted = sorted({*places, time_at, x_at, groups_at} - {None})  # type: ignore[type-var]
    loaded = dict(zip(wanted, table.load(wanted), strict=True))  # type: ignore[arg-type]

    def numbers(place: int) -> Array:
        name, column = table.names[place], loaded[place]
        if pa.types.is_temporal(column.type) or pa.types.is_nested(column.type):
            raise ValueError(f"Column {name!r} holds values of type {column.type}, not numbers.")
        try:
            return as_numbers(column, name, table, hints.decimal)
        except BadEntry as error:
            where = _place(name, error.position[0], table, len(column))
            raise ValueError(f"{where} {error.complaint}") from None

    def times(place: int) -> tuple[list[Array], str | None]:
        """The ways to read it, or else what is in the way."""
        if table.kinds[place] == NUMBER:
            return [numbers(place)], None
        try:
            return readings(loaded[place], hints.date_order), None
        except BadEntry as error:
            where = _place(table.names[place], error.position[0], table, len(loaded[place]))
            if isinstance(error, Unreadable):
                return [], f"{where} {error.complaint}"
            raise ValueError(f"{where} {error.complaint} {_WITHOUT_TIMES}") from None

    y = [numbers(place) for place in places]
    ways, fault = ([], None) if time_at is None else times(time_at)
    xs: list[Any] = [None] if x_at is None else ways if x_at == time_at else times(x_at)[0]
    if len(xs) != 1:
        raise ValueError(f"Column {x!r} is neither numbers nor clear dates. Try --date-order.")
    series = Series(
        y=y[0][:, None] if len(y) == 1 else np.column_stack(y),
        names=[table.names[place] for place in places],
        x=xs[0],
        time_name=None if time_at is None else table.names[time_at],
        labels=loaded.get(time_at),
        times=ways,
        time_fault=fault if time_at is not None and table.kinds[time_at] == TIME else None,
        groups=loaded.get(groups_at),
        table=table,
    )
    if fault:
        warn(f"{fault} So the order of the times is unchecked.")
    _check_order(series)
    return series


def _place(name: str, row: int, table: Table, rows: int) -> str:
    first = table.first_line(rows)
    line = "" if first is None else f"line {first + row} of the file; "
    return f"In column {name!r}, data row {row + 1} ({line}position {row})"


def _check_order(series: Series) -> None:
    if series.times and (row := first_out_of_order(series.times[0])):
        before, after = series.label(np.array([row - 1, row]))
        warn(
            f"The times in column {series.time_name!r} are out of order: data row {row + 1} has "
            f"{after!r}, after {before!r}. The rows are taken in the file's order."
        )
