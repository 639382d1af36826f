"""Warnings that carry their remedy, and the model "auto" that follows them."""

import re

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy.signal import lfilter
from support import ROOT, is_right

from dustbench import penalty_path, segment
from dustbench.study.simulations.ordinary import KINDS

T = np.arange(500)
MARGINS = yaml.safe_load((ROOT / "config/studies.yaml").read_text())["studies"]["ordinary"][
    "margin"
]
NOISE = np.random.default_rng(0).normal(size=500)


def cases(name, count=10):
    kind, rng = KINDS[name], np.random.default_rng(0)
    return [kind.make(rng, kind.length) for _ in range(count)]


def count_right(name, results):
    pairs = zip(results, cases(name), strict=True)
    return sum(
        is_right(own.changepoints, case.changes, MARGINS.get(name, MARGINS["default"]))
        for own, case in pairs
    )


@pytest.mark.parametrize(
    ("name", "sign", "remedy"),
    [
        ("daily-cycle", "cycle", "period=24"),
        ("yearly-cycle", "cycle", "period=365"),
        ("latency", "skewed", 'transform="log"'),
        ("two-modes", "two modes", 'transform="rank"'),
        ("step-on-slope", "trend", 'model="regression" with x=range(len(y))'),
        ("becomes-noisy", "spread", 'model="meanvar"'),
        ("wide-spikes", "spikes", 'spikes="drop"'),
        ("shared-noise", "shared noise", 'transform="whiten"'),
        ("filled-gaps", "filled forward", 'missing="filled"'),
    ],
)
def test_following_the_advice_improves_the_answer(name, sign, remedy):
    before, after = [], []
    for y, *_ in cases(name):
        before.append(found := segment(y, "gauss"))
        advice = re.search(r"Try (.*?)(, or .*)?\.$", found.warnings[0])[1]
        assert (sign in found.warnings[0], advice) == (True, remedy)
        keywords = eval(f"dict({advice.replace(' with ', ', ')})", {"y": y})
        after.append(segment(y, **{"model": "gauss"} | keywords))
    assert count_right(name, after) >= max(9, count_right(name, before) + 2)
    assert not any(sign in warning for found in after for warning in found.warnings)


@pytest.mark.parametrize("name", KINDS)
def test_auto_gets_each_kind_right_and_can_repeat_it(name):
    results = [segment(case.y, **{**case.known, "model": "auto"}) for case in cases(name)]
    assert count_right(name, results) >= 8
    found = results[0]
    again = segment(cases(name)[0].y, **found.settings)
    assert (again.breakpoints, again.cost) == (found.breakpoints, found.cost)
    assert found.explanation.startswith(f'Chose model="{found.model}" ')
    assert found.explanation in repr(found)


@pytest.mark.parametrize("n", [60, 300, 2000])
def test_few_clean_series_get_a_warning(n):
    rng, warned = np.random.default_rng(n), 0
    for changes in [0, 1, 2, 3] * 50:
        places = rng.choice(np.arange(1, 10), changes, replace=False) * n // 10
        jumps = rng.choice([-3, 3], changes) @ (np.arange(n) >= places[:, None])
        warned += bool(segment(rng.normal(20 + jumps, size=n), "gauss").warnings)
    assert warned <= 0.02 * 200


def test_a_regular_square_wave_stays_changes_unless_asked():
    y = NOISE + 8 * (T // 25 % 2)
    plain = segment(y, "auto")
    assert (len(plain.changepoints), plain.warnings) == (19, [])
    cyclic = segment(y, period="auto")
    assert (cyclic.changepoints, cyclic.settings["period"]) == ([], 50)
    assert segment(y, "gauss", period="auto").explanation == "Chose period=50 for a cycle."


def test_a_second_cycle_joins_the_first():
    t = np.arange(1460)
    y = np.random.default_rng(0).normal(9 * (t % 7 > 4) + 4 * np.sin(2 * np.pi * t / 365))
    assert "period=(7, 365)" in segment(y, "gauss", period=7).warnings[0]
    assert segment(y, "auto").changepoints == []


def test_auto_does_not_cut_a_smooth_drift_into_lines():
    walk = lfilter([1], [1, -0.7], np.random.default_rng(2).normal(size=800)).cumsum()
    lines = segment(walk, "regression", x=range(800), penalty="auto")
    assert len(lines.changepoints) > 20
    assert 'transform="difference"' in lines.warnings[0]
    found = segment(walk, "auto")
    assert (found.model, found.changepoints) == ("gauss", [])


@pytest.mark.parametrize(
    ("y", "model"),
    [
        (np.random.default_rng(0).poisson(0.05 + (T >= 300)), "poisson"),
        (np.random.default_rng(0).poisson(0.5 + 30 * (T >= 300)), "poisson"),
    ],
)
def test_auto_knows_counts(y, model):
    found = segment(y, "auto")
    assert (found.model, found.changepoints) == (model, [pytest.approx(300, abs=10)])


def test_auto_keeps_what_the_user_chose():
    days = pd.date_range("2024-01-01", periods=500)
    y = pd.Series(np.exp(T / 200 + NOISE / 30 + (T % 7 > 4) - (T >= 300)), days)
    told = []
    free = segment(y, "auto", progress=told.append)
    assert (free.changepoints, free.settings["x"].equals(days)) == ([300], True)
    assert (told == sorted(told), told[-1]) == (True, 500)
    asked = segment(y, "auto", period="2w", n_segments=3, min_size=20)
    assert (asked.settings["period"], asked.min_size, len(asked.breakpoints)) == ("2w", 20, 3)
    assert segment(y, "auto", penalty=1e9).changepoints == []
    second = penalty_path(y, "auto", max_segments=2)[1]
    assert (second.explanation, second.changepoints) == (free.explanation, [300])
    assert segment(y, **second.settings).changepoints == [300]


def test_advice_says_what_must_go():
    (warning, *_) = segment(np.exp(NOISE), sigma=2).warnings
    assert warning.endswith('Try transform="log", without sigma.')
    (warning,) = segment(lfilter([1], [1, -0.6], NOISE), n_segments=3).warnings
    assert warning.endswith('Try penalty="auto", without n_segments.')
