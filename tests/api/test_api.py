"""`segment` as callers meet it: inputs, defaults, results and errors."""

import signal
import subprocess
import sys
from math import log

import numpy as np
import pandas as pd
import pytest
from support import COMPILED, EXACT, ONE_PARAMETER, assert_exact, simulated

from dustbench import Dust, segment, segment_many
from dustbench.api import validation
from dustbench.models.gamma import Gamma
from dustbench.solvers.worst_case import gaussian_series, positive_series

STEP = np.repeat([0.0, 5.0], 20)


@pytest.mark.parametrize(
    ("y", "arguments", "message"),
    [
        ([1, np.nan, 2], {}, r"y\[1\] is NaN"),
        ([1, None], {}, r"y\[1\] is NaN"),
        (pd.Series([1, 2, None], dtype="Int64"), {}, r"y\[2\] is NaN"),
        (np.ma.masked_equal([1, 2, 3], 2), {}, r"y\[1\] is NaN"),
        ([1, 2, -np.inf], {}, r"y\[2\] is infinite"),
        ([1, 1e200], {}, r"y\[1\].*limit"),
        ([], {}, "empty"),
        (3.0, {}, "shape"),
        (np.ones((2, 2, 2)), {}, "shape"),
        ([[1, 2], [3]], {}, "shape"),
        (["a", "b"], {}, "real numbers"),
        ([1j, 2], {}, "real numbers"),
        (pd.Series([1, "two"]), {}, r"y\[1\] is 'two'"),
        ([1, -1], {"model": "poisson"}, r"y\[1\] is -1.*poisson"),
        ([1, 2.5], {"model": "poisson"}, r"y\[1\] is 2.5.*whole"),
        ([1, 0], {"model": "geometric"}, r"y\[1\] is 0"),
        ([1, 2], {"model": "bernoulli"}, r"y\[1\] is 2"),
        ([4, 1], {"model": "binomial", "trials": 3}, r"y\[0\] is 4"),
        ([1, -2], {"model": "exponential"}, r"y\[1\] is -2"),
        ([1, 0], {"model": "variance", "floor": 0}, r"y\[1\] is zero.*floor"),
        ([1, 2], {"model": "binomial"}, "needs trials"),
        ([1, 2], {"model": "binomial", "trials": 2.5}, "trials must be a whole"),
        ([1, 2], {"model": "poisson", "sigma": 1}, "doesn't use sigma.*gauss"),
        ([1, 2], {"model": "gauss", "x": [1, 2]}, "doesn't use x"),
        ([1, 2], {"model": "poison"}, "Did you mean 'poisson'"),
        ([1, 2], {"method": "dust_fast"}, "Did you mean 'dust-fast'"),
        ([1, 2], {"penalty": -1}, "penalty must be a non-negative"),
        ([1, 2], {"penalty": np.nan}, "penalty"),
        ([1, 2], {"penalty": "aic"}, "'bic'"),
        ([1, 2], {"sigma": 0}, "sigma must be a positive"),
        ([1, 2], {"min_size": 0}, "min_size"),
        ([1, 2], {"min_size": 3}, "min_size"),
        ([1, 2], {"method": "fpop", "min_size": 2}, "min_size.*would work.*dust"),
        ([1, 2], {"method": "binseg", "trace": True}, "trace"),
        ([1, 2], {"method": "pelt", "n_segments": 2}, "n_segments.*binseg"),
        ([1, 2], {"method": "pelt", "constraint_choice": "random"}, "constraint_choice"),
    ],
)
def test_bad_input_names_its_cause(y, arguments, message):
    with pytest.raises(ValueError, match=message):
        segment(y, **arguments)


@pytest.mark.parametrize("model", ONE_PARAMETER)
@pytest.mark.parametrize("n", [1, 2, 40])
def test_one_point_and_constant_series(model, n):
    options = {k: v for k, v in ONE_PARAMETER[model][1].items() if k in ("trials", "successes")}
    for value in (1,) if model == "geometric" else (0, 1):
        for method in [*EXACT, "binseg"]:
            found = segment([value] * n, model, method=method, **options)
            assert found.breakpoints == [n]
            assert np.isfinite(found.cost)


