"""The shortcuts of dust-fast (docs/fast.md): their bounds, their edges, and long runs."""

import os
import subprocess
import sys
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba import njit
from scipy.signal import lfilter
from support import ONE_PARAMETER, ROOT, assert_exact, in_long_runs, simulated, sweep

from dustbench import segment
from dustbench.kernels.lanes import WIDTH
from dustbench.models import MODELS
from dustbench.models.gamma import Gamma
from dustbench.rivals.exhaustive import Exhaustive
from dustbench.solvers.fast.blocks import MAX_BLOCK, block_in, block_memory, certified_block
from dustbench.solvers.fast.certificate import reference_at, window_bound
from dustbench.solvers.fast.hull import hull_vertices


@njit(error_model="numpy")
def bound_on(family, mean, points, enough):
    mu = reference_at(family, mean)
    return window_bound(family, mu, points, enough, 1, np.empty(len(points)))


def largest_deviance(family, mean, values):
    worst = 0.0
    for start, end in combinations(range(len(values) + 1), 2):
        excess = (values[start:end].mean() - mean) * (1 - 1e-12)
        if abs(excess) > 1e-12:
            rise = family.conjugate(mean + excess) - family.conjugate(mean)
            worst = max(worst, (end - start) * (rise - excess * family.natural(mean)))
    return worst


@njit
def vertices_of(path):
    room = np.empty((4, len(path) + 32))
    room[0, : len(path)] = path
    return room[1, : hull_vertices(room[0], len(path) - 1, room[1], room[2], room[3])]


def assert_as_plain_dust(y, model, **settings):
    fast, plain = (segment(y, model, method=name, **settings) for name in ("dust-fast", "dust"))
    assert fast.cost == pytest.approx(plain.cost, rel=1e-12, abs=1e-7)


@pytest.mark.parametrize("model", ONE_PARAMETER)
@sweep
@given(
    n=st.integers(8, 80),
    size=st.integers(1, 60),
    seed=st.integers(0, 999),
    sort=st.booleans(),
    enough=st.sampled_from([5, 1e9]),
)
def test_no_window_has_more_deviance_than_the_bound(model, n, size, seed, sort, enough):
    y, options = simulated(model, n + 20, size, seed)
    y = np.append(y[:20], np.sort(y[20:]) if sort else y[20:]).astype(float)
    family = MODELS[model].family(y, **options).centred(y[0])
    values = np.array([family.statistic(value) for value in y])
    length, bound = bound_on(family, values[:20].mean(), y[20:], float(enough))
    assert bound >= largest_deviance(family, values[:20].mean(), values[20:][:length]) * (1 - 1e-9)


@given(steps=st.lists(st.integers(-3, 3), min_size=1, max_size=70))
def test_the_hull_has_the_extreme_points_and_no_other(steps):
    path, n = np.cumsum([0.0, *steps]), len(steps)

    def is_extreme(s):
        before = (path[s] - path[:s]) / (s - np.arange(s))
        after = (path[s + 1 :] - path[s]) / np.arange(1, n - s + 1)
        return before.min() > after.max() or before.max() < after.min()

    assert vertices_of(path).tolist() == [*filter(is_extreme, range(1, n)), n]


@pytest.mark.parametrize("model", ONE_PARAMETER)
@sweep
@given(start=st.integers(30, 230), width=st.integers(1, 50), seed=st.integers(0, 999))
def test_a_bump_that_barely_pays_for_its_changes(model, start, width, seed):
    """On a flat series, where the certificate is tightest, and at the penalty of the tie."""
    drawn, options = simulated(model, 50, seed=seed)
    y = np.full(280, np.sort(drawn)[25], float)
    y[start : start + width] = drawn.max() if seed % 2 else drawn.min()
    y[:2] = drawn.min(), drawn.max()  # keeps the fit off the boundary
    truth = Exhaustive(y, model, 0, 1, **options)
    ends = sorted({start, start + width, len(y)})
    gain = float(truth.objective([len(y)]) - truth.objective(ends))
    for tie in (gain / 2, gain):  # of the optimum, and of the certificate
        for factor in (1 - 1e-5, 1 + 1e-5):
            for min_size in (1, 2 + seed % 14):
                assert_exact(y, model, max(tie * factor, 0), min_size, ["dust-fast"], **options)


