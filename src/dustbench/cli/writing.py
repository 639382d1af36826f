"""Results as a table, CSV or JSON, and as a picture."""

import json
import sys
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from dustbench.cli.once import Once
from dustbench.files.atomic import replacing

if TYPE_CHECKING:
    import pandas as pd

JSON_VERSION = 1
MOST_PANELS = 24
_ROWS_AT_A_TIME = 100_000
_LONGEST_TITLE = 40
_OF_A_GAP, _ALL_DIGITS = 2, 17  # that show of the gap to the nearest value; that a double has
_ROUNDING = 1e-15  # a smaller gap, over the value, is none


def add_output_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--format", choices=["table", "csv", "json"], default="table")
    parser.add_argument(
        "--plot", action=Once, type=_picture, metavar="PNG", help="also draw it: .png, .pdf or .svg"
    )


def _picture(text: str) -> Path:
    path = Path(text)
    if path.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise ArgumentTypeError(f"{text!r} must end in .png, .pdf or .svg")
    if not path.parent.is_dir():
        raise ArgumentTypeError(f"there is no folder {str(path.parent)!r}")
    return path


def write_result(
    format_: str,
    settings: dict[str, Any],
    name: str,
    table: "pd.DataFrame",
    notes: Sequence[str] = (),
    **more: Any,
) -> None:
    """Settings and notes stand above a table, and on stderr beside CSV. JSON has `more`."""
    from dustbench.files.spreadsheet import as_text  # slow to import

    settings = {key: np.asarray(value).tolist() for key, value in settings.items()}
    if format_ == "json":
        whole = {"format_version": JSON_VERSION, **more, **settings, name: as_records(table)}
        print(json.dumps(whole, default=lambda value: value.tolist()))
        return
    stated = ", ".join(f"{key} {_shown(value)}" for key, value in settings.items())
    print(stated, *notes, sep="\n", file=sys.stderr if format_ == "csv" else sys.stdout)
    if format_ == "csv":
        as_text(table).to_csv(sys.stdout, index=False, lineterminator="\n")
        return
    table = table.rename(columns=_shown)
    for start in range(0, len(table), _ROWS_AT_A_TIME):
        part = table.iloc[start : start + _ROWS_AT_A_TIME].apply(_shown_apart)
        print("", part.to_string(index=False), sep="\n")


def as_records(table: Any) -> list[dict[str, Any]]:
    """From its columns. JSON has no infinity, and no NaN."""
    cells = (np.asarray(table[name], object).tolist() for name in table)
    return [
        {
            name: None if cell != cell or cell == np.inf else cell
            for name, cell in zip(table, row, strict=True)
        }
        for row in zip(*cells, strict=True)
    ]


def _shown_apart(column: "pd.Series") -> list[str]:
    """Numbers get the digits that it takes to tell them apart. Labels get all of theirs."""
    if column.dtype.kind != "f":
        return [
            _shown(str(cell) if isinstance(cell, float) and cell == cell else cell)
            for cell in column
        ]
    values, places = np.unique(column, return_inverse=True)
    with np.errstate(all="ignore"):
        gaps = np.diff(values, prepend=-np.inf, append=np.inf)
        sides = np.array([gaps[:-1], gaps[1:]])
        nearest = np.where(sides > _ROUNDING * np.abs(values), sides, np.inf).min(axis=0)
        digits = np.floor(np.log10(np.abs(values))) - np.floor(np.log10(nearest)) + _OF_A_GAP
    digits = np.nan_to_num(digits).clip(0, _ALL_DIGITS).astype(int)
    texts = [_shown(value, least) for value, least in zip(values.tolist(), digits, strict=True)]
    return [texts[place] for place in places]


def _shown(value: Any, least_digits: int = 0) -> str:
    if isinstance(value, list):
        return " ".join(map(_shown, value))
    if value is None or value != value:
        return "none"
    if isinstance(value, float):
        return f"{value:.{max(6 if abs(value) < 1e4 else 12, least_digits)}g}"
    # A control character in a label must not reach the terminal.
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(value))


def write_plot(path: Path, draw: Callable[[Any], object]) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 4), layout="constrained")
    draw(figure.add_subplot())
    _save(figure, path)


def write_panels(path: Path, panels: list[tuple[str, Callable[[Any], object]]], total: int) -> None:
    """Small multiples, each under its name. They are so many of the `total`."""
    from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
    from matplotlib.figure import Figure

    columns = 1 if len(panels) < 4 else 2 if len(panels) < 9 else 3
    rows = -(-len(panels) // columns)
    figure = Figure(figsize=(max(10, 5.5 * columns), 0.6 + 2.2 * rows), layout="constrained")
    for place, (name, draw) in enumerate(panels, start=1):
        draw(ax := figure.add_subplot(rows, columns, place))
        ax.set_title(_shown(name)[:_LONGEST_TITLE], parse_math=False)
        if isinstance(locator := ax.xaxis.get_major_locator(), AutoDateLocator):
            ax.xaxis.set_major_formatter(ConciseDateFormatter(locator))
    if len(panels) < total:
        figure.suptitle(f"{len(panels)} of {total:,} groups")
    _save(figure, path)


def _save(figure: Any, path: Path) -> None:
    with replacing(path) as temporary:
        figure.savefig(temporary, dpi=150)
