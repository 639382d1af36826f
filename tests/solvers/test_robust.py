"""The capped squared loss."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import PENALTIES, REALS, assert_exact, simulated, sweep

from dustbench import penalty_path, segment
from dustbench.rivals.exhaustive import Exhaustive

METHODS = ["dust-fast", "fpop"]
THRESHOLDS = st.one_of(st.sampled_from([0.5, 1, 3]), st.floats(0.01, 20))
SPIKES = [40, 90, 230]


def spikes_and_a_step():
    y = np.random.default_rng(0).uniform(-1.5, 1.5, 300) + 5 * (np.arange(300) >= 150)
    y[SPIKES] += [15, -20, 30]
    return y


def test_the_exhaustive_cost_is_the_least_over_a_fine_grid():
    y, means = 3 * simulated("gauss", 25, 5)[0], np.linspace(-10, 10, 200_001)
    on_grid = np.minimum(((y[:, None] - means) / 2) ** 2, 1.5**2).sum(axis=0).min() / 2
    truth = Exhaustive(y, "robust", 0, 1, sigma=2, threshold=1.5)
    assert float(truth.objective([25])) == pytest.approx(on_grid, abs=1e-6)


@given(
    runs=st.lists(st.tuples(REALS, st.integers(1, 4)), min_size=1, max_size=14),
    penalty=PENALTIES,
    min_size=st.sampled_from([1, 1, 2, 3, 7]),
    threshold=THRESHOLDS,
)
def test_tied_values(runs, penalty, min_size, threshold):
    y = np.repeat(*zip(*runs, strict=True))
    options = {"sigma": 1, "threshold": threshold}
    assert_exact(y, "robust", penalty, min(min_size, len(y)), METHODS, **options)


@sweep
@given(
    length=st.integers(1, 40),
    seed=st.integers(0, 10**6),
    penalty=st.floats(0, 8),
    min_size=st.sampled_from([1, 1, 2, 5, 12]),
    threshold=THRESHOLDS,
    far=st.sampled_from([(0, 8), (1e9, 8), (0, 1e30)]),
)
def test_heavy_tails_and_spikes(length, seed, penalty, min_size, threshold, far):
    rng, (offset, spike) = np.random.default_rng(seed), far
    y = offset + rng.standard_t(2, 50) + np.arange(50) // length % 2 * 3
    y += spike * rng.choice([-1, 0, 1], 50, p=[0.05, 0.9, 0.05])
    assert_exact(y, "robust", penalty, min_size, METHODS, sigma=1, threshold=threshold)


@pytest.mark.parametrize("min_size", [1, 60])
def test_a_threshold_that_nothing_reaches_gives_the_gaussian_optimum(min_size):
    y = 3 * simulated("gauss", 20_000, 50)[0]
    ours, gauss = (
        segment(y, "robust", threshold=50, min_size=min_size, penalty="paper"),
        segment(y, min_size=min_size, penalty="paper"),
    )
    assert ours.breakpoints == gauss.breakpoints
    assert ours.cost == pytest.approx(gauss.cost)


@pytest.mark.parametrize("penalty", [None, "auto", "bic"])
def test_spikes_go_and_the_step_stays(penalty):
    y = spikes_and_a_step()
    assert len(segment(y, penalty="paper").changepoints) == 7
    found = segment(y, "robust", penalty=penalty)
    assert (found.changepoints, found.outliers, found.threshold) == ([150], SPIKES, 3)
    assert found.warnings == []


def test_the_gaussian_model_warns_of_outliers_and_lists_none():
    found = segment(spikes_and_a_step(), penalty="paper")
    assert any("outliers" in warning for warning in found.warnings)
    assert (found.outliers, found.threshold) == ([], None)


def test_outliers_keep_their_positions_past_gaps_and_are_plotted():
    y = spikes_and_a_step()
    y[[3, 100]] = np.nan
    found = segment(y, "robust", missing="drop")
    assert found.outliers == SPIKES
    (marks,) = (line for line in found.plot().lines if line.get_label() == "outliers")
    assert marks.get_xydata().tolist() == [[t, y[t]] for t in SPIKES]


def test_each_optimum_on_the_path_is_exact():
    y, options = spikes_and_a_step()[125:175], {"sigma": 0.5, "threshold": 2}
    path, truth = penalty_path(y, "robust", **options), Exhaustive(y, "robust", 0, 1, **options)
    assert len(path) > 1
    for found in path:
        assert truth.shortfall(found.breakpoints, truth.solve_for(len(found.breakpoints))) == 0


def test_the_well_log_loses_its_spikes_and_keeps_its_steps(real_data):
    y, settings = np.loadtxt(real_data / "well_log.txt"), {"penalty": "auto"}
    found = np.array(segment(y, "robust", **settings).changepoints)
    for step in (1034, 1070, 1526, 1685, 1866, 2047, 2409, 2469, 2531, 2591):
        assert np.abs(found - step).min() <= 3
    assert np.diff([0, *found, len(y)]).min() > 20
    assert np.diff(segment(y, **settings).breakpoints).min() < 10


@pytest.mark.parametrize(
    ("y", "arguments", "message"),
    [
        ([1, 2], {"method": "dust"}, "robust.*dust-fast"),
        ([1, 2], {"method": "binseg"}, "robust.*dust-fast"),
        ([1, 2], {"threshold": 0}, "threshold must be"),
        ([1, 2], {"threshold": np.nan}, "threshold must be"),
        ([1, 2], {"model": "gauss", "threshold": 3}, "threshold.*robust"),
        ([[1, 2], [3, 4]], {}, r"shape \(n,\)"),
    ],
)
def test_bad_input_names_its_cause(y, arguments, message):
    with pytest.raises(ValueError, match=message):
        segment(y, **{"model": "robust"} | arguments)


def test_the_command_line(cli, tmp_path):
    np.savetxt(file := tmp_path / "y.txt", spikes_and_a_step())
    assert "--spikes drop" in cli("segment", file, "--penalty", "paper").err
    printed = cli("segment", file, "--model", "robust", "--threshold", 4, "--format", "json")
    found = json.loads(printed.out)
    assert (found["changepoints"], found["outliers"], found["threshold"]) == ([150], SPIKES, 4)
    assert [row["outliers"] for row in found["segments"]] == [2, 1]
