"""Bundles that lend half of their segment, and gather again (docs/fast.md)."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from shortcuts import problem_of, series

from dustbench import segment
from dustbench.models.joint import LENGTH
from dustbench.rivals.exhaustive import Exhaustive
from dustbench.solvers.driver import Search
from dustbench.solvers.fast.bundled import bundled_loop
from dustbench.solvers.fast.bundles import FIRST, LAST
from dustbench.solvers.joint.table import SEGMENTS

ROWS = 600
#: On so many rows the exhaustive search is quick in these alone. The others have `op`.
BY_EXHAUSTION = ("columns", "meanvar")
CASES = {
    "columns": ("gauss", 2, False),
    "counts": ("poisson", 3, False),
    "weights": ("gauss", 1, True),
    "meanvar": ("meanvar", 1, False),
    "weighted meanvar": ("meanvar", 1, True),
    "lines": ("regression", 1, False),
    "linear": ("meanvar", 2, False),
}


def has_gathered(problem):
    """Whether a bundle that has lent is anchored at its own last index, as no other is."""
    search = Search(problem, bundled_loop(problem))
    for end in range(64, len(problem.y), 64):
        search.run(problem.y[: end + 1])
        table, lent = search.entries, search.entries[search.workspace.sleep.lent + LENGTH]
        anchors = search.t - table[SEGMENTS + LENGTH] - lent
        if np.any((lent > 0) & (anchors == table[LAST]) & (table[FIRST] < table[LAST])):
            return True
    return False


def case_of(name, seed, n):
    model, d, is_weighted = CASES[name]
    y, options = series(model, d, seed, n)
    weights = np.random.default_rng(seed).choice([0.2, 1, 5], n)
    return y, model, options | ({"weights": weights} if is_weighted else {})


@pytest.mark.parametrize("name", CASES)
@settings(max_examples=settings().max_examples // 3)
@given(
    seed=st.integers(0, 10**6),
    share=st.sampled_from([0.03, 0.2, 0.9]),
    min_size=st.sampled_from([5, 5, 40]),
)
def test_long_segments_are_exact(name, seed, share, min_size):
    y, model, options = case_of(name, seed, n=ROWS)
    one, two = (segment(y, model, n_segments=k, min_size=5, **options).cost for k in (1, 2))
    asked = {"penalty": share * max(one - two, 1), "min_size": min_size, **options}
    found, plain = (segment(y, model, method=own, **asked) for own in ("dust-fast", "op"))
    assert found.cost == pytest.approx(plain.cost, rel=1e-12, abs=1e-7)
    if name in BY_EXHAUSTION:
        truth = Exhaustive(y, model, **asked)
        assert not truth.shortfall(found.breakpoints, truth.solve())


@pytest.mark.parametrize("name", CASES)
def test_such_series_do_lend_and_gather(name):
    cases = (case_of(name, seed, n=ROWS) for seed in range(6))
    assert any(has_gathered(problem_of(y, model, 300, **options)) for y, model, options in cases)


@pytest.mark.parametrize(
    ("model", "penalty"), [("meanvar", 3000), ("regression", 1e8), ("gauss", 1e10)]
)
def test_few_entries_are_awake_on_a_smooth_curve(model, penalty):
    time = np.arange(20_000)
    y = time + 3000 * np.sin(time / 1500) + np.random.default_rng(0).normal(size=len(time))
    options = {"regression": {"x": time}, "gauss": {"weights": 1 + time % 2}}.get(model, {})
    fast, pelt = (
        segment(y, model, penalty=penalty, method=name, trace=True, **options)
        for name in ("dust-fast", "pelt")
    )
    assert fast.cost == pytest.approx(pelt.cost, rel=1e-12)
    assert fast.candidates.mean() < pelt.candidates.mean() / 8
