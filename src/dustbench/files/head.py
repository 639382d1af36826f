"""The first lines of a pipe. They wait until its first row of data, and then show its dialect."""

import re
from dataclasses import replace
from typing import NamedTuple

from dustbench.files.cells import MISSING, kind_of_cell
from dustbench.files.dialect import find_delimiter, find_dialect, split
from dustbench.files.layout import SAMPLE_ROWS
from dustbench.files.lines import MAX_LINE
from dustbench.files.table import EMPTY, NUMBER, TEXT, TIME, Hints, Table

_WORDS = "|".join(word for word in MISSING if re.search("[a-z]", word))
_ABSENT = re.compile(rf'(?<![^\s,;|"])({_WORDS})(?![^\s,;|"])', re.IGNORECASE)
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A)|(```+|~~~+) ?\w*$")  # but no spreadsheet's error


class Line(NamedTuple):
    number: int  # from 1; 0 for one of an earlier run
    text: str


def is_comment(text: str) -> bool:
    """Or a Markdown fence."""
    return bool(_COMMENT.match(text))


def has_data(text: str) -> bool:
    return bool({NUMBER, TIME} & set(_kinds_in(_as_if_present(text), Hints())))


def _kinds_in(text: str, hints: Hints) -> list[str]:
    return list(map(kind_of_cell, split([text], find_delimiter([text], hints))[0]))


def _as_if_present(text: str) -> str:
    """With 0 for NA and the like, as a sensor may start so. Beside words, Na may be a name."""
    filled = _ABSENT.sub("0", text)
    return text if filled == text or TEXT in _kinds_in(filled, Hints()) else filled


class Head:
    def __init__(self, earlier: list[str], hints: Hints) -> None:
        """`earlier` has the lines of runs that ended before any row."""
        self.lines = [Line(number=0, text=text) for text in earlier]
        self._hints, self._kinds = hints, list[str]()

    def is_complete_with(self, line: Line) -> bool:
        """A title may hold a number, so a row with words in it waits for another of its width."""
        self.lines.append(line)
        before, self._kinds = self._kinds, _kinds_in(_as_if_present(line.text), self._hints)
        is_alike = len(before) == len(self._kinds) and NUMBER in before
        is_full = (
            len(self.lines) >= SAMPLE_ROWS or sum(len(own.text) for own in self.lines) > MAX_LINE
        )
        return is_full or (NUMBER in self._kinds and (TEXT not in self._kinds or is_alike))

    def may_wait(self) -> bool:
        """For a later run, as a header alone can."""
        return len(self.lines) <= 1 and not any(has_data(line.text) for line in self.lines)

    def read(self) -> tuple[Table, int]:
        """The columns, and how many of the lines stand above the data."""
        places, texts = [], list[str]()
        for line in self.lines:
            texts += [""] * (line.number - 1 - len(texts))  # so that lines keep their numbers
            places.append(len(texts))
            texts.append(_as_if_present(line.text))
        delimiter, layout = find_dialect(texts, self._hints)
        table = layout.as_table(delimiter=delimiter)
        # A value may be missing at first. But a column with no name either is none.
        has_names = any(name != str(j + 1) for j, name in enumerate(table.names))
        kinds = [
            NUMBER if kind == EMPTY and not (has_names and name == str(j + 1)) else kind
            for j, (name, kind) in enumerate(zip(table.names, table.kinds, strict=True))
        ]
        return replace(table, kinds=kinds), sum(place < layout.start for place in places)
