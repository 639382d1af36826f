"""`period`, `transform`, `spikes` and `missing="filled"`: what they find, show and refuse."""

import pickle
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy.stats import rankdata

import dustbench
from dustbench import penalty_path
from dustbench.rivals.exhaustive import Exhaustive
from dustbench.segmentation import fit_of

T = np.arange(600)
NOISE, LATE = np.random.default_rng(0).normal(size=600), T >= 350
DAILY = 8 * np.sin(2 * np.pi * T / 24) + 6 * (T % 24 == 3)
HOURS = pd.date_range("2024-03-20", periods=600, freq="h")


def segment(y, model="gauss", **settings):
    """Only what is asked for is adjusted."""
    return dustbench.segment(y, model, **settings)


def drawn(found):
    return {line.get_label(): line for line in found.plot(Figure().add_subplot()).lines}


def fit_drawn(found):
    (line,) = (line for line in drawn(found).values() if line.get_color() == "#D55E00")
    return line.get_ydata()


@given(
    seed=st.integers(0, 999),
    period=st.sampled_from([None, 3, 4.5, "auto"]),
    transform=st.sampled_from([None, "log", "rank"]),
    spikes=st.sampled_from([None, "drop"]),
    ask=st.sampled_from(
        [{}, {"penalty": "paper"}, {"penalty": 1, "min_size": 2}, {"n_segments": 3}]
    ),
)
def test_it_is_exact_for_the_adjusted_series_and_repeatable(seed, period, transform, spikes, ask):
    rng = np.random.default_rng(seed)
    y = np.exp(rng.normal(T[:30] % 3 + 2 * (T[:30] > 17), 0.3) + 4 * (rng.random(30) < 0.05))
    y[rng.integers(30)] = np.nan
    found = segment(y, period=period, transform=transform, spikes=spikes, missing="drop", **ask)
    fit = fit_of(found)
    truth = Exhaustive(fit.seen.y, "gauss", found.penalty, found.min_size, sigma=found.sigma)
    best = truth.solve_for(3) if "n_segments" in ask else truth.solve()
    assert truth.shortfall(fit.edges[1:].tolist(), best) == 0
    for again in (segment(y, **found.settings), pickle.loads(pickle.dumps(found))):
        assert (again.breakpoints, again.cost) == (found.breakpoints, found.cost)


@pytest.mark.parametrize("period", [24, "auto"])
def test_a_cycle_is_shared_and_drawn(period):
    truth = 50 + DAILY + 4 * LATE
    found = segment(truth + NOISE, penalty="auto", period=period)
    assert (found.changepoints, found.warnings, found.settings["period"]) == ([350], [], 24)
    assert found.to_frame()["mean"].tolist() == pytest.approx([50.25, 54.25], abs=0.15)
    assert fit_drawn(found) == pytest.approx(truth, abs=0.8)
    assert ("period=24" in repr(found)) == (period == "auto")
    assert penalty_path(truth + NOISE, period=period, max_segments=2)[1].changepoints == [350]


@pytest.mark.parametrize(
    ("cycle", "period"),
    [
        (9 * (T % 24 == 3), 24),  # all its harmonics are equally strong
        (np.sin(4 * np.pi * T / 30) * 5 + np.sin(2 * np.pi * T / 30), 30),
        (5 * np.sin(2 * np.pi * T / 11.3), 11.3),
        (3 * np.sin(2 * np.pi * T / 150) + 9 * LATE, 150),
        (5 * (T % 24 > 8) * (T % 168 < 120), 168),
        (2 * (T % 2), 2),
        (NOISE[::-1].cumsum(), None),
        (5 * LATE, None),
    ],
)
def test_the_period_is_found(cycle, period):
    assert segment(cycle + NOISE, period="auto").settings.get("period") == period


@pytest.mark.parametrize("jump", [3, 30, 1e4])
def test_a_jump_stays_out_of_a_cycle_of_few_turns(jump):
    y = 20 * np.sin(2 * np.pi * T / 170) + NOISE + jump * (T >= 250)
    assert segment(y, penalty="auto", period=170).changepoints == [250]


