"""Which of a pipe's columns are the series, and which is the time. The first row decides."""

from typing import NamedTuple
from warnings import warn

from dustbench.files.columns import default_columns, find_column, time_column
from dustbench.files.marks import number
from dustbench.files.table import EMPTY, NUMBER, TIME, Table

_INDEX = "index"  # a first column without a name, as pandas writes its own
_UNIX_SECONDS = (1e9, 4e9)  # the years 2001 to 2096
_PER_SECOND = (1, 1e3, 1e6, 1e9)


class Choice(NamedTuple):
    """The words of --column and --time."""

    columns: list[str]
    time: str | None

    def is_made(self) -> bool:
        return bool(self.columns) or self.time is not None


class Roles(NamedTuple):
    delimiter: str
    names: list[str]  # of all columns
    series: list[int]  # places among those
    time: int | None

    def is_plain(self) -> bool:
        """Is every column a series?"""
        return self.time is None and self.series == list(range(len(self.names)))

    def agrees_with(self, choice: Choice) -> bool:
        table = Table(names=self.names, kinds=[NUMBER] * len(self.names))
        if choice.columns and self.series != [find_column(table, c) for c in choice.columns]:
            return False
        return choice.time is None or self.time == time_column(table, choice.time, self.series)

    def as_flags(self) -> str:
        flags = [f"--column {self.names[place]!r}" for place in self.series]
        time = "none" if self.time is None else repr(self.names[self.time])
        return " ".join([*flags, f"--time {time}"])


def find_roles(table: Table, choice: Choice, width: int | None) -> Roles:
    """`width` is that of the rows that are expected, if it is known."""
    names, kinds, delimiter = table.names, table.kinds, str(table.delimiter)
    used = [place for place, kind in enumerate(kinds) if kind != EMPTY]
    are_numbers = set(kinds) - {EMPTY} == {NUMBER}
    all_series = Roles(delimiter=delimiter, names=names, series=used, time=None)
    if are_numbers and len(used) in (1, width) and not choice.is_made():
        return all_series

    series = [find_column(table, name) for name in choice.columns]
    time = time_column(table, choice.time, series)
    if not series and time is None and are_numbers and _INDEX not in names:
        if choice.time is None:
            firsts = [number(cells[0], table.decimal or ".") for cells in table.sample if cells]
            _warn_of_unix_times(names, [value or 0 for value in firsts])
        return all_series
    if choice.time is None and time is not None:
        if kinds.count(TIME) > 1:
            warn(f"Of several columns of times, only {names[time]!r} is used. See --time.")
        elif kinds[time] == NUMBER and not series:
            warn(f"Column {names[time]!r} is taken for the time. See --time and --column.")
    series = series or default_columns(table, {time}, take_all=True)
    return Roles(delimiter=delimiter, names=names, series=series, time=time)


def _warn_of_unix_times(names: list[str], numbers: list[float]) -> None:
    """They could be a series, so they are not taken for times unasked."""
    low, high = _UNIX_SECONDS
    for name, value in zip(names, numbers, strict=False):
        if any(low <= value / unit <= high for unit in _PER_SECOND):
            warn(
                f"Column {name!r} looks like Unix times, and is read as a series. "
                f"If it is the time, pass --time {name!r}; if not, --time none."
            )
            return
