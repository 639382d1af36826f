"""The studies of accuracy: their scores, their folder, and their place in the workflow."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import HAS_RUPTURES, HAS_SKCHANGE
from workflows import reproduce, table

from dustbench.study.detection import contenders
from dustbench.study.detection.delay import delay
from dustbench.study.detection.false_alarms import false_alarms
from dustbench.study.detection.labelled import read_labelled, read_published
from dustbench.study.detection.scores import cover, f1

CHANGES = st.sets(st.integers(1, 29), max_size=6).map(sorted)
RIVALS = """
import dustbench

@dustbench.competitor("halves", models=["gauss"], exact=False)
def halves(y, model, penalty):
    return [len(y) // 2, len(y)] if penalty < 1000 else [len(y)]

@dustbench.competitor("picky", models=["gauss"], exact=False)
def picky(y, model, penalty):
    assert len(y) != 80
    return [len(y)]
"""


@pytest.fixture
def folder(tmp_path):
    """Simulated series, with the marks of how they were made."""
    rng, folder = np.random.default_rng(0), tmp_path / "my series"
    columns = {
        "step": [[None] * 10 + rng.normal(np.repeat([0, 9], [30, 60])).tolist()],
        "=$\\flat{$": [rng.normal(size=80).tolist()],
        "pair": rng.normal(np.repeat([0, 9], 30), size=(2, 60)).tolist(),
    }
    for name, own in columns.items():
        (folder / "datasets" / name).mkdir(parents=True)
        content = json.dumps({"series": [{"raw": raw} for raw in own]})
        (folder / "datasets" / name / f"{name}.json").write_text(content)
    marks = dict(zip([*columns, "absent"], ([40], [], [30], [1]), strict=True))
    annotations = {name: {"1": own, "2": own} for name, own in marks.items()}
    (folder / "annotations.json").write_text(json.dumps(annotations))
    (folder / "published.csv").write_text("series,method,cover,f1\nstep,old,0.25,0.5\n")
    return folder


@given(st.lists(CHANGES, min_size=1, max_size=3), CHANGES)
def test_cover_follows_its_definition(marks, found):
    def segments(changes):
        return [set(part) for part in np.split(np.arange(30), changes)]

    covers = [
        sum(len(a) * max(len(a & b) / len(a | b) for b in segments(found)) for a in segments(own))
        for own in marks
    ]
    assert cover(marks, found, 30) == pytest.approx(np.mean(covers) / 30)


def test_a_found_change_matches_one_mark_within_five_points():
    assert f1([[20]], [25]) == 1
    assert f1([[20]], [26]) == 0.5
    precision, recall = 2 / 3, (2 / 3 + 1) / 2
    assert f1([[20, 22], []], [21, 50]) == pytest.approx(2 / (1 / precision + 1 / recall))


def test_the_real_series(real_data):
    collection = read_labelled(real_data / "labelled")
    scores = contenders.baselines(collection, read_published(real_data / "labelled"))
    for score in ("cover", "f1"):
        wide = scores.pivot(index="series", columns="method", values=score).dropna(subset="zero")
        assert wide["no change"].tolist() == pytest.approx(wide["zero"].tolist(), abs=6e-4)
    ours = contenders.score("dust-fast", collection, None, 0).query("columns == 1")
    means = ours.groupby("rule")[["cover", "f1"]].mean()
    assert (means.loc["auto"] >= [0.63, 0.72]).all()
    assert (means.loc["model auto"] >= means.loc["auto"] - 0.02).all()


@pytest.mark.parametrize(
    ("file", "content", "message"),
    [
        ("annotations.json", None, "must hold annotations.json"),
        ("annotations.json", "{", "not valid JSON"),
        ("annotations.json", "{}", "names none of the series"),
        ("annotations.json", '{"step": {"1": [101]}}', "step needs a list of indices up to 100"),
        ("datasets/step/step.json", '{"series": [{"raw": ["a"]}]}', "step needs `series`"),
        ("datasets/step/step.json", '{"series": [{"raw": [1, null]}]}', "4 to 20,000 whole rows"),
        ("published.csv", "series,score\n", "needs the columns"),
    ],
)
def test_a_bad_folder_is_refused(folder, file, content, message):
    (folder / file).write_text(content) if content else (folder / file).unlink()
    with pytest.raises(ValueError, match=message):
        read_labelled(folder), read_published(folder)


@pytest.mark.end_to_end
def test_the_workflow_scores_everyone(folder, tmp_path):
    (tmp_path / "rivals.py").write_text(RIVALS)
    config = {"only": ["accuracy"], "models": ["gauss"], "labelled": folder.name}
    reproduce(tmp_path, config | {"plugins": ["rivals.py"]})
    summary = table(tmp_path, "labelled").set_index(["data", "method", "rule"]).loc["one column"]
    auto, nothing = summary.loc["dust-fast", "auto"], summary.loc["no change", "default"]
    assert auto["cover"] == auto["f1"] == 1
    assert nothing["cover"] == pytest.approx((0.4**2 + 0.6**2 + 1) / 2)
    assert auto["cover_over_no_change"] == pytest.approx(1 - nothing["cover"])
    assert auto["cover_over_no_change_low"] < 0 < auto["cover_over_no_change_high"]
    assert summary.loc["old", "published"]["cover_over_auto"] == -0.75  # on its one series
    assert summary.loc["halves", "default"]["cover"] < summary.loc["halves", "hindsight"]["cover"]
    assert summary.loc["picky", "default"][["series", "failed"]].tolist() == [1, 1]
    scored = set(summary.index.get_level_values(0))
    assert "binseg" in scored
    assert ("skchange.PELT" in scored) == HAS_SKCHANGE
    assert ("ruptures.Pelt" in scored) == HAS_RUPTURES
    assert "'=$\\flat{$" in set(table(tmp_path, "labelled_scores")["series"])
    page = (tmp_path / "results/smoke/report.html").read_text(encoding="utf-8")
    assert 'id="labelled_gallery"' in page
    assert "On 2 real series with one column" in page

    quiet = table(tmp_path, "false_alarms").query("changes == 0")
    alarms = pd.pivot_table(quiet, "false_alarm", "rule", "rho")
    assert alarms.at["default", 0] < 0.2 < 0.8 < alarms.at["default", 0.9]
    assert alarms.loc["auto"].max() < 0.2

    ways = table(tmp_path, "ordinary").groupby("way")["right"].mean()
    assert ways['model "auto"'] > 0.8 > 0.5 > ways['penalty "auto"']
    assert ("ruptures.Pelt" in ways) == HAS_RUPTURES
    assert 'id="ordinary_gallery"' in page


def test_a_larger_jump_is_found_sooner_and_settles_no_earlier_than_that():
    medians = delay(seed=0, repeats=3).pivot(index="jump", columns="event", values="median")
    assert medians["found"].is_monotonic_decreasing
    assert (medians["found"] <= medians["settled"].fillna(np.inf)).all()
    assert medians.loc[8, "settled"] < 10


def test_spikes_fool_the_gaussian_model_and_not_the_robust_one():
    rows = false_alarms(seed=0, length=1000, repeats=3, spiky=True)
    alarms = rows.query("rho == 0 and changes == 0").set_index("rule")["false_alarm"]
    assert (alarms["default"], alarms["robust"]) == (1, 0)
