"""What a cell of text looks like."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from dustbench.files.table import EMPTY, NUMBER, TEXT, TIME

MISSING = ["", "na", "n/a", "#n/a", "nan", "-nan", "null", "none", "<na>", "-", "--", "?", "."]
SPACERS = " '’\u00a0\u202f\u2009"  # between thousands

# Not NFKC, which would also read 10² as 102.
_FULL_WIDTH_OFFSET = ord("０") - ord("0")
_TO_ASCII = {code + _FULL_WIDTH_OFFSET: code for code in range(ord("!"), ord("~") + 1)}
_TO_ASCII[ord("\N{IDEOGRAPHIC SPACE}")] = ord(" ")

_NUMBER = re.compile(
    rf"[-+−]?((\d{{1,3}}([{SPACERS}.,]\d{{2,3}})+|\d+)([.,]\d*)?|[.,]\d+)(e[-+−]?\d+)?"
    r"|[-+]?inf(inity)?|true|false|#[a-z/0]+[!?]",  # a spreadsheet's error stands for a number
    re.IGNORECASE,
)
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_TIME = re.compile(
    r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/]\d\d?[-/]\d{2,4}|\d\d?\.\d\d?\.(\d\d|\d{4}))(?!\d).{0,30}"
    r"|\d{4}([-/]\d\d|-?q[1-4])|\d\d?:\d\d.{0,30}|\d\d?(\.\d\d)*\s?[ap]\.?\s?m\.?"
    rf"|(\w+,? )?(\d\d?(st|nd|rd|th)?[-./ ]+)?{_MONTH}[-,./ ]+\d.{{0,40}}"
    rf"|(\d\d?{_MONTH}\d{{4}}|\d{{4}}-{_MONTH}-\d|[a-z]{{3,9}},? \d\d?/\d\d?/\d\d).{{0,30}}",
    re.IGNORECASE,
)
_HINT_OF_TIME = re.compile(rf"\d:\d\d|\d[-/.]\d\d?[-/.]\d|\d{{8}}|\d\W+{_MONTH}", re.IGNORECASE)
_UNIT = re.compile(
    r"[(\[].*[)\]]|[%‰$€£]|°.?|\w{1,4}(/\w{1,4})+|[kMGcmµμn]?(m[²³23]?|g|s|l|L|V|A|W|Wh|J|N|Pa|Hz|bar)"
    r"|K|h|min|ppm|ppb|dB|rpm|bpm|cfs|ft|psi|deg ?[CF]?|USD|EUR|GBP"
)


def narrowed(text: str) -> str:
    """With ASCII for the full-width digits, letters and signs of East Asian keyboards."""
    return text if text.isascii() else text.translate(_TO_ASCII)


def kind_of_cell(cell: str) -> str:
    cell = narrowed(cell).strip()
    if cell.lower() in MISSING:
        return EMPTY
    if _TIME.fullmatch(cell):
        return TIME
    return NUMBER if _NUMBER.fullmatch(cell) else TEXT


def kind_of_cells(cells: Iterable[str]) -> str:
    """The commonest, so that one bad cell is an error in a column, not another kind of column."""
    counts = Counter(map(kind_of_cell, cells))
    return max((NUMBER, TIME, TEXT), key=counts.__getitem__) if counts.keys() - {EMPTY} else EMPTY


def hint_at_times(cells: Sequence[str]) -> bool:
    """Do most of these cells of text have something of a date or a clock in them?"""
    return 2 * sum(bool(_HINT_OF_TIME.search(narrowed(cell))) for cell in cells) > len(cells)


def is_unit(cell: str) -> bool:
    return kind_of_cell(cell) == TEXT and bool(_UNIT.fullmatch(cell.strip()))
