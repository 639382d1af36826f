"""Models with several parameters: every exact method against the exhaustive search."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import (
    ALL_CONSTRAINTS,
    ONE_PARAMETER,
    PENALTIES,
    VALUES,
    assert_exact,
    columns,
    simulated,
    sweep,
)

from dustbench import segment

JOINT = ["op", "pelt", "dust", "dust-2", "dust-random", "dust-qn", "dust-fast"]
VARIANTS = [
    (name, {"constraints": constraints, "constraint_choice": choice})
    for name in ("dust", "dust-qn", "dust-random")
    for constraints, choice in [(2, "random"), ((1, 1), "nearest"), ((0, 2), "random")]
]
VARIANTS.append(ALL_CONSTRAINTS)
MIN_SIZES = st.sampled_from([1, 1, 2, 3, 7])


def methods_for(model):
    return JOINT + VARIANTS + ["geomfpop"] * (model == "gauss")


def runs_of(values):
    runs = st.lists(st.tuples(values, st.integers(1, 4)), min_size=1, max_size=14)
    return runs.map(lambda runs: np.repeat(*zip(*runs, strict=True), axis=0))


def test_a_missing_constraint_below_gives_no_room_to_one_above():
    y = np.repeat([(0, 0), (1, 1), (0, 1), (1, 0), (1, 1)], [8, 2, 2, 1, 2], axis=0)
    assert_exact(y, "exponential", 20, 1, VARIANTS, floor=1e-9)


@pytest.mark.parametrize("model", ONE_PARAMETER)
@given(data=st.data(), d=st.integers(2, 4), penalty=PENALTIES, min_size=MIN_SIZES)
def test_columns_of_tied_and_boundary_values(model, data, d, penalty, min_size):
    values, options = VALUES[model]
    y = data.draw(runs_of(st.tuples(*[values] * d)))
    methods = [*methods_for(model), "pelt-ruptures", ("dust", {"constraints": d})]
    assert_exact(y, model, penalty, min(min_size, len(y)), methods, **options)


@pytest.mark.parametrize("model", ONE_PARAMETER)
@sweep
@given(
    n=st.integers(20, 250),
    d=st.integers(2, 5),
    segment_length=st.integers(1, 150),
    seed=st.integers(0, 10**6),
    penalty=PENALTIES,
    min_size=MIN_SIZES,
)
def test_simulated_columns(model, n, d, segment_length, seed, penalty, min_size):
    y, options = columns(model, n, d, segment_length, seed)
    methods = [*methods_for(model), ("dust", {"constraints": d})]
    assert_exact(y, model, penalty, min_size, methods, **options)


@given(y=runs_of(VALUES["gauss"][0]), penalty=PENALTIES, min_size=MIN_SIZES)
def test_meanvar_on_tied_values(y, penalty, min_size):
    methods = [*JOINT, *VARIANTS, "pelt-ruptures"]
    assert_exact(y, "meanvar", penalty, min(min_size, len(y)), methods, floor=1e-3)


@given(
    data=runs_of(st.tuples(st.integers(-3, 3), VALUES["gauss"][0])),
    penalty=PENALTIES,
    min_size=MIN_SIZES,
)
def test_regression_on_tied_values(data, penalty, min_size):
    methods, (x, y) = [*JOINT, *VARIANTS, "pelt-ruptures"], data.T
    assert_exact(y, "regression", penalty, min(min_size, len(y)), methods, x=x, sigma=0.7)


@sweep
@given(
    n=st.integers(20, 160),
    segment_length=st.integers(2, 100),
    seed=st.integers(0, 10**6),
    penalty=PENALTIES,
    min_size=st.sampled_from([2, 3, 9]),
)
def test_simulated_two_parameter_series(n, segment_length, seed, penalty, min_size):
    rng, step = np.random.default_rng(seed), np.arange(n) // segment_length % 2
    y = rng.normal(step, 1 + step)
    assert_exact(y, "meanvar", penalty, min_size, JOINT + VARIANTS, floor=0)
    x = [np.arange(n), rng.normal(size=n), np.arange(n) // 7][seed % 3]
    y = rng.normal(step * x / x.std())
    assert_exact(y, "regression", penalty, min_size, JOINT + VARIANTS, x=x, sigma=1)


def hard_series():
    rng, time = np.random.default_rng(2), np.arange(240)
    step, later, unit = time // 40 % 2, time >= 100, {"sigma": 1}
    noise, pair = rng.normal(size=240), rng.normal(size=(240, 2)) + step[:, None]
    shifts = {"offset": 1e9 + 0 * time, "jump": 1e6 * later, "spike": 1e6 * (time == 100)}
    for name, shift in shifts.items():
        yield name, pair + shift[:, None] * [1, -1], "gauss", unit
        yield name, noise * (1 + step) + shift, "meanvar", {"floor": 0}
        yield name, noise + 2 * step + shift, "regression", unit | {"x": time}
    for name, loud in (("quiet-after-loud", ~later), ("loud-after-quiet", later)):
        scale = (1 + step) * np.where(loud, 1e8, 1)
        yield name, noise * scale, "meanvar", {"floor": 0}
        yield name, pair * scale[:, None], "variance", {"floor": 0}
    rates = np.column_stack([5e6 + 2000 * step, np.where(later, 1 + step, 5e6), 0 * step])
    yield "millions", rng.poisson(rates), "poisson", {}
    for name, x in {"far": 1.7e9 + time, "constant": 0 * time + 5, "tiny": 1e-30 * time}.items():
        yield f"{name}-x", noise + step * time / 50, "regression", unit | {"x": x}
    yield "steep", noise + 2 * step + 1e6 * time, "regression", unit | {"x": time}


@pytest.mark.parametrize("penalty", [0, 2, 12])
@pytest.mark.parametrize("case", list(hard_series()), ids=lambda case: f"{case[2]}-{case[0]}")
def test_hard_numerical_cases(case, penalty):
    _, y, model, options = case
    assert_exact(y, model, penalty, 1 if y.ndim > 1 else 3, methods_for(model), **options)


@pytest.mark.parametrize("penalty", [3, 8])
@pytest.mark.parametrize("model", ["gauss", "bernoulli", "variance"])
def test_long_series_agree_with_pelt(model, penalty):
    y, options = columns(model, 4000, 2, 1500)
    best = segment(y, model, penalty=penalty, method="pelt", **options).cost
    for name, extra in [(m, {}) if isinstance(m, str) else m for m in methods_for(model)]:
        found = segment(y, model, penalty=penalty, method=name, **options, **extra)
        assert found.cost == pytest.approx(best, abs=1e-7), (name, extra)


@pytest.mark.parametrize("model", ["poisson", "variance"])
def test_with_many_columns_dust_prunes_as_quasi_newton_does(model):
    y = np.column_stack([simulated(model, 2000, seed=j)[0] for j in range(20)])
    guess, climb = (
        segment(y, model, method=m, trace=True, penalty="paper").candidates
        for m in ("dust", "dust-qn")
    )
    assert guess.mean() < 1.2 * climb.mean()


def test_geomfpop_on_one_column_keeps_about_as_few_as_fpop():
    y, options = simulated("gauss", 600, 200)
    assert_exact(y, "gauss", 8, methods=["geomfpop"], **options)
    ours, least = (segment(y, method=m, trace=True, **options) for m in ("geomfpop", "fpop"))
    assert least.candidates.mean() <= ours.candidates.mean() <= 2 * least.candidates.mean()


def test_meanvar_leaves_as_few_indices_as_the_paper():
    series = np.random.default_rng(0).normal(size=(20, 10_000))
    for method, share in {"dust": 0.036, "dust-2": 0.017}.items():
        left = [
            segment(y, "meanvar", method=method, trace=True, penalty="paper").candidates[-1]
            for y in series
        ]
        assert np.mean(left) <= share * 10_000


@pytest.mark.parametrize(
    "coarsen",
    [np.round, lambda y: y.round(2), lambda y: np.where(np.arange(2000) % 3, np.roll(y, 1), y)],
)
def test_meanvar_is_not_fooled_by_equal_neighbours(coarsen):
    y = np.random.default_rng(0).normal(size=2000) * np.repeat([1, 3], 1000)
    assert segment(coarsen(y), "meanvar").changepoints == [pytest.approx(1000, abs=20)]


def test_regression_on_dates_estimates_its_noise_and_lines():
    days = pd.date_range("2024-01-01", periods=900, tz="UTC")
    trend = 40.0 * np.abs(np.arange(900) - 400) + 50 * (np.arange(900) >= 400)
    found = segment(np.random.default_rng(0).normal(trend, 3), "regression", x=days)
    assert found.breakpoints == [400, 900]
    assert found.sigma == pytest.approx(3, rel=0.15)
    assert found.to_frame()["slope"].tolist() == pytest.approx([-40 / 86400, 40 / 86400], rel=1e-3)
    assert found.plot().lines[-1].get_ydata() == pytest.approx(trend, abs=2)


def test_exact_lines_are_not_cut_at_their_rounding():
    x = np.arange(300) / 7
    assert segment(np.where(x < 20, 0.3 * x, -x), "regression", x=x).breakpoints == [140, 300]


def test_each_column_has_its_own_sigma_and_name():
    y = pd.DataFrame(columns("gauss", 2000, 2, 1000)[0] * [1, 1e6], columns=["a", "$b"])
    found = segment(y, penalty="paper")
    assert found.sigma == pytest.approx([1, 1e6], rel=0.1)
    assert found.penalty == 4 * np.log(2000)
    assert found.to_frame()["mean_$b"].tolist() == pytest.approx([0, 1e6], abs=1e5)
    assert segment(y, sigma=found.sigma, penalty="paper").cost == found.cost
    assert [label.get_text() for label in found.plot().get_yticklabels()] == ["a", "$b"]


def test_binseg_splits_columns_as_ruptures_does():
    y, options = columns("gauss", 300, 3, 70)
    ruptures = pytest.importorskip("ruptures")
    expected = ruptures.Binseg(min_size=1, jump=1).fit(y).predict(pen=10)
    assert segment(y, penalty=5, method="binseg", **options).breakpoints == expected


@pytest.mark.parametrize(("model", "extra"), [("meanvar", {}), ("regression", {"x": range(90)})])
def test_binseg_finds_the_best_single_split(model, extra):
    y = np.random.default_rng(0).normal(np.repeat([0, 6], [35, 55]))
    found = segment(y, model, method="binseg", n_segments=2, **extra)
    assert found.breakpoints == segment(y, model, **extra).breakpoints == [35, 90]


PAIRS = np.arange(12.0).reshape(6, 2)


@pytest.mark.parametrize(
    ("y", "arguments", "message"),
    [
        (PAIRS, {"method": "fpop"}, "2 columns.*would work.*geomfpop.*dust"),
        (PAIRS, {"method": "geomfpop", "model": "poisson"}, "'poisson'.*would work.*pelt"),
        (PAIRS[:, 0], {"method": "fpop", "model": "meanvar"}, "'meanvar'.*would work.*dust-2"),
        (PAIRS[:, 0], {"method": "dust-2"}, "one column.*would work.*dust"),
        (PAIRS, {"model": "robust"}, r"shape \(n,\).*gauss"),
        (PAIRS[:, 0], {"model": "regression"}, "needs x"),
        (PAIRS[:, 0], {"model": "regression", "x": [1, 2]}, "x must have the 6 rows"),
        ([1, 2, 3], {"model": "regression", "x": [1, np.nan, 2]}, r"x\[1\] is NaN"),
        ([[1, 2], [3, -1]], {"model": "poisson"}, r"y\[1, 1\] is -1"),
        ([1, 2, 2, 3], {"model": "meanvar", "floor": 0}, r"y\[1\] starts a segment"),
        (PAIRS, {"sigma": [1, 2, 3]}, "one for each column"),
        (PAIRS, {"method": "dust", "constraints": 3}, "constraints must be.* 1 to 2"),
        (PAIRS, {"method": "pelt", "constraints": 2}, "constraints.*would work: dust"),
        (PAIRS, {"method": "dust", "constraints": "most"}, "a pair or .all., not 'most'"),
        (PAIRS, {"method": "dust-qn", "constraints": "all"}, "all.*would work: dust"),
        (PAIRS, {"constraints": "all", "constraint_choice": "random"}, "Drop constraint_choice"),
        (np.ones((2, 33)), {"method": "dust", "constraints": "all"}, "at most 32 columns"),
        (np.ones((2, 10_001)), {}, "10,000 columns"),
    ],
)
def test_bad_input_names_its_cause(y, arguments, message):
    with pytest.raises(ValueError, match=message):
        segment(y, **arguments)
