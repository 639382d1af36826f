"""`dustbench compare`, on simulated measurements whose true change is known."""

import json
from itertools import product

import numpy as np
import pandas as pd
import pytest
from workflows import made_up_runs

from dustbench.study import tables
from dustbench.study.analyse.compare import Thresholds, compare
from dustbench.study.analyse.levels import levels
from dustbench.study.analyse.regress import fit_slopes

LIMITS = Thresholds(1.3, 1.05, 0.1)
LENGTHS = [100, 1000, 10_000]


def store(folder, runs, with_deviations=True, seed=0):
    folder.mkdir(exist_ok=True)
    (folder / "provenance.json").write_text(
        json.dumps({"format_version": 1, "config": {"seed": seed}})
    )
    slopes, _ = fit_slopes(runs.head(1), pd.DataFrame(), {runs["study"].iloc[0]: {}})
    tables.write(slopes, folder / "slopes.csv")
    means, deviations = levels(runs)
    tables.write(means, folder / "levels.csv")
    if with_deviations:
        tables.write(deviations, folder / "deviations.parquet")
    return folder


def counted(repeats=6, seed=0, factor=lambda runs: 1):
    runs = made_up_runs("candidates", methods=["dust"], length=LENGTHS, repeat=range(repeats))
    draws = [
        np.random.default_rng([seed, n, repeat]).lognormal(0, 0.3)
        for n, repeat in zip(runs["length"], runs["repeat"], strict=True)
    ]
    return runs.assign(cost=draws, work=20 * runs["length"] * draws * factor(runs))


def timed(rng, slowdown=1.0):
    """A process is off by 12 % for each method, on all of its runs; a run by 15 % more."""
    models = ["gauss", "poisson"]
    grid = {"study": list("abcd"), "model": models, "length": LENGTHS, "repeat": range(3)}
    runs = made_up_runs("seconds", methods=["dust", "fpop"], **grid)
    process = runs.groupby(["study", "process", "method"]).ngroup()
    noise = rng.normal(0, 0.12, process.max() + 1)[process] + rng.normal(0, 0.15, len(runs))
    return runs.assign(seconds=np.exp(noise) * np.where(runs["method"] == "dust", slowdown, 1))


@pytest.mark.parametrize(
    ("factor", "verdict"),
    [
        (lambda runs: 1, ""),
        (lambda runs: 1.01, "changed"),
        (lambda runs: 1.05, "regression"),
        (lambda runs: 1 + 0.05 * (runs["length"] == 10_000), "regression"),
        (lambda runs: 0.9, "improvement"),
    ],
)
@pytest.mark.parametrize(("repeats", "deviations"), [(6, True), (2, True), (6, False)])
def test_counts_on_the_same_series_are_paired(tmp_path, factor, verdict, repeats, deviations):
    old = store(tmp_path / "old", counted(), deviations)
    new = store(tmp_path / "new", counted(repeats, factor=factor))
    assert compare(old, new, LIMITS)["verdict"].tolist() == [verdict]


@pytest.mark.parametrize("deviations", [True, False])
def test_counts_on_other_series_are_not_paired(tmp_path, deviations):
    old = store(tmp_path / "old", counted(), deviations)
    others = counted(seed=1).assign(cost=counted()["cost"])  # on counts, costs can coincide
    row = compare(old, store(tmp_path / "new", others, seed=1), LIMITS).iloc[0]
    assert row["verdict"] == ""
    assert row["ci_low"] < 1 < row["ci_high"] < row["detectable"]


@pytest.mark.long
def test_pooled_times_find_a_slowdown_and_raise_few_false_alarms(tmp_path):
    rng, found = np.random.default_rng(0), {1: [], 1.5: []}
    for _, slowdown in product(range(30), found):
        old = store(tmp_path / "old", timed(rng))
        found[slowdown].append(compare(old, store(tmp_path / "new", timed(rng, slowdown)), LIMITS))
    assert np.mean([(table["verdict"] == "regression").any() for table in found[1]]) <= 0.1
    quiet, slower = (pd.concat(found[key]).query("method == 'dust'") for key in found)
    assert 0.9 < quiet.eval("ci_low < 1 < ci_high").mean() < 0.995
    pooled = slower.query("study == '(all)'")
    assert (pooled["verdict"] == "regression").mean() >= 0.8
    assert 1.3 < pooled["detectable"].median() < 1.5


def test_only_what_moved_is_printed(tmp_path, cli):
    rng = np.random.default_rng(0)
    same, old = (store(tmp_path / name, pd.concat([timed(rng), counted()])) for name in "ab")
    quiet = cli("compare", old, same).out
    assert quiet.startswith("Nothing moved.")
    assert "dust ×1." in quiet
    assert len(quiet.splitlines()) < 8 < len(cli("compare", old, same, "--all").out.splitlines())
    worse = store(tmp_path / "c", pd.concat([timed(rng), counted(factor=lambda runs: 1.1)]))
    header, row, blank, *_ = cli("compare", old, worse, code=1).out.splitlines()
    assert ("detectable" in header, "regression" in row, blank) == (True, True, "")
