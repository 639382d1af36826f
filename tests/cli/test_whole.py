"""Times, labels and the input itself come through whole."""

import io
import json
import sys

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import dustbench
from dustbench import segment

HOURS = pd.date_range("2024-03-01", "2024-11-30", freq="h", tz="Europe/Berlin", name="time")
PEAKS = pd.Series(np.random.default_rng(0).normal(12.0 * (HOURS.hour == 4)), HOURS, name="v")
DAYS = pd.date_range("2024-01-01", periods=200, name="day")
STEP = pd.Series(np.random.default_rng(0).normal(np.repeat([0.0, 5.0], 100)), DAYS, name="v")
SHUFFLED = STEP.sample(frac=1, random_state=0)


@pytest.fixture
def answer(cli, tmp_path):
    def answer(table, *flags, form="json", code=0):
        file = tmp_path / "table"
        if isinstance(table, str):
            file.write_text(table)
        else:
            table(file) if callable(table) else table.to_csv(file)
        printed = cli("segment", file, "--format", form, *flags, code=code)
        return printed.err if code else json.loads(printed.out) if form == "json" else printed.out

    return answer


@pytest.mark.parametrize(
    "form", ["parquet", None, "%Y-%m-%dT%H:%M:%S%z", "%d.%m.%Y %H:%M %z", "%b %d, %Y %I:%M %p %z"]
)
def test_a_cycle_keeps_to_a_files_local_clock(answer, form, tmp_path):
    table = PEAKS.to_frame().to_parquet if form == "parquet" else PEAKS.to_csv(date_format=form)
    found = answer(table, "--period", "1d", "--plot", tmp_path / "peaks.png")
    assert found["changepoints"] == []
    assert found["cost"] == pytest.approx(segment(PEAKS, period="1d").cost)


def test_each_group_keeps_to_its_own_clock(answer):
    elsewhere = PEAKS.tz_convert("America/New_York")
    elsewhere[:] = np.random.default_rng(1).normal(12.0 * (elsewhere.index.hour == 4))
    texts = (own.to_frame().assign(site=k).to_csv() for k, own in enumerate([PEAKS, elsewhere]))
    table = next(texts) + next(texts).partition("\n")[2]
    groups = answer(table, "--period", "1d", "--by", "site")["groups"]
    assert [own["changepoints"] for own in groups] == [[], []]


def test_distances_stay_true_where_the_clock_jumps(answer):
    line = pd.Series(np.arange(len(HOURS)) + np.sin(np.arange(len(HOURS)) ** 2.0) / 99, HOURS)
    for model in ("regression", "auto"):
        assert answer(line.rename("v"), "--model", model)["changepoints"] == []


@pytest.mark.parametrize(
    "times",
    [HOURS, HOURS.to_pydatetime().tolist(), pa.array(HOURS), pl.Series(pa.array(HOURS))],
    ids=["pandas", "python", "arrow", "polars"],
)
def test_a_zone_in_x_gives_the_local_clock(times):
    assert segment(PEAKS.to_numpy(), "regression", x=times, period="1d").changepoints == []


@pytest.mark.parametrize(
    "index",
    [
        pd.Index(pd.arrays.ArrowExtensionArray(pa.array(HOURS))),
        pd.Index([pd.Timestamp(own.isoformat()) for own in HOURS], dtype=object),
    ],
    ids=["arrow", "offsets"],
)
def test_a_zone_in_any_index_gives_the_local_clock(index):
    assert segment(PEAKS.set_axis(index), period="1d").changepoints == []


@pytest.mark.parametrize(
    "labels",
    [DAYS, DAYS.date, DAYS.tz_localize("Asia/Tokyo"), DAYS - DAYS[0], range(200), DAYS.astype(str)],
    ids=["timestamp", "date", "zone", "duration", "integer", "string"],
)
def test_an_index_of_an_arrow_type(labels):
    index = pd.Index(pd.arrays.ArrowExtensionArray(pa.array(labels)))
    y = STEP.astype("double[pyarrow]").set_axis(index)
    for found in (segment(y), segment(y, "auto"), segment(y, period=7)):
        assert "breakpoints=[100, 200]" in repr(found)
        assert found.to_frame()["start_label"].tolist() == [index[0], index[100]]
    found.plot().figure.canvas.draw()


