"""The σ, floor and penalty that come from the data, on the kinds of input that once broke them."""

import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from dustbench import segment

_LINES = (Path(__file__).parent / "data/default_cases.jsonl").read_text(encoding="utf-8")
CASES = [json.loads(line) for line in _LINES.splitlines()]
GENERATORS = st.integers(0, 10**6).map(np.random.default_rng)
UNITS = st.sampled_from([1e-9, 0.1, 1, 3, 1e7])
HUGE = st.sampled_from([1e6, 4294967295.0, 1e15, 9.97e36])


def near(found, position, within=3):
    return any(abs(at - position) <= within for at in found.changepoints)


@pytest.mark.parametrize("penalty", ["paper", "auto"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_reported_cases(case, penalty):
    found = segment(case["y"], case["model"], penalty=penalty)
    assert all(near(found, at, case["within"]) for at in case["changepoints"])
    assert case["others_allowed"] or len(found.changepoints) == len(case["changepoints"])


@given(GENERATORS, st.integers(2, 500), UNITS, st.sampled_from([0, 1e6]))
def test_continuous_data_keeps_the_median_rule(rng, n, unit, offset):
    y = unit * (offset + rng.standard_t(3, n) + 5 * (np.arange(n) > n / 2))
    found = segment(y, penalty="paper")
    assert found.sigma == pytest.approx(np.median(abs(np.diff(y))) / norm.ppf(0.75) / 2**0.5)
    assert found.penalty == pytest.approx(2 * np.log(n))


@given(GENERATORS, st.floats(0.1, 0.9), st.sampled_from([0, 15]), st.sampled_from([1, 10]))
def test_an_idle_sensor_leaves_sigma_alone(rng, idle, decimals, bouts):
    is_on = np.arange(2000) * bouts / 2000 % 1 >= idle
    found = segment(is_on * rng.normal(40, 1.5, 2000).round(decimals), "gauss")
    assert found.sigma == pytest.approx(1.5, rel=0.25)
    assert found.changepoints == (np.flatnonzero(np.diff(is_on)) + 1).tolist()


@given(GENERATORS, st.lists(st.integers(3, 40), min_size=2, max_size=30), UNITS, st.booleans())
def test_every_step_counts_where_there_is_no_noise(rng, lengths, unit, dusty):
    jumps = rng.choice([-1, 1, 0.5, -30, 700], len(lengths))
    y = np.repeat(unit * jumps.cumsum(), lengths)
    y = np.where(dusty & (rng.random(len(y)) < 0.5) & (y != 0), np.nextafter(y, np.inf), y)
    assert segment(y).breakpoints == np.cumsum(lengths).tolist()


@given(st.sets(st.integers(0, 56), min_size=1, max_size=4), HUGE, st.sampled_from([80, 200_000]))
def test_spikes_hide_no_step(places, spike, n):
    y = np.where(np.arange(n) < 60, 50, 50.5)
    y[list(places)] = spike
    assert 60 in segment(y).changepoints


@given(GENERATORS, st.floats(0.15, 3), st.floats(0, 1), UNITS)
def test_rounding_makes_no_changes(rng, noise, level, step):
    y = step * rng.normal(level, noise, 5000).round()
    found = segment(y, "gauss")
    assert found.sigma >= max(step / 12**0.5, 0.9 * y.std()) or not np.ptp(y)
    assert found.changepoints == []


@pytest.mark.parametrize("slope", [0.03, 0.1, 0.5, 0.93])
def test_a_rounded_line_is_one_line(slope):
    x = np.arange(2000)
    assert segment(np.round(slope * x), "regression", x=x).changepoints == []


def test_exact_lines_show_their_small_changes():
    x = np.arange(90) / 7
    y = 0.3 * x + np.repeat([0, 0.5, 900], 30)
    assert segment(y, "regression", x=x).changepoints == [30, 60]


@given(st.floats(1e-20, 1e30), st.integers(2, 3000), st.sampled_from(["gauss", "meanvar"]))
def test_the_last_bits_are_no_change(value, n, model):
    assert segment(np.repeat([value, np.nextafter(value, 0)], n), model).changepoints == []


def test_noise_in_the_last_bits_of_an_offset_is_still_noise():
    y = 1e12 + np.random.default_rng(0).normal(np.repeat([0, 3e-3], 200), 1e-3)
    assert near(segment(y), 200)


@given(GENERATORS, HUGE, st.sampled_from(["meanvar", "variance", "exponential"]), st.integers(2, 9))
def test_a_huge_value_is_not_the_rounding_step(rng, huge, model, decimals):
    y = abs(rng.normal(0, np.repeat([0.2, 20], 100))).round(decimals)
    spoilt = np.where(np.arange(200) == 17, huge, y)
    assert near(segment(spoilt, model), 100, 5)
    assert segment(spoilt, model).floor <= max(10 * segment(y, model).floor, 10.0**-decimals)


@given(GENERATORS, st.integers(1, 9), st.sampled_from(["paper", "bic", "auto"]))
@pytest.mark.parametrize("model", ["gauss", "poisson"])
def test_constant_columns_change_nothing(model, rng, count, penalty):
    y = rng.poisson(np.repeat([[20, 20], [24, 20]], 80, axis=0))
    padded = np.column_stack([np.tile(np.arange(count), (160, 1)), y])
    plain, found = (segment(data, model, penalty=penalty) for data in (y, padded))
    assert found.penalty == pytest.approx(plain.penalty)
    assert found.breakpoints == plain.breakpoints
