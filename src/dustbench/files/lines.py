"""Rows of numbers from a pipe, as they arrive."""

import codecs
from collections.abc import Iterator
from io import BufferedIOBase, IncrementalNewlineDecoder
from typing import NamedTuple

import numpy as np

from dustbench.kernels.compilation import Array

MAX_LINE = 1 << 20  # characters


class Batch(NamedTuple):
    rows: Array
    lines: list[int]  # the number of each row's line, from 1


def batches(source: BufferedIOBase) -> Iterator[Batch]:
    """A header, blank lines and # comments are skipped. The rows before a bad line still come."""
    number, width, is_first = 0, 0, True
    for lines in _whole_lines(source):
        rows, numbers, fault = [], [], ""
        for line in lines:
            number += 1
            if not (text := line.strip()) or text[0] == "#":
                continue
            cells, may_be_header, is_first = _cells(text), is_first, False
            try:
                row = list(map(float, cells))
            except ValueError:
                if may_be_header and all(map(_is_name, cells)):
                    continue
                fault = f"is not a row of numbers: {text[:60]!r}"
                break
            if len(row) != (width := width or len(row)):
                fault = f"has {len(row)} values, and the lines before it have {width}"
                break
            rows.append(row)
            numbers.append(number)
        if rows:
            yield Batch(np.array(rows), numbers)
        if fault:
            raise ValueError(f"Line {number} {fault}.")


def _whole_lines(source: BufferedIOBase) -> Iterator[list[str]]:
    text = codecs.getincrementaldecoder("utf-8-sig")("replace")
    decoder, rest = IncrementalNewlineDecoder(text, translate=True), ""
    while block := source.read1(MAX_LINE):
        *lines, rest = (rest + decoder.decode(block)).split("\n")
        yield lines
        if len(rest) > MAX_LINE:
            raise ValueError(f"A line passes the limit of {MAX_LINE:,} characters.")
    yield [rest + decoder.decode(b"", final=True)]


def _cells(text: str) -> list[str]:
    for delimiter in ";\t":  # beside these, a comma is the decimal mark
        if delimiter in text:
            return text.replace(",", ".").split(delimiter)
    return text.split("," if "," in text else None)


def _is_name(cell: str) -> bool:
    name = cell.strip(" \"'")
    return name[:1].isalpha() and name.lower() not in ("na", "n/a", "nan", "null", "none")