@pytest.mark.parametrize(
    ("labels", "as_json"),
    [
        (["1700000000123456789", "1700000000123456790"], int),
        (["2023.09", "2023.10"], str),
        (["007", "008"], str),
        (["-1234.125", "1234.0625"], float),
        (["1871", "1872"], int),
    ],
)
def test_labels_are_as_the_file_has_them(answer, labels, as_json):
    table, flags = f"time,v\n{labels[0]},0\n{labels[1]},99\n", ["--sigma", 1]
    segments = answer(table, *flags)["segments"]
    assert [own["start_label"] for own in segments] == list(map(as_json, labels))
    for form, separator in (("table", None), ("csv", ",")):
        header, *rows = (
            row.split(separator) for row in answer(table, *flags, form=form).splitlines()[-3:]
        )
        assert [row[header.index("end_label")] for row in rows] == labels


@pytest.mark.parametrize("form", ["parquet", "npy", "xlsx"])
def test_labels_of_other_formats(answer, form):
    labels = [1.125, 2.375] if form == "xlsx" else [1700000000123456789, 1700000000123456790]
    frame = pd.DataFrame({"time": labels, "v": [0.5, 99.0]})
    buffer = io.BytesIO()
    if form == "npy":
        np.save(buffer, frame.to_records(index=False))
    else:
        (frame.to_excel if form == "xlsx" else frame.to_parquet)(buffer, index=False)
    segments = answer(lambda file: file.write_bytes(buffer.getvalue()), "--sigma", 1)["segments"]
    assert [own["start_label"] for own in segments] == labels


@pytest.mark.parametrize(("level", "sigma"), [(5000, 1e-4), (-0.5, 1e-9), (1e13, 1)])
def test_means_that_differ_print_apart(answer, level, sigma):
    y = level + sigma * (STEP + 6 * (np.arange(200) >= 100))
    shown = [float(row.split()[2]) for row in answer(y, form="table").splitlines()[-2:]]
    assert shown == pytest.approx([y[:100].mean(), y[100:].mean()], abs=sigma, rel=0)


def moved(series, rows, by):
    places = np.arange(len(series), dtype=float)
    places[rows] += by
    return series.iloc[np.argsort(places)]


MINUTES = pd.date_range("2024-10-27 01:20", periods=200, freq="min", tz="Europe/Berlin")
NIGHT = pd.date_range("2024-01-01 16:00", periods=200, freq="15min")


@pytest.mark.parametrize(
    "y",
    [
        STEP[::-1],
        moved(STEP, [3, 40, 41, 130], 55.5),
        moved(STEP, [3, 40, 130], 55.5)[::-1],
        STEP.set_axis(MINUTES.tz_localize(None).rename("day")),
        STEP.set_axis(pd.to_datetime(NIGHT.strftime("%H:%M"), format="%H:%M").rename("day")),
        STEP.set_axis(DAYS[::10].repeat(10)),
    ],
    ids=["newest first", "late rows", "both", "autumn", "no dates", "ties"],
)
def test_ordinary_orders_are_taken_as_they_lie(answer, y):
    expected = segment(y.to_numpy()).changepoints
    is_bare = y.index.year[0] == 1900
    assert answer(y.to_csv(date_format="%H:%M" if is_bare else None))["changepoints"] == expected
    assert segment(y).changepoints == expected != []


@pytest.mark.parametrize(
    "y",
    [
        SHUFFLED,
        STEP.sort_values(),
        STEP.iloc[np.argsort(DAYS.strftime("%d/%m"))],
        STEP.iloc[np.argsort(DAYS.strftime("%B"), kind="stable")],
        SHUFFLED.to_period("D"),
        SHUFFLED.set_axis(pd.Index(SHUFFLED.index.date, name="day")),
    ],
    ids=["shuffled", "by value", "as text", "by the month's name", "periods", "dates"],
)
def test_an_order_far_from_the_times_is_refused_with_its_remedy(answer, y):
    for ask in (segment, dustbench.penalty_path, dustbench.Dust().fit):
        with pytest.raises(ValueError, match=r"far from the order.*sort_index"):
            ask(y)
    assert segment(y.sort_index()).changepoints == [100]
    assert "--time none" in answer(y, code=2)
    assert answer(y, "--time", "none")["breakpoints"] == segment(y.to_numpy()).breakpoints


