"""Results as a table, CSV or JSON, and as a picture."""

import json
import sys
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from dustbench.files.atomic import replacing

if TYPE_CHECKING:
    import pandas as pd

JSON_VERSION = 1
_ROWS_AT_A_TIME = 100_000


def add_output_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--format", choices=["table", "csv", "json"], default="table")
    parser.add_argument(
        "--plot", type=_picture, metavar="PNG", help="also draw it: .png, .pdf or .svg"
    )


def _picture(text: str) -> Path:
    path = Path(text)
    if path.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise ArgumentTypeError(f"{text!r} must end in .png, .pdf or .svg")
    if not path.parent.is_dir():
        raise ArgumentTypeError(f"there is no folder {str(path.parent)!r}")
    return path


def write_result(
    format_: str, settings: dict[str, Any], name: str, table: "pd.DataFrame", **more: Any
) -> None:
    """The settings stand above a table, inside JSON, and on stderr beside CSV."""
    from dustbench.files.spreadsheet import as_text  # slow to import

    settings = {key: np.asarray(value).tolist() for key, value in settings.items()}
    if format_ == "json":
        records = table.replace([np.inf, np.nan], None).to_dict("records")
        print(json.dumps({"format_version": JSON_VERSION, **more, **settings, name: records}))
        return
    stated = ", ".join(f"{key} {_shown(value)}" for key, value in settings.items())
    print(stated, file=sys.stderr if format_ == "csv" else sys.stdout)
    if format_ == "csv":
        as_text(table).to_csv(sys.stdout, index=False, lineterminator="\n")
        return
    table = table.rename(columns=_shown)
    for start in range(0, len(table), _ROWS_AT_A_TIME):
        part = table.iloc[start : start + _ROWS_AT_A_TIME].map(_shown)
        print("", part.to_string(index=False), sep="\n")


def _shown(value: Any) -> str:
    if isinstance(value, list):
        return " ".join(map(_shown, value))
    if value is None or value != value:
        return "none"
    if isinstance(value, float):
        return f"{value:.{6 if abs(value) < 1e4 else 12}g}"
    # A control character in a label must not reach the terminal.
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(value))


def write_plot(path: Path, draw: Callable[[Any], object]) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 4), layout="constrained")
    draw(figure.add_subplot())
    with replacing(path) as temporary:
        figure.savefig(temporary, dpi=150)
