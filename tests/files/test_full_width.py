"""Text from an East Asian keyboard reads as its ASCII twin does."""

import numpy as np
import pandas as pd
import pytest
from support import saved

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def widened(text, but=""):
    wide = {code: code + 0xFEE0 for code in range(ord("!"), ord("~") + 1)} | {ord(" "): 0x3000}
    return text.translate({code: wide[code] for code in wide if chr(code) not in but})


@pytest.mark.parametrize(
    ("text", "delimiter"),
    [
        ("v\n12\n-3.5\n+1E-2\nNA\n", ""),
        ("1.5\n2.25\n", ""),
        ("v\n1,234.5\n987\n", ""),
        ("1,05\n2,5\n", ","),
        ("year,v\n2023,1.5\n2024,-2\n", ","),
        ("day;v\n30.01.2024;1.234,5\n31.01.2024;2\n", ";"),
        ("when,v\n2024-01-30T23:00:00+09:00,1\n2024-01-31T01:00:00+09:00,2\n", ","),
        ("when\tv\n2024/1/30 11:00 PM\t1\n2024/1/31 1:00 AM\t2\n", "\t"),
        ("9:00:01.5 1\n9:00:02.5 2\n", " "),
    ],
)
def test_twins(read, text, delimiter):
    plain = read(text)
    names, _, rows = text.partition("\n") if text[0].isalpha() else ("", "", text)
    for wide in widened(rows, but=delimiter), widened(rows):
        header = names if delimiter in wide else names.replace(delimiter, widened(delimiter))
        series = read(f"{header}\n{wide}".lstrip("\n"))
        np.testing.assert_array_equal(series.y, plain.y)
        np.testing.assert_array_equal(series.times, plain.times)


def test_names_and_labels_stay_as_the_file_has_them(read):
    series = read("日付,売上（１）\n２０２４／１／３０,１，２３４．５\n2024/1/31,2\n")
    assert series.y.ravel().tolist() == [1234.5, 2]
    assert series.names == ["売上（１）"]
    assert series.label(np.arange(1)) == ["２０２４／１／３０"]


@pytest.mark.parametrize("writer", ["to_excel", "to_parquet"])
def test_other_formats(read, writer):
    write = getattr(pd.DataFrame({"v": ["－１．５", "２"]}), writer)
    assert read(saved(lambda file: write(file, index=False))).y.ravel().tolist() == [-1.5, 2]


def test_a_power_is_not_taken_for_a_digit(read):
    with pytest.raises(ValueError, match="'１０²', which is not a number"):
        read("v\n１\n２\n１０²\n")
