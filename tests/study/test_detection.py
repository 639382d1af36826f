"""The studies of accuracy: their scores, their folder, and their place in the workflow."""

import json

import numpy as np
import pytest
from experiments import designed, scored
from support import HAS_RUPTURES, HAS_SKCHANGE, ROOT
from workflows import reproduce, table

from dustbench.study.measure.delay import delay
from dustbench.study.plan import settings
from dustbench.study.plan.design import design
from dustbench.study.views.labelled import read_published

RIVALS = """
import dustbench

@dustbench.competitor("halves", models=["gauss"], exact=False)
def halves(y, model, penalty):
    return [len(y) // 2, len(y)] if penalty < 1000 else [len(y)]

@dustbench.competitor("picky", models=["gauss"], exact=False)
def picky(y, model, penalty):
    assert len(y) != 80
    return [len(y)]

@dustbench.competitor("own", models=["gauss"], parameters={"pieces": [1, 3]})
def own(y, pieces):
    return [len(y) * (piece + 1) // pieces for piece in range(pieces)]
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


def on(path, **reading):
    return {"simulations": {"marked": {"file": str(path)} | reading}}


WHOLE = {"metric": "accuracy", "models": ["marked"], "lengths": ["own"]}


def test_the_real_series_score_as_published(real_data, tmp_path):
    config = on(real_data / "labelled") | {"contenders": {"none": {"penalty": 1e200}}}
    entry = {"methods": ["none"], "scores": ["turing_f1"], "margin": 5}
    runs, _ = scored(tmp_path, None, config, **WHOLE, **entry)
    published = read_published(real_data / "labelled/published.csv").query("method == 'zero'")
    both = published.merge(runs, left_on="series", right_on="series_name", suffixes=("", "_ours"))
    assert len(both) >= 12
    assert both[["cover_ours", "turing_f1"]].to_numpy() == pytest.approx(
        both[["cover", "f1"]].to_numpy(), abs=6e-4
    )


@pytest.mark.parametrize(("no", "yes"), [("0", "1"), ("", "x"), ("FALSE", "TRUE"), ("0,0", "1,0")])
def test_plain_files_with_a_column_of_marks_are_a_simulation(tmp_path, no, yes):
    for name, change, rows in (("a", 30, 70), ("b", 55, 90)):
        y = np.random.default_rng(0).normal(9 * (np.arange(rows) >= change)).round(2)
        cells = ["" if row == 3 else str(value).replace(".", ",") for row, value in enumerate(y)]
        lines = [f"{row};{own};{yes if row == change else no}" for row, own in enumerate(cells)]
        (tmp_path / f"{name}.csv").write_text("\n".join(["time;Level;Truth", *lines]))
    config = on(tmp_path, truth="truth", missing="drop")
    runs, means = scored(tmp_path, None, config, **WHOLE)
    assert dict(zip(runs["series_name"], map(list, runs["changepoints"]), strict=True)) == {
        "a": [30],
        "b": [55],
    }
    assert means[["f1", "k_0", "repeats"]].to_numpy().tolist() == [[1, 1, 2]]
    windows, _ = scored(tmp_path, None, config, **WHOLE | {"lengths": [65], "repeats": 4})
    assert list(windows["hausdorff"]) == [0] * 4


def test_a_folder_with_unlike_columns_is_scored_whole_and_joins_no_timing(folder, tmp_path):
    runs, _ = scored(tmp_path, None, on(folder), **WHOLE)
    assert runs.set_index("series_name").loc[["step", "pair"], "f1"].tolist() == [1, 1]
    assert "marked" not in design(settings.load(ROOT, on(folder)), {})["time_vs_length"].simulations


def test_a_column_of_states_is_no_truth(tmp_path):
    (tmp_path / "a.csv").write_text("y,state\n" + "1.5,0\n" * 9 + "7.5,1\n" * 9)
    with pytest.raises(ValueError, match="'state' marks whole runs"):
        designed(None, on(tmp_path, truth="state"), **WHOLE)


@pytest.mark.parametrize(
    ("file", "content", "message"),
    [
        ("annotations.json", None, "must hold annotations.json"),
        ("annotations.json", "{", "not valid JSON"),
        ("annotations.json", "{}", "names none of the series"),
        (
            "annotations.json",
            '{"step": {"1": [101]}}',
            "step.json: it needs a list of indices up to 100",
        ),
        ("datasets/step/step.json", '{"series": [{"raw": ["a"]}]}', "step.json: it needs `series`"),
        ("datasets/step/step.json", '{"series": [{"raw": [1, null]}]}', "4 to 20,000 whole rows"),
        ("published.csv", "series,score\n", "needs the columns"),
    ],
)
def test_a_bad_folder_is_refused(folder, file, content, message):
    (folder / file).write_text(content) if content else (folder / file).unlink()
    with pytest.raises(ValueError, match=message):
        designed(None, on(folder), **WHOLE), read_published(folder / "published.csv")


@pytest.mark.end_to_end
def test_the_workflow_scores_everyone(folder, tmp_path):
    (tmp_path / "rivals.py").write_text(RIVALS)
    config = {"name": "smoke", "only": ["labelled"], "labelled": folder.name}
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
    own = summary["cover"].filter(like="own")
    assert list(own.index.get_level_values("rule")) == ["default", "default", "hindsight"]
    assert own["own", "hindsight"] > own.iloc[:2].max()
    assert auto["cover_over_no_change_high"] <= 1 - nothing["cover"] + 1e-9
    rows = set(summary.index)
    assert ("binseg", "bic") in rows
    assert (("skchange.PELT", "hindsight") in rows) == HAS_SKCHANGE
    assert (("ruptures.Pelt", "default") in rows) == HAS_RUPTURES
    assert "'=$\\flat{$" in set(table(tmp_path, "labelled_scores")["series"])
    page = (tmp_path / "results/smoke/report.html").read_text(encoding="utf-8")
    assert 'id="labelled_gallery"' in page
    assert "On 2 real series with one column" in page


def test_a_larger_jump_is_found_sooner_and_settles_no_earlier_than_that():
    medians = delay(seed=0, repeats=3).pivot(index="jump", columns="event", values="median")
    assert medians["found"].is_monotonic_decreasing
    assert (medians["found"] <= medians["settled"].fillna(np.inf)).all()
    assert medians.loc[8, "settled"] < 10
