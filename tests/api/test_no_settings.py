"""`segment(y)` with nothing else: awkward kinds of series, each in shapes and sizes that vary."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy.signal import lfilter
from support import is_right

from dustbench import Dust, penalty_path, segment, segment_many
from dustbench.study.scores import cover, turing_f1
from dustbench.study.simulations import SHIPPED
from dustbench.study.simulations.recorded import open_recording

KINDS = {}
STEP = np.random.default_rng(0).normal(np.repeat([0, 5], 100))


def kind(margin):
    """Its function gets a generator, the rows' numbers, and the row of the change."""
    return lambda make: KINDS.setdefault(make.__name__, (make, margin))


def slow_noise(rng, n, rho):
    return lfilter([1], [1, -rho], rng.normal(size=n + 200))[200:]


@kind(margin=3)
def growth_with_a_zero(rng, t, at):
    y = np.exp(5 * t / len(t) + rng.normal(0, 0.08, len(t)) + 0.8 * (t >= at))
    return np.where(t == at // 2, 0, y), [at]


@kind(margin=3)
def spiky_latency_with_codes(rng, t, at):
    y = rng.normal(40 + 6 * (t >= at), 0.3) + (rng.random(len(t)) < 0.03) * rng.exponential(9)
    return np.where(t % 97 == 5, -1, y), [at]


@kind(margin=0)
def outage_in_skewed_noise(rng, t, at):
    return rng.gamma(2, size=len(t)) + 60 * ((t >= at) & (t < at + 9)), [at, at + 9]


@kind(margin=4)
def repeated_runs(rng, t, at):
    return rng.normal(rng.normal(5 * (t[::4] >= at)).repeat(4)[: len(t)], 0.2), [at]


@kind(margin=7)
def values_held_unevenly(rng, t, at):
    is_new = np.isin(t, rng.integers(2, 6, len(t)).cumsum())
    return rng.normal(5 * (t >= at))[np.maximum.accumulate(t * is_new)], [at]


@kind(margin=0)
def short_trend(rng, t, at):
    return rng.normal(t[: len(t) // 25] * 1.5), []


@kind(margin=0)
def walk_that_leaps(rng, t, at):
    return rng.normal(15 * (t == at)).cumsum(), [at]


@kind(margin=0)
def price_that_halves(rng, t, at):
    return 80 * np.exp(rng.normal(-0.7 * (t == at), 0.03).cumsum()), [at]


@kind(margin=5)
def total_that_speeds_up(rng, t, at):
    return rng.poisson(np.where(t < at, 4, 12)).cumsum(), [at]


@kind(margin=1)
def frequent_changes(rng, t, at):
    lengths = rng.integers(6, 14, 80)
    return rng.normal(np.repeat(9 * (t[:80] % 2), lengths)), lengths.cumsum()[:-1]


@kind(margin=5)
def even_steps_among_spikes(rng, t, at):
    y = rng.normal(3 * (t // 70 % 2) + 12 * (rng.random(len(t)) < 0.02) * (t % 70 > 5))
    return y[: len(t) // 70 * 70 - 20], range(70, len(t) // 70 * 70, 70)


@kind(margin=3)
def cycle_with_a_wild_value(rng, t, at):
    return rng.normal(6 * np.sin(2 * np.pi * t / 12) + 4 * (t >= at) + 1e4 * (t == 31)), [at]


@kind(margin=20)
def peak_that_grows(rng, t, at):
    return rng.normal((t % 20 == 7) * np.where(t < at, 15, 40)), [at]


@kind(margin=3)
def trends_in_several_columns(rng, t, at):
    return rng.normal(np.c_[t / 20 + 5 * (t >= at), 0 * t, -t / 50]), [at]


@kind(margin=10)
def trend_that_gets_noisy(rng, t, at):
    return rng.normal(t / 20, np.where(t < at, 1, 5)), [at]


@kind(margin=3)
def campaigns_far_apart(rng, t, at):
    hours = t + 5000 * (t >= len(t) // 2) + rng.integers(24) * (t >= len(t) // 2)
    y = rng.normal(6 * np.cos(2 * np.pi * hours / 24) + 4 * (t >= at))
    return pd.Series(y, pd.Timestamp("2022") + pd.to_timedelta(hours, "h")), [at]


@kind(margin=0)
def weeks_and_seasons_on_working_days(rng, t, at):
    days = pd.bdate_range("2010", periods=4 * len(t))
    seasons = 6 * np.cos(2 * np.pi * days.day_of_year / 365.25)
    return pd.Series(rng.normal(seasons + 3 * (days.day_of_week == 0)), days), []


@kind(margin=3)
def several_rows_a_day(rng, t, at):
    days = pd.Timestamp("2022") + pd.to_timedelta(np.cumsum(rng.random(len(t)) < 0.35), "D")
    return pd.Series(rng.normal(9 * (days.day_of_week > 4) + 4 * (t >= at)), days), [at]


@pytest.mark.parametrize("name", KINDS)
def test_each_kind_is_right_and_can_be_repeated(name):
    (make, margin), rng, right = KINDS[name], np.random.default_rng(0), 0
    for _ in range(10):
        n = rng.integers(400, 900)
        y, changes = make(rng, np.arange(n), rng.integers(n // 3, 2 * n // 3))
        found = segment(y)
        right += is_right(found.changepoints, list(changes), margin)
    assert right >= 8
    assert segment(y, **found.settings).breakpoints == found.breakpoints
    assert found.to_frame().filter(regex="^mean").shape[1] == np.size(y) // len(y)
    assert found.plot(Figure().add_subplot()).lines


@pytest.mark.parametrize("n", [10, 15, 30, 100])
def test_noise_has_no_changes(n):
    results = segment_many(np.random.default_rng(n).normal(size=(300, n)), workers=1)
    assert sum(bool(found.changepoints) for found in results) <= 3


@pytest.mark.parametrize("name", ["blocks", "fms", "mix", "teeth10", "stairs10"])
def test_it_finds_as_much_as_the_papers_penalty(name):
    recipe, rng = SHIPPED[name], np.random.default_rng(0)
    series = [recipe.make(rng, recipe.outline.length)[0] for _ in range(30)]
    ours, papers = (
        np.mean([len(segment(y, penalty=penalty).changepoints) for y in series])
        for penalty in (None, "paper")
    )
    assert ours >= papers - 0.5


def test_changes_every_few_rows_are_not_taken_for_slow_noise():
    rng = np.random.default_rng(0)
    y = rng.normal(5 * (np.cumsum(rng.random(20_000) < 0.1) % 2))
    assert len(segment(y).changepoints) > len(segment(y, penalty="paper").changepoints) > 500


@pytest.mark.parametrize("row", [0, 250, 499])
def test_a_far_value_is_a_change_or_an_outlier(row):
    y = np.random.default_rng(0).normal(100 * (np.arange(500) == row))
    for found in (segment(y), segment(y, "gauss")):
        assert row in found.outliers or found.changepoints == [row]


def test_changes_in_short_slow_noise_are_said_to_be_ambiguous():
    rng = np.random.default_rng(0)
    fooled = [own for _ in range(200) if (own := segment(slow_noise(rng, 50, 0.9))).changepoints]
    silent = [own for own in fooled if not own.warnings]
    assert len(silent) < len(fooled) / 2
    assert any("ambiguous: slow noise" in warning for own in fooled for warning in own.warnings)
    assert segment(STEP[75:125]).warnings == []


def test_what_no_model_describes_is_said():
    y = np.random.default_rng(0).normal(size=(400, 17)) * np.repeat([1, 5], 200)[:, None]
    (warning,) = segment(y).warnings
    assert warning.startswith("Columns 0, 1, 2")
    assert "The spread" in warning
    assert segment(y[:, :3]).changepoints == [200]


@pytest.mark.parametrize(
    ("settings", "is_chosen"),
    [
        ({}, True),
        ({"penalty": "auto"}, True),
        ({"min_size": 5, "trace": True}, True),
        ({"sigma": 1}, False),
        ({"n_segments": 2}, False),
        ({"method": "pelt"}, False),
        ({"penalty": 9}, False),
        ({"penalty": "Paper"}, False),
    ],
)
def test_the_model_is_gauss_beside_what_has_its_meaning_under_that(settings, is_chosen):
    found = segment(STEP, **settings)
    assert (found.changepoints, bool(found.explanation)) == ([100], is_chosen)


def test_the_path_and_the_stand_in_choose_no_model():
    line = np.arange(200) + STEP
    assert (segment(line).model, penalty_path(line)[0].model) == ("regression", "gauss")
    assert Dust().fit_predict(line, "auto") == segment(line, "gauss", min_size=2).breakpoints


def test_a_trace_is_that_of_the_reported_penalty():
    found = segment(STEP[:100], method="dust", trace=True)
    again = segment(STEP[:100], method="dust", trace=True, penalty=found.penalty)
    assert found.candidates.tolist() == again.candidates.tolist()


PARTS = {
    "noise": lambda rng, t: rng.normal(size=len(t)),
    "walk": lambda rng, t: rng.normal(size=len(t)).cumsum(),
    "spikes": lambda rng, t: 9.0 * (rng.random(len(t)) < 0.05),
    "counts": lambda rng, t: rng.poisson(0.5, len(t)),
    "held": lambda rng, t: rng.normal(size=len(t))[t // 3],
    "growth": lambda rng, t: np.exp(t / 30),
    "week": lambda rng, t: t % 7 // 5,
}


@given(
    seed=st.integers(0, 999),
    n=st.sampled_from([1, 2, 5, 9, 45, 130]),
    parts=st.lists(st.sampled_from(list(PARTS)), min_size=1, max_size=3),
    unit=st.sampled_from([1, -1, 1e-200, 1e60]),
    offset=st.sampled_from([0, 3, 1e15]),
    columns=st.integers(1, 2),
)
def test_it_takes_all_that_gauss_takes(seed, n, parts, unit, offset, columns):
    rng, t = np.random.default_rng(seed), np.arange(n)
    y = np.column_stack([sum(PARTS[part](rng, t) for part in parts) for _ in range(columns)])
    found = segment(y := unit * (y + offset))
    assert found.explanation
    assert len(found.to_frame()) == len(found.breakpoints)
    assert segment(y, **found.settings).breakpoints == found.breakpoints


@pytest.mark.parametrize(("name", "least"), [("pings", [0.68, 0.58]), ("labelled", [0.68, 0.75])])
def test_the_real_series(real_data, name, least):
    scores = []
    recording = open_recording({"file": real_data / name, "model": "gauss"})
    for y, marks in map(recording.rows, recording.files):
        if y.ndim == 1:
            found = segment(y, missing="drop").breakpoints
            ends = [sorted({*own, len(y)} - {0}) for own in marks]
            scores.append([np.mean([cover(found, own) for own in ends]), turing_f1(found, ends, 5)])
    assert (np.mean(scores, axis=0) >= least).all()


@pytest.mark.long
@pytest.mark.parametrize(("model", "least"), [("ar", 0.6), ("auto", 0.55)])
def test_the_real_series_whose_shape_changes(real_data, model, least):
    recording = open_recording({"file": real_data / "shapes", "model": "gauss"})
    covers = [
        cover(segment(y, model).breakpoints, sorted({*marks[0], len(y)} - {0}))
        for y, marks in map(recording.rows, recording.files)
    ]
    assert np.mean(covers) >= least
