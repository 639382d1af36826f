"""What users see of the linear models."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.signal import lfilter

from dustbench import Stream, segment
from dustbench.cli import main

pytestmark = pytest.mark.xdist_group("linear")
N = 600
AFTER = np.arange(N) >= 300


def sales(seed=0):
    rng = np.random.default_rng(seed)
    x = pd.DataFrame({"price": rng.normal(10, 2, N), "ads": rng.normal(size=N)})
    y = 50 - 2 * x["price"] + np.where(AFTER, 3, -3) * x["ads"] + rng.normal(0, 0.3, N)
    return y.rename("sales"), x


def flip(seed=0):
    a, b = np.random.default_rng(seed).normal(size=(2, N))
    return pd.DataFrame({"a": a, "b": np.where(AFTER, -0.9, 0.9) * a + np.sqrt(0.19) * b})


def rhythm(seed=0):
    shocks = np.random.default_rng(seed).normal(size=N)
    return np.where(AFTER, *(lfilter([1], [1, -first, 0.6], shocks) for first in (-0.4, 1.2)))


def two_tones(seed=0):
    return np.sin(np.arange(N) * np.where(AFTER, 0.3, 0.7)) + np.random.default_rng(seed).normal(
        0, 0.1, N
    )


def turning_trends(seed=0):
    trend = np.abs(np.arange(N) - 300)[:, None] * [0.02, -0.03, 0.02]
    return trend + np.random.default_rng(seed).normal(size=(N, 3))


def test_coefficients_are_named_after_the_users_columns():
    y, x = sales()
    table = segment(y, "regression", x=x).to_frame()
    assert table["slope_price"].tolist() == approx([-2, -2], abs=0.05)
    assert table["slope_ads"].tolist() == approx([-3, 3], abs=0.05)
    assert table["intercept"].tolist() == approx([50, 50], abs=0.5)
    both = segment(pd.DataFrame({"a": y, "b": -y}), "regression", x=x).to_frame()
    assert both["slope_ads_b"].tolist() == approx(-table["slope_ads"])
    assert {"slope", "intercept"} <= {*segment(y, "regression", x=x[["ads"]]).to_frame()}
    assert {"slope_0", "slope_1"} <= {*segment(y, "regression", x=x.to_numpy()).to_frame()}


def test_a_date_may_be_one_of_the_regressors():
    y, x = sales()
    x["day"] = pd.date_range("2020", periods=N)
    table = segment(y + np.arange(N), "regression", x=x).to_frame()
    assert table["slope_day"].tolist() == approx([1 / 86400] * 2, rel=0.01)


def test_a_covariance_has_its_correlations():
    table = segment(flip(), "meanvar").to_frame()
    parts = flip().iloc[: table["end"][0]], flip().iloc[table["end"][0] :]
    assert table["correlation_a_b"].tolist() == approx([own["a"].corr(own["b"]) for own in parts])
    assert table["variance_b"].tolist() == approx([own["b"].var(ddof=0) for own in parts])


def test_an_autoregression_chooses_its_order_and_reports_it():
    found = segment(rhythm(), "ar")
    assert found.order == 2
    assert found.to_frame()["lag_1"].tolist() == approx([1.2, -0.4], abs=0.15)
    assert found.to_frame()["lag_2"].tolist() == approx([-0.6, -0.6], abs=0.15)
    assert segment(rhythm(), order=3).model == "ar"


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("make", "model", "margin"),
    [
        (flip, "meanvar", 5),
        (rhythm, "ar", 10),
        (two_tones, "ar", 10),
        (turning_trends, "regression", 60),
    ],
)
def test_the_default_finds_them(make, model, margin, seed):
    found = segment(make(seed))
    assert (found.model, found.changepoints) == (model, approx([300], abs=margin))
    assert segment(make(seed), **found.settings).breakpoints == found.breakpoints


@pytest.mark.parametrize(("make", "word"), [(flip, "meanvar"), (rhythm, '"ar"')])
def test_gauss_does_not_miss_them_in_silence(make, word):
    assert word in " ".join(segment(make(), "gauss").warnings)


@pytest.mark.parametrize("missing", ["drop", "hide"])
def test_a_missing_cell_costs_its_row(missing):
    (y, x), columns, waves = sales(), flip(), rhythm()
    x.iloc[5, 1] = columns.iloc[5, 1] = waves[5] = np.nan
    for found, whole in (
        (segment(y, "regression", x=x, missing=missing), segment(y.drop(5), x=x.drop(5))),
        (segment(columns, "meanvar", missing=missing), segment(columns.drop(5), "meanvar")),
        (segment(waves, "ar", missing=missing), segment(np.delete(waves, 5), "ar")),
    ):
        assert found.breakpoints == [end + 1 for end in whole.breakpoints]
        assert found.plot().patches or found.changes()["low"].equals(found.changes()["high"])
    with pytest.raises(ValueError, match=r"x\[5, 1\] is NaN"):
        segment(y, "regression", x=x)


@pytest.mark.parametrize(
    ("settings", "columns", "message"),
    [
        ({"model": "meanvar"}, 17, "at most 16 columns"),
        ({"x": np.ones((N, 33))}, 1, "33 regressors, and the limit is 32"),
        ({"x": np.ones((N - 1, 2))}, 1, "rows of y"),
        ({"x": np.ones((N, 2)), "period": 7}, 1, "period takes one regressor"),
        ({"x": np.ones((N, 2)), "model": "regression", "method": "dust"}, 1, "2 regressors"),
        ({"model": "meanvar", "method": "dust"}, 2, "would work: op, pelt"),
        ({"model": "ar", "order": 33}, 1, "order must be a whole number from 1 to 32"),
        ({"model": "ar"}, 2, "takes y of shape"),
        ({"model": "ar", "weights": np.arange(N)}, 1, "doesn't use weights"),
        ({"model": "ar", "transform": "rank"}, 1, "doesn't take transform"),
        ({"model": "gauss", "order": 2}, 1, "doesn't use order"),
    ],
)
def test_what_cannot_work_is_refused_by_name(settings, columns, message):
    with pytest.raises(ValueError, match=message):
        segment(np.random.default_rng(0).normal(size=(N, columns)), **settings)


def test_a_stream_refuses_them_by_name():
    with pytest.raises(ValueError, match="doesn't take model 'ar'"):
        Stream("ar", penalty=5, order=1, floor=1)
    with pytest.raises(ValueError, match="'meanvar' takes one column"):
        Stream("meanvar", penalty=5, floor=1).append([[1, 2]])
    with pytest.raises(ValueError, match="one column and one x"):
        Stream("regression", penalty=5, sigma=1).append([1], x=[[1, 2]])


def test_the_command_line_takes_several_regressors(tmp_path, capsys):
    y, x = sales()
    x.assign(sales=y).to_csv(file := tmp_path / "sales.csv", index=False)
    assert main(["segment", str(file), "--x", "price", "--x", "ads", "--format", "json"]) == 0
    written = json.loads(capsys.readouterr().out)
    assert written["segments"][1]["slope_ads"] == approx(3, abs=0.05)
    assert written["changes"][0]["slope_ads_before"] == approx(-3, abs=0.05)
