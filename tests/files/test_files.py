"""A file as people save it reads as the clean one does, or is refused with the way out."""

import gzip
from functools import partial

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest
from support import saved

from dustbench.files import formats

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

VALUES = [1234.5, -0.25, 987.0, 1002003.75]
DAYS = ["2024-01-30", "2024-01-31", "2024-02-01", "2024-02-02"]
FRAME = pd.DataFrame({"Day": DAYS, "Débit total": VALUES})
CLEAN = FRAME.to_csv(index=False)


def grouped(delimiter, thousands, decimal):
    marks = str.maketrans({",": thousands, ".": decimal})
    texts = [f"{value:,.2f}".translate(marks) for value in VALUES]
    return FRAME.assign(**{"Débit total": texts}).to_csv(index=False, sep=delimiter)


WITH_TIMES = {
    "clean": CLEAN,
    "bom": "\ufeff" + CLEAN,
    "utf-16": FRAME.to_csv(index=False, sep="\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "code page": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last newline": CLEAN.rstrip(),
    "semicolons": FRAME.to_csv(index=False, sep=";", decimal=","),
    "thousands": grouped(",", ",", "."),
    "german": grouped(";", ".", ","),
    "french": grouped(";", "\u00a0", ","),
    "swiss": grouped(";", "'", "."),
    "sep line": "sep=|\n" + FRAME.to_csv(index=False, sep="|"),
    "title": "Flow, gauge 12\nExported 2024-03-01\n\n" + CLEAN,
    "padded title": "Flow,\n,\n" + CLEAN,
    "units": CLEAN.replace("total\n", "total\ndate,m3/s\n"),
    "blank rows": CLEAN + ",\n\n , \n",
    "total": CLEAN + "Total,1004225\n",
    "spaces": CLEAN.replace(",", " , "),
    "trailing delimiter": CLEAN.replace("\n", ",\n"),
    "pandas index": FRAME.to_csv(),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "xlsx": saved(lambda file: FRAME.to_excel(file, index=False, startrow=2)),
    "parquet": saved(FRAME.to_parquet),
}


@pytest.mark.parametrize("name", WITH_TIMES)
@pytest.mark.parametrize("columns", [(), (" DÉBIT  Total",)])
def test_variants_of_one_table(read, name, columns):
    series = read(WITH_TIMES[name], *columns)
    assert series.y.ravel().tolist() == VALUES
    assert series.names == ["Débit total"]
    assert series.label(np.arange(4)) == DAYS


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("1.5\n2\n-3e2\n", [1.5, 2, -300]),
        ("7", [7]),
        ("  1.5 \n  2\n\n\n", [1.5, 2]),
        ("# comment\nlevel\n1\n2\n", [1, 2]),
        ("level\n1,5\n2,25\n", [1.5, 2.25]),
        ("1,5\n2,05\n3,1\n", [1.5, 2.05, 3.1]),
        ("1,5\n2\n3,1\n", [1.5, 2, 3.1]),
        ('n\n"1,234"\n987\n', [1234, 987]),
        ("v\n1 234,5\n987,25\n2 000,5\n", [1234.5, 987.25, 2000.5]),
        ("1.234\n2.500\n", [1.234, 2.5]),
        ("t;v\n0,5;1.234\n1,0;2.500\n", [1234, 2500]),
        ("−1.5\n+2\n", [-1.5, 2]),
        ("ok\nTRUE\nfalse\n", [1, 0]),
        ("time   value\n  0   1.5\n  1  -2\n", [1.5, -2]),
        ('"x"\n"1",5.5\n"2",6.5\n', [5.5, 6.5]),
        (pd.Series([0.5, 1.5, 2.5]).to_csv(index=False), [0.5, 1.5, 2.5]),
        (pd.Series([4, 5]).to_csv(), [4, 5]),
        ("0\n3\n1\n", [0, 3, 1]),
        ("v\n\n1\nNA\n2\n", [np.nan, 1, np.nan, 2]),
        ('note,v\n"two\nlines",1\nb,2\n', [1, 2]),
        (saved(lambda file: np.save(file, np.array([1, 2], ">i2"))), [1, 2]),
    ],
)
def test_single_series(read, content, expected):
    np.testing.assert_array_equal(read(content).y.ravel(), expected)


