"""The searches by cells and by detours (docs/fast.md), made to run on short series."""

from math import inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shortcuts import counting_pauses, finished, patched, problem_of, series
from support import ONE_PARAMETER, in_long_runs

from dustbench import penalty_path, segment
from dustbench.api.adjusting import task_from
from dustbench.kernels.lanes import WIDTH
from dustbench.models import MODELS
from dustbench.rivals.exhaustive import Exhaustive
from dustbench.segmentation.settings import Settings
from dustbench.solvers.cells import alongside, bounds, detours, pieces, refinement
from dustbench.solvers.ledger import WORK_PER_CALL

CASES = [
    *[(model, 1) for model in ("gauss", "poisson", "variance", "meanvar", "regression")],
    ("gauss", 2),
    *in_long_runs(
        *[(model, 1) for model in ("exponential", "geometric", "bernoulli", "binomial", "negbin")],
        ("poisson", 3),
    ),
]
each_case = pytest.mark.parametrize("case", CASES, ids=str)
seeds = st.integers(0, 10**6)


def by_cells(problem, narrow=refinement.NARROW):
    with patched(refinement, FIRST_PIECES=5, UNEVEN=1.5, LEAST_WORTH=-1e9, NARROW=narrow):
        return finished(refinement.Refinement(problem).steps())


@each_case
@given(
    seed=seeds,
    penalty=st.sampled_from([0.3, 2, 10, 60, 500]),
    min_size=st.sampled_from([3, 3, 7]),
    narrow=st.sampled_from([0, 1e9]),
)
def test_cells_are_exact_under_a_penalty(case, seed, penalty, min_size, narrow):
    model, (y, options) = case[0], series(*case, seed)
    min_size = MODELS[model].min_size if min_size == 3 else min_size
    truth = Exhaustive(y, model, penalty, min_size, **options)
    found = by_cells(problem_of(y, model, penalty, min_size=min_size, **options), narrow=narrow)
    assert truth.shortfall(found.breakpoints, truth.solve()) == 0


@each_case
@given(seed=seeds, k=st.integers(2, 5), narrow=st.sampled_from([0, 1e9]))
def test_cells_are_exact_for_a_number_of_segments(case, seed, k, narrow):
    model, (y, options) = case[0], series(*case, seed)
    truth = Exhaustive(y, model, 0, 3, **options)
    found = by_cells(problem_of(y, model, min_size=3, k=k, **options), narrow=narrow)
    assert len(found.breakpoints) == k
    assert truth.shortfall(found.breakpoints, truth.solve_for(k)) == 0


