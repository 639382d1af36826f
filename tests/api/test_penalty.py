"""The automatic penalty, and the path over all penalties."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import ONE_PARAMETER, VALUES, simulated

from dustbench import Dust, penalty_path, segment, segment_many
from dustbench.api import path, request
from dustbench.rivals.exhaustive import Exhaustive
from dustbench.segmentation.settings import Settings
from dustbench.study.plan.simulate import even_breakpoints
from dustbench.study.simulations.misspecified import correlated

MODELS = [*VALUES, "meanvar", "regression", "columns"]


def correlated_series(rng, n, rho, changes):
    return correlated(rng, n, even_breakpoints(n, n, segments=changes + 1), rho=rho)[0]


@st.composite
def requests(draw):
    model = draw(st.sampled_from(MODELS))
    values, options = VALUES.get(model, VALUES["variance" if model == "meanvar" else "gauss"])
    y = np.array(draw(st.lists(values, min_size=6, max_size=24)), float)
    options = options | ({"x": np.arange(len(y))} if model == "regression" else {})
    y, model = (np.c_[y, y[::-1]], "gauss") if model == "columns" else (y, model)
    return y, model, draw(st.integers(2 if model == "meanvar" else 1, 3)), options


def assert_optimal(found, y, penalty, options):
    truth = Exhaustive(y, found.model, penalty, found.min_size, **options)
    assert truth.shortfall(found.breakpoints, truth.solve()) == 0
    return float(truth.objective(found.breakpoints))


def share(counts, series, **settings):
    found = segment_many(series, penalty="auto", workers=1, **settings)
    return np.mean([len(one.changepoints) == counts for one in found])


@given(requests(), st.booleans())
def test_auto_is_exact_at_what_it_reports(request, own_sigma):
    y, model, min_size, options = request
    if own_sigma:
        options = {name: value for name, value in options.items() if name != "sigma"}
    found = segment(y, model, penalty="auto", min_size=min_size, **options)
    if "sigma" in options:
        assert np.all(found.sigma == options["sigma"])
    options = options | ({} if found.sigma is None else {"sigma": found.sigma})
    objective = assert_optimal(found, y, found.penalty, options)
    assert found.cost == pytest.approx(objective, rel=1e-9, abs=1e-6)


@pytest.mark.parametrize("changes", [0, 1, 12])
@pytest.mark.parametrize("rho", [0, 0.5, 0.9])
def test_auto_counts_right_in_correlated_noise(rho, changes):
    rng = np.random.default_rng(0)
    assert share(changes, [correlated_series(rng, 3000, rho, changes) for _ in range(20)]) >= 0.85


def test_auto_counts_hundreds_of_changes():
    rng, means = np.random.default_rng(0), 5 * (np.arange(4500) // 15 % 2)
    assert share(299, rng.normal(means, size=(10, 4500))) >= 0.85


def test_auto_keeps_most_changes_where_some_are_too_faint():
    y = np.random.default_rng(0).normal(3 * (np.arange(6000) // 20 % 2), size=(6, 6000))
    assert all(len(segment(row, penalty="auto").changepoints) > 250 for row in y)


@pytest.mark.parametrize("n", [7, 12, 30, 300])
def test_auto_raises_few_false_alarms(n):
    rng = np.random.default_rng(n)
    noise = rng.normal(size=(200, n))
    assert share(0, noise) >= 0.95
    assert share(0, noise, model="meanvar") >= 0.95
    assert share(0, noise, model="regression", x=range(n)) >= 0.95
    assert share(0, rng.negative_binomial(1, 0.05, noise.shape), model="poisson") >= 0.95
    assert share(0, rng.poisson(10 * np.exp(noise)), model="poisson") >= 0.9
    assert share(0, noise[:60, :, None] + 0.3 * rng.normal(size=(60, n, 5))) >= 0.95


@pytest.mark.parametrize("model", list(ONE_PARAMETER)[1:])  # under gauss, they are clean steps
def test_auto_sees_through_held_values(model):
    y, options = simulated(model, 2000, 1000)
    held = np.repeat(y, 8)
    assert len(segment(held, model, penalty="paper", **options).changepoints) > 2
    (change,) = segment(held, model, penalty="auto", **options).changepoints
    assert abs(change - 8000) < 800


def test_auto_finds_a_shift_in_one_column_of_sixteen():
    y = np.random.default_rng(0).normal(size=(20, 500, 16))
    y[:, 250:, 3] += 1
    assert share(1, y) >= 0.8
    y[:, :, 0] = y[:, :, 0].cumsum(axis=1)  # nor does a drifting column drown it
    assert share(1, y) >= 0.8


def test_auto_does_not_leap_past_a_change_from_a_shattered_fit():
    y = np.random.default_rng(0).normal(size=(30, 240, 24))
    y[:, 120:, 0] += 2.5
    assert share(1, y) == 1


@pytest.mark.parametrize("jump", [0, 1e9])
def test_auto_on_a_long_smooth_curve_is_exact(jump):
    y = np.random.default_rng(0).poisson(50, 12_000).cumsum() + jump * (np.arange(12_000) >= 5000)
    found = segment(y, "gauss")
    assert found.changepoints == ([5000] if jump else [])
    again = segment(y, penalty=found.penalty, method="pelt")
    assert (again.breakpoints, again.cost) == (found.breakpoints, pytest.approx(found.cost))


def test_auto_does_not_depend_on_the_units():
    y = correlated_series(np.random.default_rng(0), 1000, 0.8, 2)
    found = segment(y, penalty="auto").breakpoints
    assert len(found) == 3
    assert segment(y, penalty="AUTO", sigma=1e4).breakpoints == found
    assert Dust().fit(1e-6 * y).predict("auto") == Dust().fit_predict(1e6 * y, "auto") == found


def test_auto_keeps_positions_where_rows_are_dropped():
    y = np.random.default_rng(0).normal(np.repeat([0, 9], 50))
    y[5:30] = np.nan
    assert segment(y, penalty="auto", missing="drop").breakpoints == [50, 100]


@pytest.mark.parametrize("y", [[1], [1, 9], [4, 4, 4], np.ones((40, 3))])
def test_auto_and_the_path_take_the_smallest_input(y):
    assert segment(y, penalty="auto").changepoints == penalty_path(y)[0].changepoints == []


@given(requests(), st.sampled_from([None, (0, 1e9), (0.3, 5), (2, np.inf), (1, 1)]))
def test_the_path_is_optimal_over_all_of_its_range(request, penalties):
    y, model, min_size, options = request
    found = penalty_path(y, model, penalties=penalties, min_size=min_size, **options)
    frame, (low, high) = found.to_frame(), penalties or (0, np.inf)
    assert [*frame["penalty_high"], low] == [high, *frame["penalty_low"]]
    assert (np.diff(frame["n_segments"]) > 0).all()
    for one, row in zip(found, frame.itertuples(), strict=True):
        assert row.penalty_low <= one.penalty <= row.penalty_high
        assert one.cost == pytest.approx(row.cost + one.penalty * row.n_segments)
        # Optimal near both ends of a range, it is so in between.
        for end in (row.penalty_low, min(row.penalty_high, 1e12)):
            assert_optimal(one, y, 0.999 * end + 0.001 * one.penalty, options)


def test_the_path_stops_at_a_number_of_segments():
    y = simulated("gauss", 400, 50)[0]
    whole = penalty_path(y, penalties=(0, np.inf)).to_frame()
    assert whole["n_segments"].iloc[-1] == 400
    for most, found in ((30, penalty_path(y)), (5, penalty_path(y, max_segments=5))):
        assert found.to_frame().equals(whole[whole["n_segments"] <= most])
    assert pickle.loads(pickle.dumps(found))[-1].breakpoints == found[-1].breakpoints
    assert found.plot().get_xscale() == "log"


def test_the_path_has_the_defaults_of_segment():
    shared = {*Settings._fields} - {"model", "options", "times"}
    assert all(Settings._field_defaults[name] == segment.__kwdefaults__[name] for name in shared)


def test_the_path_checks_its_input_once(monkeypatch):
    checks, check = [], request.check_support
    monkeypatch.setattr(request, "check_support", lambda *all: checks.append(check(*all)))
    assert len(penalty_path(simulated("gauss", 400, 50)[0])) > 5
    assert len(checks) == 1


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"penalties": 3}, "a pair"),
        ({"penalties": (5, 1)}, "5 is above 1"),
        ({"penalties": (-1, 1)}, "lowest penalty must be"),
        ({"penalties": (1, np.nan)}, "highest penalty must be"),
        ({"max_segments": 0}, "max_segments must be"),
        ({"penalty": 3}, "not penalty"),
        ({"method": "binseg"}, "needs an exact method"),
        ({"penalties": (0, 0.01), "max_segments": 2}, "more than 2 segments"),
        ({"penalties": (0, 100)}, "passes the limit of 500"),
    ],
)
def test_a_bad_path_is_refused(settings, message, monkeypatch):
    monkeypatch.setattr(path, "MAX_SEGMENTS_HELD", 500)
    with pytest.raises(ValueError, match=message):
        penalty_path(simulated("gauss", 100)[0], **settings)


def test_auto_is_refused_beside_a_number_of_segments():
    with pytest.raises(ValueError, match="not both"):
        segment([1, 2, 3], method="binseg", n_segments=2, penalty="auto")
