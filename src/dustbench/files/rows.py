"""Rows of numbers, with their times, from the lines of a pipe as they arrive."""

from collections.abc import Iterable, Iterator
from math import inf, nan
from typing import NamedTuple, Self
from warnings import warn

import numpy as np

from dustbench.files.cells import MISSING, narrowed
from dustbench.files.dialect import SPACES, split
from dustbench.files.head import Head, Line, has_data, is_comment
from dustbench.files.layout import Row, names_a_summary
from dustbench.files.marks import OTHER, number
from dustbench.files.roles import Choice, Roles, find_roles
from dustbench.files.seconds import leading_seconds, needs_date_order
from dustbench.files.table import Hints
from dustbench.kernels.compilation import Array

_BESIDE_DECIMAL_COMMAS = ";\t"


class Reading(NamedTuple):
    """How the input is read. What is once known stays, from batch to batch and from run to run."""

    choice: Choice = Choice(columns=[], time=None)
    date_order: str | None = None
    #: The row from which those with a missing value are dropped, and not refused.
    drops_from: int | None = None
    #: The lines above the first row.
    header: str | None = None
    roles: Roles | None = None
    first_time: str = ""
    #: If the first row shows it, or the user says.
    decimal: str | None = None


class Batch(NamedTuple):
    #: NaN where a value is missing. For regression they are (x, y).
    rows: Array
    times: list[str]  # as the input has them; none without a time column
    lines: list[int]  # the number of each row's line, from 1
    reading: Reading

    def part(self, start: int, end: int | None = None) -> Self:
        own = slice(start, end)
        return self._replace(rows=self.rows[own], times=self.times[own], lines=self.lines[own])