@pytest.mark.parametrize("changes", [[], [350]])
def test_a_cycle_without_noise_leaves_no_changes(changes):
    assert segment(DAILY + len(changes) * LATE, period=24).changepoints == changes


def test_a_change_in_two_turns_gets_a_warning():
    found = segment(np.sin(2 * np.pi * T / 300) + NOISE + 5 * LATE, penalty="auto", period=300)
    assert "under three turns" in found.warnings[-1]


@pytest.mark.parametrize("period", [24, "1d", "24 hours", timedelta(days=1), "auto"])
@pytest.mark.parametrize("zone", [None, "Europe/Paris"])
def test_the_period_follows_the_clock(period, zone):
    times = HOURS.tz_localize(zone, nonexistent="NaT")  # the clocks go forward on the way
    is_kept = times.notna() & (T % 10 != 4) & ((T < 100) | (T > 136))
    y = pd.Series(DAILY + NOISE + 4 * LATE, times)[is_kept]
    assert y.index[segment(y, penalty="auto", period=period).changepoints].equals(times[[350]])
    assert segment(y.to_numpy(), penalty="auto", period=24).sigma > 1.5


@pytest.mark.parametrize(
    ("times", "turn", "period"),
    [
        (pd.bdate_range("2024-01-01", periods=600), 5, 5),
        (pd.bdate_range("2024-01-01", periods=600), 5, "1w"),
        (pd.period_range("1970-01", periods=600, freq="M"), 12, "1y"),
        (pd.date_range("1970-01", periods=600, freq="ME"), 12, 12),
        (HOURS + pd.to_timedelta(200 * NOISE[::-1], "s"), 24, "1d"),
    ],
)
def test_calendars(times, turn, period):
    y = pd.Series(20 * (T % turn == 1) + NOISE + 4 * LATE, times).drop(times[[40, 41, 207]])
    assert segment(y, penalty="auto", period=period).changepoints == [347]


def test_a_cycle_multiplies_counts():
    rates, people = np.exp(DAILY / 4) * (1 + LATE), np.linspace(1, 9, 600)
    y = np.random.default_rng(0).poisson(rates * people)
    found = segment(y, "poisson", exposure=people, period=24, penalty="auto")
    assert found.changepoints == [pytest.approx(350, abs=6)]
    usual = rates[:24].mean()
    assert found.to_frame()["rate"].tolist() == pytest.approx([usual, 2 * usual], rel=0.06)
    assert np.median(abs(fit_drawn(found) / rates - 1)) < 0.1


def test_a_covariate_that_has_the_cycle_keeps_its_slope():
    x = DAILY + 3 * NOISE[::-1]
    y = 2 * x + 5 * (T % 24 > 11) + 4 * LATE + NOISE
    found = segment(y, "regression", x=x, period=24, penalty="auto")
    assert found.changepoints == [350]
    assert found.to_frame()["slope"].tolist() == pytest.approx([2, 2], abs=0.06)


def test_logarithms_come_back_in_the_users_units():
    y = np.exp(5 + NOISE / 3 + 2 * LATE)
    found = segment(y, transform="log")
    table = found.to_frame()
    assert table["mean"].tolist() == pytest.approx([y[:350].mean(), y[350:].mean()])
    assert table["geometric_mean"][0] == fit_drawn(found)[0] == pytest.approx(np.exp(5), rel=0.05)
    growth = segment(np.exp(T / 100 + NOISE / 50), "regression", x=T, transform="log").to_frame()
    assert growth.iloc[0, 2:].tolist() == pytest.approx([0.01, 1, np.exp(5.99)], rel=0.01)


def test_ranks_and_whitening_report_plain_means():
    y = (np.exp(NOISE) + 9 * LATE).round(1)
    found = segment(y, transform="rank")
    assert found.cost == pytest.approx(segment(rankdata(y)).cost)
    assert found.to_frame()["mean"].tolist() == pytest.approx([y[:350].mean(), y[350:].mean()])
    wide = 100 + 5 * NOISE[:, None] + np.random.default_rng(1).normal(size=(600, 4)) / 5
    wide[350:, 2] += 2
    found = segment(wide, transform="whiten", penalty="auto")
    assert (segment(wide, penalty="auto").changepoints, found.changepoints) == ([], [350])
    assert found.to_frame().iloc[1, 2:].tolist() == pytest.approx(wide[350:].mean(axis=0))


