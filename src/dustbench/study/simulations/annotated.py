"""A folder of series whose changes people marked, as the Turing Change Point Dataset has it."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from dustbench.kernels.compilation import Array

ANNOTATIONS, _SERIES = "annotations.json", "datasets/*/*.json"
#: Peers take quadratic time, at dozens of penalties.
MAX_LENGTH = 20_000


def is_annotated(folder: Path) -> bool:
    return any(folder.glob(_SERIES))


def annotated_files(folder: Path) -> list[str]:
    """Of the series that have both values and marks."""
    files = sorted(own for own in folder.glob(_SERIES) if own.stem == own.parent.name)
    if not (folder / ANNOTATIONS).is_file() or not files:
        raise ValueError(f"{folder} must hold {ANNOTATIONS} and datasets/NAME/NAME.json.")
    annotations = _read_json(folder / ANNOTATIONS)
    if marked := [str(file) for file in files if annotations.get(file.stem)]:
        return marked
    raise ValueError(f"{folder / ANNOTATIONS} names none of the series in datasets.")


def read_annotated(file: Path, annotations: Path) -> tuple[Array, list[list[int]]]:
    """Its values, with NaN for a missing one; and by annotator, each new segment's first row."""
    content = _read_json(file)
    try:
        y = np.column_stack([np.array(column["raw"], float) for column in content["series"]])
    except (KeyError, TypeError, ValueError):
        raise ValueError(
            "it needs `series`: columns of one length, each with its numbers in `raw`."
        ) from None
    if np.isinf(y).any() or np.isfinite(y).all(axis=1).sum() < 4 or len(y) > MAX_LENGTH:
        raise ValueError(f"it must have 4 to {MAX_LENGTH:,} whole rows of finite numbers.")
    own = _read_json(annotations)[file.stem]
    marks: list[Any] = list(own.values()) if isinstance(own, dict) else [None]
    for indices in marks:
        if not isinstance(indices, list) or not all(i in range(len(y) + 1) for i in indices):
            raise ValueError(f"it needs a list of indices up to {len(y)} for each annotator.")
    return y[:, 0] if y.shape[1] == 1 else y, [sorted({*map(int, own)}) for own in marks]


def _read_json(file: Path) -> dict[str, Any]:
    try:
        content = json.loads(file.read_text(encoding="utf-8-sig"))
    except ValueError as error:
        raise ValueError(f"{file} is not valid JSON: {error}") from None
    if not isinstance(content, dict):
        raise ValueError(f"{file} must hold a JSON object.")
    return content
