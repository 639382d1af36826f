"""One large number doesn't change the answer elsewhere.

Breakpoints are compared, as a tolerance taken from a huge total would hide every fault.
"""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import simulated

from dustbench import Stream, penalty_path, segment
from dustbench.rivals.exhaustive import Exhaustive

N, MODERATE = 90, 1e5
GRID = 8192  # noise in these fractions survives the addition of 1e12
SIZES = st.one_of(st.just(10**12), st.floats(5, 12).map(lambda power: round(10**power)))
SHAPES = {"step": lambda t, at: t >= at, "lone": lambda t, at: t == at}
fewer_examples = settings(max_examples=settings().max_examples // 3)


@st.composite
def disturbances(draw):
    """1 where the large number is added, and else 0."""
    shape = SHAPES[draw(st.sampled_from(list(SHAPES)))]
    return shape(np.arange(N), draw(st.integers(15, N - 15))).astype(float)


def noisy_steps(seed, columns=1):
    rng = np.random.default_rng(seed)
    levels = rng.normal(scale=2, size=(5, columns)).repeat(N // 5, axis=0)
    return np.round(GRID * rng.normal(levels)) / GRID


def streamed(y, **settings):
    stream = Stream(**settings)
    for chunk in np.array_split(y, 4):
        stream.append(chunk)
    return stream.result()


def test_a_step_of_two_columns_and_a_fill_value():
    t = np.arange(200)
    b = np.random.default_rng(4).normal(size=(200, 2)) + 4 * (t >= 100)[:, None]
    step, lone = b + 1e9 * (t >= 40)[:, None], t == 40
    assert segment(step, sigma=1, min_size=2, method="pelt").breakpoints == [40, 100, 200]
    assert segment(b[:, 0] + 1e9 * lone, sigma=1, min_size=2, penalty="paper").breakpoints == [
        40,
        42,
        100,
        200,
    ]
    found = segment(b[:, 0] + 1e11 * lone, sigma=1, min_size=2, n_segments=4)
    assert found.breakpoints == [40, 42, 100, 200]


@pytest.mark.parametrize(
    ("model", "columns", "methods"),
    [
        ("gauss", 1, ["op", "pelt", "fpop", "dust", "dust-fast"]),
        ("gauss", 3, ["pelt", "dust", "dust-fast"]),
        ("regression", 1, ["pelt", "dust-fast"]),
        ("robust", 1, ["auto"]),
    ],
)
@fewer_examples
@given(
    seed=st.integers(0, 10**6),
    where=disturbances(),
    size=SIZES,
    min_size=st.sampled_from([1, 2, 3, 7]),
)
def test_a_location_model_answers_as_at_a_moderate_size(
    model, columns, methods, seed, where, size, min_size
):
    options = {"model": model, "sigma": 1, "min_size": min_size}
    if model == "regression":
        options |= {"x": np.random.default_rng(seed).normal(size=N), "min_size": max(min_size, 3)}
    noise = noisy_steps(seed, columns)
    moderate, large = (noise + jump * where[:, None] for jump in (MODERATE, size))
    expected = segment(moderate, penalty=8.0, **options).breakpoints
    for method in methods:
        if method != "fpop" or min_size == 1:
            assert segment(large, penalty=8.0, method=method, **options).breakpoints == expected
    known = segment(moderate, n_segments=6, **options).breakpoints
    assert segment(large, n_segments=6, **options).breakpoints == known
    if model == "gauss":
        assert streamed(large, penalty=8.0, **options).breakpoints == expected


@pytest.mark.parametrize("model", ["poisson", "negbin", "geometric", "exponential", "variance"])
@fewer_examples
@given(seed=st.integers(0, 10**6), where=disturbances(), size=SIZES, min_size=st.integers(1, 3))
def test_other_models_reach_the_exhaustive_objective(model, seed, where, size, min_size):
    """Their best split rightly depends on the size, so an exhaustive search is the judge."""
    y, options = simulated(model, N, 18, seed)
    y = np.minimum(y + size * where, 1e12) if "floor" not in options else y * (1 + size * where)
    truth = Exhaustive(y, model, 3.0, min_size, **options)
    least = truth.objective(truth.solve())
    for method in ("pelt", "dust", "dust-fast", "fpop")[: 4 if min_size == 1 else 3]:
        found = segment(y, model, penalty=3.0, min_size=min_size, method=method, **options)
        assert truth.objective(found.breakpoints) - least < 1e-3, method


@pytest.mark.parametrize(("model", "level"), [("poisson", 1e9), ("poisson", 3), ("gauss", 1e11)])
def test_every_optimum_is_on_the_path(model, level):
    rng = np.random.default_rng(1)
    y = rng.poisson(level, 3000) if model == "poisson" else rng.normal(size=3000)
    options = {} if model == "poisson" else {"sigma": 1, "min_size": 2}
    if model == "gauss":
        y[40] = level
    path = penalty_path(y, model, penalties=(3, 100), **options)
    sizes = {len(found.breakpoints) for found in path}
    assert len(sizes) > 3
    for penalty in np.geomspace(3, 100, 120):
        assert len(segment(y, model, penalty=penalty, **options).breakpoints) in sizes


def test_where_doubles_cannot_tell_there_is_a_warning():
    y = noisy_steps(0)[:, 0]
    lone = np.arange(N) == 40

    def doubts(y, **options):
        found = segment(y, sigma=1, penalty="paper", **options)
        return [text for text in found.warnings if "doubles" in text]

    assert not doubts(y + 1e9 * lone, min_size=2)
    assert "fill value" in doubts(y + 1e30 * lone, min_size=2)[0]
    assert "Subtract their level" in doubts(y + 4e15)[0]
