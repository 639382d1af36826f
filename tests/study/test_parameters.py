"""Grids of parameters, of rivals and of studies, and the metric memory."""

import sys

import numpy as np
import pytest
from experiments import designed, measured, plug_in
from support import needs_r

import dustbench
from dustbench.rivals.grid import TAKEN

pytestmark = pytest.mark.usefixtures("own_registry")
needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
CUTTER = """
import dustbench

@dustbench.competitor("cut", exact=False, parameters={"pieces": [2, 3, 5], "side": ["a", "b"]})
def solve(y, model, penalty, pieces, side):
    return [len(y) * (piece + 1) // pieces for piece in range(pieces)]
"""
HOLDER = """
import ctypes
import numpy as np
import dustbench

libc = ctypes.CDLL(None)
libc.malloc.restype = ctypes.c_void_p

@dustbench.competitor("holds", exact=False, parameters={"by": ["numpy", "malloc"]})
def solve(y, model, penalty, by):
    size = 200 * len(y)
    if by == "numpy":
        np.ones(size, np.uint8)
    else:
        block = ctypes.c_void_p(libc.malloc(size))
        ctypes.memset(block, 1, size)
        libc.free(block)
    return [len(y)]
"""
R_HOLDER = """
#| name: holds
#| exact: false
#| parameters: {each: [1e1, 25], word: ["é $x"], flag: true}
solve <- function(y, model, penalty, each, word, flag) {
  stopifnot(identical(word, "\\u00e9 $x"), isTRUE(flag))
  held <- rep(1.5, each * length(y))
  length(y)
}
"""


def test_each_combination_of_a_rule_is_a_method_with_its_own_values():
    @dustbench.pruning_rule("lazy", parameters={"every": [1, 7]})
    def prune(family, triple, unused=0.5, every=1):
        return triple.t % every == 0 and triple.excess >= 0

    y = np.random.default_rng(0).normal(size=300) + np.arange(300) // 30 * 5
    pelt, eager, lazy = (
        dustbench.segment(y, method=name, trace=True).candidates
        for name in ("pelt", "lazy-every-1", "lazy-every-7")
    )
    assert np.array_equal(eager, pelt)
    assert lazy.sum() > pelt.sum()


def test_a_rivals_parameter_is_a_column_and_can_be_the_axis(tmp_path):
    entry = {"metric": "seconds", "methods": ["dust", "cut"], "against": "pieces", "repeats": 2}
    runs, slopes = measured(tmp_path, plug_in(tmp_path, CUTTER), **entry)
    cut = runs[runs["method"] != "dust"]
    assert cut["method"].nunique() == 6
    assert (cut["changes_found"] == cut["pieces"] - 1).all()
    assert slopes.set_index("method")["n_points"].to_dict() == {"cut-side-a": 6, "cut-side-b": 6}
    assert set(runs) - {"pieces", "side"} <= TAKEN


def test_min_size_can_be_the_axis_and_reaches_the_methods_that_take_it(tmp_path):
    entry = {"parameters": {"min_size": [1, 10, 100]}, "against": "min_size", "penalties": [0.01]}
    runs, slopes = measured(tmp_path, methods=["dust", "fpop"], repeats=2, **entry)
    most = runs.groupby(["method", "min_size"])["changes_found"].max()
    assert most["dust", 1] > 30 > most["dust", 10] > 2 >= most["dust", 100]
    assert list(most["fpop"].index) == [1]
    assert slopes.set_index("method")["n_points"]["dust"] == 6


def test_a_python_rival_can_ask_for_n_segments_and_keeps_its_own_default():
    @dustbench.competitor("told", exact=False)
    def told(y, model, penalty, n_segments):
        return [*range(1, n_segments or 1), len(y)]

    @dustbench.competitor("two", exact=False)
    def two(y, model, penalty, n_segments=2):
        return told(y, model, penalty, n_segments)

    def found(method, **settings):
        return len(dustbench.segment(np.arange(9), method=method, **settings).breakpoints)

    assert [found("told"), found("told", n_segments=4)] == [1, 4]
    assert [found("two"), found("two", n_segments=4)] == [2, 4]


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"steps": range(10**12)}, "1,000,000,000,000 combinations, and the limit is 32"),
        ({"steps": []}, "no values"),
        ({"steps": [1, 1.0]}, "repeats"),
        ({"steps": [1, "a"]}, "mixes"),
        ({"steps": [None]}, "finite numbers"),
        ({"steps": ["a b", "a/b"]}, "distinct names"),
        ({"cost": [1]}, "'cost' is taken"),
        ({"stpes": [1]}, "doesn't fit its parameters"),
        ([1, 2], "by name"),
    ],
)
def test_a_rivals_bad_grid_is_refused(parameters, message):
    with pytest.raises(ValueError, match=message):
        dustbench.competitor("mine", parameters=parameters)(lambda y, model, penalty, steps: [1])


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"parameters": {"jmup": [1]}}, r"none of its simulations \(gauss\) takes .* jmup"),
        ({"parameters": {"jump": [1]}, "against": "jmup"}, "Did you mean 'jump'"),
        ({"parameters": {"spacing": ["even"]}, "against": "spacing"}, "needs numbers"),
        ({"parameters": {"spacing": ["odd"]}}, "Unknown spacing 'odd'"),
        ({"parameters": {"jump": [3]}, "models": ["bernoulli"]}, "bernoulli can't take"),
        (
            {"parameters": {"df": [3]}, "models": ["student", "gauss"], "against": "df"},
            "gauss does",
        ),
        ({"parameters": {"min_size": [0]}}, "min_size"),
        ({"parameters": {"jump": {"from": 1, "to": 2, "count": 1001}}}, "limit is 1,000"),
        ({"parameters": {"jump": [1, 2]}, "repeats": 600_000}, "limit is 1,000,000"),
        ({"lengths": ["own"]}, "gauss has no length of its own"),
        ({"with_candidates": True}, "needs the metric seconds"),
    ],
)
def test_a_studys_bad_grid_is_refused(entry, message):
    with pytest.raises(ValueError, match=message):
        designed(**entry)


@needs_linux
def test_memory_is_what_a_rival_holds_in_numpy_or_in_compiled_code(tmp_path):
    entry = {"metric": "memory", "lengths": [300, 3e4, 1e5], "repeats": 2, "in_process": False}
    runs, slopes = measured(tmp_path, plug_in(tmp_path, HOLDER), methods=["holds"], **entry)
    long = runs.query("length > 300")
    assert (long["bytes"] / long["length"]).to_numpy() == pytest.approx(200, rel=0.1)
    assert slopes["slope"].to_numpy() == pytest.approx(1, abs=0.1)
    assert list(slopes["note"].str.contains("not fitted")) == [False, True]


@needs_r
@needs_linux
def test_an_r_rival_gets_its_parameters_and_its_memory_is_seen(tmp_path):
    entry = {"metric": "memory", "methods": ["holds"], "lengths": [1e5], "in_process": False}
    runs, _ = measured(tmp_path, plug_in(tmp_path, R_HOLDER, "holds.R"), **entry)
    assert list(runs["each"]) == [10, 25]
    assert list(runs["bytes"]) == pytest.approx([8e6, 20e6], rel=0.1)
