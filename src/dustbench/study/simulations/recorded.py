"""One's own data in place of a simulation: seeded windows of a file, or of a folder's files."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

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

READING_KEYS = ("column", "columns", "time", "x", "missing", *Hints.__annotations__)
#: In a folder, other files are passed over.
_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".gz", ".xlsx", ".parquet", ".npy")
_MOST_FILES = 1000

#: The last file that was read, by all that decides its rows. A job takes many windows of each.
_last_read: dict[str, Array] = {}


@dataclass(frozen=True)
class Recording:
    files: list[str]
    model: str
    options: dict[str, Any]
    #: The config's keys that say how to read them.
    reading: dict[str, Any]
    contents: str
    #: Of each file.
    lengths: list[int]
    dimension: int

    def rows(self, file: str) -> Array:
        """For a model with a covariate, the columns are x and y."""
        key = repr((file, self.model, self.options, self.reading, self.contents))
        if key not in _last_read:
            _last_read.clear()
            try:
                _last_read[key] = self._read(file)
            except ValueError as error:
                raise ValueError(f"{Path(file).name}: {error}") from None
        return _last_read[key]

    def _read(self, file: str) -> Array:
        from dustbench.files.series import read_series  # slow to import

        reading, model = self.reading, MODELS[self.model]
        hints = Hints(**{key: reading.get(key) for key in Hints.__annotations__})
        names = [reading["column"]] if "column" in reading else reading.get("columns", [])
        time, x = (str(reading[key]) if key in reading else None for key in ("time", "x"))
        series = read_series(file, hints, list(map(str, names)), time=time, x=x)
        try:
            y = series.y[:, 0] if series.y.shape[1] == 1 else series.y
            missing = reading.get("missing", "refuse")
            seen = checked(y, Settings(model=self.model, x=series.x, missing=missing)).seen
            return np.asarray(prepare(model, seen, model.min_size, self.options).data, float)
        except BadEntry as error:
            message = str(series.in_file_terms(error)).replace("--missing drop", "missing: drop")
            raise ValueError(message) from None


def open_recording(entry: dict[str, Any]) -> Recording:
    """It reads each file, so that a bad one stops the run before it starts."""
    files = _files_at(Path(entry["file"]).expanduser())
    blank = Recording(
        files=files,
        model=entry["model"],
        options=entry.get("options", {}),
        reading={key: entry[key] for key in READING_KEYS if key in entry},
        contents=contents(files),
        lengths=[],
        dimension=1,
    )
    shapes = [blank.rows(file).shape for file in files]
    for file, shape in zip(files, shapes, strict=True):
        if shape[1:] != shapes[0][1:]:
            names = f"{Path(files[0]).name} and {Path(file).name}"
            raise ValueError(f"{names} give different numbers of columns. Name the `columns`.")
    is_wide = len(shapes[0]) > 1 and not MODELS[blank.model].takes_x
    lengths = [shape[0] for shape in shapes]
    return replace(blank, lengths=lengths, dimension=shapes[0][1] if is_wide else 1)


def _files_at(path: Path) -> list[str]:
    if path.is_file():
        return [str(path.resolve())]
    if not path.is_dir():
        raise ValueError(f"{path} is neither a file nor a folder.")
    shown = (file for file in sorted(path.resolve().iterdir()) if not file.name.startswith("."))
    files = [str(file) for file in shown if file.is_file() and file.suffix.lower() in _SUFFIXES]
    if not 0 < len(files) <= _MOST_FILES:
        raise ValueError(
            f"{path} must hold 1 to {_MOST_FILES:,} files that end in {', '.join(_SUFFIXES)}. "
            f"It has {len(files):,}."
        )
    return files


@simulation("window")
def window(rng: Generator, n: int, recording: Recording, repeat: int) -> tuple[Array, list[int]]:
    """The repeats take the files that are long enough in turn. The true changes are unknown."""
    pairs = zip(recording.files, recording.lengths, strict=True)
    long_enough = [file for file, length in pairs if length >= n]
    rows = recording.rows(long_enough[repeat % len(long_enough)])
    start = rng.integers(len(rows) - n + 1)
    return rows[start : start + n].copy(), [n]
