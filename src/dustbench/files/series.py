"""Load a file's columns as a series with its times."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from warnings import warn

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dustbench.adjust.times import are_far_from_order
from dustbench.files.columns import (
    beside,
    default_columns,
    find_column,
    only_labels_rows,
    time_column,
)
from dustbench.files.formats import open_table
from dustbench.files.groups import Groups, further_names, groups_of
from dustbench.files.labels import labels_at
from dustbench.files.numbers import as_numbers
from dustbench.files.shell import quoted
from dustbench.files.table import NUMBER, TIME, Hints, Table
from dustbench.files.times import Unreadable, readings, zone_of
from dustbench.kernels.compilation import Array
from dustbench.models.model import BadEntry, MissingEntry

_WITHOUT_TIMES = "Mend it, or pass --time none to go by the rows' positions."

_MOST_FAULTS = 50  # groups with a cell that is no number. Each costs a pass over the column.
_MISSING = "is missing. Fill the missing values, or skip them with --missing drop."


@dataclass(frozen=True)
class Series:
    y: Array  # a column for each name
    names: list[str]
    #: The regressors, by their names.
    x: dict[str, Array]
    time_name: str | None
    #: The time column as the file has it, and each way to read it as numbers or dates.
    labels: Any
    times: list[Array]
    zone: Any
    #: Why there is no way, where the column looks like times.
    time_fault: str | None
    #: Another column that was asked for, as text.
    groups: Any
    table: Table
    #: By their roles, such as "weights": what is known of each row, and those columns' names.
    known: dict[str, Array]
    known_names: dict[str, list[str]]
    #: Of a long table: its groups, their columns' names, and why some can't be read.
    by: Groups | None
    by_names: list[str]
    faults: dict[int, str]

    def label(self, rows: Array) -> list[Any]:
        are_numbers = bool(self.times) and self.times[0].dtype.kind == "f"
        return labels_at(self.labels, rows, are_numbers)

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
        names = {"x": list(self.x) or [str(self.time_name)], "y": self.names, **self.known_names}[
            error.array
        ]
        name = names[column[0] if column and len(names) > 1 else 0]
        complaint = _MISSING if isinstance(error, MissingEntry) else error.complaint
        return ValueError(f"{_place(name, row, self.table, len(self.y))} {complaint}")


def read_series(
    file: str,
    hints: Hints,
    columns: Sequence[str] = (),
    time: str | None = None,
    x: Sequence[str] = (),
    groups: str | None = None,
    all_by_default: bool = False,
    known: Mapping[str, Sequence[str]] | None = None,
    by: Sequence[str] = (),
    may_be_long: bool = False,
) -> Series:
    """`known` has columns of numbers by their roles. If it `may_be_long`, that gets a warning."""
    table = open_table(file, hints)
    x_at = list(dict.fromkeys(find_column(table, name) for name in x))
    groups_at = None if groups is None else find_column(table, groups)
    by_at = list(dict.fromkeys(find_column(table, name) for name in by))
    known_at = {
        role: [find_column(table, name) for name in names] for role, names in (known or {}).items()
    }
    others = [place for own in (*known_at.values(), by_at) for place in own]
    places = [find_column(table, name) for name in columns]
    if both := [table.names[place] for place in by_at if place in places]:
        raise ValueError(
            f"Column {both[0]!r} can't be both the series and the names of its groups."
        )
    time_at = time_column(table, time, places, other_uses=others)
    taken = {time_at, *x_at, groups_at, *others}
    places = places or default_columns(table, taken, all_by_default)
    wanted = sorted({*places, *taken} - {None})  # type: ignore[type-var]
    loaded = dict(zip(wanted, table.load(wanted), strict=True))  # type: ignore[arg-type]
    of_rows = groups_of([(table.names[j], loaded[j]) for j in by_at]) if by_at else None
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
    regressors = {}
    for place, name in zip(x_at, beside([table.names[j] for j in x_at], taken=()), strict=True):
        own = ways if place == time_at else times(place)[0]
        if len(own) != 1:
            raise ValueError(
                f"Column {name!r} is neither numbers nor clear dates. Try --date-order."
            )
        regressors[name] = own[0]
    series = Series(
        y=y[0][:, None] if len(y) == 1 else np.column_stack(y),
        names=[table.names[place] for place in places],
        x=regressors,
        time_name=None if time_at is None else table.names[time_at],
        labels=loaded.get(time_at),
        times=ways,
        zone=zone_of(loaded[time_at]) if ways and ways[0].dtype.kind == "M" else None,
        time_fault=fault if time_at is not None and table.kinds[time_at] == TIME else None,
        groups=loaded.get(groups_at),
        table=table,
        known={role: np.column_stack(list(map(numbers, own))) for role, own in known_at.items()},
        known_names={role: [table.names[j] for j in own] for role, own in known_at.items()},
        by=of_rows,
        by_names=[table.names[place] for place in by_at],
        faults=faults,
    )
    if fault:
        warn(f"{fault} So the order of the times is unchecked.")
    if ways:
        further = further_names(table, ways[0], {*places, *taken}, of_rows) if may_be_long else None
        _check_order(series, further)
    return series


def _place(name: str, row: int, table: Table, rows: int) -> str:
    first = table.first_line(rows)
    line = "" if first is None else f"line {first + row} of the file; "
    return f"In column {name!r}, data row {row + 1} ({line}position {row})"


def _check_order(series: Series, further: tuple[str, Groups] | None) -> None:
    """Within each group, if there are any. `further` is a column that would name finer ones."""
    groups = series.by
    if further:
        name, groups = further
        warn(
            f"The times repeat, once for each name in column {name!r}. The rows are taken as one "
            f"series. If they are several, {'add' if series.by else 'pass'} --by {quoted(name)}."
        )
    befores, afters = _steps_back(series.times[0], groups)
    if not len(afters):
        return
    if not only_labels_rows(series.table, str(series.time_name)):
        for rows in _parts_with(afters, groups):
            if all(are_far_from_order(times[rows]) for times in series.times):
                _refuse_order(series, rows)
    if series.by:
        has_a_result = ~np.isin(series.by.codes[afters], list(series.faults))
        befores, afters = befores[has_a_result], afters[has_a_result]
    if len(afters):
        before, after = series.label(np.array([befores[0], afters[0]]))
        warn(
            f"The times in column {series.time_name!r} are out of order: data row {afters[0] + 1} "
            f"has {after!r}, after {before!r}. The rows are taken in the file's order."
        )


def _steps_back(times: Array, groups: Groups | None) -> tuple[Array, Array]:
    """The rows whose time is before that of the last of their group, after those last rows."""
    if groups is None:
        befores = np.flatnonzero(times[1:] < times[:-1])
        return befores, befores + 1
    order = np.argsort(groups.codes, kind="stable")
    times, codes = times[order], groups.codes[order]
    goes_back = (times[1:] < times[:-1]) & (codes[1:] == codes[:-1])
    return order[:-1][goes_back], order[1:][goes_back]


def _parts_with(rows: Array, groups: Groups | None) -> list[Any]:
    """The rows of each group that has one of these."""
    if groups is None:
        return [slice(None)]
    of_each = groups.rows()
    return [of_each[group] for group in np.unique(groups.codes[rows])]


def _refuse_order(series: Series, rows: Any) -> None:
    """It costs only their own group its result."""
    fault = (
        f"The rows are far from the order of the times in column {series.time_name!r}, so changes "
        "would be lost. Sort them by it; or, to take them as they lie, pass --time none."
    )
    if series.by is None:
        raise ValueError(fault)
    series.faults.setdefault(int(series.by.codes[rows[0]]), fault)
