"""`Segmentation.warnings`: what each kind of unsuited data gets, and that clean data gets none."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from support import ONE_PARAMETER, simulated

from dustbench import segment

RNG, T = np.random.default_rng(0), np.arange(1200)
NOISE, STEP = RNG.normal(size=1200), T >= 600
SLOW = lfilter([1], [1, -0.9], NOISE)
RAIN = (RNG.random(1200) < 0.3) * RNG.gamma(0.7, 6, 1200).round(1)


@pytest.mark.parametrize(
    ("y", "settings", "sign"),
    [
        (RNG.negative_binomial(1, 0.05, 2000), {"model": "poisson"}, "overdispersed"),
        (RNG.poisson(RNG.exponential(500, 900)), {"model": "poisson"}, "a change every"),
        (np.exp(2 * NOISE), {"model": "exponential"}, "heavier-tailed"),
        (NOISE, {"sigma": 0.3}, "check sigma"),
        (NOISE, {"penalty": 1}, "a change every"),
        (SLOW, {}, "strongly correlated"),
        (SLOW, {"model": "meanvar"}, "correlated"),
        (RNG.poisson(5, 1200).cumsum(), {"model": "regression", "x": T}, "running total"),
        (RAIN, {"model": "meanvar"}, "equal values"),
        (NOISE + T / 30, {}, "trend"),
        (T**1.1, {"penalty": "auto"}, "drifts"),
        (NOISE + 5, {"model": "variance"}, "not centred"),
        (NOISE + 3 * STEP + 20 * (T % 400 == 99), {}, "outliers"),
    ],
)
def test_signs(y, settings, sign):
    settings = {"model": "gauss", "penalty": "paper"} | settings
    found = segment(y, **settings)
    assert any(sign in warning for warning in found.warnings)
    assert sign in repr(found)
    if any('Try penalty="auto"' in warning for warning in found.warnings):
        again = segment(y, **settings | {"penalty": "auto"})
        assert len(again.changepoints) < len(found.changepoints) / 4
        assert not any("Try penalty" in warning for warning in again.warnings)


@pytest.mark.parametrize("settings", [{"penalty": 2000}, {"sigma": 20}])
@pytest.mark.parametrize("large_step", [0, 100])
def test_a_missed_step_is_not_blamed_on_a_small_penalty(settings, large_step):
    y = NOISE + 2 * STEP + large_step * (T < 100)
    (warning,) = segment(y, **{"penalty": "paper"} | settings).warnings
    assert "missed" in warning
    assert segment(y, **settings | {"penalty": "auto"}).changepoints[-1] == pytest.approx(
        600, abs=3
    )


@pytest.mark.parametrize("penalty", ["paper", "auto"])
def test_clean_data_gets_none(penalty):
    cases = [
        (y, {"model": model, **options})
        for model in ONE_PARAMETER
        for y, options in (simulated(model, 60), simulated(model, 3000, 500))
    ]
    cases += [
        (NOISE * (1 + 3 * STEP) + STEP, {"model": "meanvar"}),
        (NOISE + T / 10 + 5 * STEP, {"model": "regression", "x": T}),
        (NOISE + 5 * (T // 60), {}),  # a staircase is no trend
        (NOISE + 9 * (T // 8 % 2), {}),
        (T // 50 % 3, {}),
        (np.repeat([0.3, 0.1 + 0.2], 50), {}),
        (np.c_[NOISE + 3 * STEP, NOISE[::-1], 0 * T], {}),
        (RNG.poisson(0.02 + 300 * STEP), {"model": "poisson"}),
        (simulated("gauss", 200_000, 1000)[0], {}),
    ]
    for y, settings in cases:
        found = segment(y, penalty=penalty, **settings)
        assert found.warnings == []
        assert "warnings" not in repr(found)


def test_columns_are_named_in_one_sentence():
    frame = pd.DataFrame({"fine": NOISE[::-1], **{f"slow{i}": np.roll(SLOW, i) for i in range(5)}})
    frame.iloc[7] = np.nan
    (warning,) = segment(frame, penalty="paper", missing="drop").warnings
    assert warning.startswith("Columns 'slow0', 'slow1', 'slow2' and 2 more: Neighbouring")
