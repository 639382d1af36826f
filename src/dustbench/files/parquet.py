"""Parquet files, with the index that pandas keeps outside their columns."""

import json
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet

from dustbench.files.arrow import kind_of_column, plain_text
from dustbench.files.limits import MAX_BYTES, check_size
from dustbench.files.table import NUMBER, Table

_HEAD_ROWS = 100
_CELL_BYTES = 8  # of a float


def read_parquet(data: bytes) -> Table:
    try:
        # Spark's timestamps would else be read as nanoseconds, which end in 1677 and 2262.
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(data), coerce_int96_timestamp_unit="us")
        groups = (file.metadata.row_group(i) for i in range(file.num_row_groups))
        stated = sum(group.total_byte_size for group in groups)
        size = max(_CELL_BYTES * file.metadata.num_rows, stated)
        check_size(size, MAX_BYTES, "Once decompressed, the file")
        head = next(file.iter_batches(_HEAD_ROWS), None)
    except (pa.ArrowException, OSError) as error:
        raise ValueError(f"The Parquet file is damaged or cut short: {error}") from None
    if head is None:
        raise ValueError("The file has no rows.")
    stored, index = head.schema.names, _range_index(file)

    def column(place: int) -> Any:
        if index is not None and place == len(stored):
            return pa.chunked_array([np.asarray(index)])
        name = stored[place]
        table = file.read([name])  # all of that name
        own = table.schema.get_all_field_indices(name)[stored[:place].count(name)]
        return _plain(table.column(own), table.field(own))

    def load(places: Sequence[int]) -> list[Any]:
        size = _CELL_BYTES * file.metadata.num_rows * len(places)
        check_size(size, 2 * MAX_BYTES, "The selection")
        return [column(place) for place in places]

    names = ["index" if name == "__index_level_0__" else name for name in stored]
    kinds = [
        kind_of_column(_plain(pa.chunked_array([cells]), field))
        for cells, field in zip(head.columns, head.schema, strict=True)
    ]
    if index is None:
        return Table(names=names, kinds=kinds, load=load)
    name = "index" if index.name is None else str(index.name)
    return Table(names=[*names, name], kinds=[*kinds, NUMBER], load=load, index=len(names))


def _range_index(file: Any) -> pd.RangeIndex | None:
    """Unless it only counts the rows, or a later tool has changed them or stored it."""
    with suppress(KeyError, TypeError, ValueError):
        (stated,) = file.schema_arrow.pandas_metadata["index_columns"]
        index = pd.RangeIndex(stated["start"], stated["stop"], stated["step"], name=stated["name"])
        is_plain = (index.start, index.step, index.name) == (0, 1, None)
        is_stored = (index.name or "index") in file.schema_arrow.names
        if len(index) == file.metadata.num_rows and not is_plain and not is_stored:
            return index
    return None


def _plain(column: Any, field: Any) -> Any:
    """Categories as their values, text in its usual type, and pandas' periods as their starts."""
    if pa.types.is_dictionary(column.type):
        return pa.chunked_array(map(_values_of_categories, column.chunks))
    notes = field.metadata or {}
    if notes.get(b"ARROW:extension:name") == b"pandas.period":  # pandas has not yet registered it
        frequency = json.loads(notes[b"ARROW:extension:metadata"])["freq"]
    elif getattr(column.type, "extension_name", None) == "pandas.period":
        frequency = column.type.freq
    else:
        return plain_text(column)
    ordinals = column.cast(pa.int64()).fill_null(pd.NaT.value).to_numpy()
    starts = pd.PeriodIndex.from_ordinals(ordinals, freq=frequency).to_timestamp()
    return pa.chunked_array([pa.array(starts)])


def _values_of_categories(chunk: Any) -> Any:
    values = plain_text(pa.chunked_array([chunk.dictionary]))  # Arrow can't take from views
    return values.combine_chunks().take(chunk.indices)
