"""The flags that say how to read a file, and how to segment it."""

import os
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from os.path import samestat
from typing import TYPE_CHECKING, Any

from dustbench.cli.once import Once
from dustbench.files.table import Hints
from dustbench.models.model import BadEntry

if TYPE_CHECKING:
    from dustbench.files.series import Series


_IF_MISSING = ("refuse", "drop")


def add_file_arguments(parser: ArgumentParser, if_missing: tuple[str, ...] = _IF_MISSING) -> None:
    add = parser.add_argument
    add(
        "file",
        metavar="FILE",
        help="CSV, TSV, plain numbers, gzip, xlsx, Parquet or npy; - for stdin",
    )
    add_column_arguments(parser, if_missing=if_missing)
    add("--min-size", type=int, metavar="K", help="the shortest segment")
    add = parser.add_argument_group("where a file is ambiguous").add_argument
    add_dialect_arguments(add)
    add("--header", type=_line, metavar="LINE", help="the line of the names, or 0 if none")
    add("--sheet", action=Once, help="of an xlsx file")
    add("--date-order", choices=["dmy", "mdy"])


def add_dialect_arguments(add: Callable[..., object]) -> None:
    add("--encoding", help="such as cp1250")
    add("--delimiter", type=_delimiter, help="one character, or tab or space")
    add("--decimal", choices=[".", ","], metavar="MARK", help=". or ,")


def add_column_arguments(
    parser: ArgumentParser,
    missing: str | None = "refuse",
    if_missing: tuple[str, ...] = _IF_MISSING,
) -> None:
    add = parser.add_argument
    add(
        "--column",
        action="append",
        default=[],
        metavar="C",
        help="a name or number; may be repeated",
    )
    add("--time", action=Once, metavar="C", help="the time column, or none (default: recognised)")
    add("--missing", choices=if_missing, default=missing, help="what to do with missing values")


def add_penalty_argument(parser: ArgumentParser, default: str) -> None:
    text = "for each segment: a number; auto, to suit the noise; paper, 2 p log n; or bic"
    parser.add_argument(
        "--penalty", type=_penalty, metavar="P", help=f"{text} (default: {default})"
    )


def _penalty(text: str) -> float | str:
    try:
        return text if text.lower() in ("auto", "paper", "bic") else float(text)
    except ValueError:
        raise ArgumentTypeError(f"must be a number, auto, paper or bic, not {text!r}") from None


def _delimiter(text: str) -> str:
    text = {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)
    if len(text) != 1 or not text.isascii() or text in '"\r\n':
        raise ArgumentTypeError(f"must be one character, tab or space, not {text!r}")
    return text


def _line(text: str) -> int:
    if not text.isdecimal():
        raise ArgumentTypeError(f"must be the number of a line, or 0, not {text!r}")
    return int(text)


def read(arguments: Namespace, **extra: Any) -> "Series":
    from dustbench.files.series import read_series  # slow to import

    _refuse_plot_over_input(arguments)
    hints = Hints(**{name: getattr(arguments, name) for name in Hints.__annotations__})
    return read_series(arguments.file, hints, arguments.column, arguments.time, **extra)


def _refuse_plot_over_input(arguments: Namespace) -> None:
    """A file is known by its content, so a table may well be named as a picture is."""
    with suppress(OSError):  # there is no such picture yet, or the reader will say why
        source = sys.stdin.fileno() if arguments.file == "-" else arguments.file
        if arguments.plot and samestat(arguments.plot.stat(), os.stat(source)):  # noqa: PTH116
            raise ValueError(f"--plot {arguments.plot} would replace the input. Name another file.")


@contextmanager
def segmenting(series: "Series", arguments: Namespace) -> Iterator[dict[str, Any]]:
    """Settings for `segment`. Progress shows on a terminal, and errors name the file's rows."""
    from dustbench.cli.bar import progress_bar  # slow to import

    names = {"penalty", "min_size", "missing"} & vars(arguments).keys()
    with progress_bar(len(series.y)) as bar:
        settings = {name: getattr(arguments, name) for name in names}
        try:
            yield settings | {"progress": bar}
        except BadEntry as error:
            raise series.in_file_terms(error) from None
