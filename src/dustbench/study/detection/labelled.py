"""A folder of series whose changes people marked, as the Turing Change Point Dataset has it."""

import json
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dustbench.kernels.compilation import Array

#: Peers take quadratic time, at dozens of penalties.
MAX_LENGTH = 20_000
_ANNOTATIONS, _PUBLISHED = "annotations.json", "published.csv"
_PUBLISHED_COLUMNS = ["series", "method", "cover", "f1"]


class Labelled(NamedTuple):
    name: str
    y: Array  # a column for each dimension; NaN is missing
    marks: list[list[int]]  # by annotator, the first index of each new segment


def files_of(folder: Path) -> list[Path]:
    """All that is read."""
    series = sorted(file for file in folder.glob("datasets/*/*.json") if _is_series(file))
    if not (folder / _ANNOTATIONS).is_file() or not series:
        raise ValueError(
            f"Config, labelled: {folder} must hold {_ANNOTATIONS} and datasets/NAME/NAME.json."
        )
    return [folder / _ANNOTATIONS, *series, *folder.glob(_PUBLISHED)]


def _is_series(file: Path) -> bool:
    return file.stem == file.parent.name


def read_labelled(folder: Path) -> list[Labelled]:
    """The series that have both values and marks."""
    files = files_of(folder)
    annotations = _read_json(files[0])
    found = [_read(file, annotations) for file in files[1:] if annotations.get(file.stem)]
    if not found:
        raise ValueError(f"Config, labelled: {files[0]} names none of the series in datasets.")
    return found


def _read_json(file: Path) -> dict[str, Any]:
    try:
        content = json.loads(file.read_text(encoding="utf-8-sig"))
    except ValueError as error:
        raise ValueError(f"Config, labelled: {file} is not valid JSON: {error}") from None
    if not isinstance(content, dict):
        raise ValueError(f"Config, labelled: {file} must hold a JSON object.")
    return content


def _read(file: Path, annotations: dict[str, Any]) -> Labelled:
    content, problem = _read_json(file), f"Config, labelled: {file.stem}"
    try:
        y = np.column_stack([np.array(column["raw"], float) for column in content["series"]])
    except (KeyError, TypeError, ValueError):
        raise ValueError(
            f"{problem} needs `series`: columns of one length, each with its numbers in `raw`."
        ) from None
    if np.isinf(y).any() or np.isfinite(y).all(axis=1).sum() < 4 or len(y) > MAX_LENGTH:
        raise ValueError(f"{problem} must have 4 to {MAX_LENGTH:,} whole rows of finite numbers.")
    own = annotations[file.stem]
    marks: list[Any] = list(own.values()) if isinstance(own, dict) else [None]
    for indices in marks:
        if not isinstance(indices, list) or not all(i in range(len(y) + 1) for i in indices):
            raise ValueError(
                f"{problem} needs a list of indices up to {len(y)} for each annotator."
            )
    return Labelled(
        name=file.stem, y=y, marks=[sorted({*map(int, m)} - {0, len(y)}) for m in marks]
    )


def read_published(folder: Path) -> pd.DataFrame:
    """Others' scores, if the folder has any."""
    file = folder / _PUBLISHED
    if not file.is_file():
        return pd.DataFrame(columns=_PUBLISHED_COLUMNS)
    try:
        types = dict(zip(_PUBLISHED_COLUMNS, (str, str, float, float), strict=True))
        table = pd.read_csv(file, usecols=_PUBLISHED_COLUMNS, dtype=types)
    except ValueError as error:
        needed = ", ".join(_PUBLISHED_COLUMNS)
        raise ValueError(f"Config, labelled: {file} needs the columns {needed}: {error}") from None
    if table.duplicated(["series", "method"]).any():
        raise ValueError(f"Config, labelled: {file} scores a method twice on one series.")
    return table
