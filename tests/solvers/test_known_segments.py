"""`n_segments` reaches the exhaustive optimum, whether a penalty selects it or not."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ONE_PARAMETER, REALS, VALUES, columns, simulated

from dustbench import Dust, penalty_path, segment
from dustbench.api.adjusting import task_from
from dustbench.rivals.exhaustive import Exhaustive
from dustbench.segmentation.settings import Settings

ALL_VALUES = VALUES | {
    "meanvar": (REALS, {"floor": 1e-6}),
    "robust": (REALS, {"sigma": 0.7, "threshold": 2}),
}
SHORTEST = {"meanvar": 2, "regression": 3}


def by_layers(y, model, k, min_size, x=None, **options):
    settings = Settings(model=model, options=options, x=x, min_size=min_size, n_segments=k)
    return task_from(y, settings).solve(0.0)


def assert_best(y, model, k, min_size, **options):
    min_size = max(min_size, SHORTEST.get(model, 1))
    k = min(k, len(y) // min_size)
    truth = Exhaustive(y, model, 0, min_size, **options)
    optimal = truth.solve_for(k)
    for found in (
        segment(y, model, n_segments=k, min_size=min_size, **options),
        by_layers(y, model, k, min_size, **options),
    ):
        assert len(found.breakpoints) == k
        assert np.diff([0, *found.breakpoints]).min() >= min_size
        assert truth.shortfall(found.breakpoints, optimal) == 0
        assert found.cost == pytest.approx(float(truth.objective(optimal)), rel=1e-9, abs=1e-6)


@pytest.mark.parametrize("model", ALL_VALUES)
@given(data=st.data(), k=st.integers(1, 30), min_size=st.sampled_from([1, 1, 2, 3]))
def test_tied_and_boundary_values(model, data, k, min_size):
    values, options = ALL_VALUES[model]
    runs = data.draw(st.lists(st.tuples(values, st.integers(1, 4)), min_size=3, max_size=14))
    assert_best(np.repeat(*zip(*runs, strict=True)), model, k, min_size, **options)


@pytest.mark.parametrize(
    ("model", "d"),
    [(model, 1) for model in (*ONE_PARAMETER, *SHORTEST)] + [("gauss", 3), ("poisson", 2)],
)
@settings(max_examples=settings().max_examples // 3)
@given(
    n=st.integers(20, 500),
    length=st.integers(5, 500),
    seed=st.integers(0, 10**6),
    k=st.integers(1, 12),
    min_size=st.sampled_from([1, 1, 2, 5, 20]),
)
def test_simulated_series(model, d, n, length, seed, k, min_size):
    y, options = columns(model if model in ONE_PARAMETER else "gauss", n, d, length, seed)
    own = {"meanvar": {"floor": 1e-6}, "regression": {"sigma": 1, "x": np.arange(n)}}
    assert_best(y if d > 1 else y[:, 0], model, k, min_size, **own.get(model, options))


@pytest.mark.parametrize("d", [1, 2])
@pytest.mark.parametrize("k", [2, 3, 6])
@pytest.mark.parametrize("offset", [1e9, 1e5 * (np.arange(300) // 70 % 3)], ids=["offset", "jumps"])
def test_far_values_cost_no_precision(d, k, offset):
    y = (columns("gauss", 300, d, 50)[0].T + offset).T
    assert_best(y if d > 1 else y[:, 0], "gauss", k, 1, sigma=1)


@pytest.mark.parametrize(
    ("model", "d"), [("gauss", 1), ("gauss", 2), ("meanvar", 1), ("robust", 1)]
)
def test_long_layers_agree_with_the_path(model, d):
    y = columns("gauss", 20_000, d, 5000)[0].squeeze()
    found = segment(y, model, penalty=5.5 + 2 * (d > 1) + 9 * (model == "meanvar"))
    layered = by_layers(y, model, len(found.breakpoints), found.min_size)
    assert layered.cost == pytest.approx(found.cost - found.penalty * len(found.breakpoints))


def test_a_number_that_no_penalty_selects():
    y = [0.0] * 10 + [5.0] * 3 + [0.0] * 11
    assert 2 not in [len(found.breakpoints) for found in penalty_path(y, sigma=1)]
    assert segment(y, n_segments=2, sigma=1).breakpoints == [13, 24]


@pytest.mark.parametrize("n_bkps", range(6))
def test_the_estimator_agrees_with_dynp(n_bkps):
    y = simulated("gauss", 80, 20)[0]
    ruptures = pytest.importorskip("ruptures")
    theirs = ruptures.Dynp(jump=1).fit(y).predict(n_bkps=n_bkps)
    assert Dust().fit(y).predict(n_bkps=n_bkps) == Dust().fit_predict(y, n_bkps=n_bkps) == theirs


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"n_segments": 0}, "n_segments must be"),
        ({"n_segments": 2.5}, "n_segments must be"),
        ({"n_segments": 2, "penalty": 3}, "not both"),
        ({"n_segments": 2, "penalty": "auto"}, "not both"),
        ({"n_segments": 2, "trace": True}, "trace"),
        ({"n_segments": 3, "min_size": 50_000}, "needs 150,000 points"),
        ({"n_segments": 5001}, "limit is 500,000,000"),
    ],
)
def test_bad_input_names_its_cause(arguments, message):
    with pytest.raises(ValueError, match=message):
        segment(np.arange(100_000), **arguments)


def test_binseg_still_takes_a_penalty_beside_it():
    found = segment(simulated("gauss", 80, 20)[0], method="binseg", n_segments=3, penalty=1e6)
    assert len(found.breakpoints) == 3


@pytest.mark.parametrize("arguments", [{}, {"pen": 1, "n_bkps": 1}, {"n_bkps": -1}, {"n_bkps": 9}])
def test_the_estimator_refuses(arguments):
    with pytest.raises(ValueError, match="n_bkps"):
        Dust().fit(np.arange(10.0)).predict(**arguments)


def test_the_flag(cli, tmp_path):
    y, file = simulated("gauss", 80, 20)[0], tmp_path / "y.txt"
    np.savetxt(file, y)
    printed = cli("segment", file, "--n-segments", 5, "--format", "json")
    assert json.loads(printed.out)["breakpoints"] == segment(y, n_segments=5).breakpoints
    assert "not both" in cli("segment", file, "--n-segments", 5, "--penalty", 1, code=2).err
