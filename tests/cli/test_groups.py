"""`--by`, the flags that describe the data, and a resting level that drifts."""

import io
import json

import numpy as np
import pandas as pd
import pytest

from dustbench import segment
from dustbench.cli import parallel
from dustbench.study.measure.recordings import simulate_recording

T, NAMES = np.arange(90), ["north", "=1+1", "$\\x{$"]


@pytest.fixture
def table():
    rng, days = np.random.default_rng(0), pd.date_range("2024-01-01", periods=90)
    groups = [
        pd.DataFrame({"day": days, "shop": name, "v": rng.normal(50 + 9 * (20 * k + 20 <= T))})
        for k, name in enumerate(NAMES)
    ]
    return pd.concat(groups).sort_values("day", kind="stable")


@pytest.fixture
def saved(tmp_path):
    def saved(table, **how):
        table.to_csv(tmp_path / "table.csv", index=False, **how)
        return tmp_path / "table.csv"

    return saved


@pytest.mark.parametrize("cores", [1, 2])
def test_each_group_is_segmented_alone(cli, saved, table, cores, monkeypatch):
    monkeypatch.setattr(parallel, "available_cores", lambda: cores)
    printed = cli("segment", saved(table), "--by", "shop", "--format", "json")
    answer = json.loads(printed.out)
    assert (printed.err, answer["failed"], answer["by"]) == ("", [], "shop")
    for k, (name, own) in enumerate(zip(NAMES, answer["groups"], strict=True)):
        alone = segment(table.query("shop == @name")["v"])
        assert (own["group"], own["changepoints"]) == (name, [20 * k + 20])
        assert own["cost"] == pytest.approx(alone.cost)
    last = answer["segments"][-1]
    assert (last["shop"], last["start"], last["start_label"]) == (NAMES[2], 60, "2024-03-01")


@pytest.mark.parametrize("command", [["segment"], ["path", "--max-segments", 2]])
def test_names_stay_text(cli, saved, table, command, tmp_path):
    asked = [*command, saved(table), "--by", "shop"]
    printed = cli(*asked, "--format", "csv", "--plot", tmp_path / "groups.svg")
    names = pd.read_csv(io.StringIO(printed.out)).iloc[:, 0]
    assert names.tolist() == ["north"] * 2 + ["'=1+1"] * 2 + [NAMES[2]] * 2
    picture = (tmp_path / "groups.svg").read_text(encoding="utf-8")
    assert all(name in picture and name in cli(*asked).out for name in NAMES)


def test_a_bad_group_is_named_and_costs_no_other(cli, saved, table):
    first = table.head(1)
    others = [first.assign(shop="word", v="oops"), first.assign(shop="gap", v=np.nan)]
    file = saved(pd.concat([table, *others, first.assign(shop="North")]))
    printed = cli("segment", file, "--by", "shop", "--column", "v", "--format", "json")
    answer = json.loads(printed.out)
    assert [own["group"] for own in answer["groups"]] == [*NAMES, "North"]
    word, gap = answer["failed"]
    assert "data row 271" in word["error"] and "'oops'" in word["error"]
    assert "data row 272" in gap["error"] and "--missing drop" in gap["error"]
    for text in ("'word', of", "'gap', of", "'North' is too short", "spell them alike"):
        assert text in printed.err
    refused = cli("segment", saved(table), "--by", "shop", "--period", 60, code=2)
    assert "No group has a result" in refused.err


def test_groups_may_get_different_models(cli, saved, table):
    table.loc[table["shop"] == "north", "v"] += T
    printed = cli("segment", saved(table), "--by", "shop", "--model", "auto", "--format", "csv")
    assert "Group 'north': Chose --model regression for a trend." in printed.err
    rows = pd.read_csv(io.StringIO(printed.out))
    assert rows["slope"].notna().tolist() == [1, 1, 0, 0, 0, 0]
    assert rows["mean"].notna().all()


def test_a_long_table_gets_a_warning(cli, saved, table):
    assert "pass --by shop." in cli("segment", saved(table)).err
    one = table.query("shop == 'north'")
    assert "--by" not in cli("segment", saved(one.assign(day=one["day"].dt.to_period("M")))).err


def test_columns_of_what_is_known_are_read_like_any_other(cli, saved):
    rng = np.random.default_rng(0)
    runs, weights = rng.integers(1000, 9000, 90), rng.uniform(0, 2, 90).round(2)
    fails = rng.binomial(runs, 0.01 + 0.02 * (T >= 50))
    columns = {"fails": fails, "All Runs": [f"{n:,}".replace(",", " ") for n in runs], "t": weights}
    file = saved(pd.DataFrame(columns), sep=";", decimal=",")
    for known, model in (("trials", "binomial"), ("exposure", "poisson")):
        flags = [f"--{known}", "all_runs", "--weights", "t", "--model", "auto", "--format", "json"]
        answer = json.loads(cli("segment", file, *flags).out)
        expected = segment(fails, model, weights=weights, penalty="auto", **{known: runs})
        assert (answer["model"], answer[known], answer["weights"]) == (model, ["All Runs"], ["t"])
        assert (answer["changepoints"], answer["cost"]) == ([50], pytest.approx(expected.cost))
    file = saved(pd.DataFrame({"v": T, "w": 5 - T}))
    assert "column 'w', data row 7" in cli("segment", file, "--weights", "w", code=2).err


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%d.%m.%Y", "%Y%m%d"])
def test_the_advised_flag_follows_the_files_clock(cli, saved, table, form):
    one = table.query("shop == 'north'").drop(columns="shop")
    one["v"] += 20 * (T % 7 > 4) + 40 * (T == 60)
    file = saved(
        one.assign(day=one["day"].dt.strftime(form)).rename(columns={"day": "date"})[T % 11 != 3]
    )
    assert "Try --period 1w." in cli("segment", file, "--model", "gauss").err
    flags = ["--model", "gauss", "--period", "1w", "--spikes", "drop", "--format", "json"]
    answer = json.loads(cli("segment", file, *flags).out)
    assert (answer["changepoints"], answer["outliers"], answer["warnings"]) == ([18], [54], [])
    refused = cli("segment", saved(one.assign(v=0)), "--transform", "log", code=2)
    assert "no logarithm. Try --transform rank" in refused.err


def test_a_drifting_rest_gets_a_warning_whose_remedy_works(cli, saved):
    sensors, bouts, _ = simulate_recording(hours=0.5, seed=0)
    force, truth = sensors.sum(axis=1), np.diff(bouts).sum() / 10

    def run(drift, *flags):
        file = saved(
            pd.DataFrame({"force": force + np.linspace(0, 0.04 * drift, len(force))}).round(2)
        )
        printed = cli("activity", file, "--rate", 10, "--format", "json", *flags)
        return json.loads(printed.out)["periods"][0]["total_active_seconds"], printed.err

    assert run(0) == (pytest.approx(truth, rel=0.03), "")
    seconds, warning = run(15)
    assert seconds > 1.3 * truth
    assert "Try --level-window 60," in warning
    assert run(15, "--level-window", 60) == (pytest.approx(truth, rel=0.03), "")
