"""Users' rivals and recordings in the workflow, and `dustbench compare`."""

import shutil

import numpy as np
import pandas as pd
import pytest
from support import needs_r, r_guide_example
from workflows import COUNTS, NARROW, reproduce, table

pytestmark = pytest.mark.end_to_end

RULE = """
import dustbench
from dustbench.solvers.rules import closed_form

@dustbench.pruning_rule("mine")
def prune(family, triple):
    return {}
"""
SOLVER = """
import dustbench, os, time

@dustbench.competitor("{}", models=["gauss"])
def solve(y, model, penalty):
    {}
"""
R_SOLVER = """
#| name: {}
#| packages: {}
solve <- function(y, model, penalty) {}
"""
WITH_RULE = NARROW | {"plugins": ["rule.py"]}


def with_rule(folder, body="closed_form(family, triple)"):
    (folder / "rule.py").write_text(RULE.format(body))
    reproduce(folder, WITH_RULE)
    return folder / "results/smoke"


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    return with_rule(tmp_path_factory.mktemp("first"))


def test_a_rule_is_counted_timed_and_reported(first_run):
    slopes = pd.read_csv(first_run / "slopes.csv").set_index(["method", "metric"])["slope"]
    assert slopes["mine", "candidates"] == slopes["dust", "candidates"]
    assert np.isfinite(slopes["mine", "seconds"])
    assert ">mine<" in (first_run / "report.html").read_text(encoding="utf-8")


def test_compare_is_quiet_on_the_same_code_and_fires_on_a_weaker_rule(first_run, tmp_path, cli):
    second_run = with_rule(tmp_path)
    untimed = "--time-threshold", 1e6, "--slope-threshold", 1e6  # other tests share the machine
    assert "\n0 regressions" in cli("compare", first_run, second_run, *untimed).out

    def written():
        return {(file, file.stat().st_mtime_ns) for file in second_run.glob("counts/*/*/*.parquet")}

    before = written()
    with_rule(tmp_path, "triple.s % 50 != 0 and closed_form(family, triple)")
    assert {file.parent.name for file, _ in written() ^ before} == {"mine"}
    report = cli("compare", first_run, second_run, *untimed, "--format", "csv", code=1).out
    regressions = [line for line in report.splitlines() if ",regression," in line]
    assert any(line.startswith(f"{COUNTS},gauss,mine,") for line in regressions)
    assert all(",mine," in line for line in regressions)


def test_compare_refuses_what_it_cannot_read(first_run, tmp_path, cli):
    assert "provenance.json" in cli("compare", first_run, tmp_path, code=2).err
    newer = shutil.copytree(first_run, tmp_path / "newer")
    (newer / "provenance.json").write_text('{"format_version": 99}')
    assert "version 99" in cli("compare", first_run, newer, code=2).err


def test_broken_rivals_are_reported_and_the_rest_survives(tmp_path):
    bodies = {"crash": "os.abort()", "hang": "time.sleep(9999)", "lack": "import absent_package"}
    for name, body in bodies.items():
        (tmp_path / f"{name}.py").write_text(SOLVER.format(name, body))
    (tmp_path / "unloadable.py").write_text("import absent_too")
    assert "absent_too" in reproduce(tmp_path, NARROW | {"plugins": ["unloadable.py"]}, code=1)
    assert not (tmp_path / "results").exists()
    plugins = [f"{name}.py" for name in bodies]
    (tmp_path / "hang.py").write_text(  # so that no check waits for it too
        (tmp_path / "hang.py").read_text().replace("])", "], exact=False)")
    )
    reproduce(tmp_path, NARROW | {"plugins": plugins, "timeout": 20})
    failures = table(tmp_path, "failures").set_index("method")["status"]
    assert "crashed" in failures["crash"]
    assert "timed out" in failures["hang"]
    assert "absent_package" in failures["lack"]
    logs = table(tmp_path, "failures").set_index("method")["log"]
    for name in bodies:
        assert f'{name}.py", line 6' in (tmp_path / logs[name]).read_text()
    assert "timed out" in (tmp_path / "results/smoke/report.html").read_text(encoding="utf-8")
    assert table(tmp_path, "slopes").query("method == 'dust'")["slope"].notna().all()


