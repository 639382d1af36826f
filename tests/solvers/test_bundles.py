"""dust-fast with several parameters, whose candidates sleep in bundles (docs/fast.md)."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter
from support import ONE_PARAMETER, columns, in_long_runs, simulated

from dustbench import segment

JOINT_MODELS = [*ONE_PARAMETER, "meanvar", "regression"]


def series(model, n, segment_length=None, seed=0):
    if model in ONE_PARAMETER:
        return columns(model, n, 3, segment_length, seed)
    y, _ = simulated("gauss", n, segment_length, seed)
    return y, {"floor": 0} if model == "meanvar" else {"x": np.arange(n), "sigma": 1}


def assert_as_pelt(y, model, **settings):
    fast, pelt = (segment(y, model, method=name, **settings) for name in ("dust-fast", "pelt"))
    assert fast.cost == pytest.approx(pelt.cost, rel=1e-12, abs=1e-7)


@pytest.mark.parametrize("model", JOINT_MODELS)
@pytest.mark.parametrize("segment_length", [700, *in_long_runs(40, None)])
def test_long_runs_agree_with_pelt(model, segment_length):
    y, options = series(model, 9000, segment_length, seed=5)
    for penalty, min_size in ((4, None), (7, None), (10, 5), (14, None), (8, 40), (60, 300)):
        assert_as_pelt(y, model, penalty=penalty, min_size=min_size, **options)


def awkward_series():
    rng, time, unit = np.random.default_rng(4), np.arange(9000), {"sigma": 1}
    noise = rng.normal(size=(9000, 2))
    yield "drift", noise + 0.02 * noise[::-1].cumsum(axis=0), "gauss", unit
    yield "correlated", lfilter([1], [1, -0.9], noise, axis=0) / 4, "gauss", unit
    yield "heavy tails", rng.standard_t(1.5, (9000, 2)), "gauss", unit
    yield "steep", noise + time[:, None] / 8, "gauss", unit
    yield "rare", rng.poisson(0.003, (9000, 2)), "poisson", {}
    yield "loud and quiet", noise * 1e8 ** (time[:, None] // 2500 % 2), "variance", {}
    yield "rounded", noise[:, 0].round(), "meanvar", {}
    yield "repeated x", noise[:, 0] + np.sin(time / 500), "regression", unit | {"x": time // 50}


@pytest.mark.parametrize("case", list(awkward_series()), ids=lambda case: case[0])
@pytest.mark.parametrize("min_size", [3, 50])
def test_awkward_series_agree_with_pelt(case, min_size):
    _, y, model, options = case
    for penalty in (5, 9, 25, 250):
        assert_as_pelt(y, model, penalty=penalty, min_size=min_size, **options)


@given(seed=st.integers(0, 999), min_size=st.sampled_from([12, 30]))
def test_flat_stretches_give_a_bundle_no_bound(seed, min_size):
    """Without a floor they cost -inf, though they are too short to be segments."""
    rng = np.random.default_rng(seed)
    y = np.repeat(rng.normal(np.arange(300) // 70 % 2), rng.choice([1, 1, 1, 10], 300))
    assert_as_pelt(y, "meanvar", penalty=30, min_size=min_size, floor=0)


@given(seed=st.integers(0, 999))
def test_sleepers_follow_a_centre_that_moves(seed):
    """The first point is the centre, and the rest lie at the distance at which it moves."""
    rng, penalty = np.random.default_rng(seed), 12
    y = rng.normal(size=(1500, 2)) + [0.3, 0] * (np.arange(1500)[:, None] > 600)
    y[0, 0] = -np.sqrt(2 * 4096 * penalty) + 2.9
    assert_as_pelt(y, "gauss", penalty=penalty, sigma=1)


@pytest.mark.parametrize("model", JOINT_MODELS)
@given(change=st.integers(100, 220), seed=st.integers(0, 999), min_size=st.sampled_from([3, 11]))
def test_a_sleeper_that_wins_or_loses_by_a_hair(model, change, seed, min_size):
    """The penalty is the gain of the best single change, whose index has long been in a bundle."""
    y, options = series(model, 440, 220, seed)
    y = y[220 - change :]
    options |= {"x": np.arange(len(y))} if "x" in options else {}
    split = partial(segment, y, model, penalty=0, method="binseg", min_size=min_size, **options)
    gain = split(n_segments=1).cost - split(n_segments=2).cost
    assert segment(y, model, penalty=gain - 1e-6, min_size=min_size, **options).changepoints
    for penalty in (gain - 1e-6, gain + 1e-6):
        assert_as_pelt(y, model, penalty=penalty, min_size=min_size, **options)


@pytest.mark.parametrize("model", JOINT_MODELS)
def test_few_entries_are_awake(model):
    for segment_length in (None, 10_000):
        y, options = series(model, 100_000, segment_length)
        assert segment(y, model, penalty="paper", trace=True, **options).candidates.mean() < 200


def test_two_hundred_columns():
    y = np.random.default_rng(0).normal(size=(3000, 200)) + 0.2 * (np.arange(3000)[:, None] >= 2000)
    assert_as_pelt(y, "gauss", penalty=400, min_size=4)
    assert segment(y, trace=True, penalty="paper").candidates.max() < 60
