"""A stream's file: an npz archive of plain arrays, with a header in JSON (docs/stream.md)."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from dustbench.files.atomic import replacing
from dustbench.kernels.compilation import Array

FORMAT_VERSION = 1
_FORMAT = "dustbench stream"
_DAMAGE = (ValueError, LookupError, TypeError, EOFError, BadZipFile, RuntimeError, OSError)


def write(path: str | Path, header: dict[str, Any], arrays: dict[str, Any]) -> None:
    if not Path(path).parent.is_dir():
        raise ValueError(f"Can't save to {path}: there is no folder {Path(path).parent}.")
    text = json.dumps({"format": _FORMAT, "format_version": FORMAT_VERSION, **header})
    with replacing(path) as temporary, temporary.open("wb") as file:
        np.savez(file, header=np.frombuffer(text.encode(), np.uint8), **arrays)
        file.flush()
        os.fsync(file.fileno())


@contextmanager
def reading(path: str | Path) -> Iterator[tuple[dict[str, Any], dict[str, Array]]]:
    """The header and the arrays. If the caller can't use them, the file is refused too."""
    with Path(path).open("rb") as file:
        try:
            with np.lib.npyio.NpzFile(file, allow_pickle=False) as archive:
                header = json.loads(archive["header"].tobytes())
                if header["format"] != _FORMAT:
                    raise ValueError(header["format"])
                if (version := header["format_version"]) == FORMAT_VERSION:
                    yield header, dict(archive)
                    return
        except _DAMAGE as error:
            raise ValueError(
                f"{path} is not a saved stream, or is cut short or damaged."
            ) from error
    raise ValueError(
        f"{path} has format version {version!r}, and this dustbench reads {FORMAT_VERSION}. "
        "Upgrade it."
    )
