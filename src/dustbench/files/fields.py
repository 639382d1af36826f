"""The fields of one line of a pipe."""

import csv
import re
from math import nan

from dustbench.files.cells import kind_of_cell
from dustbench.files.table import EMPTY, NUMBER, TEXT

DELIMITERS = (";", "\t", ",", "|")
SPACES = " "  # as a delimiter, any run of them
_BESIDE_DECIMAL_COMMAS = (";", "\t")
_QUOTED = re.compile(r'"[^"]*"')


def plain_numbers(text: str) -> list[float] | None:
    """A stripped line that holds only numbers. Each such line may have its own delimiter."""
    for delimiter in _BESIDE_DECIMAL_COMMAS:
        if delimiter in text:
            cells = text.replace(",", ".").split(delimiter)
            break
    else:
        cells = text.split("," if "," in text else None)
    try:
        return list(map(float, cells))
    except ValueError:
        return None


def delimiter_of(line: str) -> str:
    unquoted = _QUOTED.sub("", line)
    return next((delimiter for delimiter in DELIMITERS if delimiter in unquoted), SPACES)


def split(line: str, delimiter: str) -> list[str]:
    if '"' not in line:
        return line.split() if delimiter == SPACES else line.split(delimiter)
    if delimiter == SPACES:
        line = line.strip()
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:  # a field of absurd length, which the caller will refuse
        return [line]


def number(cell: str, delimiter: str) -> float | None:
    """NaN if it is missing, and None if it is no number.

    Thousands separators are not read: no first line can tell them from decimal marks.
    """
    try:
        return float(cell.replace(",", ".") if delimiter in _BESIDE_DECIMAL_COMMAS else cell)
    except ValueError:
        return nan if kind_of_cell(cell) == EMPTY else None


def kind_of(cell: str, delimiter: str) -> str:
    """A missing value counts as a number."""
    return kind_of_cell(cell) if number(cell, delimiter) is None else NUMBER


def names_in(line: str, delimiter: str) -> list[str]:
    return [" ".join(name.split()) for name in split(line, delimiter)]


def is_header(line: str) -> bool:
    """Does it have a name, and nothing that could be data?"""
    cells = names_in(line, delimiter_of(line))
    if plain_numbers(line.strip()) or not any(map(_is_name, cells)):
        return False
    # A name may look like a date, as in Jan 2025, unless a missing value could stand beside it.
    return all(map(_is_name, cells)) or all(kind_of_cell(cell) == TEXT for cell in cells if cell)


def _is_name(cell: str) -> bool:
    name = cell.strip("\"'")
    return name[:1].isalpha() and kind_of_cell(name) != EMPTY