@pytest.mark.parametrize("copied", [True, False])
@pytest.mark.parametrize(
    "y",
    [
        STEP.astype(np.uint8),
        STEP.astype(np.float32),
        STEP.astype(">f8"),
        np.repeat(STEP, 2)[::2],
        np.frombuffer(STEP.tobytes()),
        STEP[:, None],
        pd.DataFrame({"a": STEP}),
        STEP.tolist(),
    ],
)
def test_any_kind_of_array_works_and_is_left_alone(y, copied, monkeypatch):
    if not copied:
        monkeypatch.setattr(validation, "_TOO_LARGE_TO_COPY", 0)
    assert segment(y, "poisson").breakpoints == [20, 40]
    assert np.array_equal(np.ravel(y), STEP)
    assert STEP.flags.writeable


def test_default_penalties():
    assert segment(STEP, penalty="paper").penalty == 2 * log(40)
    assert segment(STEP, penalty="bic").penalty == log(40)
    assert segment(STEP).method == "dust-fast"


@pytest.mark.parametrize("n", [5000, 200_000])
def test_sigma_is_estimated_through_changes_and_outliers(n):
    y = 3 * simulated("gauss", n, 100)[0]
    y[::500] = 1e4
    assert segment(y, "gauss").sigma == pytest.approx(3, rel=0.05)


@pytest.mark.parametrize("model", ["gauss", "variance", "exponential"])
@pytest.mark.parametrize("decimals", [0, 15])
def test_units_do_not_matter(model, decimals):
    y = simulated(model, 2000, 500)[0].round(decimals)
    answers = [segment(y * unit, model).breakpoints for unit in (1, 1e-12, 1e12)]
    assert answers[0] == answers[1] == answers[2]
    assert len(answers[0]) == 4


@pytest.mark.parametrize("step", [1, 0.01, 0.25])
def test_the_floor_follows_the_rounding(step):
    y = simulated("variance", 5000)[0]
    rounded = np.round(y / step) * step
    assert segment(rounded, "variance").floor == pytest.approx(step**2 / 12)
    assert segment(rounded, "variance").changepoints == []
    assert segment(y, "variance").floor < 1e-6 * np.min(y**2) * 1.01
    assert segment(rounded, "variance", floor=0.5).floor == 0.5


@pytest.mark.parametrize("model", ONE_PARAMETER)
def test_the_frame_holds_the_usual_parameters(model):
    y, options = simulated(model, 20_000, 10_000)
    frame = segment(y, model, **options).to_frame()
    assert frame.iloc[:, -1].tolist() == pytest.approx(ONE_PARAMETER[model][0], rel=0.03, abs=0.03)


def test_the_frame_and_the_plot_keep_the_index():
    days = pd.date_range("2024-01-01", periods=40, name="$day")
    found = segment(pd.Series(STEP, days), sigma=1)
    assert found.to_frame().iloc[1].tolist() == [20, 40, 5.0, days[20], days[39]]
    ax = found.plot()
    assert ax.get_xlabel() == "$day"
    assert set(ax.lines[-1].get_ydata()) == {0, 5}
    assert found.plot(ax) is ax


@pytest.mark.parametrize("min_size", [1, 30])
def test_binseg_splits_as_ruptures_does(min_size):
    y, options = simulated("gauss", 500, 70)
    ruptures = pytest.importorskip("ruptures")
    peer = ruptures.Binseg(min_size=min_size, jump=1).fit(y)
    arguments = {"method": "binseg", "min_size": min_size, **options}
    assert segment(y, penalty=4, **arguments).breakpoints == peer.predict(pen=8)
    assert segment(y, n_segments=5, **arguments).breakpoints == peer.predict(n_bkps=4)
    assert not segment(y, **arguments).exact


@pytest.mark.parametrize("method", COMPILED)
def test_every_candidate_survives_the_no_pruning_series(method):
    y = gaussian_series(10_000, 5.0)
    found = segment(y, sigma=1, penalty=5, method=method, trace=True)
    assert found.breakpoints == [10_000]
    assert found.candidates[-1] == 10_000


