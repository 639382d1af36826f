"""What was asked for runs, or the run stops with the reason."""

import re
import shutil
import subprocess
import sys

import pytest
import yaml
from experiments import STUDY, designed
from support import ROOT
from workflows import NARROW, reproduce, reproduce_command, table

from dustbench.files.shell import quoted
from dustbench.rivals.discovery import find_plugins
from dustbench.study.plan import settings
from dustbench.study.plan.design import design
from dustbench.study.plan.remarks import left_out


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"methods": ["dust", "binseg"]}, "binseg has no such count"),
        ({"methods": ["dust", "geomfpop"], "models": ["poisson"]}, "geomfpop takes none"),
        ({"methods": ["dust", "r-dust"]}, "r-dust is not loaded"),
        ({"methods": ["fpop"], "models": ["gauss", "meanvar"]}, "methods takes meanvar"),
        ({"methods": ["fpop"], "dimensions": [1, 3]}, "takes gauss in 3 columns"),
        ({"changes": [900]}, "no series to run"),
        ({"parameters": {"df": [3]}}, "takes the parameter df"),
        ({"budget": {"dsut": 3}}, "budget.*'dsut'"),
        ({"baseline": "plet"}, "baseline.*'plet'"),
    ],
)
def test_a_study_that_cannot_run_what_it_names_is_refused(entry, message):
    with pytest.raises(ValueError, match=message):
        designed(**entry)


def test_what_a_study_inherits_may_lie_idle():
    studies = {"time_vs_length": {"models": ["meanvar"]}, "regimes": {"models": ["poisson"]}}
    studies["multivariate_time_vs_dimension"] = {"methods": ["geomfpop"]}
    planned = design(settings.load(ROOT, {"studies": studies}), {})
    assert "fpop" not in planned["time_vs_length"].methods
    assert set(studies) < set(planned)


def test_what_narrowing_takes_away_is_said():
    config = {"only": ["accuracy", "meanvar_longest"], "models": ["gauss"]}
    loaded = settings.load(ROOT, config | {"methods": ["dust", "op"]})
    study, method = left_out(loaded, design(loaded, {}))
    assert "meanvar_longest is left out" in study
    assert "`methods` has op" in method
    studies = {"accuracy": {"methods": ["dust", "geomfpop"]}}
    loaded = settings.load(ROOT, {"only": ["accuracy"], "models": ["poisson"], "studies": studies})
    assert "leaves out geomfpop" in next(left_out(loaded, design(loaded, {})))


def test_a_scale_may_budget_a_method_that_is_absent(tmp_path):
    for folder in ("config", "workflow/schemas"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    own = {"extends": "standard", "studies": {"time_vs_length": {"budget": {"absent": 1}}}}
    (tmp_path / "config/scales/mine.yaml").write_text(yaml.safe_dump(own))
    study = design(settings.load(tmp_path, {"scale": "mine"}), {})["time_vs_length"]
    assert study.budget("dust", "gauss") == 5


@pytest.mark.parametrize(
    ("text", "cause"), [("import absent", "'absent'(?s:.*)line 1"), ("", "registers no method")]
)
def test_a_plugin_that_does_not_load_is_an_error(tmp_path, text, cause):
    (tmp_path / "mine.py").write_text(text)
    with pytest.raises(ValueError, match=f"load the plug-in .*mine.py.*{cause}"):
        find_plugins([tmp_path / "mine.py"], 600)


def test_each_job_that_runs_alone_has_its_node_under_slurm():
    rules = "".join(file.read_text() for file in ROOT.glob("workflow/rules/*.smk"))
    alone = re.findall(r"^rule (\w+):\n(?: .*\n)*? +threads: workflow.cores", rules, re.M)
    profile = yaml.safe_load((ROOT / "workflow/profiles/slurm/config.yaml").read_text())
    alone = set(alone) - {"compile", "check"}  # these two stay on the node that submits
    assert alone == set(profile["set-threads"]) == {"time", "race"}
    assert all("--exclusive" in profile["set-resources"][name]["slurm_extra"] for name in alone)


def test_a_path_is_quoted_for_the_systems_shell(monkeypatch):
    assert quoted("/my env/python") == "'/my env/python'"
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        words = quoted(r"C:\my env\python.exe"), quoted(r"C:\env\python.exe")
    assert words == (r'"C:\my env\python.exe"', r"C:\env\python.exe")


@pytest.mark.end_to_end
def test_an_experiment_runs_the_papers_parts_that_it_asks_for(tmp_path):
    config = {"name": "smoke", "peers": [], "studies": {"own": STUDY}}
    config["false_alarms"] = {"length": 100, "repeats": 1}
    reproduce(tmp_path, config)
    assert set(table(tmp_path, "false_alarms")["length"]) == {100}
    pictures = {file.stem for file in tmp_path.glob("figures/smoke/*.png")}
    assert pictures == {"own", "false_alarms", "spikes"}


@pytest.mark.end_to_end
def test_the_graph_reaches_stdout_whatever_profiles_the_user_has(tmp_path):
    for name in ("default", "profiles/default"):
        (tmp_path / name).mkdir(parents=True)
        (tmp_path / name / "config.yaml").write_text("no-such-flag: true")
    command = reproduce_command(tmp_path, NARROW, "--", "--rulegraph")
    assert subprocess.check_output(command, cwd=tmp_path, text=True).startswith("digraph")
