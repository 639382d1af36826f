"""The default on series so long that it reads them in views, blocks and folds."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.signal import lfilter

from dustbench import segment
from dustbench.adjust.clock import Clock
from dustbench.adjust.observations import Observations
from dustbench.adjust.period import period_in
from dustbench.api import validation
from dustbench.segmentation import errors, fit_of
from dustbench.segmentation.price import price_of

N = 400_000
T = np.arange(N)
NOISE = np.random.default_rng(0).normal(size=N)
STEP = 2.0 * (T >= 150_000)


def period_of(y):
    return period_in(Observations(y=y, x=None, rows=None), Clock(length=len(y)))


@pytest.mark.parametrize("period", [7, 24.37, 1440, 3333.3, 47_000])
def test_a_period_keeps_its_phase_over_the_whole_series(period):
    y = NOISE + STEP + np.sin(2 * np.pi * T / period)
    assert N / period_of(y) == approx(N / period, abs=0.03)


def test_a_week_of_minutes_is_found_beside_its_days_and_beside_a_wild_value():
    y = NOISE + 3 * np.sin(2 * np.pi * T / 1440) - 2 * (T // 1440 % 7 >= 5)
    y[1234] = 1e9
    assert period_of(y) == 10_080
    assert period_of(NOISE + STEP) is None


def test_a_long_gap_near_the_start_hides_no_cycle():
    y = NOISE + np.sin(2 * np.pi * T / 5)
    y[10:150_000] = np.nan
    assert segment(y, "gauss", period="auto", missing="drop").settings.get("period") == 5


@given(st.integers(0, 2**32 - 1), st.integers(1, 3), st.sampled_from([None, "difference", "rank"]))
def test_the_folds_have_each_error_once(seed, columns, transform):
    rng = np.random.default_rng(seed)
    y = rng.normal(size=(200, columns)) + 5 * (np.arange(200) >= 90)[:, None]
    y[rng.random(y.shape) < 0.05] = np.nan
    fit = fit_of(segment(y, "gauss", penalty=9, missing="hide", transform=transform))
    (whole,) = errors.folds_of(fit)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(errors, "FOLD_LENGTH", 50)
        patch.setattr(errors, "RUN_OF_A_FOLD", 7)
        folds = list(errors.folds_of(fit))
    assert len(folds) > 1
    for j, column in enumerate(whole.columns):
        parts = [fold.columns[j] for fold in folds]
        order = np.argsort(np.concatenate([own.rows for own in parts]))
        for name in ("rows", "misses", "segments", "is_hidden"):
            joined = np.concatenate([getattr(own, name) for own in parts])[order]
            assert joined.tolist() == getattr(column, name).tolist()


@pytest.mark.parametrize("rho", [0, 0.9])
def test_the_price_of_the_folds_is_nearly_that_of_the_whole(rho, monkeypatch):
    fit = fit_of(segment(lfilter([1], [1, -rho], NOISE) + 5 * STEP, "gauss"))
    in_folds = price_of(fit).total
    monkeypatch.setattr(errors, "FOLD_LENGTH", N)
    assert in_folds == approx(price_of(fit).total, abs=1e-4 * N)


def test_a_cycle_takes_little_memory_and_hides_no_outage():
    t = np.arange(1_000_000)
    y = np.random.default_rng(0).normal(size=len(t)) + 3 * np.sin(2 * np.pi * t / 24)
    y[600_100:600_130] -= 6
    segment(y)  # it compiles
    tracemalloc.start()
    try:
        found = segment(y)
        assert found.warnings == []
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert (found.settings["period"], found.changepoints) == (24, [600_100, 600_130])
    assert peak < 64 * len(y)


@pytest.mark.parametrize("dtype", [np.int64, np.float32])
def test_the_signs_read_a_regressor_that_is_not_copied(dtype, monkeypatch):
    x, y = T[:2000].astype(dtype), NOISE[:2000] * np.repeat([1, 4], 1000)
    expected = segment(y, "regression", x=x, penalty="paper").warnings
    monkeypatch.setattr(validation, "_TOO_LARGE_TO_COPY", 0)
    assert segment(y, "regression", x=x, penalty="paper").warnings == expected
    assert any("spread" in warning for warning in expected)
