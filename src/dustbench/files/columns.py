"""Choose a file's columns: by the user's words, or by their names and kinds."""

import re
import unicodedata
from collections.abc import Container, Sequence
from itertools import zip_longest
from warnings import warn

from dustbench.files.cells import hint_at_times
from dustbench.files.table import NUMBER, TEXT, TIME, Table
from dustbench.names import unknown

_TIME_NAME = re.compile(
    r"(time|timestamp|t|date|datetime|year|index|seconds?)([ _]?[(\[].*|[ _]m?s(ec)?)?"
)


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())


def find_column(table: Table, wanted: str) -> int:
    """By its name; by its name in any case and spacing; or by its number, from 1."""
    for form in (str, _plain, lambda name: _plain(name).replace(" ", "").lstrip("#")):
        places = [j for j, name in enumerate(table.names) if form(name) == form(wanted)]
        if len(places) > 1:
            numbers = " or ".join(str(j + 1) for j in places)
            raise ValueError(f"Several columns are named {wanted!r}. Pass its number: {numbers}.")
        if places:
            return places[0]
    if [_plain(wanted)] == [*map(_plain, table.units)]:  # a name such as V, below a title
        return 0
    if wanted.isdecimal() and 1 <= int(wanted) <= len(table.names):
        return int(wanted) - 1
    raise unknown("column", wanted, table.names)


def time_column(
    table: Table, wanted: str | None, chosen: list[int], other_uses: Sequence[int] = ()
) -> int | None:
    if wanted is not None:
        return None if wanted == "none" else find_column(table, wanted)
    kinds = [None if j in other_uses else kind for j, kind in enumerate(table.kinds)]
    if TIME in kinds:
        return kinds.index(TIME)
    numeric = [j for j, kind in enumerate(kinds) if kind == NUMBER and j != table.index]
    named = [j for j in numeric if _TIME_NAME.fullmatch(table.names[j].lower()) and j not in chosen]
    named = [j for j in named if table.names[j] != "T"]  # more often a temperature
    named.sort(key=lambda j: table.names[j] == "index")
    if named and len(numeric) > 1:
        return named[0]
    for name, kind, cells in zip_longest(table.names, kinds, table.sample, fillvalue=()):
        if kind == TEXT and (_TIME_NAME.fullmatch(str(name).lower()) or hint_at_times(cells)):
            warn(f"Column {name!r} looks like times in a form that can't be read, and is left out.")
    return None if table.index in [*chosen, *other_uses] or not numeric else table.index


def default_columns(table: Table, taken: set[int | None], take_all: bool) -> list[int]:
    places = [j for j, kind in enumerate(table.kinds) if kind == NUMBER and j not in taken]
    places = [j for j in places if table.names[j] != "index" and j != table.index] or places
    names = ", ".join(repr(table.names[j]) for j in places[:40])
    if not places:
        raise ValueError(f"No column is left that holds numbers. The columns: {table.names}.")
    if len(places) > 1 and take_all:
        warn(f"Using all of the columns {names}. To choose, pass --column for each.")
    elif len(places) > 1:
        could_be_one = table.delimiter == "," and table.names == ["1", "2"]
        raise ValueError(
            f"The file has several numeric columns: {names}. Choose one with --column, or "
            "repeat it for a multivariate series."
            + (" If the commas are decimal marks, pass --decimal ','." if could_be_one else "")
        )
    return places


def only_labels_rows(table: Table, name: str) -> bool:
    """Is this time column an index, whose numbers may not be seconds?"""
    is_index = table.index is not None and name == table.names[table.index]
    return name == "index" or (is_index and not _TIME_NAME.fullmatch(name.lower()))


def beside(names: list[str], taken: Container[str]) -> list[str]:
    """Each name, made to differ from those and from the others."""
    columns: list[str] = []
    for name in names:
        while name in taken or name in columns:
            name += "_"
        columns.append(name)
    return columns
