"""One's own data in place of a simulation: seeded windows of a file, or of a folder's files."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from dustbench.api.checking import checked
from dustbench.api.request import prepare
from dustbench.files.table import Hints
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.models.model import BadEntry
from dustbench.rivals.dependencies import contents
from dustbench.rivals.recipes import simulation
from dustbench.segmentation.settings import Settings
from dustbench.study.simulations.annotated import (
    ANNOTATIONS,
    annotated_files,
    is_annotated,
    read_annotated,
)

READING_KEYS = ("column", "columns", "time", "x", "truth", "missing", *Hints.__annotations__)
#: In a folder, other files are passed over.
_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".gz", ".xlsx", ".parquet", ".npy")
_MOST_FILES = 1000

#: In the column `truth`, these mark no change.
_UNMARKED = {"", "false", "f", "no", "n", "-", "na", "nan", "null", "none"}


class Rows(NamedTuple):
    y: Array  # for a model with a covariate, the columns x and y
    #: By annotator, the first row of each new segment. With marks, y keeps its missing rows.
    marks: list[list[int]]


#: The last file that was read, by all that decides its rows. A job takes many windows of each.
_last_read: dict[str, Rows] = {}


@dataclass(frozen=True)
class Recording:
    files: list[str]
    #: The file with the marks, of a folder in the layout of annotated.py.
    annotations: str
    model: str
    options: dict[str, Any]
    #: The config's keys that say how to read them.
    reading: dict[str, Any]
    contents: str
    #: Of each file.
    lengths: list[int]
    dimensions: list[int]
    #: Each repeat is one whole file, and no window.
    is_whole: bool = False

    @property
    def is_labelled(self) -> bool:
        return bool(self.annotations) or "truth" in self.reading

    def rows(self, file: str) -> Rows:
        key = repr((file, self.model, self.options, self.reading, self.contents))
        if key not in _last_read:
            _last_read.clear()
            try:
                _last_read[key] = self._read(file)
            except ValueError as error:
                raise ValueError(f"{Path(file).name}: {error}") from None
        return _last_read[key]

    def _read(self, file: str) -> Rows:
        if self.annotations:
            return Rows(*read_annotated(Path(file), Path(self.annotations)))
        from dustbench.files.series import read_series  # slow to import

        reading, model = self.reading, MODELS[self.model]
        hints = Hints(**{key: reading.get(key) for key in Hints.__annotations__})
        names = [reading["column"]] if "column" in reading else reading.get("columns", [])
        time, x, truth = (str(reading[k]) if k in reading else None for k in ("time", "x", "truth"))
        regressors = [] if x is None else [x]
        series = read_series(file, hints, [*map(str, names)], time=time, x=regressors, groups=truth)
        try:
            y = series.y[:, 0] if series.y.shape[1] == 1 else series.y
            missing = reading.get("missing", "refuse")
            own = next(iter(series.x.values()), None)
            seen = checked(y, Settings(model=self.model, x=own, missing=missing)).seen
            data = np.asarray(prepare(model, seen, model.min_size, self.options).data, float)
        except BadEntry as error:
            message = str(series.in_file_terms(error)).replace("--missing drop", "missing: drop")
            raise ValueError(message) from None
        if truth is None:
            return Rows(y=data, marks=[])
        whole = np.full((len(y), *data.shape[1:]), np.nan)
        whole[seen.positions()] = data
        return Rows(y=whole, marks=[_marks_in(series.groups.to_pylist(), truth)])


def _marks_in(cells: list[Any], name: str) -> list[int]:
    texts = (str(cell).strip().lower() for cell in cells)
    marks = [
        row
        for row, text in enumerate(texts)
        if text not in _UNMARKED and not re.fullmatch(r"0+([.,]0*)?", text)
    ]
    if 2 * np.count_nonzero(np.diff(marks) == 1) > len(marks):
        raise ValueError(
            f"Column {name!r} marks whole runs of rows. As `truth`, it must mark only the first "
            "row of each new segment, as by a 1 among 0s."
        )
    return marks


def open_recording(entry: dict[str, Any]) -> Recording:
    """It reads each file, so that a bad one stops the run before it starts."""
    path = Path(entry["file"]).expanduser().resolve()
    annotations = str(path / ANNOTATIONS) if is_annotated(path) else ""
    files = annotated_files(path) if annotations else _files_at(path)
    blank = Recording(
        files=files,
        annotations=annotations,
        model=entry["model"],
        options=entry.get("options", {}),
        reading={key: entry[key] for key in READING_KEYS if key in entry},
        contents=contents(filter(None, [*files, annotations])),
        lengths=[],
        dimensions=[],
    )
    shapes = [blank.rows(file).y.shape for file in files]
    takes_x = MODELS[blank.model].takes_x
    dimensions = [1 if takes_x or len(shape) == 1 else shape[1] for shape in shapes]
    return replace(blank, lengths=[shape[0] for shape in shapes], dimensions=dimensions)


def _files_at(path: Path) -> list[str]:
    if path.is_file():
        return [str(path)]
    if not path.is_dir():
        raise ValueError(f"{path} is neither a file nor a folder.")
    shown = (file for file in sorted(path.iterdir()) if not file.name.startswith("."))
    files = [str(file) for file in shown if file.is_file() and file.suffix.lower() in _SUFFIXES]
    if not 0 < len(files) <= _MOST_FILES:
        raise ValueError(
            f"{path} must hold 1 to {_MOST_FILES:,} files that end in {', '.join(_SUFFIXES)}. "
            f"It has {len(files):,}. Or it must hold {ANNOTATIONS} and datasets/NAME/NAME.json."
        )
    return files


@simulation("window")
def window(rng: Generator, n: int, recording: Recording, repeat: int) -> tuple[Any, ...]:
    """The repeats take the files that are long enough in turn."""
    pairs = zip(recording.files, recording.lengths, strict=True)
    in_turn = [file for file, length in pairs if length >= n or recording.is_whole]
    file = in_turn[repeat % len(in_turn)]
    rows = recording.rows(file)
    start = int(rng.integers(len(rows.y) - n + 1))
    y = rows.y[start : start + n].copy()
    if not rows.marks:
        return y, [n]
    marks = [[*(at - start for at in own if start < at < start + n), n] for own in rows.marks]
    known = {"marks": marks, "name": Path(file).stem}
    return y, marks[0], None, known | ({"missing": "drop"} if np.isnan(y).any() else {})
