"""Regression on several regressors, autoregression, and a full covariance."""

import warnings
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from dustbench import Dust, penalty_path, segment
from dustbench.api.adjusting import task_from
from dustbench.rivals.exhaustive import Exhaustive
from dustbench.segmentation.settings import Settings
from dustbench.solvers.cells.refinement import Refinement

pytestmark = pytest.mark.xdist_group("linear")
SEEDS = st.integers(0, 2**32 - 1)


def segments_of(rng, n):
    return np.searchsorted(np.sort(rng.integers(0, n, 2)), np.arange(n))


AWKWARD = {
    "plain": lambda rng, x, segments: x,
    "collinear": lambda rng, x, segments: np.column_stack([x, 3 * x[:, 0] - x[:, 1] + 5]),
    "twice": lambda rng, x, segments: np.column_stack([x[:, 0], x]),
    "constant in a segment": lambda rng, x, segments: np.where(segments[:, None] == 1, 0.7, x),
    "constant": lambda rng, x, segments: np.column_stack([np.full(len(x), 0.1), x]),
    "all dummies": lambda rng, x, segments: np.eye(3)[rng.integers(0, 3, len(x))],
    "scales": lambda rng, x, segments: x * np.geomspace(1e-90, 1e90, x.shape[1]),
    "offset": lambda rng, x, segments: x + 1e9,
    "powers of time": lambda rng, x, segments: np.vander(np.arange(len(x)) * 1.0, 3)[:, :2],
}


def relation(rng, n, kind="plain", responses=1, noise=1.0):
    segments = segments_of(rng, n)
    x = AWKWARD[kind](rng, rng.normal(size=(n, rng.integers(2, 5))), segments)
    units = (x - x[0]) / np.where(np.ptp(x, axis=0), np.ptp(x, axis=0), 1)
    slopes = rng.normal(0, 5, (3, x.shape[1], responses))[segments]
    return np.einsum("tq,tqd->td", units, slopes) + noise * rng.normal(size=(n, responses)), x


def covariances(rng, n, kind="plain"):
    segments, d = segments_of(rng, n), rng.integers(2, 4)
    y = np.einsum("ti,tij->tj", rng.normal(size=(n, d)), rng.normal(size=(3, d, d))[segments])
    return AWKWARD[kind](rng, y, segments)


def rhythms(rng, n, noise=1.0):
    segments = segments_of(rng, n)
    return 5 * np.sin(np.arange(n) * rng.uniform(0.2, 3, 3)[segments]) + noise * rng.normal(size=n)


def assert_exact(y, model, question, **options):
    found = segment(y, model, **{"method": "dust-fast"} | question, **options)
    search, ends = Exhaustive(y, model, found.penalty, **options), found.breakpoints
    least = float(
        search.objective(search.solve() if found.penalty else search.solve_for(len(ends)))
    )
    assert float(search.objective(ends)) == approx(least, abs=1e-7, rel=1e-9)
    assert found.cost == approx(least, abs=1e-6, rel=1e-8)


QUESTIONS = st.sampled_from(
    [{"penalty": 1}, {"penalty": 8}, {"penalty": 8, "method": "pelt"}, {"n_segments": 3}]
)


@given(SEEDS, st.sampled_from([*AWKWARD]), st.integers(1, 2), st.sampled_from([0, 1]), QUESTIONS)
def test_regression_is_exact(seed, kind, responses, noise, question):
    rng = np.random.default_rng(seed)
    y, x = relation(rng, 40, kind, responses, noise)
    options = {"min_size": int(rng.integers(1, 9)), "sigma": rng.uniform(0.5, 2, responses)}
    assert_exact(y, "regression", question, x=x, **options)


@given(SEEDS, st.sampled_from([*AWKWARD]), st.sampled_from([1e-8, 0.01, 5]), QUESTIONS)
def test_a_covariance_is_exact_at_any_floor(seed, kind, floor, question):
    rng = np.random.default_rng(seed)
    y = covariances(rng, 40, kind)
    floors = floor * np.where(y.std(axis=0) > 1e-300, np.ptp(y, axis=0), 1).clip(1e-100) ** 2
    options = {"min_size": int(rng.integers(1, 9)), "floor": np.where(np.ptp(y, axis=0), floors, 1)}
    assert_exact(y, "meanvar", question, **options)


@given(SEEDS, st.integers(1, 4), st.sampled_from([0, 1]), st.sampled_from([0, 1e9]), QUESTIONS)
def test_an_autoregression_is_exact(seed, order, noise, offset, question):
    rng = np.random.default_rng(seed)
    y = rhythms(rng, 44, noise) + offset * noise
    options = {"min_size": int(rng.integers(1, 12)), "floor": 10.0 ** rng.integers(-6, 1)}
    assert_exact(y, "ar", question, order=order, **options)