@pytest.mark.parametrize(
    ("content", "message", "settled_by", "expected"),
    [
        ("a;v\nx;1.234\ny;2.500\n", "--decimal", {"decimal": ","}, [1234, 2500]),
        ("1.234\n987\n", "--decimal", {"decimal": "."}, [1.234, 987]),
        ("a\tv\nx\t1,234\ny\t2,500\n", "--decimal", {"decimal": "."}, [1234, 2500]),
        ("1,5\n2,7\n", "several numeric.*--decimal", {"decimal": ","}, [1.5, 2.7]),
        ("a!1\nb!2\n", "--delimiter", {"delimiter": "!"}, [1, 2]),
    ],
)
def test_an_ambiguous_file_names_its_flag(read, content, message, settled_by, expected):
    with pytest.raises(ValueError, match=message):
        read(content)
    assert read(content, **settled_by).y.ravel().tolist() == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("a,b\n", "no rows of numbers"),
        ("a,b\n1,2\n3,4\n", "'a', 'b'.*--column"),
        ("v\n1\n2\n3x\n4\n", r"'v', data row 3 \(line 4.*'3x'"),
        ("t,v\n0,oops\n1,2\n2,3\n", "data row 1.*'oops'"),
        ("t,v\n2024-01-01,oops\n2024-01-02,2\n2024-01-03,3\n", "data row 1.*'oops'"),
        ("v\nabout 9.5\n2\n", "data row 1.*'about 9.5'"),
        ("v\n#DIV/0!\n2\n", "data row 1.*DIV"),
        ("t;v\n0;1.5\n1;2,5\n2;1.25\n", "data row 2.*--decimal"),
        ("t,v\n0,1\n1,2,3\n2,4\n", "'1,2,3' has 3 fields"),
        (bytes(range(256)) * 9, "neither text"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-12], "cut short"),
        (WITH_TIMES["xlsx"][:-40], "cut short"),
        (WITH_TIMES["parquet"][:-40], "cut short"),
        (saved(lambda file: np.save(file, np.array([{}]))), "doesn't hold numbers"),
        (b"\xd0\xcf\x11\xe0", "old or protected Excel"),
    ],
)
def test_bad_files_are_refused(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_a_bad_value_far_down_is_found(read):
    with pytest.raises(ValueError, match=r"data row 300001 .line 300002"):
        read("v\n" + "1.5\n" * 300_000 + "1,5\n")


def test_columns_by_name_and_number(read):
    series = read("a,A,b\n1,2,3\n4,5,6\n", "b", "A", "1")
    assert series.y.tolist() == [[3, 2, 1], [6, 5, 4]]
    with pytest.raises(ValueError, match="Did you mean 'pace'"):
        read("pace,b\n1,2\n", "pase")
    with pytest.raises(ValueError, match="number: 1 or 2"):
        read("a,a\n1,2\n", "a")


def test_a_workbook_with_several_sheets(read):
    def write(file):
        with pd.ExcelWriter(file) as book:
            FRAME.to_excel(book, sheet_name="flow", index=False)
            FRAME.head(1).to_excel(book, sheet_name="other")

    with pytest.raises(ValueError, match=r"'flow', 'other'.*--sheet"):
        read(saved(write))
    assert read(saved(write), sheet="flow").y.ravel().tolist() == VALUES


@pytest.mark.parametrize(
    ("days", "second"),
    [
        (["30/01/2024", "02/02/2024"], "2024-02-02"),
        (["1/30/24 9:05", "2/3/24 9:05"], "2024-02-03T09:05"),
        (["30.01.2024 10:00:00", "01.02.2024 10:00:00"], "2024-02-01T10:00"),
        (["2024-01-01T00:00:00+02:00", "2024-07-01T03:00:00+03:00"], "2024-07-01"),
        (["30 Jan 2024", "2 Feb 2024"], "2024-02-02"),
        (["2024-01", "2024-02"], "2024-02-01"),
        (["23:59:58.5", "23:59:59.5"], "1900-01-01T23:59:59.5"),
    ],
)
def test_times_in_many_forms(read, days, second):
    series = read(f"when,v\n{days[0]},1\n{days[1]},2\n")
    assert series.label(np.arange(2)) == days
    assert series.only_times()[1] == np.datetime64(second)


def test_ambiguous_dates_are_refused_only_where_it_matters(read):
    content = "day,v\n01/02/2024,1\n01/03/2024,2\n"
    assert read(content).label(np.array([1])) == ["01/03/2024"]
    with pytest.raises(ValueError, match="--date-order"):
        read(content).only_times()
    assert read(content, date_order="mdy").only_times()[1] == np.datetime64("2024-01-03")


def test_times_out_of_order_get_a_warning(read):
    with pytest.warns(UserWarning, match="out of order: data row 3"):
        read("year,v\n1990,1\n1992,2\n1991,3\n")


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda data: gzip.compress(data[:900]) * 9])
def test_the_size_limit_holds_after_decompression(read, monkeypatch, pack):
    monkeypatch.setattr(formats, "MAX_BYTES", 5000)
    with pytest.raises(ValueError, match="larger than the limit"):
        read(pack(b"1\n" * 3000))


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