SPIKES = [0, 77, 200, 201, 349, 500]


@pytest.mark.parametrize(
    ("y", "settings"),
    [
        (NOISE + 4 * LATE, {}),
        (NOISE + 4 * LATE, {"method": "pelt", "min_size": 5}),
        (NOISE + 4 * LATE + DAILY + 30 * (T % 24 == 9), {"period": 24}),
        (NOISE + 6 * LATE + 3 * T, {"model": "regression", "x": T}),
        (NOISE * (1 + 5 * LATE), {"model": "meanvar"}),
        (np.random.default_rng(0).poisson(0.2 + 6 * LATE), {"model": "poisson"}),
    ],
)
def test_spikes_are_hidden_listed_and_marked(y, settings):
    y = y + 90 * np.isin(T, SPIKES)
    found = segment(y, spikes="drop", penalty="auto", **settings)
    assert (found.changepoints, found.outliers) == ([pytest.approx(350, abs=2)], SPIKES)
    assert set(drawn(found)["outliers"].get_ydata()) <= set(y[SPIKES])


def test_spikes_spare_short_segments_and_other_columns():
    y = NOISE + 30 * ((T >= 100) & (T < 103)) + 30 * (T >= 598)
    assert segment(y, spikes="drop").changepoints == [100, 103, 598]
    both = np.c_[NOISE + 50 * (T == 9), NOISE[::-1]]
    found = segment(both, spikes="drop")
    assert found.outliers == [9]
    means = [np.delete(NOISE, 9).mean(), NOISE.mean()]
    assert found.to_frame().iloc[0, 2:].tolist() == pytest.approx(means)


def test_spikes_stay_out_of_the_robust_models_cycle():
    found = segment(DAILY + NOISE + 1e4 * (T == 100), "robust", period=24, threshold=5)
    assert (found.changepoints, found.outliers) == ([], [100])


def test_filled_runs_are_skipped_but_not_idle_ones():
    y = NOISE.copy()
    y[99:160], y[400:450] = 2, 30
    found = segment(y, missing="filled")
    assert found.changepoints == [400, 450]
    assert {*drawn(found)["hidden"].get_xdata()} == {*range(100, 160)}


@pytest.mark.parametrize(
    ("y", "settings", "message"),
    [
        (
            [3, np.nan, 0],
            {"transform": "log", "missing": "drop"},
            r"y\[2\] is 0.*no logarithm.*rank",
        ),
        (NOISE, {"period": 301}, "longer than half the series.*leave the period out"),
        (NOISE, {"period": 1}, "2 rows at least"),
        (NOISE, {"period": "1d"}, "no dates or clock times.*number of rows"),
        (pd.Series(NOISE, HOURS), {"period": "1y"}, "or 8766 rows, is longer than half"),
        (NOISE, {"period": "1m"}, "min, h, d, w, mo or y"),
        (NOISE, {"period": np.nan}, "period must be"),
        (NOISE, {"transform": "sqrt"}, "Unknown transform"),
        (NOISE, {"transform": "whiten"}, "2 to 1,000 columns"),
        (NOISE, {"transform": "rank", "model": "variance"}, "not centred"),
        (NOISE, {"spikes": True}, "Unknown spikes"),
        (T, {"transform": "log", "model": "poisson"}, "'poisson' doesn't use transform"),
        (LATE, {"period": 7, "model": "bernoulli"}, "'bernoulli' doesn't use period"),
        (NOISE, {"model": "auto", "sigma": 1}, "What sigma means depends on the model"),
        (NOISE, {"model": "atuo"}, "Did you mean 'auto'"),
    ],
)
def test_bad_input_is_refused(y, settings, message):
    with pytest.raises(ValueError, match=message):
        segment(y, **settings)