def test_shuffled_times_in_other_places(answer):
    with pytest.raises(ValueError, match="Sort them by x"):
        segment(SHUFFLED.to_numpy(), "regression", x=SHUFFLED.index)
    years = SHUFFLED.set_axis(pd.Index(1800 + SHUFFLED.index.day_of_year, name="year"))
    assert "Sort them" in answer(years, code=2)
    assert "Sort them" in answer(SHUFFLED.to_csv(date_format="%d/%m/%Y"), code=2)
    # Sorting a frame leaves its row numbers in any order.
    assert answer(SHUFFLED.reset_index().sort_values("day")[["v"]])["changepoints"] == [100]
    both = pd.concat([STEP.to_frame().assign(shop="a"), SHUFFLED.to_frame().assign(shop="b")])
    found = answer(both, "--by", "shop")
    assert [own["changepoints"] for own in found["groups"]] == [[100]]
    assert "Sort them" in found["failed"][0]["error"]


def test_several_columns_name_the_groups(answer, cli, tmp_path):
    names = [("a", "north"), ("a", "south"), ("b", "north")]
    table = pd.concat(
        pd.DataFrame({"shop": shop, "region": region, "v": np.roll(STEP, 20 * k)}, DAYS)[20 * k :]
        for k, (shop, region) in enumerate(names)
    )
    by = "--by", "shop", "--by", "region"
    found = answer(table, *by, "--plot", tmp_path / "groups.svg")
    assert found["by"] == ["shop", "region"]
    assert [(tuple(own["group"]), own["changepoints"]) for own in found["groups"]] == [
        (name, [100]) for name in names
    ]
    assert answer(table, *by, form="csv").splitlines()[3].startswith("a,south,0,100,")
    assert "a, south" in (tmp_path / "groups.svg").read_text()
    assert "add --by region." in cli("segment", tmp_path / "table", "--by", "shop").err


@pytest.mark.parametrize("flag", ["--period", "--time"])
def test_a_second_value_is_not_dropped_in_silence(answer, flag):
    assert "given two" in answer(STEP, flag, 1, flag, 2, code=2)


@pytest.mark.parametrize("command", ["segment", "path", "activity"])
def test_a_plot_never_replaces_the_input(cli, tmp_path, command, monkeypatch):
    file, link = tmp_path / "data.png", tmp_path / "link.csv"
    file.write_text(STEP.to_csv())
    link.symlink_to(file)
    monkeypatch.chdir(tmp_path)
    with file.open() as redirected:
        monkeypatch.setattr(sys, "stdin", redirected)
        for name in (file, link, "-"):
            assert "replace the input" in cli(command, name, "--plot", "data.png", code=2).err
    assert file.read_text() == STEP.to_csv()


@pytest.mark.parametrize("start", ["2024-07-01T06:00", "2024-07-01T04:00Z"])
def test_a_recordings_periods_are_on_its_own_clock(cli, tmp_path, start):
    noise = np.repeat([1, 30, 1], [100, 24, 100]) * np.random.default_rng(0).normal(size=224)
    hours = pd.date_range(end="2024-07-06 09:00", periods=224, freq="h", tz="Europe/Berlin")
    pd.Series(noise, hours.rename("time"), name="force").to_csv(tmp_path / "cage.csv")
    flags = "--period", f"a={start}..2024-07-02", "--format", "json", "--plot", tmp_path / "a.png"
    (period,) = json.loads(cli("activity", tmp_path / "cage.csv", *flags).out)["periods"]
    assert period["total_active_seconds"] == pytest.approx(18 * 3600, rel=1e-3)


def test_each_column_may_have_its_own_number_of_trials(answer):
    counts = np.repeat([[1, 9], [3, 40]], 20, axis=0)
    flags = "--model", "binomial", "--column", "a", "--column", "b", "--trials", 4, "--trials", 50
    found = answer(pd.DataFrame(counts, columns=["a", "b"]), *flags)
    assert (found["segments"][1]["p_a"], found["segments"][1]["p_b"]) == pytest.approx((0.75, 0.8))
