"""Calendar dates in text, read strictly: Arrow would take 31 February for 3 March."""

import re
from collections.abc import Iterator
from warnings import catch_warnings

import pandas as pd
from pandas.tseries.api import guess_datetime_format

from dustbench.kernels.compilation import Array

ORDERS = ("dmy", "mdy")
_UNGUESSED = {
    "dmy": ["%d/%m/%y", "%d.%m.%y", "%d-%m-%y", "%d-%b-%y", "%d %b %y", "%d%b%Y", "%b-%y"],
    "mdy": ["%m/%d/%y", "%m-%d-%y", "%b %d, %y"],
}
_EXAMPLES = 5  # the first may be the faulty one


def tidied(dates: pd.Series) -> pd.Series:
    """Without what joined them to a time of day, or what no format knows, as in Sept. 3rd."""
    dates = dates.str.replace(r"(?i)[\s,]+(at|-|@)?\s*$", "", regex=True)
    dates = dates.str.replace(r"(?i)^(\d{4})-?q([1-4])$", _start_of_quarter, regex=True)
    dates = dates.str.replace(r"(?i)(\d)(st|nd|rd|th)\b", r"\1", regex=True)
    return dates.str.replace(r"(?i)\b(?:(sep)t\b\.?|([a-z]{3})\.)", r"\1\2", regex=True)


def _start_of_quarter(match: re.Match[str]) -> str:
    return f"{match[1]}-{3 * int(match[2]) - 2:02}"


def attempts(dates: pd.Series, order: str) -> Iterator[Array]:
    """The dates under each likely format, with NaT where it doesn't fit."""
    examples = dates.iloc[:: len(dates) // _EXAMPLES + 1]
    guesses = [format_ for example in examples for format_ in _guesses(example, order)]
    for format_ in dict.fromkeys([*guesses, *_UNGUESSED[order]]):
        if pd.notna(_parse(examples, format_)).any():
            yield _parse(dates, format_)


def _guesses(example: str, order: str) -> list[str]:
    year_first = example[:4].isdigit()
    with catch_warnings(action="ignore"):
        guess = guess_datetime_format(example, dayfirst=order == "dmy" and not year_first)
    if year_first and not re.search("[a-zA-Z]", example):  # never year, day, month
        return ["ISO8601", *([guess] if guess and not re.search("%d.?%m", guess) else [])]
    # May is both a short name and a long one.
    return [re.sub("%[bB]", name, guess) for name in ("%b", "%B")] if guess else []


def _parse(dates: pd.Series, format_: str) -> Array:
    parsed = pd.to_datetime(dates, format=format_, utc=True, errors="coerce")
    return parsed.dt.tz_localize(None).to_numpy("M8[us]")
