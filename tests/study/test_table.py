"""The example of a paper on accuracy, in small, from its config to its table."""

import io
import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
import yaml
from support import ROOT
from workflows import reproduce

import dustbench

EXAMPLE = ROOT / "examples/accuracy"
LABEL = r"[_W $x^2$ & 50% <b>"
LATER_SCORE = """

@dustbench.score("last")
def last(found):
    return found[-1]
"""


def small_config():
    config = yaml.safe_load((EXAMPLE / "config.yaml").read_text(encoding="utf-8"))
    del config["studies"]["no_change"]
    for entry in config["studies"].values():
        methods = [name for name in entry["methods"] if name.startswith(("dust", "wbs"))]
        entry |= {"models": ["teeth10", "fms"], "repeats": 8, "methods": methods}
    return config | {"peers": [], "figures": {"labels": {"wbs-c-1": LABEL}, "formats": ["png"]}}


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    folder = shutil.copytree(EXAMPLE, tmp_path_factory.mktemp("paper") / "accuracy")
    reproduce(folder, small_config())
    return folder / "results/accuracy"


def printed(cli, folder, *flags):
    return pd.read_csv(io.StringIO(cli("table", folder, "--format", "csv", *flags).out))


@pytest.mark.end_to_end
def test_the_table_is_that_of_the_stored_answers(paper, cli):
    runs = pd.read_parquet(paper / "measurements.parquet")
    runs = runs.query("study == 'signals' and model == 'teeth10' and method == 'dust-bic'")
    rows = printed(cli, paper, "--study", "signals", "--model", "teeth10").set_index("method")
    row, surplus = rows.loc["dust-bic"], runs["changepoints"].map(len) - 13
    shares = [np.mean(surplus.clip(-3, 3) == k) for k in range(-3, 4)]
    assert list(row["k_minus_3":"k_plus_3"]) == pytest.approx(shares)
    distances = [
        np.mean([min(abs(true - at) for at in (0, *found, 140)) for true in range(10, 140, 10)])
        for found in runs["changepoints"]
    ]
    expected = np.mean(distances), np.std(distances, ddof=1) / 8**0.5
    assert (row["distance"], row["distance_se"]) == pytest.approx(expected, rel=1e-5)
    assert list(rows["penalty"]) == ["2 log n", "bic", "its own", "its own"]
    assert rows.loc[rows["mse"].idxmin(), "mse_mark"] == "best"
    assert pd.isna(rows.loc["dust", "mse_mark"])
    stored = pd.read_csv(paper / "accuracy.csv").query("study == 'signals' and model == 'teeth10'")
    assert list(stored["f1_se"]) == pytest.approx(list(rows["f1_se"]), rel=1e-5)


@pytest.mark.end_to_end
def test_the_report_has_the_table_and_the_figures(paper, cli):
    page = (paper / "report.html").read_text(encoding="utf-8")
    figures = set(re.findall(r'<figure id="(\w+)"', page))
    assert figures == {
        "signals",
        "signals_changes",
        "threshold",
        "threshold_changes",
        "threshold_tradeoff",
    }
    best = re.findall(r"[\d.]+ \([\d.]+\)\*", cli("table", paper).out)
    assert best == re.findall(r"<b>([\d.]+ \([\d.]+\)\*)</b>", page) != []
    assert "&amp; 50% &lt;b&gt;" in page
    assert r"\[\_W \$x^2\$" in cli("table", paper, "--format", "markdown").out


@pytest.mark.end_to_end
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_latex_compiles_with_no_package(paper, cli, tmp_path):
    body = "\n".join(
        cli("table", own, "--format", "latex").out for own in (paper, ROOT / "results/reference")
    )
    page = "\\documentclass{article}\n\\begin{document}\n" + body + "\\end{document}\n"
    (tmp_path / "table.tex").write_text(page, encoding="ascii")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "table.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout[-2000:]


@pytest.mark.end_to_end
def test_a_new_score_and_another_margin_measure_nothing(paper, tmp_path, cli):
    copy, config = shutil.copytree(paper.parents[1], tmp_path / "copy"), small_config()
    with (copy / "binary_segmentation.py").open("a", encoding="utf-8") as file:
        file.write(LATER_SCORE)
    config["studies"]["signals"] |= {"scores": ["f1", "last"], "margin": 0}
    log = reproduce(copy, config, "--", "--printshellcmds")
    assert "rule collect:" in log
    assert "rule count:" not in log
    before, after = (
        printed(cli, own, "--study", "signals") for own in (paper, copy / "results/accuracy")
    )
    assert set(after["last"]) == {140, 497}
    assert after["f1"].mean() < before["f1"].mean()


@pytest.mark.parametrize("method", ["wbs-c-1.3", "seeded-c-1.3"])
def test_the_examples_methods_find_clear_steps_and_no_others(method, own_registry):
    dustbench.load_plugin(EXAMPLE / "binary_segmentation.py")
    y = (
        np.repeat([0, 3, 0, 3, 9], [40, 8, 30, 1, 50])
        + np.random.default_rng(0).normal(size=129) / 9
    )
    assert dustbench.segment(y * 2, sigma=1, method=method).changepoints == [40, 48, 78, 79]


@pytest.mark.parametrize("release", ["0.2.0", "0.3.0"])
def test_the_table_of_a_release_is_printed(release, cli):
    folder = ROOT / "tests/released" / release / "results"
    stored = pd.read_csv(folder / "accuracy.csv")
    assert sorted(printed(cli, folder)["hausdorff"]) == pytest.approx(
        sorted(stored["hausdorff"]), rel=1e-5
    )


def test_a_run_without_a_study_of_accuracy_says_so(cli):
    assert "no study of accuracy" in cli("table", ROOT / "tests/released/0.1.0/results", code=2).err