def test_the_no_pruning_series_are_segmented_exactly():
    assert_exact(gaussian_series(300, 5.0), "gauss", 5, sigma=1)
    assert_exact(gaussian_series(300, 5.0), "gauss", 4.99, sigma=1)
    assert_exact(positive_series(Gamma(1.0, 0.0), 300, 5.0, 1.0), "exponential", 5, floor=0)


def test_the_seed_sets_the_random_point():
    y, options = simulated("gauss", 2000)
    first, again, other = (
        segment(y, method="dust-random", trace=True, seed=seed, **options).candidates.tolist()
        for seed in (1, 1, 2)
    )
    assert first == again != other


def test_a_long_run_answers_ctrl_c():
    program = (
        "import dustbench, numpy, signal\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "y = numpy.random.default_rng(0).normal(size=10**7)\n"
        "dustbench.segment(y, method='op', progress=lambda done: print(done, flush=True))"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", program], **pipes) as child:
        try:
            child.stdout.readline()
            child.send_signal(signal.SIGINT)
            assert "KeyboardInterrupt" in child.communicate(timeout=60)[1]
        finally:
            child.kill()


def test_dropped_rows_keep_their_positions():
    y = pd.Series([np.nan, 0, 0, np.nan, 9, 9, np.nan], index=list("abcdefg"))
    found = segment(y, sigma=1, missing="drop")
    assert found.breakpoints == [4, 7]
    assert found.to_frame().iloc[1].tolist() == [4, 7, 9, "e", "g"]
    assert found.plot().lines[-1].get_xydata().tolist() == [[1, 0], [2, 0], [4, 9], [5, 9]]
    with pytest.raises(ValueError, match=r"y\[2, 1\] is -1"):
        segment([[1, np.nan], [1, 1], [1, -1]], "poisson", missing="drop")
    with pytest.raises(ValueError, match="Every row"):
        segment([np.nan], missing="drop")


@pytest.mark.parametrize(("model", "columns"), [("l2", 1), ("l2", 3), ("normal", 1)])
@pytest.mark.parametrize("min_size", [1, 2, 5])
@pytest.mark.filterwarnings("ignore:New behaviour")
def test_the_ruptures_stand_in(model, columns, min_size):
    ruptures = pytest.importorskip("ruptures")
    y = ruptures.pw_constant(150, columns, 4, noise_std=1.5, seed=min_size)[0]
    peer = ruptures.Pelt(model=model, min_size=min_size, jump=1).fit(y)
    ours = Dust(model=model, min_size=min_size).fit(y)
    assert ours.predict(pen=30) == peer.predict(pen=30)
    # ruptures prunes too early for a minimum length, so at a small penalty it may do worse.
    costs = [peer.cost.sum_of_costs(b) + 3 * len(b) for b in (ours.predict(3), peer.predict(3))]
    assert costs[0] <= costs[1] + 1e-9


def test_the_stand_in_refuses_what_it_lacks():
    for call, message in {
        lambda: Dust("rbf"): "l2, normal",
        lambda: Dust(jump=5): "jump must be 1",
        lambda: Dust().predict(1): "fit before",
        lambda: Dust("ar").fit(np.ones((9, 2))): "one column",
        lambda: Dust("linear").fit(np.ones(9)): "and then a column",
        lambda: Dust("l2", params={"order": 2}): "order",
    }.items():
        with pytest.raises(ValueError, match=message):
            call()


def test_a_batch_answers_as_single_calls_do():
    series = [simulated("poisson", 500 + seed, 100, seed)[0] for seed in range(9)]
    found = segment_many(iter(series), "poisson", workers=3, penalty=4)
    assert [f.cost for f in found] == [segment(y, "poisson", penalty=4).cost for y in series]
    assert len(segment_many(pd.DataFrame({"a": STEP, "b": STEP}))) == 2
    with pytest.raises(ValueError, match=r"Series 1: y\[0\] is NaN"):
        segment_many([STEP, [np.nan]])
