"""Users' rivals and recordings in the workflow, and `dustbench compare`."""

import shutil

import numpy as np
import pandas as pd
import pytest
from workflows import COUNTS, NARROW, reproduce, table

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

    written = {file: file.stat().st_mtime_ns for file in second_run.glob("counts/*/*/*.parquet")}
    with_rule(tmp_path, "triple.s % 50 != 0 and closed_form(family, triple)")
    rerun = {file.parent.name for file, when in written.items() if file.stat().st_mtime_ns != when}
    assert rerun == {"mine"}
    report = cli("compare", first_run, second_run, *untimed, "--format", "csv", code=1).out
    regressions = [line for line in report.splitlines() if line.endswith("regression")]
    assert any(line.startswith(f"{COUNTS},gauss,mine,") for line in regressions)
    assert all(",mine," in line for line in regressions)


@pytest.mark.parametrize(
    ("factor", "noise", "code"), [(1.1, 0.01, 0), (2, 0.01, 1), (2, 2, 0), (0.5, 0.01, 0)]
)
def test_compare_needs_a_large_and_clear_slowdown(first_run, tmp_path, cli, factor, noise, code):
    for name, scale in (("old", 1), ("new", factor)):
        file = shutil.copytree(first_run, tmp_path / name) / "levels.csv"
        levels = pd.read_csv(file).assign(log_sd=noise)
        levels.loc[levels.eval("method == 'mine' and metric == 'seconds'"), "level"] *= scale
        levels.to_csv(file, index=False)
    assert (
        f"\n{code} regressions"
        in cli("compare", *(tmp_path / name for name in ("old", "new")), code=code).out
    )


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
    plugins = [f"{name}.py" for name in (*bodies, "unloadable")]
    reproduce(tmp_path, NARROW | {"plugins": plugins, "timeout": 20})
    failures = table(tmp_path, "failures").set_index("method")["status"]
    assert "crashed" in failures["crash"]
    assert "timed out" in failures["hang"]
    assert "absent_package" in failures["lack"]
    assert "absent_too" in failures["unloadable.py"]
    assert "timed out" in (tmp_path / "results/smoke/report.html").read_text(encoding="utf-8")
    assert table(tmp_path, "slopes").query("method == 'dust'")["slope"].notna().all()


def test_a_rival_that_is_not_exact_fails_the_run(tmp_path):
    (tmp_path / "wrong.py").write_text(SOLVER.format("wrong", "return [len(y)]"))
    printed = reproduce(tmp_path, NARROW, "--plugin", tmp_path / "wrong.py", code=1)
    assert "Exact methods disagree on the objective: wrong" in printed
    assert not (tmp_path / "results/smoke/slopes.csv").exists()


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
    }
    reproduce(tmp_path, config)
    assert table(tmp_path, "activity_cage")["active_bouts"].tolist() == [1, 1]
    assert table(tmp_path, "slopes")["regime"].tolist() == ["segments of 20", "segments of 50"]
    assert (tmp_path / "figures/smoke/own.png").exists()
    assert "&lt;b&gt;night" in (tmp_path / "results/smoke/report.html").read_text(encoding="utf-8")
