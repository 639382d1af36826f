"""Times as people and programs write them equal their ISO twins, or are named as unreadable."""

import json
from datetime import datetime, time, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import saved

from dustbench.files.times import readings

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

# It starts in the afternoon, and passes midnight, noon and the end of May.
MOMENTS = pd.Timestamp("2022-05-17 15:00") + pd.to_timedelta([0, 9, 10, 21, 22, 600, 5000], "h")
DATES = [
    "%m/%d/%Y",
    "%-m/%-d/%y",
    "%d/%m/%Y",
    "%d.%m.%Y",
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%d-%b-%y",
    "%d %B %Y",
    "%b %d, %Y",
    "%A, %B %d, %Y",
    "%m/%d/%Y,",
    "%B %d, %Y at",
]
CLOCKS = [
    "%I:%M:%S %p",
    "%-I:%M %p",
    "%-I:%M%P",
    "%-I:%M:%S\u202f%p",
    "%I:%M:%S.000 %p",
    "%I.%M.%S.000000 %p",
    "%-I.%M %P",
    "%-I %p",
    "%-I%P",
    "%-I:%M %p UTC",
    "%-I:%M %p PST",
    "%H:%M",
]


def table(cells):
    return pd.DataFrame({"when": cells, "v": range(len(cells))}).to_csv(index=False)


@pytest.mark.parametrize("date", DATES)
def test_twelve_hour_spellings(read, date):
    for clock in CLOCKS:
        cells = [moment.strftime(f"{date} {clock}") for moment in MOMENTS.to_pydatetime()]
        assert np.array_equal(read(table(cells)).only_times(), MOMENTS), cells[0]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (
            ["11/17/2022 11:00 p.m.", "11/18/2022 12:30 a. m."],
            ["2022-11-17T23", "2022-11-18T00:30"],
        ),
        (["3:00 PM 11/17/2022", "4:00 AM 11/18/2022"], ["2022-11-17T15", "2022-11-18T04"]),
        (
            ["Thu Nov 17 15:00:00 2022", "Sat Dec  3 01:00:00 2022"],
            ["2022-11-17T15", "2022-12-03T01"],
        ),
        (
            ["11/17/2022 3:00 PM -05:00", "11/18/2022 3:00 PM +0130"],
            ["2022-11-17T20", "2022-11-18T13:30"],
        ),
        (["11/17/2022 11:00 PM", "11/18/2022"], ["2022-11-17T23", "2022-11-18"]),
        (["Sept. 3rd, 2022", "Oct. 1st, 2022"], ["2022-09-03", "2022-10-01"]),
        (["17.11.2022 24:00", "NA"], ["2022-11-18", "NaT"]),
        (["11 AM", "12 PM"], ["1900-01-01T11", "1900-01-01T12"]),
        (["59:58.5", "59:58.6"], ["1900-01-01T00:59:58.5", "1900-01-01T00:59:58.6"]),
        (["2022Q4", "2023Q1"], ["2022-10-01", "2023-01-01"]),
        (["1659-01-01", "2500-01-01"], ["1659-01-01", "2500-01-01"]),
        (["13/01/1659", "13/01/2500"], ["1659-01-13", "2500-01-13"]),
        (["1659-01-01 00:00:00.000000000", "2000-01-01 00:00:00.000000000"], ["1659", "2000"]),
    ],
)
def test_other_spellings(read, cells, expected):
    np.testing.assert_array_equal(read(table(cells)).only_times(), np.array(expected, "M8[us]"))


@given(st.lists(st.datetimes(datetime(1500, 1, 1), datetime(2900, 1, 1)), min_size=1))
def test_any_moment_on_the_twelve_hour_clock(moments):
    cells = pa.chunked_array([[f"{moment:%m/%d/%Y %I:%M:%S.%f %p}" for moment in moments]])
    assert readings(cells, "mdy")[0].tolist() == moments


def test_regression_uses_the_times_of_uneven_rows(cli, tmp_path):
    hours = np.cumsum(np.repeat([1, 9], 40))
    moments = pd.Timestamp("2022-11-17 14:00") + pd.to_timedelta(hours, "h")
    rows = {"when": moments.strftime("%m/%d/%Y %I:%M:%S %p"), "v": hours + np.sin(hours**2.0)}
    pd.DataFrame(rows).to_csv(tmp_path / "a.csv", index=False)
    flags = "--model", "regression", "--format", "json"
    found = json.loads(cli("segment", tmp_path / "a.csv", *flags).out)
    assert (found["x"], found["changepoints"]) == ("when", [])
    assert found["segments"][0]["slope"] == pytest.approx(1 / 3600, rel=0.01)


@pytest.mark.parametrize(
    "cells",
    [
        ["27/02/2023", "31/02/2023", "04/03/2023"],
        ["31/02/2023", "04/03/2023", "15/03/2023"],
        ["2/27/23 1:00 PM", "2/29/23 1:00 PM"],
        ["2023-04-30", "2023-04-31"],
        ["30 Apr 2023", "31 Apr 2023"],
    ],
)
def test_a_day_that_never_was_is_refused(read, cells):
    bad = next(cell for cell in cells if "31" in cell or "29" in cell)
    with pytest.raises(ValueError, match=f"row {cells.index(bad) + 1} .*'{bad}'.*--time none"):
        read(table(cells))
    assert len(read(table(cells), time="none").y) == len(cells)


@pytest.mark.parametrize(
    "second", ["soon", "11/18/2022 3:75 PM", "11/18/2022 15:00 AM", "11/18/2022 3:00 PM EDT"]
)
def test_unreadable_times_serve_as_labels_but_not_as_x(cli, tmp_path, second):
    file = tmp_path / "a.csv"
    file.write_text(table(["11/17/2022 3:00 PM EST", second, "11/19/2022 3:00 PM EST"]))
    assert repr(second) in cli("segment", file).err
    assert "--time none" in cli("segment", file, "--model", "regression", code=2).err
    assert "x position" in cli("segment", file, "--model", "regression", "--time", "none").out


def test_a_clock_in_a_column_of_its_own_is_not_dropped_in_silence(read):
    with pytest.warns(UserWarning, match="only 'date' is used"):
        read("date,clock,v\n11/17/2022,3:00 PM,1\n11/17/2022,4:00 PM,2\n").only_times()


def test_times_in_an_unknown_form_are_not_dropped_in_silence(read):
    with pytest.warns(UserWarning, match="'when' looks like times"):
        read(table(["jeudi le 17 à 15:00", "vendredi le 18 à 15:00"]))


@pytest.mark.parametrize(
    "cell",
    [
        lambda i: time(9, 0, i // 10, i % 10 * 100_000),
        lambda i: timedelta(1, -1 + i / 10),
        lambda i: 1 + (i - 10) / 864_000,  # filled down past midnight
    ],
)
def test_clock_cells_at_10_hz(read, cell):
    book = openpyxl.Workbook()
    for row in [("clock", "force"), *((cell(i), i) for i in range(25))]:
        book.active.append(row)
        if isinstance(row[0], float):
            book.active.cell(book.active.max_row, 1).number_format = "h:mm:ss.0"
    assert (np.diff(read(saved(book.save)).only_times()) == np.timedelta64(100, "ms")).all()