def test_differences_find_a_leap_and_a_turn():
    y = (NOISE + 25 * (T == 100) - 3 * LATE).cumsum()
    found = segment(y, transform="difference")
    table = found.to_frame()
    assert found.changepoints == [100, pytest.approx(350, abs=1)]
    assert table["drift"].tolist() == pytest.approx([0, 0, -3], abs=0.2)
    assert table["mean"][0] == pytest.approx(y[:100].mean())
    assert fit_drawn(found)[[0, 99, 100, -1]] == pytest.approx(y[[0, 99, 100, -1]])
    in_logs = segment(np.exp(y / 50), transform="log-difference")
    assert in_logs.changepoints == found.changepoints
    assert in_logs.to_frame()["growth_rate"].tolist() == pytest.approx(table["drift"] / 50)
    assert segment(y, transform="difference", n_segments=4).changepoints[:2] == [100, 101]


@pytest.mark.parametrize("row", [1, 2, 598, 599])
def test_a_leap_at_an_end_keeps_its_place(row):
    assert segment((NOISE + 30 * (row == T)).cumsum(), transform="difference").changepoints == [row]


def test_a_gap_in_a_total_is_no_leap():
    y = np.where((T > 200) & (T < 260), np.nan, (NOISE + 5).cumsum())
    assert segment(y, transform="difference", missing="drop").changepoints == []


def test_batches_are_averaged_and_other_series_are_left_alone():
    levels = NOISE[:120] + 5 * LATE[::5]
    y = levels.repeat(5) + NOISE[::-1] / 10
    found = segment(y, batches="average")
    assert found.changepoints == [350]
    assert found.to_frame()["mean"].tolist() == pytest.approx([y[:350].mean(), y[350:].mean()])
    for other in (NOISE + 9 * (T // 5 % 2), NOISE + 9 * (T % 7 > 4), T // 20 % 3):
        assert segment(other, batches="average").cost == segment(other).cost


def test_a_cycle_may_have_its_own_height_in_each_segment():
    truth = 50 + DAILY * (1 + 2 * LATE)
    found = segment(truth + NOISE, "regression", period=24, amplitude="free")
    first, second = found.to_frame()["amplitude"]
    assert (found.changepoints, second / first) == ([350], pytest.approx(3, rel=0.05))
    assert np.median(abs(fit_drawn(found) - truth)) < 0.5


def test_a_trend_is_taken_off_each_column_and_drawn_again():
    truth = T / 10 + 6 * LATE
    found = segment(truth + NOISE, trend="drop")
    assert found.changepoints == [350]
    assert fit_drawn(found) == pytest.approx(truth, abs=0.3)
    assert found.to_frame()["mean"][0] == pytest.approx((truth + NOISE)[:350].mean())


def test_a_period_that_is_found_is_a_duration_where_there_are_times():
    for times, period in ((HOURS, "1d"), (pd.date_range("1970", periods=600, freq="MS"), "2y")):
        assert segment(pd.Series(DAILY + NOISE, times), period="auto").settings["period"] == period


def test_a_long_period_holds_nothing_for_the_time_without_rows():
    times = pd.Timestamp("2024") + pd.to_timedelta(T // 120 * 86_400_000_000 + T % 120, "us")
    y = pd.Series(NOISE + 5 * np.sin(T % 120 / 40) + 5 * LATE, times)
    assert segment(y, period="1d").changepoints == [350]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"amplitude": "free", "period": 24}, "'gauss' doesn't use amplitude"),
        ({"amplitude": "free", "model": "regression"}, "Give a period"),
        ({"amplitude": "free", "model": "regression", "period": 24, "x": T}, "cycle is the x"),
        ({"transform": "difference", "model": "regression", "x": T}, "doesn't take transform"),
        ({"trend": "drop", "model": "poisson"}, "doesn't use trend"),
        ({"batches": "average", "model": "poisson"}, "doesn't use batches"),
        ({"period": (2, 3, 4, 5)}, "up to three"),
    ],
)
def test_adjustments_that_dont_go_together_are_refused(settings, message):
    with pytest.raises(ValueError, match=message):
        segment(T, **settings)