ROWS = [list(FRAME), *FRAME.to_numpy().tolist()]


@pytest.mark.parametrize(
    "notes",
    [
        {"about the gauge": [["Gauge 12"], ["Moved in 2019"]]},
        {"Notes": [["rate", 10], ["gain", 2]]},
    ],
)
def test_a_sheet_of_notes_needs_no_choice(read, notes):
    with pytest.warns(UserWarning, match="sheet 'flow'"):
        assert read(workbook(**notes, flow=ROWS)).y.ravel().tolist() == VALUES


def test_an_empty_row_in_a_sheet_is_as_a_blank_line_in_text(read):
    assert read(workbook(a=[*ROWS[:3], [], *ROWS[3:]])).y.ravel().tolist() == VALUES
    one_column = read(workbook(a=[[None, "v"], [None, 1], [], [None, 2]]))
    np.testing.assert_array_equal(one_column.y.ravel(), [1, np.nan, 2])


@pytest.mark.parametrize(
    ("content", "skipped"),
    [
        ("flow\nm3/s\n1\n2\n", "Line 2"),
        ("flow\n[mg per l]\n1\n2\n", "Line 2"),
        ("day,flow\n,-\n2024-01-01,1\n2024-01-02,2\n", "Line 2"),
        ("year,flow\n,-\n1990,1\n1991,2\n", "Line 2"),
        ("year,flow\n,°C\n1990,1\n1991,2\n", "Line 2"),
        ("```csv\nyear,flow\n1990,1\n1991,2\n```\n", "fence"),
        ("\r\n~~~\r\nflow\r\n1\r\n2\r\n~~~", "fence"),
    ],
)
def test_units_and_fences_are_skipped_with_a_warning(read, content, skipped):
    with pytest.warns(UserWarning, match=skipped):
        series = read(content)
    assert (series.names, series.y.ravel().tolist()) == (["flow"], [1, 2])


def test_a_name_that_looks_like_a_unit_can_still_be_chosen(read):
    assert read("Voltage log\nV\n1\n2\n", "V").y.ravel().tolist() == [1, 2]


def test_lines_keep_their_numbers_inside_a_fence(read):
    with pytest.raises(ValueError, match="line 4"):
        read("```\nv\n1\n2x\n3\n```\n")


@pytest.mark.parametrize("name", ["year", "Jahr", None])
def test_the_years_of_a_parquet_range_index(read, name):
    frame = pd.DataFrame({"flow": VALUES}, pd.RangeIndex(1871, 1879, 2, name=name))
    series = read(saved(frame.to_parquet))
    assert (series.names, series.label(np.arange(4))) == (["flow"], [1871, 1873, 1875, 1877])
    assert read(saved(frame.reset_index(drop=True).to_parquet)).time_name is None


@pytest.mark.parametrize("times", [pd.PeriodIndex(DAYS, freq="D"), pd.CategoricalIndex(DAYS)])
def test_periods_and_categories_in_parquet_are_times(read, times):
    series = read(saved(pd.DataFrame({"v": VALUES}, times).to_parquet))
    assert np.array_equal(series.only_times(), np.array(DAYS, "M8[D]"))


def test_parquet_columns_of_one_name(read):
    table = pa.table([[1, 2], [3, 4], [5, 6]], names=["a", "a", "a.b"])
    content = saved(lambda file: pyarrow.parquet.write_table(table, file))
    assert read(content, "2", "1", "3").y.tolist() == [[3, 1, 5], [4, 2, 6]]


def test_old_dates_as_spark_stores_them(read):
    table = pa.table({"day": np.array(["1659-01-01", "1660-01-01"], "M8[us]"), "v": [1, 2]})
    write = partial(pyarrow.parquet.write_table, table, use_deprecated_int96_timestamps=True)
    assert read(saved(write)).only_times()[0] == np.datetime64("1659-01-01")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("name", ["°C", "Preis €", "Größe", "a – b"])
@pytest.mark.parametrize("rows", [3, 2000])
def test_a_table_of_numbers_is_not_too_messy_for_its_encoding(read, encoding, name, rows):
    series = read((f"{name}\n" + "-1.5\n" * rows).encode(encoding))
    assert (series.names, series.y.sum()) == ([name], -1.5 * rows)


def test_a_workbooks_number_never_has_a_point_between_thousands(read):
    assert read(workbook(a=[["v"], [1.234], [987]])).y.ravel().tolist() == [1.234, 987]
    with pytest.raises(ValueError, match="not a number"):
        read(workbook(a=[["v"], ["2,5"], [1.234]]))