@pytest.mark.parametrize("model", ONE_PARAMETER)
@pytest.mark.parametrize("segment_length", [1000, *in_long_runs(30, 20_000, None)])
def test_long_runs_agree_with_plain_dust(model, segment_length):
    y, options = simulated(model, 200_000, segment_length, seed=7)
    free = [(factor, 1) for factor in (0.05, 0.4, 0.7, 2, 20)]
    for factor, min_size in [*free, (0.7, 2), (0.7, 5), (2, 15), (0.4, 100), (2, 100), (0.4, 200)]:
        penalty = factor * np.log(len(y))
        assert_as_plain_dust(y, model, penalty=penalty, min_size=min_size, **options)


def awkward_series():
    rng, n = np.random.default_rng(3), 200_000
    noise, unit = rng.normal(size=n), {"sigma": 1}
    yield "trend", noise + np.arange(n) / 3000, "gauss", unit
    yield "parabola", np.linspace(-30, 30, n) ** 2, "gauss", unit
    yield "heavy tails", rng.standard_t(2, n), "gauss", unit
    yield "autocorrelated", lfilter([1], [1, -0.9], noise) / 4, "gauss", unit
    yield "offset and spikes", noise + 1e9 + 1e6 * (rng.random(n) < 1e-4), "gauss", unit
    yield "rare", rng.poisson(0.002, n), "poisson", {}
    yield "nearly always", rng.random(n) < 0.999, "bernoulli", {}
    yield "loud and quiet", noise * 1e8 ** (np.arange(n) // 30_000 % 2), "variance", {}
    yield "rounded", noise.round(), "variance", {}


@pytest.mark.parametrize("case", list(awkward_series()), ids=lambda case: case[0])
@pytest.mark.parametrize("penalty", [3, 8, 25, 250])
def test_awkward_series_agree_with_plain_dust(case, penalty):
    _, y, model, options = case
    for min_size in (1, 7):
        assert_as_plain_dust(y, model, penalty=penalty, min_size=min_size, **options)


@pytest.mark.parametrize("min_size", [1, 5])
@pytest.mark.parametrize("model", ONE_PARAMETER)
def test_most_indices_are_skipped(model, min_size):
    """Without blocks, the count would change at most tiles: one point in about ten."""
    y, options = simulated(model, 100_000)
    counts = segment(y, model, penalty="paper", trace=True, min_size=min_size, **options).candidates
    assert np.mean(np.diff(counts) != 0) < 0.02


def test_a_value_next_to_zero_only_shortens_a_block():
    y = np.random.default_rng(0).normal(size=MAX_BLOCK)
    y[3000] = 1e-5
    plan, block = njit(lambda *given: certified_block(*given)), block_in(block_memory(len(y)))
    count = plan(Gamma(0.5, 0.0), y, 0, 1.0, 28.0, 0, np.inf, block)
    assert count > 0
    assert 1000 < block.stops[count - 1] < 3000
    fast, plain = (segment(y, "variance", penalty=28, method=m) for m in ("dust-fast", "dust"))
    assert fast.cost == pytest.approx(plain.cost, rel=1e-12)


def test_overdue_candidates_do_not_pile_up():
    y, _ = simulated("geometric", 50_000, 20)
    fast, plain = (
        segment(y, "geometric", penalty=5, min_size=5, method=name, trace=True).candidates.mean()
        for name in ("dust-fast", "dust")
    )
    assert fast < 2 * plain + 2 * WIDTH  # the last tile, and what it pruned, wait for min_size


@pytest.mark.end_to_end
def test_a_processor_without_vector_extensions(tmp_path):
    program = (
        "from solvers.test_fast import *\n"
        "for model in ('gauss', 'poisson', 'variance'):\n"
        "    y, options = simulated(model, 100_000, 3000)\n"
        "    assert_as_plain_dust(y, model, **options)\n"
        "    assert_exact(y[2800:3200], model, 9, 1, ['dust-fast'], **options)\n"
        "from solvers import test_bundles\n"
        "for model in ('gauss', 'poisson', 'meanvar', 'regression'):\n"
        "    test_bundles.test_long_runs_agree_with_pelt(model, 700)\n"
        "print('agreed')"
    )
    environment = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": str(tmp_path)}
    command = [sys.executable, "-c", program]
    assert subprocess.check_output(command, cwd=ROOT / "tests", env=environment) == b"agreed\n"
