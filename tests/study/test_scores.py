"""A perfect answer scores as one, a blind one doesn't, and no mean drops a run unsaid."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from experiments import designed
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from workflows import made_up_runs

from dustbench.study import scores as agreement
from dustbench.study.analyse.accuracy import accuracy_table, answers, marks
from dustbench.study.analyse.standings import excess_costs
from dustbench.study.intervals import mean_within

ENDS = st.sets(st.integers(1, 59), max_size=5).map(lambda changes: [*sorted(changes), 60])
PERFECT = {"rand_index": 1, "precision": 1, "recall": 1, "f1": 1, "hausdorff": 0}
PERFECT |= {"cover": 1, "k_error": 0, "false_alarm": 0, "all_right": 1}


def scores_of(truth, found):
    given = {"truth": truth, "found": found, "margin": agreement.margin_for(truth)}
    own = (agreement.SHIPPED[name] for name in PERFECT)
    return {s.outline.name: s.make(**{key: given[key] for key in s.outline.takes}) for s in own}


def truth_of(signal):
    study, _ = designed(metric="accuracy", models=[signal], lengths=["own"])
    return study.draw(next(study.cells(0))).breakpoints.tolist()


@pytest.mark.parametrize("signal", ["blocks", "fms", "mix", "teeth10", "stairs10"])
def test_the_true_changes_are_perfect_and_cuts_between_them_are_no_hits(signal):
    truth = truth_of(signal)
    assert scores_of(truth, truth) == PERFECT
    midway = ((np.array([0, *truth[:-1]]) + truth + 1) // 2).tolist()
    # The middle of the shortest segment of fms, which has nine points, is four from its end.
    assert scores_of(truth, [*midway, truth[-1]])["recall"] == (signal == "fms") / 6


@given(truth=ENDS, found=ENDS)
def test_hits_are_the_most_that_any_pairing_gives(truth, found):
    margin = agreement.margin_for(truth)
    assert 2 * margin < np.diff(truth, prepend=0).min()
    few, many = sorted([truth[:-1], found[:-1]], key=len)
    hits = max(sum(abs(np.subtract(few, own)) <= margin) for own in permutations(many, len(few)))
    scores = scores_of(truth, found)
    assert scores["precision"] * len(found[:-1]) == pytest.approx(hits)
    assert scores["recall"] * len(truth[:-1]) == pytest.approx(hits)
    assert np.isfinite(list(scores.values())).all()
    assert scores_of(truth, truth) == PERFECT


def test_the_series_ends_count_as_changes():
    assert scores_of([30, 100], [100])["hausdorff"] == 30
    assert scores_of([100], [80, 100])["hausdorff"] == 20
    assert scores_of([50, 100], [2, 50, 100])["hausdorff"] == 2


@given(truth=ENDS, found=ENDS)
def test_the_rand_index_is_that_of_ruptures(truth, found):
    theirs = pytest.importorskip("ruptures.metrics")
    assert np.isclose(agreement.rand_index(truth, found), theirs.randindex(truth, found))


def test_a_mean_says_how_many_runs_it_has():
    def runs(metric):
        table = made_up_runs(metric, ["dust", "binseg", "slow"], repeat=range(4))
        table = table.assign(exact=table["method"] == "dust", f1=0.5)
        table = table.assign(changes_found=1, segments=2, penalty=1.0)
        table.loc[table["method"] == "slow", "status"] = "over budget"
        return table.query("method != 'dust' or repeat < 3")

    table = accuracy_table(answers(runs("accuracy"), {}), {}).set_index("method")
    assert table.loc["binseg", ["f1", "repeats", "compared", "note"]].tolist() == [0.5, 4, 3, ""]
    assert table.loc["slow", ["repeats", "note"]].tolist() == [0, "over budget"]
    assert np.isnan(table.loc["slow", "f1"])
    timed = excess_costs(runs("seconds")).set_index("method")
    assert timed.loc["binseg", ["repeats", "compared"]].tolist() == [4, 3]


@given(truth=ENDS, found=ENDS)
def test_cover_and_mse_follow_their_definitions(truth, found):
    true, ours = (list(map(set, np.split(np.arange(60), ends[:-1]))) for ends in (truth, found))
    covered = sum(len(a) * max(len(a & b) / len(a | b) for b in ours) for a in true)
    assert agreement.cover(found, truth) == pytest.approx(covered / 60)
    y, signal = np.random.default_rng(0).normal(size=(2, 60, 2))
    errors = [y[sorted(own)].mean(axis=0) - signal[row] for own in ours for row in own]
    assert agreement.mse(found, y, signal) == pytest.approx(np.mean(np.square(errors)))


def test_a_found_change_matches_one_mark_within_five_points():
    assert agreement.turing_f1([25, 99], [[20, 99]], margin=5) == 1
    assert agreement.turing_f1([26, 99], [[20, 99]], margin=5) == 0.5
    precision, recall = 2 / 3, (2 / 3 + 1) / 2
    found = agreement.turing_f1([21, 50, 99], [[20, 22, 99], [99]], margin=5)
    assert found == pytest.approx(2 / (1 / precision + 1 / recall))


@given(st.lists(st.sampled_from([0, 0.5, 1]), min_size=2, max_size=30))
def test_an_interval_stays_within_the_bounds_and_a_share_has_wilsons(values):
    found = mean_within(values, (0, 1))
    assert 0 <= found.low <= found.value <= found.high <= 1
    if 0.5 not in values:
        wilson = stats.binomtest(sum(values), len(values)).proportion_ci(method="wilson")
        assert found[1:] == pytest.approx(wilson)


@given(seed=st.integers(0, 999))
def test_the_marks_are_those_of_a_paired_t_test(seed):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(20, 3)) + np.array([0, 0.4, 0.8]) + 9 * rng.normal(size=(20, 1))
    wide = pd.DataFrame(values).rename_axis(index="repeat", columns="method")
    rows = wide.stack().rename("mse").reset_index().assign(status="ok", penalty="")
    best = wide.mean().idxmin()
    tied = [m for m in wide if m != best and stats.ttest_rel(wide[m], wide[best]).pvalue > 0.05]
    assert marks(rows, "mse", "lower") == {(m, ""): "tied" for m in tied} | {(best, ""): "best"}
