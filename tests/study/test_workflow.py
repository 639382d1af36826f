"""The workflow, run as users run it."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from importlib.metadata import version

import numpy as np
import pandas as pd
import pytest
import yaml
from support import HAS_RUPTURES, ONE_PARAMETER, ROOT, copy_of_the_package, needs_skchange
from workflows import COUNTS, NARROW, counts, reproduce, reproduce_command, table

from dustbench.study.tables import read, read_provenance

pytestmark = pytest.mark.end_to_end

FIGURES = """candidates_over_time candidates_vs_length time_vs_length time_vs_changes
candidates_vs_penalty time_budget duality_gap worst_case_poisson worst_case_series
meanvar_candidates regression_candidates multivariate_time_vs_length real_series activity
time_vs_length_all_models headline regimes regimes_candidates regimes_map accuracy_vs_jump
approximate_excess time_vs_length_field all_constraints candidates_vs_penalty_longest
accuracy accuracy_changes false_alarms spikes ordinary ordinary_gallery"""
HALVES = """
import dustbench

@dustbench.competitor("halves", models=["gauss"])
def solve(y):
    return [len(y) // 2, len(y)]
"""


@pytest.fixture(scope="module")
def smoke(tmp_path_factory):
    folder = tmp_path_factory.mktemp("smoke run")
    (folder / "printed").write_text(reproduce(folder), encoding="utf-8")
    return folder


def planned(folder, source=ROOT / "src", **config):
    """The outputs that a run would make anew."""
    (folder / "planned.yaml").write_text(yaml.safe_dump({"scale": "smoke"} | config))
    command = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile", "--dry-run"]
    command += ["--cores", "2", "--configfile", "planned.yaml"]
    environment = os.environ | {"PYTHONPATH": str(source)}
    plan = subprocess.check_output(command, cwd=folder, env=environment, text=True)
    return set(re.findall(r"[\w/.-]+", " ".join(re.findall(r"^ +output: (.*)", plan, re.M))))


def measured(outputs):
    return {tuple(path.split("/")[2:-1]) for path in outputs if re.search("counts|timings", path)}


def test_every_figure_is_drawn_and_is_in_the_report(smoke):
    page = (smoke / "results/smoke/report.html").read_text(encoding="utf-8")
    for name in FIGURES.split():
        assert (smoke / f"figures/smoke/{name}.pdf").stat().st_size > 1000
    assert page.count("data:image/png") == len(list(smoke.glob("figures/smoke/*.png")))
    assert not re.search(r'(src|href)="(?!data:|#)', page)
    assert page.index("holds") < page.index("data:image/png")


def test_no_figure_repeats_another(smoke):
    pictures = [file.read_bytes() for file in smoke.glob("figures/smoke/*.png")]
    assert len(set(pictures)) == len(pictures)


def test_a_run_tells_its_stages_and_its_tally_and_keeps_the_schedulers_log(smoke):
    lines = (smoke / "printed").read_text(encoding="utf-8").splitlines()
    assert len(lines) < 20
    assert any(re.fullmatch(r"Timing: \d+ of \d+ jobs done, .* left", line) for line in lines)
    assert any(line.startswith("Of the paper's 56 claims") for line in lines[-2:])
    (log,) = smoke.glob(".snakemake/log/smoke-*.log")
    assert "Finished jobid" in log.read_text(encoding="utf-8")


def test_open_claims_have_the_references_verdict_beside_them(smoke):
    page = (smoke / "results/smoke/report.html").read_text(encoding="utf-8")
    results = dict(re.findall(r'class="result" id="([^"]*)">(.*?)</div>', page, re.S))
    assert "In the reference run, not this one" in results["left-closed-form"]
    assert "reference run" not in results["gap-dual"]


def test_all_constraints_leave_no_more_than_one_and_no_fewer_than_are_visible(smoke):
    rows = table(smoke, "all_constraints").query("model == 'gauss'")
    left = rows.pivot(index=["dimension", "regime"], columns="rule", values="candidates")
    assert left.eval("visible <= `all constraints` <= `one constraint`").all()
    assert (left["all constraints"] < left["one constraint"]).any()


def test_each_model_fails_somewhere_and_the_default_seldom(smoke):
    alarms, spiky = (
        table(smoke, name).query("changes == 0").pivot_table("false_alarm", "rule", "rho")
        for name in ("false_alarms", "spikes")
    )
    assert alarms.at["default", 0] < 0.2 < 0.8 < alarms.at["default", 0.9]
    assert alarms.loc["auto"].max() < 0.2
    assert (spiky.at["default", 0], spiky.at["robust", 0]) == (1, 0)
    ways = table(smoke, "ordinary").groupby("way")["right"].mean()
    assert ways['model "auto"'] > 0.8 > 0.5 > ways['penalty "auto"']
    assert ("ruptures.Pelt" in ways) == HAS_RUPTURES


def test_slopes_cover_the_models_and_say_who_stopped(smoke):
    slopes = table(smoke, "slopes").query("study == 'time_vs_length'")
    fitted = slopes.query("method in ('dust', 'fpop', 'dust-fast')")
    assert len(fitted) == 3 * len(ONE_PARAMETER)
    assert ((fitted["ci_low"] < fitted["slope"]) & (fitted["slope"] < fitted["ci_high"])).all()
    of_ruptures = slopes.query("method == 'pelt-ruptures'")
    assert of_ruptures["note"].str.contains("over budget").all()
    is_listed = "pelt-ruptures" in set(table(smoke, "rivals").query("needs.notna()")["method"])
    assert of_ruptures.empty == is_listed != HAS_RUPTURES


def test_each_regime_is_timed_and_counted_and_has_one_fastest(smoke):
    runs = read(smoke / "results/smoke/measurements.parquet").query("study == 'regimes'")
    counted = runs.query("metric == 'candidates' and status == 'ok'")
    assert set(counted["method"]) == {"pelt", "fpop", "dust", "dust-fast"}
    assert (
        counted.query("model == 'no-pruning' and method == 'dust'")
        .eval("candidates == length")
        .all()
    )
    cells = table(smoke, "fastest").groupby(["model", "regime", "length"])["times_fastest"]
    assert cells.min().to_numpy() == pytest.approx(1)
    excess = table(smoke, "excess_cost").query("study == 'approximate'")
    assert excess.groupby("exact")["excess_cost"].max().gt(0).to_dict() == {
        False: True,
        True: False,
    }


def test_claims_are_judged(smoke):
    verdicts = table(smoke, "claims").set_index("id")["verdict"]
    assert verdicts["gap-dual"] == verdicts["no-pruning-gauss"] == "holds"
    assert verdicts["no-pruning-printed"] == "differs"
    assert verdicts["left-closed-form"] == "not tested at this scale"
    assert verdicts["visible-poisson"] == "depends on the reading"
    assert verdicts["visible-poisson/running-sums"] == "holds"


def test_the_tally_counts_the_papers_claims_alone(smoke):
    claims = table(smoke, "claims").set_index("id")
    assert set(claims.loc[["growth-negbin", "no-pruning-gauss", "speed-gauss"], "source"]) == {
        "ours"
    }
    page = (smoke / "results/smoke/report.html").read_text(encoding="utf-8")
    assert f"s {(claims['source'] == 'paper').sum()} claims" in page
    assert all(page.count(f'id="{name}"') == 1 for name in claims.index)
    text = re.sub(r"<style>.*</style>|<[^>]*>", " ", page.split('id="machine"')[0], flags=re.S)
    assert not re.findall(r"\de\+\d|\de-0|\d,\d{3}|(?<![\d.])\d{5}", text)


def test_short_calls_have_the_time_of_their_search(smoke):
    runs = read(smoke / "results/smoke/measurements.parquet")
    searched = runs.dropna(subset="search_seconds")
    assert {"dust", "fpop"} <= set(searched["method"])
    assert set(runs.query("metric == 'seconds'")["process"]) == {0, 1}


def test_the_real_series_have_their_known_answers(smoke):
    rows = pd.read_parquet(smoke / "results/smoke/real_series.parquet")
    ends = {name: sorted(set(part["end"])) for name, part in rows.groupby("series")}
    assert ends == {"nile": [28, 100], "gdp": [101, 197, 202]}


def test_only_what_depends_on_an_edit_reruns(smoke, tmp_path):
    def after_editing(file):
        source = tmp_path / file.replace("/", "_")
        with (copy_of_the_package(source) / file).open("a") as edited:
            edited.write("EDITED = True\n")
        return planned(smoke, source)

    assert planned(smoke) == set()
    after_look = after_editing("figures/style.py")
    assert "figures/smoke/time_vs_length.png" in after_look
    assert not measured(after_look)
    after_solver = measured(after_editing("solvers/fpop.py"))
    assert {("timings", "time_vs_length"), ("counts", COUNTS, "fpop")} <= after_solver
    after_margin = planned(smoke, studies={"accuracy": {"margin": 2, "scores": ["cover"]}})
    assert "results/smoke/accuracy.csv" in after_margin
    assert not measured(after_margin)
    after_config = measured(planned(smoke, studies={"time_vs_changes": {"repeats": 3}}))
    assert after_config == {("timings", "time_vs_changes")}


def upgraded(folder, package):
    """A folder for PYTHONPATH, in which this package seems to have the version 99."""
    info = folder / package / f"{package}-99.dist-info"
    info.mkdir(parents=True)
    (info / "METADATA").write_text(f"Name: {package}\nVersion: 99\n")
    return info.parent


def test_an_upgrade_reruns_what_it_bears_on(smoke, tmp_path):
    after_numba = measured(planned(smoke, upgraded(tmp_path, "numba")))
    assert {("timings", "time_vs_length"), ("counts", COUNTS, "dust")} <= after_numba
    after_matplotlib = planned(smoke, upgraded(tmp_path, "matplotlib"))
    assert "figures/smoke/time_vs_length.png" in after_matplotlib
    assert not measured(after_matplotlib)


def test_measurements_keep_the_versions_that_made_them(tmp_path, monkeypatch):
    def versions():
        text = (tmp_path / "results/smoke/provenance.json").read_text()
        return json.loads(text)["versions"]["dustbench"]

    judged = "--", "results/smoke/claims.csv"
    reproduce(tmp_path, NARROW, *judged)
    now = version("dustbench")
    monkeypatch.setenv("PYTHONPATH", str(upgraded(tmp_path, "dustbench")))
    reproduce(tmp_path, NARROW | {"tolerance": 0.5}, *judged)
    assert versions() == now
    reproduce(tmp_path, NARROW | {"studies": {"time_vs_changes": {"repeats": 3}}}, *judged)
    assert versions() == f"{now}, 99"
    runs = pd.read_parquet(tmp_path / "results/smoke/measurements.parquet")
    later = runs[runs["versions"].str.contains('"99"')]
    assert set(zip(later["metric"], later["repeat"], strict=True)) == {("seconds", 2)}


def test_measuring_jobs_find_their_kernels_compiled(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    studies = [*NARROW["only"], "multivariate_time_vs_changes"]
    config = NARROW | {"only": studies, "methods": ["dust", "fpop"]}
    reproduce(tmp_path, config, "--", "results/smoke/measurements.parquet")
    loops = "partitioning", "fpop", "joint_partitioning"
    kernels = [file for loop in loops for file in tmp_path.rglob(f"{loop}.{loop}_*.nbc")]
    assert len(kernels) == 3
    first_job = min(file.stat().st_mtime for file in tmp_path.glob("results/*/logs/*/**/*.log"))
    assert max(file.stat().st_mtime for file in kernels) < first_job


def test_all_that_the_last_release_wrote_is_still_written(smoke, cli):
    stored = ROOT / "tests/released/0.3.0/results"
    for file in [*stored.glob("*.csv"), *stored.glob("*.parquet")]:
        assert set(read(file)) <= set(read(smoke / "results/smoke" / file.name)), file.name
    assert set(read(stored / "claims.csv")["id"]) <= set(table(smoke, "claims")["id"])
    assert set(read_provenance(stored)) <= set(read_provenance(smoke / "results/smoke"))
    untimed = "--time-threshold", 1e6, "--slope-threshold", 1e6
    assert "\n0 regressions in 12 " in cli("compare", stored, smoke / "results/smoke", *untimed).out


def test_a_killed_run_on_one_core_resumes_to_the_same_counts(smoke, tmp_path):
    command = reproduce_command(tmp_path, NARROW, cores=1)
    with subprocess.Popen(command, start_new_session=True, stderr=subprocess.DEVNULL) as run:
        while len(list(tmp_path.glob("results/smoke/logs/count/*/*/*.log"))) < 2:
            assert run.poll() is None
            time.sleep(0.02)
        os.killpg(run.pid, signal.SIGKILL)
    assert not (tmp_path / "results/smoke/measurements.parquet").exists()
    reproduce(tmp_path, NARROW, "--resume", cores=1)
    whole = counts(smoke).query("study == @COUNTS and model == 'gauss'")
    assert len(whole) > 20
    assert np.array_equal(counts(tmp_path), whole)


def test_timing_jobs_claim_every_core(tmp_path):
    plan = reproduce(tmp_path, NARROW, "--", "--dry-run", cores=7)
    assert re.findall(r"rule time:\n(?: .*\n)*? +threads: (\d+)", plan) == ["7", "7"]


def test_the_paper_scale_is_planned_in_shards(tmp_path):
    outputs = planned(tmp_path, scale="paper")
    assert sum("timings/time_vs_length/" in path for path in outputs) == 100


def test_snakemake_refuses_a_wrong_key_before_anything_runs(tmp_path):
    command = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile", "--cores", "1"]
    run = subprocess.run(
        [*command, "--config", "scael=smoke"], cwd=tmp_path, capture_output=True, text=True
    )
    assert run.returncode
    assert "'scael'" in run.stdout + run.stderr
    assert not (tmp_path / "results").exists()


@needs_skchange
def test_the_speed_benchmark_runs(tmp_path):
    (tmp_path / "mine.py").write_text(HALVES)
    studies = {"speed": {"repeats": 2}, "speed_by_size": {"shares_of_length": [1, 10]}}
    config = {"only": ["speed", "sweep"], "studies": studies, "plugins": ["mine.py"]}
    reproduce(tmp_path, config | {"speed": {"length": 2000}})
    speed = table(tmp_path, "speed").set_index("case")
    is_measured = speed["speed"].fillna(speed["bytes_per_point"]).gt(0)
    # The other tests can disturb the cases that use both cores, or are whole commands.
    assert (is_measured | speed.index.str.contains("on two cores| rows")).all()
    assert speed.loc[~is_measured, "met"].isna().all()
    repeated = speed.query("processes > 1")
    assert repeated.eval("0 < ci_low < speed < ci_high").all()
    assert {"gauss, no change", "gauss, no change, halves"} < set(repeated.index)
    assert {"streams", "n_segments", "robust"} < set(speed["group"])
    assert speed.loc["poisson, no change", ["ns_per_point", "passes"]].notna().all()
    exact = speed.query("group == 'other peers' and peer != 'fastcpd-defaults'")
    assert (exact["peer_excess"].abs() < 1e-6).all()
    sweep = table(tmp_path, "sweep")
    assert len(sweep) == 9 * (7 + 1) * 2
    assert (sweep["units"].notna() == (sweep["status"] == "measured")).all()
    assert (tmp_path / "figures/smoke/sweep_growth.png").exists()


def test_the_reference_run_opens(smoke, cli):
    stored = ROOT / "results/reference"
    limits = "--time-threshold", 1e6, "--candidates-threshold", 1e6, "--slope-threshold", 1e6
    assert "time_vs_length" in cli("compare", stored, smoke / "results/smoke", *limits, "--all").out


def test_a_pack_of_the_papers_run_has_its_verdicts_and_figures(smoke, tmp_path, cli):
    cli("pack", smoke / "results/smoke", "--output", tmp_path / "paper.zip", "--with-data")
    shutil.unpack_archive(tmp_path / "paper.zip", tmp_path / "paper")
    packed = tmp_path / "paper/results"
    assert read(packed / "claims.csv").equals(table(smoke, "claims"))
    drawn = [
        {own.name for own in top.glob("*.png")}
        for top in (packed / "figures", smoke / "figures/smoke")
    ]
    assert drawn[0] == drawn[1]