class RowReader:
    """Titles, headers, blank lines and # comments are skipped."""

    def __init__(
        self,
        reading: Reading,
        position: int,
        takes_x: bool,
        width: int | None,
        delimiter: str | None,
    ) -> None:
        """`position` is that of the first row to come. `width` is the stream's, if it has one."""
        self._reading, self._position = reading, position
        self._takes_x, self._width = takes_x, width
        self._above = reading.header.split("\n") if reading.header else []
        self._head = Head(self._above, Hints(delimiter=delimiter, decimal=reading.decimal))
        self._line = 0
        #: Lines that a later run may skip before its first row, though no earlier one had them.
        self._new_titles = max(len(self._above), 1) if reading.roles else 0
        self._last_x, self._has_gone_back = -inf, False

    def batches(self, lines: list[str], are_last: bool = False) -> Iterator[Batch]:
        """At most one. The rows before a bad line still come, and then the error."""
        rows: list[list[float]] = []
        times, numbers, fault = [], [], None
        try:
            below = self._below_the_head(lines, are_last)
            roles = None if self._reading.decimal == "," else self._reading.roles
            for line_number, text in below:
                row, time = self._plain_row(text, roles) if roles else (None, None)
                if row is None:
                    line = Line(number=line_number, text=text)
                    row, time = self._row(line, position=self._position + len(rows))
                if row is not None:
                    rows.append(row)
                    numbers.append(line_number)
                    self._new_titles = 0
                if time is not None:
                    times.append(time)
        except ValueError as error:
            fault = error
        batch = Batch(rows=np.array(rows), times=times, lines=numbers, reading=self._reading)
        if self._takes_x and rows:
            batch, earlier_fault = self._with_x(batch)
            fault = earlier_fault or fault
        self._position += len(batch.rows)
        if len(batch.rows) or (lines and not fault):
            yield batch
        if fault:
            raise fault

    def _below_the_head(self, lines: list[str], are_last: bool) -> Iterable[tuple[int, str]]:
        numbered, head = enumerate(lines, start=self._line + 1), self._head
        self._line += len(lines)
        if self._reading.roles:
            return numbered
        for line in map(Line._make, numbered):
            text = line.text.strip()
            is_news = text and not is_comment(text) and line.text not in self._above
            if is_news and head.is_complete_with(line):
                return [*self._read_the_head(), *numbered]
        if are_last and not head.may_wait():
            return self._read_the_head()
        if head.lines and head.may_wait():
            self._reading = self._reading._replace(header=head.lines[0].text)
        return []

    def _read_the_head(self) -> list[Line]:
        """Its lines of data."""
        reading, lines = self._reading, self._head.lines
        try:
            table, n_above = self._head.read()
            roles = find_roles(table, reading.choice, self._width)
        except ValueError as error:
            raise ValueError(
                f"Line {lines[-1].number} is {lines[-1].text[:60]!r}. {error}"
            ) from None
        most = 2 if roles.time is None and not reading.choice.columns else 1  # x may be the first
        if self._takes_x and len(roles.series) > most:
            raise ValueError(
                f"Regression takes one series, and line {lines[-1].number} has more. Choose it "
                "with --column, and its x with --time."
            )
        self._above = [line.text for line in lines[:n_above]]
        self._reading = reading._replace(
            header="\n".join(self._above) or None,
            roles=roles,
            decimal=reading.decimal or table.decimal,
        )
        return lines[n_above:]

    def _plain_row(self, text: str, roles: Roles) -> tuple[list[float] | None, str | None]:
        """As `_row`, and far quicker, for a line that needs no more than `split` and `float`."""
        cells = text.split(None if roles.delimiter == SPACES else roles.delimiter)
        if len(cells) != len(roles.names) or '"' in text or "#" in text or text in self._above:
            return None, None
        time = None if roles.time is None else cells[roles.time].strip()
        if time is not None and not (time[:1].isdigit() and self._reading.first_time):
            return None, None
        try:
            return [float(cells[place]) for place in roles.series], time
        except ValueError:
            return None, None

    def _row(self, line: Line, position: int) -> tuple[list[float] | None, str | None]:
        """Its values, unless it is no row; and its time, if there is a column of those."""
        reading, roles, text = self._reading, self._reading.roles, line.text.strip()
        assert roles is not None
        if not text:  # in one column, it is a missing value
            drops = reading.drops_from is not None and position >= max(reading.drops_from, 1)
            return [nan] if drops and len(roles.names) == 1 else None, None
        if is_comment(text) or self._is_above_the_data(line, roles):
            return None, None
        cells = _cells(line, roles.delimiter)
        if len(cells) != len(roles.names):
            raise ValueError(
                f"Line {line.number} has {len(cells)} values, and the lines before it have "
                f"{len(roles.names)}."
            )
        time = None if roles.time is None else cells[roles.time].strip()
        if time and names_a_summary(time):
            warn(f"Line {line.number} is a summary ({time!r}), and is skipped.")
            return None, None
        row = [self._value(cells[place], roles.names[place], line) for place in roles.series]
        if time and time.lower() in MISSING:
            time = ""
        if time and not reading.first_time:
            self._reading = reading._replace(first_time=time)
        return row, time

    def _is_above_the_data(self, line: Line, roles: Roles) -> bool:
        """A logger writes its header again when it restarts."""
        text = line.text.removeprefix("\ufeff")
        if text.strip() in map(str.strip, self._above):
            return True
        if not self._new_titles or has_data(text):
            return False
        self._new_titles -= 1
        earlier = split(self._above, roles.delimiter)
        names = _cells(line._replace(text=text), roles.delimiter)
        if _tidied(names) in map(_tidied, earlier):
            return True
        if self._above and len(_tidied(names)) >= len(_tidied(earlier[-1])):
            change = (
                f"has the header {text[:60]!r}, where earlier input had {self._above[-1][:60]!r}"
            )
            if not roles.is_plain():
                raise ValueError(f"Line {line.number} {change}.")
            warn(f"Line {line.number} {change}. The columns are taken in their order.")
        else:
            warn(f"Line {line.number} is taken for a header, and skipped: {text[:60]!r}")
        return True

    def _value(self, cell: str, name: str, line: Line) -> float:
        if (value := self._number(cell)) is not None:
            return value
        marks = [mark for mark in OTHER if number(cell, mark) is not None]
        flags = " or ".join(f"--decimal {mark!r}" for mark in marks)
        raise ValueError(
            f"Line {line.number} has {cell.strip()[:60]!r} in column {name!r}, which is not a "
            f"number{f' unless the stream is made with {flags}' if marks else ''}."
        )

    def _number(self, cell: str) -> float | None:
        """Unless the decimal mark is known, no mark is taken to part thousands."""
        decimal, roles = self._reading.decimal, self._reading.roles
        if decimal is None and "," in (text := narrowed(cell)):
            assert roles is not None
            is_decimal = narrowed(roles.delimiter) in _BESIDE_DECIMAL_COMMAS and "." not in text
            return number(cell, ",") if is_decimal else None
        return number(cell, decimal or ".")

    def _with_x(self, batch: Batch) -> tuple[Batch, ValueError | None]:
        """The rows up to one whose time can't be read, and what is wrong with that one."""
        reading, roles = self._reading, self._reading.roles
        if batch.rows.shape[1] > 1:
            return batch, None
        if roles is None or roles.time is None:
            x = self._position + np.arange(len(batch.rows))
        elif reading.date_order is None and needs_date_order(reading.first_time):
            return batch.part(0, 0), ValueError(
                f"The date {reading.first_time!r} may have the day or the month first. "
                "Pass --date-order dmy or --date-order mdy."
            )
        else:
            x = leading_seconds(batch.times, reading.first_time, reading.date_order, self._number)
            self._check_order(x, batch)
        good = batch.part(0, len(x))._replace(rows=np.column_stack([x, batch.rows[: len(x)]]))
        if len(x) == len(batch.rows):
            return good, None
        return good, ValueError(
            f"Line {batch.lines[len(x)]} has {batch.times[len(x)][:60]!r}, which can't be read as "
            "a time in the form of the first. Regression needs it as x."
        )

    def _check_order(self, x: Array, batch: Batch) -> None:
        goes_back = np.diff(x, prepend=self._last_x) < 0
        if goes_back.any() and not self._has_gone_back:
            self._has_gone_back = True
            warn(
                f"The time on line {batch.lines[goes_back.argmax()]} is before the one above it. "
                "The rows are taken in their order."
            )
        if len(x):
            self._last_x = x[-1]


def _cells(line: Line, delimiter: str) -> Row:
    try:
        return split([line.text], delimiter)[0]
    except ValueError:  # as for a field of absurd length
        raise ValueError(f"Line {line.number} can't be read as CSV.") from None


def _tidied(names: Row) -> list[str]:
    return [" ".join(name.split()) for name in names if name.strip()]
