"""A long table: many series one under another, or interleaved, with columns that name each."""

from functools import reduce
from typing import Any, NamedTuple, Self
from unicodedata import normalize
from warnings import warn

import numpy as np
import pandas as pd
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

    #: Of each group, one for each column that names it.
    names: list[tuple[str, ...]]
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
        return cls(names=[(name,) for name in places], codes=merged[encoded.indices.to_numpy()])

    def split_by(self, other: Self) -> Self:
        """A group for each pair of names that some row has."""
        pairs = pa.array(self.codes * len(other.names) + other.codes).dictionary_encode()
        places = (divmod(pair, len(other.names)) for pair in pairs.dictionary.to_pylist())
        names = [self.names[own] + other.names[others] for own, others in places]
        return self._replace(names=names, codes=pairs.indices.to_numpy().astype(int))

    def look_alikes(self) -> tuple[str, str] | None:
        """Of one column: two names that differ only in case, width, spacing or a final stop."""
        firsts: dict[str, str] = {}
        for (name,) in self.names:
            plain = "".join(normalize("NFKC", name).casefold().split()).removesuffix(".")
            if firsts.setdefault(plain, name) != name:
                return firsts[plain], name
        return None

    def rows(self) -> list[Array]:
        """Of each group, in the file's order."""
        order = np.argsort(self.codes, kind="stable")
        return np.split(order, np.cumsum(np.bincount(self.codes))[:-1])


def groups_of(columns: list[tuple[str, Any]]) -> Groups:
    """By these columns, each after its name."""
    each = [Groups.of(column) for _, column in columns]
    groups = reduce(Groups.split_by, each)
    if len(groups.names) > MAX_GROUPS:
        names = " and ".join(repr(name) for name, _ in columns)
        raise ValueError(
            f"By {names} there are {len(groups.names):,} groups, and the limit is {MAX_GROUPS:,}."
        )
    for own in each:
        if alike := own.look_alikes():
            warn(
                f"{alike[0]!r} and {alike[1]!r} are two groups. If they are one, spell them alike."
            )
    return groups


def further_names(
    table: Table, times: Array, taken: set[int | None], groups: Groups | None
) -> tuple[str, Groups] | None:
    """Where the times repeat within the groups so far, a column of few names within each of which
    they don't; and the groups that it gives."""
    if np.all(times[1:] > times[:-1]):
        return None
    places = [j for kind in (TEXT, NUMBER) for j, own in enumerate(table.kinds) if own == kind]
    if not (places := [j for j in places if j not in taken][:_MOST_TRIED]):
        return None
    moments = pd.factorize(times, use_na_sentinel=False)[0]

    def distinct_share(own: Groups | None) -> float:
        pairs = moments if own is None else moments * len(own.names) + own.codes
        return len(pd.unique(pairs)) / len(times)

    if distinct_share(groups) > _MOSTLY_DISTINCT:
        return None
    for place in places:
        (column,) = table.load([place])
        if not pa.types.is_nested(column.type):
            finer = Groups.of(column) if groups is None else groups.split_by(Groups.of(column))
            are_few = 1 < len(finer.names) <= len(times) / _FEWEST_ROWS
            if are_few and distinct_share(finer) > _NEARLY_ALL:
                return table.names[place], finer
    return None
