"""What every reader gives: named columns, which are loaded only when they are chosen."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from mmap import mmap
from typing import Any

Contents = bytes | mmap

NUMBER, TIME, TEXT, EMPTY = "number", "time", "text", "empty"


@dataclass(frozen=True)
class Hints:
    """What the user says of a file, where it is ambiguous. None leaves it to be found."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: int | None = None  # its line, from 1; 0 for none
    sheet: str | None = None
    date_order: str | None = None


@dataclass(frozen=True)
class Table:
    names: list[str]
    kinds: list[str]
    #: Places of columns -> their Arrow arrays.
    load: Callable[[Sequence[int]], list[Any]] = lambda places: []
    #: The first cells of each column, where they are text.
    sample: Sequence[Sequence[str]] = ()
    delimiter: str | None = None
    #: The decimal mark, if the first rows show it.
    decimal: str | None = None
    #: The number of rows -> the file's line of the first, if the rows follow line by line.
    first_line: Callable[[int], int | None] = lambda rows: None
    units: Sequence[str] = ()
    #: The place of a column that the file marks as its rows' labels.
    index: int | None = None
