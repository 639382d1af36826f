"""A long table: many series one under another, or interleaved, with a column that names each."""

from typing import Any, NamedTuple, Self
from unicodedata import normalize

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dustbench.files.table import NUMBER, TEXT, Table
from dustbench.kernels.compilation import Array

MAX_GROUPS = 1_000_000
_FEWEST_ROWS = 3  # of a group, on average
_MOSTLY_DISTINCT, _NEARLY_ALL = 0.9, 0.95  # shares of the rows
_MOST_TRIED = 8  # columns


class Groups(NamedTuple):
    """In the order of their first rows. Rows without a name make a group too."""

    names: list[str]
    codes: Array  # of each row, a place in `names`

    @classmethod
    def of(cls, column: Any) -> Self:
        if pa.types.is_nested(column.type):
            raise ValueError(f"A column of type {column.type} can't name groups.")
        texts = pc.utf8_trim_whitespace(column.cast(pa.large_string())).fill_null("")
        encoded = texts.combine_chunks().dictionary_encode()
        places: dict[str, int] = {}  # an accent may be one character or two
        spellings = (normalize("NFC", text) for text in encoded.dictionary.to_pylist())
        merged = np.array([places.setdefault(name, len(places)) for name in spellings])
        return cls(names=list(places), codes=merged[encoded.indices.to_numpy()])

    def look_alikes(self) -> tuple[str, str] | None:
        """Two names that differ only in case, width, spacing or a final stop."""
        firsts: dict[str, str] = {}
        for name in self.names:
            plain = "".join(normalize("NFKC", name).casefold().split()).removesuffix(".")
            if firsts.setdefault(plain, name) != name:
                return firsts[plain], name
        return None

    def rows(self) -> list[Array]:
        """Of each group, in the file's order."""
        order = np.argsort(self.codes, kind="stable")
        return np.split(order, np.cumsum(np.bincount(self.codes))[:-1])


def column_of_names(table: Table, times: Array, taken: set[int | None]) -> str | None:
    """Where the times repeat, a column of few names within each of which they don't."""
    if np.all(times[1:] > times[:-1]):
        return None
    distinct, moments = np.unique(times, return_inverse=True)
    if len(distinct) > _MOSTLY_DISTINCT * len(times):
        return None
    places = [j for kind in (TEXT, NUMBER) for j, own in enumerate(table.kinds) if own == kind]
    for place in [j for j in places if j not in taken][:_MOST_TRIED]:
        (column,) = table.load([place])
        if not pa.types.is_nested(column.type):
            names, codes = Groups.of(column)
            are_few = 1 < len(names) <= len(times) / _FEWEST_ROWS
            if are_few and len(np.unique(moments * len(names) + codes)) > _NEARLY_ALL * len(times):
                return table.names[place]
    return None
