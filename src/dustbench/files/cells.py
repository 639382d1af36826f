"""What a cell of text looks like."""

import re
from collections import Counter
from collections.abc import Iterable

from dustbench.files.table import EMPTY, NUMBER, TEXT, TIME

MISSING = ["", "na", "n/a", "#n/a", "nan", "-nan", "null", "none", "<na>", "-", "--", "?", "."]
SPACERS = " '’\u00a0\u202f\u2009"  # between thousands

_NUMBER = re.compile(
    rf"[-+−]?((\d{{1,3}}([{SPACERS}.,]\d{{2,3}})+|\d+)([.,]\d*)?|[.,]\d+)(e[-+−]?\d+)?"
    r"|[-+]?inf(inity)?|true|false|#[a-z/0]+[!?]",  # a spreadsheet's error stands for a number
    re.IGNORECASE,
)
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_TIME = re.compile(
    r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/]\d\d?[-/]\d{2,4}|\d\d?\.\d\d?\.(\d\d|\d{4}))(?!\d).{0,30}"
    rf"|\d{{4}}([-/]\d\d|-?q[1-4])|\d\d?:\d\d.{{0,20}}"
    rf"|(\w+,? )?(\d\d?[-. ]+)?{_MONTH}[-,. ]+\d.{{0,30}}",
    re.IGNORECASE,
)


def kind_of_cell(cell: str) -> str:
    cell = cell.strip()
    if cell.lower() in MISSING:
        return EMPTY
    return TIME if _TIME.fullmatch(cell) else NUMBER if _NUMBER.fullmatch(cell) else TEXT


def kind_of_cells(cells: Iterable[str]) -> str:
    """The commonest, so that one bad cell is an error in a column, not another kind of column."""
    counts = Counter(map(kind_of_cell, cells))
    return max((NUMBER, TIME, TEXT), key=counts.__getitem__) if counts.keys() - {EMPTY} else EMPTY
