"""The marks in a number: which is the decimal one, and which part the thousands."""

import re
from collections.abc import Iterable
from math import nan

from dustbench.files.cells import MISSING, SPACERS, narrowed

OTHER = {".": ",", ",": "."}
#: It leaves a decimal fraction its value, and no group of thousands ends so.
PADDING = "0e0"
MEANINGS = {"−": "-", "true": "1", "false": "0"}


def pattern(decimal: str) -> str:
    group = f"[{SPACERS}{OTHER[decimal]}]"
    whole = rf"([1-9]\d{{0,2}}({group}\d{{3}})+|[1-9]\d?(,\d\d)+,\d{{3}}|\d+)"
    return rf"^[-+]?({whole}([{decimal}]\d*)?|[{decimal}]\d+)(e[-+]?\d+)?$|^[-+]?inf(inity)?$"


_FITS = {mark: re.compile(pattern(mark)).match for mark in OTHER}
#: By the decimal mark, what each mark becomes in a number that `float` reads.
PLAIN_MARKS = {mark: dict.fromkeys(SPACERS + OTHER[mark], "") | {mark: "."} for mark in OTHER}
_TO_PLAIN = {mark: str.maketrans(own) for mark, own in PLAIN_MARKS.items()}


def decimal_shown_by(cells: Iterable[str]) -> str | None:
    """The decimal mark, if these allow just one."""
    texts = list(map(_tidied, cells))
    fits = {mark: set(filter(_FITS[mark], texts)) for mark in OTHER}
    return next((mark for mark in OTHER if fits[mark] > fits[OTHER[mark]]), None)


def number(cell: str, decimal: str) -> float | None:
    """NaN if it is missing, and None if it is no number. `as_numbers` does this for a column."""
    text = _tidied(cell)
    if text in MISSING:
        return nan
    return float(text.translate(_TO_PLAIN[decimal])) if _FITS[decimal](text) else None


def unmistakable(value: float) -> str:
    """Its shortest text, padded where the point could be taken to part thousands, as in 1.234."""
    text = str(value)
    return text + PADDING if "." in text and _FITS[","](text) else text


def _tidied(cell: str) -> str:
    text = narrowed(cell).strip().lower()
    for word, meaning in MEANINGS.items():
        text = text.replace(word, meaning)
    return text
