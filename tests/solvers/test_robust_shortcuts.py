"""The capped loss's shortcuts (docs/fast.md), made to run on short series."""

from itertools import combinations, pairwise, product
from math import inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shortcuts import counting_pauses, finished, patched, problem_of

from dustbench import segment
from dustbench.rivals.exhaustive import Exhaustive
from dustbench.solvers.cells import alongside, levels
from dustbench.solvers.robust import capped_fpop, ceiling

seeds = st.integers(0, 10**6)
thresholds = st.sampled_from([0.3, 1, 3, 1000])
penalties = st.sampled_from([0.2, 2, 10, 60])


def series(seed, n=36):
    """A walk, a rise, a fall or steps; with spikes; and perhaps rounded, or far from 0."""
    rng = np.random.default_rng(seed)
    moves = [
        rng.normal(size=n),
        rng.exponential(size=n),
        -rng.exponential(3, size=n),
        5 * rng.normal(size=n) * (rng.random(n) < 0.15),
    ][seed % 4]
    y = moves.cumsum() + rng.choice([0, 1]) * rng.standard_t(2, n)
    y += rng.choice([0, 30, 1e6]) * rng.choice([-1, 0, 1], n, p=[0.04, 0.92, 0.04])
    return 0.7 * (y.round() if rng.random() < 0.3 else y) + rng.choice([0, 1e9])


def by_levels(problem, few_kinks=-1):
    """With -1 it refines until rounding ends that."""
    with patched(levels, FEW_KINKS=few_kinks, SPANS=5), patched(capped_fpop, SHEDDING=3):
        return finished(levels.Levels(problem).steps())


def near(y, threshold):
    """Where nothing is an outlier, a huge spike would need too many cells."""
    return y if threshold < 100 else np.clip(y, np.median(y) - 100, np.median(y) + 100)


@given(seed=seeds, penalty=penalties, threshold=thresholds, few_kinks=st.sampled_from([-1, 2, 100]))
def test_levels_are_exact_under_a_penalty(seed, penalty, threshold, few_kinks):
    y, options = near(series(seed), threshold), {"sigma": 0.7, "threshold": threshold}
    truth = Exhaustive(y, "robust", penalty, **options)
    found = by_levels(problem_of(y, "robust", penalty, **options), few_kinks)
    assert truth.shortfall(found.breakpoints, truth.solve()) == 0


@given(seed=seeds, k=st.integers(2, 6), threshold=thresholds, few_kinks=st.sampled_from([-1, 2]))
def test_levels_are_exact_for_a_number_of_segments(seed, k, threshold, few_kinks):
    y, options = near(series(seed), threshold), {"sigma": 0.7, "threshold": threshold}
    truth = Exhaustive(y, "robust", 0, **options)
    found = by_levels(problem_of(y, "robust", k=k, **options), few_kinks)
    assert len(found.breakpoints) == k
    assert truth.shortfall(found.breakpoints, truth.solve_for(k)) == 0


@pytest.mark.parametrize("k", [None, 3])
@given(seed=seeds)
def test_the_passes_find_the_best_split_through_each_level(k, seed):
    rng, penalty = np.random.default_rng(seed), 0.0 if k else 0.8
    z, grids = rng.normal(0, 2, 5), list(np.sort(rng.normal(0, 2, (k or 1, 2))))
    problem = problem_of(z, "robust", penalty, k=k, sigma=1, threshold=2)
    spans = np.array([0, 1, 1, 2, 2])  # of each point
    best, through = finished(levels.least_costs_through(problem, z, [[own] * 3 for own in grids]))
    least = np.full((len(grids), 3, 2), inf)
    for count in [k] if k else range(1, len(z) + 1):
        layers = np.arange(count) if k else np.zeros(count, int)
        for ends, cells in product(combinations(range(1, 5), count - 1), np.ndindex((2,) * count)):
            segments = np.repeat(np.arange(count), np.diff([0, *ends, len(z)]))
            fitted = np.array(grids)[layers, cells][segments]
            cost = np.minimum((z - fitted) ** 2, 4).sum() / 2 + penalty * count
            met = layers[segments], spans, np.array(cells)[segments]
            least[met] = np.minimum(least[met], cost)
    assert np.array(through) == pytest.approx(least)
    assert best == pytest.approx(least.min())


def test_levels_leave_to_the_other_search_what_they_cannot_settle():
    y = np.repeat([0.0, 2, 0], [20, 4, 20])
    for min_size, breakpoints in ((4, [20, 24, 44]), (5, None)):
        found = by_levels(problem_of(y, "robust", 2, min_size=min_size, sigma=1))
        assert (found and found.breakpoints.tolist()) == breakpoints
    assert by_levels(problem_of(1e30 * y, "robust", 2, sigma=1)) is None
    assert by_levels(problem_of(np.arange(5000.0), "robust", 2, sigma=1)) is None


@given(
    seed=seeds,
    k=st.integers(2, 6),
    penalty=penalties,
    threshold=thresholds,
    min_size=st.sampled_from([1, 1, 2, 5]),
    height=st.sampled_from([0.001, 1]),
)
def test_a_ceiling_is_exact_at_any_penalty(seed, k, penalty, threshold, min_size, height):
    y, options = series(seed), {"sigma": 0.7, "threshold": threshold}
    truth = Exhaustive(y, "robust", 0, min_size, **options)
    problem = problem_of(y, "robust", k=k, min_size=min_size, **options)
    with patched(ceiling, FIRST_HEIGHT=height), patched(capped_fpop, SHEDDING=3):
        found = ceiling.solve_under_a_ceiling(problem, penalty)
    assert len(found.breakpoints) == k
    assert min(end - start for start, end in pairwise([0, *found.breakpoints])) >= min_size
    assert truth.shortfall(found.breakpoints, truth.solve_for(k)) == 0


@given(seed=seeds, penalty=penalties, threshold=thresholds, min_size=st.sampled_from([1, 2, 5]))
def test_shedding_at_every_point_is_exact(seed, penalty, threshold, min_size):
    y, options = series(seed), {"sigma": 0.7, "threshold": threshold}
    truth = Exhaustive(y, "robust", penalty, min_size, **options)
    with patched(capped_fpop, SHEDDING=1):
        found = segment(y, "robust", penalty=penalty, min_size=min_size, **options)
    assert truth.shortfall(found.breakpoints, truth.solve()) == 0


@pytest.mark.parametrize("sign", [1, -1])
def test_a_running_total_keeps_few_pieces(sign):
    y = sign * np.random.default_rng(0).poisson(3, 3000).cumsum()
    found = segment(y, "robust", penalty=1000, trace=True)
    assert found.candidates.max() < 3 * capped_fpop.SHEDDING


@pytest.mark.parametrize("settings", [{"penalty": 3000}, {"n_segments": 3}], ids=str)
def test_levels_take_over_from_a_slow_search(settings):
    y = np.random.default_rng(0).normal(size=12_000) + 2 * np.sin(np.arange(12_000) / 600)
    with patched(alongside, LEAST_WORK=0, SHARE=1):
        found, told = counting_pauses(segment, y, "robust", **settings)
    with patched(alongside, SHORTEST=inf):
        slow, all_told = counting_pauses(segment, y, "robust", **settings)
    assert found.breakpoints == slow.breakpoints
    assert told == sorted(told)
    assert told[-1] == len(y)
    assert len(told) < len(all_told)
