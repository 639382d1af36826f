"""A perfect answer scores as one, a blind one doesn't, and no mean drops a run unsaid."""

from itertools import permutations

import numpy as np
import pytest
from experiments import designed
from hypothesis import given
from hypothesis import strategies as st
from workflows import made_up_runs

from dustbench.study.analyse.accuracy import accuracy_table
from dustbench.study.analyse.standings import excess_costs
from dustbench.study.measure import agreement

ENDS = st.sets(st.integers(1, 59), max_size=5).map(lambda changes: [*sorted(changes), 60])
PERFECT = {"rand_index": 1, "precision": 1, "recall": 1, "f1": 1, "hausdorff": 0}


def truth_of(signal):
    study, _ = designed(metric="accuracy", models=[signal], lengths=["own"])
    return study.draw(next(study.cells(0))).breakpoints.tolist()


@pytest.mark.parametrize("signal", ["blocks", "fms", "mix", "teeth10", "stairs10"])
def test_the_true_changes_are_perfect_and_cuts_between_them_are_no_hits(signal):
    truth = truth_of(signal)
    assert agreement.scores(truth, truth) == PERFECT
    midway = ((np.array([0, *truth[:-1]]) + truth + 1) // 2).tolist()
    # The middle of the shortest segment of fms, which has nine points, is four from its end.
    assert agreement.scores(truth, [*midway, truth[-1]])["recall"] == (signal == "fms") / 6


@given(truth=ENDS, found=ENDS)
def test_hits_are_the_most_that_any_pairing_gives(truth, found):
    margin = agreement.margin_for(truth)
    assert 2 * margin < np.diff(truth, prepend=0).min()
    few, many = sorted([truth[:-1], found[:-1]], key=len)
    hits = max(sum(abs(np.subtract(few, own)) <= margin) for own in permutations(many, len(few)))
    scores = agreement.scores(truth, found)
    assert scores["precision"] * len(found[:-1]) == pytest.approx(hits)
    assert scores["recall"] * len(truth[:-1]) == pytest.approx(hits)
    assert np.isfinite(list(scores.values())).all()
    assert agreement.scores(truth, truth) == PERFECT


def test_the_series_ends_count_as_changes():
    assert agreement.scores([30, 100], [100])["hausdorff"] == 30
    assert agreement.scores([100], [80, 100])["hausdorff"] == 20
    assert agreement.scores([50, 100], [2, 50, 100])["hausdorff"] == 2


@given(truth=ENDS, found=ENDS)
def test_the_rand_index_is_that_of_ruptures(truth, found):
    theirs = pytest.importorskip("ruptures.metrics")
    assert np.isclose(agreement.rand_index(truth, found), theirs.randindex(truth, found))


def test_a_mean_says_how_many_runs_it_has():
    def runs(metric):
        table = made_up_runs(metric, ["dust", "binseg", "slow"], repeat=range(4))
        table = table.assign(exact=table["method"] == "dust", f1=0.5)
        table.loc[table["method"] == "slow", "status"] = "over budget"
        return table.query("method != 'dust' or repeat < 3")

    table = accuracy_table(runs("accuracy")).set_index("method")
    assert table.loc["binseg", ["f1", "repeats", "compared", "note"]].tolist() == [0.5, 4, 3, ""]
    assert table.loc["slow", ["repeats", "note"]].tolist() == [0, "over budget"]
    assert np.isnan(table.loc["slow", "f1"])
    timed = excess_costs(runs("seconds")).set_index("method")
    assert timed.loc["binseg", ["repeats", "compared"]].tolist() == [4, 3]
