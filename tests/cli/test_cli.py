"""`dustbench segment` and `dustbench activity`, from the command line's side."""

import io
import json
import sys

import numpy as np
import pandas as pd
import pytest

from dustbench.study.measure.recordings import simulate_recording, simulated_activity

RNG = np.random.default_rng(0)
STEP = RNG.normal(np.repeat([0, 6], 50))


@pytest.fixture
def file(tmp_path):
    def file(**columns):
        pd.DataFrame(columns).to_csv(tmp_path / "in.csv", index=False)
        return tmp_path / "in.csv"

    return file


def test_the_well_log(cli, real_data):
    flags = "--sigma", 2500, "--penalty", 50, "--format", "json"
    found = json.loads(cli("segment", real_data / "well_log.txt", *flags).out)["breakpoints"]
    assert (len(found), found[:3], found[-2:]) == (22, [7, 19, 1034], [3963, 4050])


def test_each_format_states_the_settings_and_the_dates(cli, file):
    path = file(day=pd.date_range("2024-01-01", periods=100).strftime("%d.%m.%Y"), level=STEP)
    table = cli("segment", path, "--sigma", 1, "--penalty", 9)
    assert "penalty 9, sigma 1, floor none" in table.out
    assert "20.02.2024" in table.out
    assert table.err == ""
    csv = cli("segment", path, "--format", "csv")
    assert pd.read_csv(io.StringIO(csv.out))["end_label"].tolist() == ["19.02.2024", "09.04.2024"]
    assert "sigma" in csv.err
    found = json.loads(cli("segment", path, "--format", "json").out)
    assert (found["breakpoints"], found["format_version"]) == ([50, 100], 1)
    assert found["segments"][1]["mean"] == pytest.approx(STEP[50:].mean())


def test_standard_input(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"0\n0\n9\n9\n")))
    assert "[2, 4]" in cli("segment", "-", "--sigma", 1, "--format", "json").out


def test_missing_values(cli, file):
    path = file(t=range(100), level=np.where(np.isin(range(100), [3, 50, 99]), np.nan, STEP))
    assert (
        "data row 4 (line 5 of the file; position 3) is missing" in cli("segment", path, code=2).err
    )
    assert "--missing drop" in cli("segment", path, code=2).err
    assert "[51, 100]" in cli("segment", path, "--missing", "drop", "--format", "json").out


def test_several_columns_and_regression(cli, file):
    path = file(a=STEP, b=-STEP[::-1], dose=RNG.normal(size=100))
    found = json.loads(
        cli("segment", path, "--column", "a", "--column", "b", "--format", "json").out
    )
    assert found["breakpoints"] == [50, 100]
    assert list(found["segments"][0]) == ["start", "end", "mean_a", "mean_b"]
    for x in ((), ("--x", "dose")):
        assert "slope" in cli("segment", path, "--column", "a", "--model", "regression", *x).out


def test_names_and_labels_stay_text(cli, file, tmp_path):
    labels = [f"=1+{i}\x1b[0m" for i in range(100)]
    path = file(**{"$\\bad{": STEP, "$\\worse{$": STEP, "tag": labels})
    flags = "--column", "1", "--column", "2", "--time", "tag"
    assert ",'=1+50" in cli("segment", path, *flags, "--format", "csv").out
    assert "\x1b" not in cli("segment", path, *flags, "--plot", tmp_path / "a.png").out
    cli("segment", path, "--column", "2", "--plot", tmp_path / "b.png")
    assert sorted(p.name for p in tmp_path.iterdir()) == ["a.png", "b.png", "in.csv"]


def test_warnings_name_flags_and_their_advice_works(cli, file):
    path = file(y=RNG.negative_binomial(1, 0.05, 2000))
    printed = cli("segment", path, "--model", "poisson", "--format", "json", "--penalty", "paper")
    doubts = json.loads(printed.out)["warnings"]
    assert any("overdispersed" in doubt and "--penalty auto" in doubt for doubt in doubts)
    assert all(doubt in printed.err for doubt in doubts)
    printed = cli("segment", path, "--model", "poisson", "--format", "json", "--penalty", "auto")
    assert json.loads(printed.out)["changepoints"] == json.loads(printed.out)["warnings"] == []
    assert printed.err == ""