@pytest.mark.parametrize("by_extremes", [False, True])
@given(seed=seeds, width=st.integers(2, 9), k=st.integers(2, 4))
def test_no_bound_passes_the_best_split_with_that_change_in_that_piece(by_extremes, seed, width, k):
    y, options = series("gauss", 1, seed, n=24)
    problem = pieces.as_joint(problem_of(y, "gauss", k=k, **options))
    cut = finished(pieces.ending_at(problem, pieces.evenly_spaced(len(y), width)))
    ways = bounds.by_extremes(problem, cut) if by_extremes else bounds.by_own_split(cut)
    lower = finished(bounds.lower_bounds(problem, ways, np.ones((k - 1, len(cut.ends)), bool)))

    def least(part, segments):
        truth = Exhaustive(part, "gauss", 0, **options)
        return truth.objective(truth.solve_for(segments)) if len(part) >= segments else inf

    left_out = np.sum((y - y[len(y) // 2]) ** 2) / 2  # by costs that are measured from a centre
    for s in range(1, len(y)):
        for change in range(k - 1):
            best = least(y[:s], change + 1) + least(y[s:], k - 1 - change)
            assert lower[change, np.searchsorted(cut.ends, s)] + left_out <= best + 1e-8


@pytest.mark.parametrize("model", ["gauss", "regression", *in_long_runs("poisson", "meanvar")])
@given(seed=seeds, penalty=st.sampled_from([2, 30, 300]), narrow=st.sampled_from([0, 1e9]))
def test_a_whole_weight_is_so_many_copies_of_a_row(model, seed, penalty, narrow):
    y, options = series(model, 1, seed)
    weights = np.random.default_rng(seed).choice([0, 0, 1, 3], len(y))
    weights[0] = 1
    found = by_cells(problem_of(y, model, penalty, weights=weights, **options), narrow=narrow)
    copies = {"x": options["x"].repeat(weights)} if "x" in options else {}
    truth = Exhaustive(y.repeat(weights), model, penalty, **options | copies)
    plain = segment(y, model, penalty=penalty, weights=weights, method="op", **options)
    ours, theirs = (
        np.setdiff1d(weights.cumsum()[np.array(answer.breakpoints) - 1], 0)
        for answer in (found, plain)
    )
    assert truth.shortfall(ours, theirs) == 0
    assert model not in ONE_PARAMETER or truth.shortfall(ours, truth.solve()) == 0


@each_case
@given(seed=seeds, k=st.integers(2, 6), penalty=st.sampled_from([0.5, 3, 40]))
def test_detours_are_exact_at_any_penalty(case, seed, k, penalty):
    model, (y, options) = case[0], series(*case, seed)
    min_size = max(MODELS[model].min_size, seed % 4)
    truth = Exhaustive(y, model, 0, min_size, **options)
    with patched(detours, SMALLEST=0, FIRST_TRY=3):
        problem = problem_of(y, model, min_size=min_size, k=k, **options)
        found = detours.solve_by_detours(problem, penalty)
    assert len(found.breakpoints) == k
    assert truth.shortfall(found.breakpoints, truth.solve_for(k)) == 0


def test_a_huge_step_is_left_to_the_search_that_moves_its_centre():
    y = series("gauss", 1, seed=1)[0] + 1e9 * (np.arange(70) > 40)
    assert by_cells(problem_of(y, "gauss", penalty=20, sigma=1)) is None
    assert by_cells(problem_of(y, "gauss", k=5, sigma=1)) is None
    with patched(detours, SMALLEST=0):
        assert detours.solve_by_detours(problem_of(y, "gauss", k=5, sigma=1), 20) is None


TOTAL = np.random.default_rng(0).poisson(3, 30_000).cumsum()


@pytest.mark.parametrize(
    "settings",
    [
        {"n_segments": 5},
        {"n_segments": 4, "min_size": 7400},
        {"penalty": 2e11, "sigma": 1},
    ],
    ids=["segments", "min_size", "penalty"],
)
def test_cells_take_over_from_a_slow_search(settings):
    y = TOTAL if "min_size" not in settings else TOTAL**1.2
    with patched(alongside, LEAST_WORK=0):
        found, told = counting_pauses(segment, y, **settings)
    with patched(alongside, SHORTEST=inf), patched(detours, SMALLEST=inf):
        slow, all_told = counting_pauses(segment, y, **settings)
    assert found.breakpoints == slow.breakpoints
    assert told == sorted(told)
    assert told[-1] == len(y)
    assert len(told) < len(all_told)


def test_a_steep_start_keeps_no_other_pieces_open():
    problem = problem_of(TOTAL, "exponential", penalty=20)
    with patched(refinement, FIRST_PIECES=300):
        work = sum(refinement.Refinement(problem).steps())
        with patched(refinement, UNEVEN=inf):
            assert work < sum(refinement.Refinement(problem).steps()) / 2


def test_a_search_inside_another_may_be_taken_over_too():
    y = TOTAL[:12_000]
    with patched(alongside, LEAST_WORK=0, SHARE=10, MOST_AHEAD=0.3):
        path = penalty_path(y, max_segments=6)
        found = [segment(y, n_segments=k).breakpoints for k in range(1, 7)]
    assert found == [optimum.breakpoints for optimum in path]


@pytest.mark.parametrize("d", [1, 2])
@given(seed=seeds, k=st.integers(2, 5), steps=st.integers(1, 150), min_size=st.integers(1, 4))
def test_layers_keep_to_what_unfinished_cells_allow(d, seed, k, steps, min_size):
    y, options = series("gauss", d, seed)
    task = task_from(y, Settings(options=options, min_size=min_size, n_segments=k))
    cells = refinement.Refinement(task.problem)
    with patched(refinement, FIRST_PIECES=3, LEAST_WORTH=-1e9):
        list(zip(range(steps), cells.steps(), strict=False))
    watcher = type(task.problem.progress)()
    watcher.allowed = cells.allowed
    found = task.method.solve(task.problem._replace(progress=watcher))
    truth = Exhaustive(y, "gauss", 0, min_size, **options)
    assert truth.shortfall(found.breakpoints, truth.solve_for(k)) == 0


def test_a_quick_search_starts_no_cells():
    with patched(alongside, Refinement=None):
        assert segment(np.random.default_rng(0).normal(size=(300_000, 2))).changepoints == []
        with pytest.raises(TypeError):
            segment(np.arange(300_000.0), n_segments=3)


def test_a_pause_stands_for_the_same_work_beside_many_candidates():
    """Cells take their turns by the pauses. On a line, no index is pruned."""
    line = np.arange(20_000.0)
    found, told = counting_pauses(segment, line, sigma=1, penalty=1e13, trace=True)
    work = found.candidates.sum() / WIDTH
    assert work > 20 * WORK_PER_CALL
    assert len(told) > work / (2 * WORK_PER_CALL)
