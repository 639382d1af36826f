"""Growth, on made-up times whose exponent and fixed cost are known."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from workflows import made_up_runs

from dustbench.study.analyse.overhead import fit_growth
from dustbench.study.analyse.regress import fit_slopes

LENGTHS = [50, 200, 1000, 3125, 12500, 50_000, 200_000]


def timings(rng, exponent, overhead, noise=0.03, lengths=LENGTHS, processes=4):
    """The longest series takes a second, beside the overhead. Each process has its own pace."""
    runs = made_up_runs("seconds", ["mine"], length=lengths, repeat=range(processes))
    pace = rng.lognormal(0, 2 * noise, processes)[runs["process"]]
    seconds = overhead + (runs["length"] / max(lengths)) ** exponent
    return runs.assign(seconds=seconds * pace * rng.lognormal(0, noise, len(runs)))


def slopes(runs):
    return fit_slopes(runs, pd.DataFrame(), {"s": {"fit_from": 3125}})[0].iloc[0]


def test_the_interval_covers_the_truth():
    rng, covered, widths = np.random.default_rng(0), [], []
    cases = list(product([1, 1.5, 2], [0, 1e-3, 3e-2], [0.03, 0.15], [2, 4, 8])) * 4
    for exponent, overhead, noise, processes in cases:
        if found := fit_growth(timings(rng, exponent, overhead, noise, processes=processes)):
            covered.append(found.exponent.low <= exponent <= found.exponent.high)
            widths.append(found.exponent.high - found.exponent.low)
    assert len(covered) > 0.9 * len(cases)
    assert np.mean(covered) >= 0.9
    assert np.median(widths) < 0.2


def test_a_start_up_bends_the_slope_and_not_the_growth():
    row = slopes(timings(np.random.default_rng(0), exponent=2, overhead=0.03))
    assert row["ci_high"] < 1
    assert row["growth_low"] < 2 < row["growth_high"]
    assert row["overhead"] == pytest.approx(0.03, rel=0.1)
    assert "the slope understates the growth" in row["note"]


def test_a_plain_power_gets_no_note():
    row = slopes(timings(np.random.default_rng(0), exponent=1.5, overhead=0))
    assert (row["growth"], row["slope"]) == pytest.approx((1.5, 1.5), abs=0.03)
    assert row["note"] == ""


@pytest.mark.parametrize(
    ("exponent", "overhead", "lengths"),
    [(1, 100, LENGTHS), (6, 0.3, LENGTHS), (1, 0.1, LENGTHS[-3:])],
    ids=["flat", "only the last length rises", "three lengths"],
)
def test_growth_is_empty_where_the_lengths_cannot_tell(exponent, overhead, lengths):
    row = slopes(timings(np.random.default_rng(0), exponent, overhead, lengths=lengths))
    assert row[["growth", "growth_low", "growth_high", "overhead"]].isna().all()
    assert "can't tell it from a fixed cost" in row["note"]


def test_one_process_gives_no_interval():
    row = slopes(timings(np.random.default_rng(0), exponent=2, overhead=0.001, processes=1))
    assert row["growth"] == pytest.approx(2, abs=0.1)
    assert np.isnan(row["growth_low"])
