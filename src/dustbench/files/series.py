"""Load a file's columns as a series with its times."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from warnings import warn

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dustbench.files.arrow import cells_at
from dustbench.files.columns import default_columns, find_column, time_column
from dustbench.files.formats import open_table
from dustbench.files.groups import MAX_GROUPS, Groups, column_of_names
from dustbench.files.numbers import as_numbers
from dustbench.files.table import NUMBER, TIME, Hints, Table
from dustbench.files.times import Unreadable, first_out_of_order, readings
from dustbench.kernels.compilation import Array
from dustbench.models.model import BadEntry, MissingEntry

_WITHOUT_TIMES = "Mend it, or pass --time none to go by the rows' positions."

_MOST_FAULTS = 50  # groups with a cell that is no number. Each costs a pass over the column.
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
    #: By their roles, such as "weights": what is known of each row, and those columns' names.
    known: dict[str, Array]
    known_names: dict[str, list[str]]
    #: Of a long table: its groups, their column's name, and why some can't be read.
    by: Groups | None
    by_name: str | None
    faults: dict[int, str]

    def label(self, rows: Array) -> list[Any]:
        if self.times and self.times[0].dtype.kind == "f":
            return [int(t) if t.is_integer() else t for t in self.times[0][rows].tolist()]
        return ["" if cell is None else str(cell).strip() for cell in cells_at(self.labels, rows)]

    def clear_times(self) -> Array | None:
        """If there is just one way to read them."""
        return self.times[0] if len(self.times) == 1 else None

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
        names = {"x": ["x"], "y": self.names, **self.known_names}[error.array]
        name = names[column[0] if column and len(names) > 1 else 0]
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
    known: Mapping[str, Sequence[str]] | None = None,
    by: str | None = None,
    may_be_long: bool = False,
) -> Series:
    """`known` has columns of numbers by their roles. If it `may_be_long`, that gets a warning."""
    table = open_table(file, hints)
    x_at, groups_at, by_at = (
        None if name is None else find_column(table, name) for name in (x, groups, by)
    )
    known_at = {
        role: [find_column(table, name) for name in names] for role, names in (known or {}).items()
    }
    others = [place for own in known_at.values() for place in own]
    others += [] if by_at is None else [by_at]
    places = [find_column(table, name) for name in columns]
    if by_at in places:
        raise ValueError(f"Column {by!r} can't be both the series and the names of its groups.")
    time_at = time_column(table, time, places, other_uses=others)
    taken = {time_at, x_at, groups_at, *others}
    places = places or default_columns(table, taken, all_by_default)
    wanted = sorted({*places, *taken} - {None})  # type: ignore[type-var]
    loaded = dict(zip(wanted, table.load(wanted), strict=True))  # type: ignore[arg-type]
    of_rows = None if by_at is None else _groups(loaded[by_at], str(by))
    faults: dict[int, str] = {}

    def numbers(place: int) -> Array:
        name, column = table.names[place], loaded[place]
        if pa.types.is_temporal(column.type) or pa.types.is_nested(column.type):
            raise ValueError(f"Column {name!r} holds values of type {column.type}, not numbers.")
        while True:
            try:
                return as_numbers(column, name, table, hints.decimal)
            except BadEntry as error:
                fault = f"{_place(name, error.position[0], table, len(column))} {error.complaint}"
                if of_rows is None or len(faults) >= _MOST_FAULTS:
                    raise ValueError(fault) from None
                group = int(of_rows.codes[error.position[0]])  # it alone is lost
                faults.setdefault(group, fault)
                column = pc.if_else(pa.array(of_rows.codes == group), None, column)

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
        known={role: np.column_stack(list(map(numbers, own))) for role, own in known_at.items()},
        known_names={role: [table.names[j] for j in own] for role, own in known_at.items()},
        by=of_rows,
        by_name=None if by_at is None else table.names[by_at],
        faults=faults,
    )
    if fault:
        warn(f"{fault} So the order of the times is unchecked.")
    names = None
    if may_be_long and by is None and ways:
        names = column_of_names(table, ways[0], {*places, *taken})
    if names is None:
        _check_order(series)
    else:
        warn(
            f"The times repeat, once for each name in column {names!r}. The rows are taken as one "
            f"series. If they are several, pass --by {shlex.quote(names)}."
        )
    return series


def _groups(column: Any, name: str) -> Groups:
    groups = Groups.of(column)
    if len(groups.names) > MAX_GROUPS:
        raise ValueError(
            f"Column {name!r} has {len(groups.names):,} names, and the limit is {MAX_GROUPS:,}."
        )
    if alike := groups.look_alikes():
        warn(f"{alike[0]!r} and {alike[1]!r} are two groups. If they are one, spell them alike.")
    return groups


def _place(name: str, row: int, table: Table, rows: int) -> str:
    first = table.first_line(rows)
    line = "" if first is None else f"line {first + row} of the file; "
    return f"In column {name!r}, data row {row + 1} ({line}position {row})"


def _check_order(series: Series) -> None:
    """Within each group, if there are any."""
    if series.times and (rows := _first_out_of_order(series.times[0], series.by)) is not None:
        before, after = series.label(rows)
        warn(
            f"The times in column {series.time_name!r} are out of order: data row {rows[1] + 1} "
            f"has {after!r}, after {before!r}. The rows are taken in the file's order."
        )


def _first_out_of_order(times: Array, groups: Groups | None) -> Array | None:
    """The row before it, and that row."""
    if groups is None:
        row = first_out_of_order(times)
        return None if row is None else np.array([row - 1, row])
    order = np.argsort(groups.codes, kind="stable")
    times, codes = times[order], groups.codes[order]
    goes_back = (times[1:] < times[:-1]) & (codes[1:] == codes[:-1])
    return order[goes_back.argmax() :][:2] if goes_back.any() else None
