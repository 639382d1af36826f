"""The cells of a time column, as the file has them."""

from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa

from dustbench.files.arrow import cells_at
from dustbench.files.cells import MISSING
from dustbench.files.layout import SAMPLE_ROWS
from dustbench.files.marks import PADDING
from dustbench.kernels.compilation import Array


def labels_at(column: Any, rows: Array, are_numbers: bool) -> list[Any]:
    """Numbers stay text, as 2023.10 and 007 must, unless each would be written the same again.

    The column's first cells have a say, so that the type doesn't depend on where the changes are.
    """
    if not are_numbers:
        return _texts(cells_at(column, rows))
    asked = np.append(rows, np.arange(min(len(column), SAMPLE_ROWS)))
    texts = _texts(pa.array(cells_at(column, asked), column.type).cast("string").to_pylist())
    texts = [text.removesuffix(PADDING) if "." in text else text for text in texts]
    with suppress(ValueError):
        return [_number(text) for text in texts][: len(rows)]
    return texts[: len(rows)]


def _texts(cells: list[Any]) -> list[str]:
    return ["" if cell is None else str(cell).strip() for cell in cells]


def _number(text: str) -> int | float | None:
    if text.lower() in MISSING:
        return None
    number = int(text) if text.removeprefix("-").isdecimal() else float(text)
    if str(number) != text:
        raise ValueError
    return number