def longer_cases(seed, n):
    rng = np.random.default_rng(seed)
    y, x = relation(rng, n, [*AWKWARD][seed % len(AWKWARD)], responses=1 + seed % 2)
    yield y, {"model": "regression", "x": x}
    yield covariances(rng, n, ["plain", "collinear", "all dummies"][seed % 3]), {"model": "meanvar"}
    yield rhythms(rng, n), {"model": "ar", "order": 1 + seed % 9}


@pytest.mark.parametrize("seed", range(9))
def test_bundles_sleep_and_lose_nothing(seed):
    for y, settings in longer_cases(seed, 1500):
        fast, plain = (
            segment(y, **settings, penalty=30, method=method, trace=True)
            for method in ("dust-fast", "pelt")
        )
        assert fast.cost == approx(plain.cost, abs=1e-6)
        assert fast.candidates.sum() < plain.candidates.sum()


def test_tightened_bundles_keep_the_table_small_and_lose_nothing():
    y = np.random.default_rng(0).normal(size=(60_000, 4))
    counts = segment(y, "meanvar", penalty=36, trace=True).candidates
    assert counts[-10_000:].mean() < 2 * counts[1000:5000].mean()
    y[1000:3000, 0] += 0.15  # barely a change, so that a bundle decides it
    for penalty in (20, 24, 28):
        fast, plain = (
            segment(y[:4000], "meanvar", penalty=penalty, method=own) for own in ("auto", "pelt")
        )
        assert fast.breakpoints == plain.breakpoints


@pytest.mark.parametrize("seed", range(3))
def test_cells_merge_factors_exactly(seed, monkeypatch):
    monkeypatch.setattr("dustbench.solvers.cells.refinement.LEAST_WORTH", 0)  # so never give up
    for y, settings in longer_cases(seed, 3000):
        task = task_from(y, Settings().updated(settings | {"n_segments": 3}))
        steps = Refinement(task.problem).steps()
        with pytest.raises(StopIteration) as stop:
            while True:
                next(steps)
        assert task.fitted(stop.value.value, 0.0).cost == approx(task.solve(0.0).cost, abs=1e-6)


def test_whole_weights_are_repeated_rows():
    rng = np.random.default_rng(0)
    (y, x), weights = relation(rng, 90, responses=2), rng.integers(0, 4, 90)
    for settings in ({"model": "regression", "sigma": 1}, {"model": "meanvar", "floor": 0.1}):
        own = [{"x": x}, {"x": x.repeat(weights, axis=0)}] if "sigma" in settings else [{}, {}]
        settings |= {"penalty": 25, "min_size": 1}
        weighted = segment(y, weights=weights, **settings, **own[0])
        assert weighted.changepoints
        assert weighted.cost == approx(
            segment(y.repeat(weights, axis=0), **settings, **own[1]).cost
        )


def test_each_optimum_of_the_path_is_the_best_of_its_size():
    y, x = relation(np.random.default_rng(1), 40)
    search = Exhaustive(y, "regression", 0, x=x, min_size=6, sigma=1)
    path = penalty_path(y, "regression", x=x, sigma=1, min_size=6)
    assert len(path) > 2
    for found in path:
        assert not search.shortfall(found.breakpoints, search.solve_for(len(found.breakpoints)))


@pytest.mark.parametrize("model", ["linear", "ar", "normal"])
@pytest.mark.parametrize("seed", range(3))
def test_the_stand_in_reaches_the_objective_of_ruptures(model, seed):
    ruptures = pytest.importorskip("ruptures")
    rng = np.random.default_rng(seed)
    signal = {
        "linear": np.column_stack(relation(rng, 50))[:, : 2 + seed],
        "ar": rhythms(rng, 50),
        "normal": covariances(rng, 50),
    }[model]
    params = {"order": 1 + seed} if model == "ar" and seed < 2 else {}
    with warnings.catch_warnings(action="ignore"):
        cost = ruptures.costs.cost_factory(model, **params).fit(signal)
    ours = Dust(model, min_size=2 + 2 * seed, params=params).fit(signal)
    assert ours.min_size == max(2 + 2 * seed, cost.min_size)

    @cache
    def error(start, end):
        return cost.error(start, end) if end - start >= ours.min_size else np.inf

    def costs(rows):
        return np.array([error(int(first), int(rows[0]) + 1) for first in rows])

    for pen in (1, 10, 40):
        search = Exhaustive(range(len(signal)), costs, pen, ours.min_size)
        assert not search.shortfall(ours.predict(pen), search.solve())
    assert not search.shortfall(ours.predict(n_bkps=2), search.solve_for(3))