def test_a_rival_that_is_not_exact_fails_the_run(tmp_path):
    exact = "dustbench.segment(y, penalty=penalty, sigma=1).breakpoints"
    past_the_check = f"return {exact} if len(y) < 500 else [len(y)]"
    (tmp_path / "wrong.py").write_text(SOLVER.format("wrong", past_the_check))
    printed = reproduce(tmp_path, NARROW, "--plugin", tmp_path / "wrong.py", code=1)
    assert (
        "The job collect failed:\nValueError: Exact methods disagree on the objective: wrong"
        in printed
    )
    assert not (tmp_path / "results/smoke/slopes.csv").exists()


@needs_r
def test_r_rivals_are_raced_and_an_outside_miss_is_a_finding(tmp_path):
    files = {
        "op.R": r_guide_example(),
        "lazy.R": R_SOLVER.format("lazy", "stats", "length(y)"),
        "crash.R": R_SOLVER.format("crash", "stats", "quit(status = 3)"),
        "absent.R": R_SOLVER.format("absent", "nosuchpackage", "length(y)"),
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    reproduce(tmp_path, NARROW | {"plugins": list(files), "peers": [], "only": ["time_vs_changes"]})
    rivals = table(tmp_path, "rivals").set_index("method")
    assert rivals.loc["my-op", ["checked", "misses"]].tolist() == [6, 0]
    assert rivals.loc["lazy", "misses"] >= 2
    assert rivals.loc["absent", "needs"] == "R package nosuchpackage"
    assert "R crashed" in table(tmp_path, "failures").set_index("method").loc["crash", "status"]
    page = (tmp_path / "results/smoke/report.html").read_text(encoding="utf-8")
    assert "lazy missed the optimum" in page
    assert "Not installed: absent" in page


def test_real_runs_bracket_the_target_time(tmp_path):
    study = {"models": ["gauss"], "methods": ["dust", "op"], "lengths": [100, 300, 900]}
    study |= {"target_seconds": 0.05, "bracket": {"gauss": ["op"]}}
    config = {"only": ["time_budget"], "studies": {"time_budget": study}}
    reproduce(tmp_path, config, "--", "results/smoke/longest_series.csv")
    reached = table(tmp_path, "longest_series").set_index("method")["measured_to"]
    assert reached["op"] > reached["dust"] == 900


def test_users_recordings_and_studies(tmp_path):
    noise = np.repeat([1, 9, 1, 9, 1, 1], 600) * np.random.default_rng(0).normal(size=3600)
    pd.DataFrame({"force": 50 + noise}).to_csv(tmp_path / "cage 1.csv", index=False)
    periods = {"<b>night": [0, "3min"], "day": ["3min", "6min"]}
    own = {"metric": "candidates", "methods": ["dust"], "models": ["rare"], "repeats": 2}
    config = {
        "recordings": {"cage": {"file": "cage 1.csv", "rate": 10, "periods": periods}},
        "simulations": {"rare": {"model": "poisson", "values": [0.1, 1]}},
        "studies": {"own": own | {"lengths": [100, 200, 400], "segment_lengths": [20, 50]}},
        "only": ["own"],
        "name": "smoke",
    }
    reproduce(tmp_path, config)
    assert table(tmp_path, "activity_cage")["active_bouts"].tolist() == [1, 1]
    assert table(tmp_path, "slopes")["regime"].tolist() == ["segments of 20", "segments of 50"]
    assert (tmp_path / "figures/smoke/own.png").exists()
    assert "&lt;b&gt;night" in (tmp_path / "results/smoke/report.html").read_text(encoding="utf-8")