def test_the_path_of_a_file(cli, file, tmp_path):
    path, picture = file(y=STEP), tmp_path / "path.png"
    rows = json.loads(cli("path", path, "--format", "json", "--plot", picture).out)["path"]
    assert [row["changepoints"] for row in rows[:2]] == [[], [50]]
    assert rows[0]["penalty_high"] is None
    assert picture.stat().st_size > 1000
    assert len(cli("path", path, "--max-segments", 2).out.splitlines()) == 5
    table = cli("path", path, "--penalties", 10, 20, "--format", "csv").out.splitlines()
    assert table[0] == "n_segments,cost,penalty_low,penalty_high,changepoints"
    assert table[1].endswith(",10.0,20.0,50")
    assert "is above" in cli("path", path, "--penalties", 9, 1, code=2).err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--model", "poison"), "Did you mean"),
        (("--model", "poisson"), "In column 'y', data row 1 "),
        (("--penalty", "-1"), "non-negative"),
        (("--penalty", "much"), "auto, paper or bic"),
        (("--column", "z"), "Unknown column"),
        (("--plot", "nowhere/a.png"), "no folder"),
        (("--encoding", "klingon"), "Unknown --encoding"),
        (("--header", "900"), "empty|no rows"),
    ],
)
def test_bad_input_exits_with_2(cli, file, flags, message):
    result = cli("segment", file(y=STEP), *flags, code=2)
    assert any(part in result.err for part in message.split("|"))
    assert result.out == ""


def test_a_missing_file(cli, tmp_path):
    assert "Can't read" in cli("segment", tmp_path / "absent.csv", code=2).err
    assert "Can't read" in cli("segment", tmp_path, code=2).err


def recording(file, **more):
    """At 10 Hz: bouts of 60 s and of 30 s in the first 300 s, and one of 100 s in the next."""
    active = np.repeat([0, 1, 0, 1, 0, 1, 0], [600, 600, 900, 300, 1600, 1000, 1000])
    sensors = RNG.normal(25, np.where(active, 0.5, 0.02), (2, 6000)).round(1)
    return file(left=sensors[0], right=sensors[1], **more)


def test_activity_by_period(cli, file, tmp_path):
    times = pd.date_range("2024-05-01 19:00", periods=6000, freq="100ms")
    path = recording(file, time=times, phase=np.repeat(["night", "$day$"], 3000))
    for flags in (
        ("--period-column", "phase"),
        ("--period", "night=0..5min", "--period", "$day$=2024-05-01T19:05..1h"),
    ):
        flags += "--format", "json", "--plot", tmp_path / "a.png"
        found = json.loads(cli("activity", path, *flags).out)
        table = pd.DataFrame(found["periods"])
        assert (found["rate"], found["resting_level"]) == (10, 50)
        assert table["period"].tolist() == ["night", "$day$"]
        assert table["active_bouts"].tolist() == [2, 1]
        assert table["mean_bout_seconds"].tolist() == pytest.approx([45, 100], abs=1)
        assert table["total_active_seconds"].tolist() == pytest.approx([90, 100], abs=1)


def test_activity_with_a_given_threshold_and_rate(cli, file):
    path, flags = recording(file), ("--rate", 20, "--format", "json")
    assert json.loads(cli("activity", path, *flags, "--threshold", 9).out)["bouts"] == []
    (period,) = json.loads(cli("activity", path, *flags, "--threshold", 0.1).out)["periods"]
    assert period["total_active_seconds"] == pytest.approx(95, abs=1)
    assert "holds no part" in cli("activity", path, "--period", "late=2h..3h", code=2).err


@pytest.mark.parametrize("noise", [0, 0.02, 0.3, 5])
def test_a_recording_that_is_all_rest(cli, file, noise):
    drifting = noise * np.repeat([1, 1.2], 10_000)
    result = cli("activity", file(force=RNG.normal(25, drifting).round(1)), "--format", "json")
    assert json.loads(result.out)["periods"][0]["active_bouts"] == 0
    assert "No activity" in result.err


@pytest.mark.parametrize(("name", "rate"), [("sample", 10), ("seconds", 0.5)])
def test_a_parquet_index_gives_the_rate_only_if_it_is_named_as_time(cli, tmp_path, name, rate):
    pd.DataFrame({"force": STEP}, pd.RangeIndex(0, 200, 2, name=name)).to_parquet(tmp_path / "a")
    assert json.loads(cli("activity", tmp_path / "a", "--format", "json").out)["rate"] == rate


def test_the_simulated_recording_is_recovered():
    table = simulated_activity(hours=2, seed=1)[1]
    assert table["active_bouts"].tolist() == table["true_active_bouts"].tolist()
    assert table["samples_right"].min() > 0.995
    assert simulate_recording(2, 1)[0].shape == (3 * 72_000, 4)


def test_with_no_flags_it_says_what_it_chose_and_those_flags_repeat_it(cli, file):
    days = pd.date_range("2015", periods=2200)
    cycles = 9 * (days.day_of_week > 4) + 5 * np.sin(2 * np.pi * days.day_of_year / 365.25)
    y = np.random.default_rng(0).normal(cycles + 5 * (days.year > 2017))
    path = file(date=days.strftime("%Y-%m-%d"), y=y)
    chosen = json.loads(cli("segment", path, "--format", "json").out)
    said = "Chose --model gauss for changes of level, --period 1w+1y for a cycle."
    assert (chosen["explanation"], chosen["changepoints"]) == (said, [1096])
    flags = ["--model", "gauss", "--period", "1w+1y", "--format", "json"]
    assert json.loads(cli("segment", path, *flags).out)["segments"] == chosen["segments"]
