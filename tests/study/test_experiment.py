"""A named experiment, from its config to its figures and its table of slopes."""

import io
import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from experiments import designed
from support import ROOT
from workflows import reproduce

from dustbench.figures import typeset
from dustbench.study.plan import settings
from dustbench.study.plan.appearance import appearance

pytestmark = pytest.mark.end_to_end

SIMULATIONS = """
import dustbench

@dustbench.simulation("heavy", options={"sigma": 1})
def heavy(rng, n, df=3):
    return rng.standard_t(df, n), [n]

@dustbench.simulation("flat", options={"sigma": 1})
def flat(rng, n):
    return rng.uniform(size=n), [n]
"""
LABEL = r"[_my $x^2$ & 50% <b>#1 \end{tabular} ~ α--é|"
CONFIG = {
    "name": "mine",
    "plugins": ["simulations.py"],
    "simulations": {"river": {"file": "river.csv"}},
    "studies": {
        "tails": {
            "metric": "candidates",
            "models": ["heavy", "flat", "river"],
            "methods": ["dust", "pelt"],
            "parameters": {"df": [3, 30]},
            "lengths": [100, 300, 5000],
            "repeats": 2,
        }
    },
    "figures": {
        "formats": ["svg"],
        "labels": {"dust": LABEL},
        "colours": {"dust": "#123456"},
        "hide": ["pelt"],
        "size": [5, 2],
        "titles": False,
        "bands": False,
        "fits": False,
    },
}


@pytest.fixture(scope="module")
def experiment(tmp_path_factory):
    experiment = tmp_path_factory.mktemp("experiment")
    (experiment / "simulations.py").write_text(SIMULATIONS)
    np.savetxt(experiment / "river.csv", np.random.default_rng(0).normal(size=400))
    (experiment / "console.txt").write_text(reproduce(experiment, CONFIG), encoding="utf-8")
    return experiment


def test_it_has_its_own_folders_and_nothing_of_the_paper(experiment):
    assert [file.name for file in experiment.glob("figures/*/[!.]*")] == ["tails.svg"]
    assert [own.name for own in experiment.glob("results/*")] == ["mine"]
    assert not (experiment / "results/mine/claims.csv").exists()
    page = (experiment / "results/mine/report.html").read_text(encoding="utf-8")
    sections = re.findall(r'<h2 id="(\w+)"', page)
    assert sections == ["figures", "remarks", "slopes", "tables", "machine"]
    assert set(re.findall(r'href="#(\w+)"', page)) <= set(sections)
    for text in (page, (experiment / "console.txt").read_text(encoding="utf-8")):
        assert "5000 skipped, as the file of river has only 400 rows" in text


def test_the_figure_has_the_look_of_the_config(experiment):
    svg = (experiment / "figures/mine/tails.svg").read_text(encoding="utf-8")
    texts = re.findall(r"<text[^>]*>([^<]*)</text>", svg)
    assert LABEL.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;") in texts
    assert {"river, not simulated", "heavy, df = 30"} <= set(texts)
    assert not re.search("pelt|Tails|fit|of runs", " ".join(texts))
    assert "#123456" in svg
    assert 'width="360pt" height="288pt"' in svg


def test_only_what_used_an_edit_is_measured_again(experiment, tmp_path):
    copy = shutil.copytree(experiment, tmp_path / "copy")

    def jobs(config=CONFIG):
        return len(re.findall("rule count:", reproduce(copy, config, "--", "--dry-run")))

    assert jobs(CONFIG | {"figures": {"formats": ["pdf"], "hide": ["dust"]}}) == 0
    (copy / "simulations.py").write_text(SIMULATIONS.replace("uniform", "normal"))
    assert jobs() == 2  # of one simulation, for each method
    np.savetxt(copy / "river.csv", np.random.default_rng(1).normal(size=400))
    assert jobs() == 4


def test_slopes_come_in_four_formats(experiment, cli):
    results = experiment / "results/mine"
    stored = pd.read_csv(results / "slopes.csv").query("method == 'dust'")
    short = pd.read_csv(io.StringIO(cli("slopes", results, "--format", "csv").out))
    assert list(short["method"]) == [LABEL] * 4
    assert list(short["slope"]) == pytest.approx(list(stored["slope"]), abs=5e-4)
    first = f"{stored['slope'].iloc[0]:.2f} "
    for form in ("text", "markdown", "latex"):
        assert first in cli("slopes", results, "--format", form, "--model", "heavy").out
    assert "pelt" in cli("slopes", results, "--method", "pelt").out
    assert "Did you mean 'heavy'" in cli("slopes", results, "--model", "hevy", code=2).err
    assert "provenance.json" in cli("slopes", experiment, code=2).err


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0", "0.3.0"])
def test_the_slopes_of_a_release_are_printed(release, cli):
    results = ROOT / "tests/released" / release / "results"
    printed = cli("slopes", results, "--format", "markdown").out
    assert len(re.findall(r"^\| (?!model|---)", printed, re.M)) == len(
        pd.read_csv(results / "slopes.csv")
    )


def test_a_users_text_stays_text_in_markdown_and_latex():
    table = typeset.Table(heading="h", columns=["c"], rows=[[LABEL]], notes=[])
    assert r"| \[\_my \$x^2\$ \& 50% \<b\>\#1 \\end{tabular} \~ α--é\| |" in typeset.as_markdown(
        table
    )
    latex = typeset.as_latex(table)
    assert latex.isascii()
    assert r"{}[\_my \$x\textasciicircum{}2\$ \& 50\% \textless{}b" in latex
    assert latex.count(r"\end{tabular}") == 1
    with pytest.warns(UserWarning, match="U\\+6C34"):
        typeset.as_latex(table._replace(heading="水"))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_latex_compiles_with_no_package(experiment, cli, tmp_path):
    runs = experiment / "results/mine", ROOT / "results/reference"
    body = "\n".join(cli("slopes", results, "--format", "latex").out for results in runs)
    page = "\\documentclass{article}\n\\begin{document}\n" + body + "\\end{document}\n"
    (tmp_path / "table.tex").write_text(page, encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "table.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout[-2000:]


@pytest.mark.parametrize(
    ("figures", "message"),
    [
        ({"hide": ["dsut"]}, "Did you mean 'dust'"),
        ({"labels": {"dsut": "DUST"}}, "Did you mean 'dust'"),
        ({"colours": {"dust": "bleu"}}, "'bleu', for dust, is no colour"),
        ({"colors": {}}, "Did you mean 'colours'"),
        ({"formats": ["doc"]}, "figures.formats"),
    ],
)
def test_a_wrong_look_is_refused(figures, message):
    with pytest.raises(ValueError, match=message):
        appearance(settings.load(ROOT, {"figures": figures}), {}, {}, ["gauss"])


def test_a_name_can_not_leave_its_folder_or_take_the_reference():
    for name in ("../x", "reference"):
        with pytest.raises(ValueError, match="name"):
            designed(None, {"name": name})
