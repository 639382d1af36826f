"""`Segmentation.changes`: the interval and the gain of each change."""

import json
from math import log, sqrt

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.signal import lfilter

from dustbench import Stream, segment
from dustbench.cli import main
from dustbench.models import MODELS
from dustbench.rivals.exhaustive import Exhaustive
from dustbench.study.scores import coverage, width

STEPS = np.repeat([0.0, 1.5, 0.3], 60) + np.random.default_rng(0).normal(size=180)
CASES = {
    "gauss": ([0, 1.5], {"sigma": 1}),
    "poisson": ([3, 6], {}),
    "binomial": ([0.4, 0.6], {"trials": 10}),
    "variance": ([1, 3], {"floor": 0.01}),
    "meanvar": ([[0, 1], [1, 3]], {"floor": 0.01}),
}


@pytest.mark.parametrize("model", CASES)
@pytest.mark.parametrize("level", [0.5, 0.99])
def test_an_interval_is_the_span_of_the_positions_that_cost_little_more(model, level):
    (one, other), options = CASES[model]
    parameter = np.repeat([one, other, one], 40, axis=0)
    y = MODELS[model].sample(np.random.default_rng(1), parameter, **options)
    found = segment(y, model, n_segments=3, min_size=4, **options)
    search, ends = Exhaustive(y, model, 0, min_size=4, **options), found.breakpoints
    for k, change in enumerate(found.changes(level).itertuples()):
        costs = [search.objective([*ends[:k], at, *ends[k + 1 :]]) for at in range(len(y))]
        near = np.flatnonzero(np.array(costs) <= costs[ends[k]] - log(1 - sqrt(level)))
        assert (change.low, change.position, change.high) == (near[0], ends[k], near[-1])
        without = search.objective(ends[:k] + ends[k + 1 :])
        assert change.gain == approx(float(without - costs[ends[k]]))


@pytest.mark.parametrize(("model", "rho"), [("gauss", 0), ("gauss", 0.7), ("robust", 0.5)])
def test_intervals_hold_the_true_change(model, rho):
    rng, held = np.random.default_rng(0), []
    for _ in range(200):
        y = lfilter([1 - rho], [1, -rho], rng.normal(size=500)) + 0.7 * (np.arange(500) >= 250)
        changes = segment(y, model).changes()
        held += [((changes["low"] <= 250) & (changes["high"] >= 250)).any()] * (len(changes) > 0)
    assert len(held) > 150
    assert np.mean(held) >= 0.93


def test_a_change_may_lie_anywhere_in_a_gap():
    y = np.repeat([0, np.nan, 9], [20, 5, 20]) + STEPS[:45] / 10
    changes = segment(y, "gauss", missing="drop").changes()
    assert changes[["position", "low", "high"]].to_numpy().tolist() == [[25, 20, 25]]


def test_a_leap_of_a_walk_is_one_change():
    y = np.cumsum(np.random.default_rng(0).normal(size=200)) + 50 * (np.arange(200) >= 120)
    (change,) = segment(y, "gauss", transform="difference").changes().itertuples()
    assert (change.position, change.low, change.high) == (120, 120, 120)
    assert change.gain > 100


def test_the_frame_has_the_fits_and_the_labels():
    y = pd.Series(STEPS, pd.date_range("2020", periods=len(STEPS)))
    found = segment(y, "gauss")
    changes, means = found.changes(), found.to_frame()["mean"].tolist()
    assert (changes["mean_before"].tolist(), changes["mean_after"].tolist()) == (
        means[:2],
        means[1:],
    )
    assert changes["low_label"].tolist() == y.index[changes["low"]].tolist()
    assert len(found.plot().patches) == 2
    none = segment(y[:60], "gauss").changes()
    assert (len(none), list(none)) == (0, list(changes))


def test_what_has_no_interval_is_refused():
    with pytest.raises(ValueError, match="level must lie between 0 and 1"):
        segment(STEPS).changes(95)
    stream = Stream(penalty=10, sigma=1)
    stream.append(STEPS)
    with pytest.raises(ValueError, match="doesn't hold the data"):
        stream.result().changes()


def test_the_command_line_shows_them_for_each_group(tmp_path, capsys):
    days = pd.date_range("2020", periods=len(STEPS)).strftime("%Y-%m-%d")
    series = {"a": STEPS, "b": np.tile(STEPS[:60], 3), "c": STEPS[::-1]}
    parts = [pd.DataFrame({"day": days, "site": name, "y": y}) for name, y in series.items()]
    pd.concat(parts).sort_values(["day", "site"]).to_csv(file := tmp_path / "y.csv", index=False)
    command = ["segment", str(file), "--by", "site", "--model", "gauss"]
    expected = segment(pd.Series(series["c"], days), "gauss").changes()
    assert main([*command, "--format", "json"]) == 0
    groups = json.loads(capsys.readouterr().out)["groups"]
    assert groups[1]["changes"] == []
    pd.testing.assert_frame_equal(pd.DataFrame(groups[2]["changes"]), expected)
    assert main(command) == 0
    last, shown = expected.iloc[-1], capsys.readouterr().out.splitlines()[-1].split()
    assert shown[-5:-3] + shown[-2:] == [
        *map(str, last[["low", "high", "low_label", "high_label"]])
    ]


def test_the_scores_count_only_changes_that_were_found():
    answer = {"found": [12, 48, 70, 100], "intervals": [(10, 14), (45, 49), (69, 71)], "margin": 5}
    assert coverage(truth=[10, 50, 90, 100], **answer) == 0.5
    assert width(truth=[10, 50, 90, 100], **answer) == 5
    assert np.isnan(coverage(truth=[30, 100], **answer))
