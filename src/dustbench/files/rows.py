"""Rows of numbers, with their times, from the lines of a pipe as they arrive."""

from collections.abc import Iterator
from math import inf, nan
from typing import NamedTuple, Self
from warnings import warn

import numpy as np

from dustbench.files.cells import MISSING
from dustbench.files.fields import delimiter_of, is_header, names_in, number, plain_numbers, split
from dustbench.files.roles import Choice, Roles, find_roles
from dustbench.files.seconds import leading_seconds, needs_date_order
from dustbench.kernels.compilation import Array


class Reading(NamedTuple):
    """How the input is read. What is once known stays, from batch to batch and from run to run."""

    choice: Choice = Choice(columns=[], time=None)
    date_order: str | None = None
    #: The row from which those with a missing value are dropped, and not refused.
    drops_from: int | None = None
    header: str | None = None
    roles: Roles | None = None
    first_time: str = ""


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
    """Headers, blank lines and # comments are skipped."""

    def __init__(self, reading: Reading, position: int, takes_x: bool, width: int | None) -> None:
        """`position` is that of the first row to come. `width` is the stream's, if it has one."""
        self._reading, self._position = reading, position
        self._takes_x, self._width = takes_x, width
        self._line, self._has_begun = 0, False
        self._last_x, self._has_gone_back = -inf, False

    def batches(self, lines: list[str]) -> Iterator[Batch]:
        """At most one. The rows before a bad line still come, and then the error."""
        rows: list[list[float]] = []
        times, numbers, fault = [], [], None
        plain_width = self._plain_width()
        try:
            for line in lines:
                self._line += 1
                text = line.strip()
                row = plain_numbers(text) if plain_width and text else None
                if row is None or len(row) != plain_width:
                    if not self._is_row(line, self._position + len(rows)):
                        continue
                    row, time = self._fields(line)
                    plain_width = self._plain_width()
                    if time is not None:
                        times.append(time)
                rows.append(row)
                numbers.append(self._line)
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

    def _plain_width(self) -> int:
        """That of the lines that can take the short way, or 0."""
        roles = self._reading.roles
        return len(roles.names) if self._has_begun and roles and roles.is_plain() else 0

    def _is_row(self, line: str, position: int) -> bool:
        reading, text = self._reading, line.strip()
        if not text:  # in one column, it is a missing value
            drops = reading.drops_from is not None and position >= reading.drops_from
            return drops and reading.roles is not None and len(reading.roles.names) == 1
        if text.startswith("#"):
            return False
        is_first, self._has_begun = not self._has_begun, True
        if reading.header and text.removeprefix("\ufeff") == reading.header.strip():
            return False  # a logger writes it again when it restarts
        return not (is_first and self._is_new_header(line))

    def _is_new_header(self, line: str) -> bool:
        header, roles = self._reading.header, self._reading.roles
        if not is_header(line):
            return False
        if roles and header:
            if names_in(line, delimiter_of(line)) != names_in(header, delimiter_of(header)):
                change = f"has the header {line[:60]!r}, where earlier input had {header[:60]!r}"
                if not roles.is_plain():
                    raise ValueError(f"Line {self._line} {change}.")
                warn(f"Line {self._line} {change}. The columns are taken in their order.")
        elif roles:
            warn(f"Line {self._line} is taken for a header, and skipped: {line[:60]!r}")
        else:
            self._reading = self._reading._replace(header=line)
        return True

    def _fields(self, line: str) -> tuple[list[float], str | None]:
        """The row's values, and its time if there is a column of those."""
        roles = self._reading.roles or self._first_roles(line)
        if roles.is_plain():
            row = plain_numbers(line.strip()) if line.strip() else [nan]
            if row and len(row) == len(roles.names):
                return row, None
        cells = split(line, roles.delimiter)
        if len(cells) != len(roles.names):
            raise ValueError(
                f"Line {self._line} has {len(cells)} values, and the lines before it have "
                f"{len(roles.names)}."
            )
        row = []
        for place in roles.series:
            value = number(cells[place], roles.delimiter)
            if value is None:
                raise ValueError(
                    f"Line {self._line} has {cells[place].strip()[:60]!r} in column "
                    f"{roles.names[place]!r}, which is not a number."
                )
            row.append(value)
        if roles.time is None:
            return row, None
        time = cells[roles.time].strip()
        if time.lower() in MISSING:
            return row, ""
        if not self._reading.first_time:
            self._reading = self._reading._replace(first_time=time)
        return row, time

    def _first_roles(self, line: str) -> Roles:
        reading = self._reading
        try:
            roles = find_roles(line, reading.header, reading.choice, self._width)
        except ValueError as error:
            raise ValueError(f"Line {self._line} is {line[:60]!r}. {error}") from None
        most = 2 if roles.time is None and not reading.choice.columns else 1  # x may be the first
        if self._takes_x and len(roles.series) > most:
            raise ValueError(
                f"Regression takes one series, and line {self._line} has more. Choose it with "
                "--column, and its x with --time."
            )
        self._reading = reading._replace(roles=roles)
        return roles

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
            x = leading_seconds(
                batch.times, reading.first_time, reading.date_order, roles.delimiter
            )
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
