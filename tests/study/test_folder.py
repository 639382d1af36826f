"""A run touches only what it wrote, in its own folders."""

import json
import shutil
from pathlib import Path

import pytest
from support import ROOT

from dustbench.study import folder

TABLES, PICTURES = ["slopes.csv", "report.html"], ["speed.png"]


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(name, settings="first", tables=TABLES, pictures=PICTURES, wanted=None):
    """What a run that makes all anew does to its folders. Gives the copy of the earlier one."""
    results, figures = Path("results", name), Path("figures", name)
    own = {*(results / file for file in tables), *(figures / file for file in pictures)}
    apart = {results / "sweep.csv", figures / "sweep_time.png"}
    wanted = apart if wanted == "sweep" else own
    possible = own | apart | {results / "ordinary.csv"}
    outputs = folder.Outputs(settings, possible, wanted=wanted, outdated=wanted, apart=apart)
    copy = folder.set_aside(results, figures, outputs)
    for file in wanted:
        assert not file.exists()
        write(file, settings)
    return copy


def write(file, text):
    Path(file).parent.mkdir(parents=True, exist_ok=True)
    Path(file).write_text(text)


def snapshot(pattern):
    return {file: file.read_bytes() for file in Path().glob(pattern) if file.is_file()}


def names(place):
    return {file.relative_to(place).as_posix() for file in place.rglob("*.*")}


@pytest.mark.parametrize("copied", [["results"], ["results", "figures"]])
def test_a_copy_of_a_folder_leaves_the_original_alone(copied):
    run("mine")
    before = snapshot("*/mine/*")
    for top in copied:
        shutil.copytree(f"{top}/mine", f"{top}/second")
    earlier = run("second", "other")
    assert snapshot("*/mine/*") == before
    assert names(earlier) == {*TABLES, *["figures/speed.png"] * ("figures" in copied)}


def test_the_users_files_stay_where_they_are():
    own = ["results/mine/my_notes.csv", "figures/mine/my_photo.png", "results/mine/ordinary.csv"]
    for file in [*own, "results/mine/provenance.json"]:
        write(file, "{}")
    assert run("mine") is None
    assert names(run("mine", "other", pictures=[])) == {*TABLES, "figures/speed.png"}
    assert [Path(file).read_text() for file in own] == ["{}"] * 3


@pytest.mark.parametrize("file", ["results/mine/slopes.csv", "figures/mine/speed.png"])
def test_a_users_file_in_the_way_stops_the_run(file):
    run("mine", tables=["report.html"], pictures=[])
    write(file, "mine")
    before = snapshot("**/*")
    with pytest.raises(ValueError, match=f"would replace {file}"):
        run("mine", "other")
    assert snapshot("**/*") == before


def test_a_run_starts_anew_once_its_results_are_deleted():
    run("mine")
    shutil.rmtree("results/mine")
    assert run("mine") is None


def test_the_benchmark_and_the_run_leave_each_other_alone():
    run("mine")
    assert run("mine", "other", wanted="sweep") is None
    assert Path("results/mine/slopes.csv").read_text() == "first"
    assert "sweep.csv" not in names(run("mine", "third"))
    assert Path("results/mine/sweep.csv").read_text() == "other"
    assert names(run("mine", wanted="sweep")) == {"sweep.csv", "figures/sweep_time.png"}


def test_a_record_reaches_nothing_outside_its_folder(tmp_path):
    write("thesis.csv", "mine")
    files = dict.fromkeys(["../../thesis.csv", str(tmp_path / "thesis.csv")], "old")
    write("results/mine/.outputs.json", json.dumps({"format_version": 2, "files": files}))
    assert run("mine") is None
    assert Path("thesis.csv").exists()
    write("results/mine/.outputs.json", '{"format_version": 3}')
    with pytest.raises(ValueError, match="later dustbench"):
        run("mine")


@pytest.mark.parametrize("name", ["smoke", "copy"])
@pytest.mark.parametrize("release", ["0.1.0", "0.2.0", "0.3.0"])
def test_a_folder_of_a_release_is_kept_whole(release, name, cli):
    stored = ROOT / "tests/released" / release / "results"
    tables = names(stored) - {".outputs.json"}
    for own in {name, "smoke"}:
        shutil.copytree(stored, f"results/{own}")
        write(f"figures/{own}/my_photo.png", "mine")
        write(f"results/{own}/my_notes.csv", "mine")
    write("figures/smoke/headline.png", "of the release")
    before = snapshot("*/smoke/*")
    earlier = run(name, tables=tables, pictures=["headline.png"])
    assert names(earlier) == tables | ({"figures/headline.png"} if name == "smoke" else set())
    assert all((earlier / file).read_bytes() == (stored / file).read_bytes() for file in tables)
    assert "0 regressions" in cli("compare", stored, earlier).out
    assert name == "smoke" or snapshot("*/smoke/*") == before
