"""Each of the types in which NumPy, Arrow and Excel store a thing reads as the plain one does."""

from base64 import b64encode

import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet
import pytest
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH
from support import saved

UNITS = ["Y", "M", "W", "D", "h", "m", "s", "ms", "us", "ns", "ps", "fs", "as", "3M", "15m", "10ms"]
DAYS = ["2024-01-30", "2024-01-31"]


def npy(times):
    rows = np.rec.fromarrays([times, np.arange(len(times))], names=["when", "v"])
    return saved(lambda file: np.save(file, rows))


def parquet(type_, **columns):
    """The type is only stated, as other writers do. pyarrow can't write them all."""
    table = pa.table(columns)
    if "binary" in str(type_):
        table = table.cast(pa.schema(dict.fromkeys(columns, pa.binary())))
    schema = pa.schema(dict.fromkeys(columns, type_))

    def write(file):
        with pyarrow.parquet.ParquetWriter(file, table.schema, store_schema=False) as writer:
            writer.write_table(table)
            writer.add_key_value_metadata({"ARROW:schema": b64encode(schema.serialize())})

    return saved(write)


@pytest.mark.parametrize("kind", ["M8", "m8", ">M8"])
def test_npy_times_in_every_unit(read, kind):
    for unit in UNITS:
        step = 10**9 if unit in ("ps", "fs", "as") else 1
        times = np.array([step, 2 * step, "NaT"], f"{kind}[{unit}]")
        series = read(npy(times))
        assert np.array_equal(series.only_times().astype(times.dtype), times, equal_nan=True), unit
        assert series.label(np.arange(3))[2] == ""
        with pytest.raises(ValueError, match="No column is left that holds numbers"):
            read(saved(lambda file, times=times: np.save(file, times)))


def test_npy_months_are_labelled_by_their_first_days(read):
    series = read(npy(np.array(["1659-01", "2500-02"], "M8[M]")))
    assert series.label(np.arange(2)) == ["1659-01-01", "2500-02-01"]


@pytest.mark.parametrize("unit", ["Y", "h"])
def test_npy_years_that_python_has_no_dates_for(read, unit):
    first, last = read(npy(np.array(["-9000", "12000"], f"M8[{unit}]"))).label(np.arange(2))
    assert first.startswith("-9000-01-01")
    assert last.startswith("12000-01-01")


@pytest.mark.parametrize("dtype", ["S20", "U20", ">U20"])
def test_npy_text(read, dtype):
    assert read(npy(np.array(DAYS, dtype))).label(np.arange(2)) == DAYS


@pytest.mark.parametrize("as_categories", [False, True])
@pytest.mark.parametrize(
    "type_", ["large_string", "string_view", "binary", "large_binary", "binary_view"]
)
def test_parquet_text_of_every_type(read, type_, as_categories):
    type_ = getattr(pa, type_)()
    stated = pa.dictionary(pa.int32(), type_) if as_categories else type_
    series = read(parquet(stated, when=DAYS, v=["1,5", "2,25"]))
    assert series.y.ravel().tolist() == [1.5, 2.25]
    assert series.label(np.arange(2)) == DAYS
    assert np.array_equal(series.only_times(), np.array(DAYS, "M8[D]"))


def test_parquet_bytes_that_are_no_text(read):
    content = parquet(pa.binary(), blob=[b"\xff\x00", None], v=["1", "2"])
    assert read(content).names == ["v"]
    with pytest.raises(ValueError, match=r"'blob', data row 1 .* not a number"):
        read(content, "blob")


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
def test_a_workbooks_clock_passes_midnight_in_either_epoch(read, epoch):
    days = [0.75, 1.0, 1.25, 2.5, 70.5]
    book = openpyxl.Workbook()
    book.epoch = epoch
    book.active.append(["clock", "v"])
    for day in days:
        book.active.append([day, 1])
        book.active.cell(book.active.max_row, 1).number_format = "h:mm:ss"
    times = read(saved(book.save)).only_times()
    assert np.array_equal(np.diff(times) / np.timedelta64(1, "D"), np.diff(days))
