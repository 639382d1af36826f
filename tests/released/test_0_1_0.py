"""The two promises: programs written for 0.1.0 keep working, and its results still open.

Everything in the folder 0.1.0 is as that release had it or wrote it.
"""

import json
import os
import pickle
import shutil
import subprocess
import sys

import pytest
import uses
from promises import assert_holds, assert_imports, compared_whole, designed
from support import HAS_RUPTURES, HAS_SKCHANGE, assert_exact, copy_of_the_package
from uses import FROZEN, Y

import dustbench
from dustbench.study import tables
from dustbench.study.provenance import write_provenance

ANSWERS = json.loads((FROZEN / "answers.json").read_text(encoding="utf-8"))
RESULTS = FROZEN / "results"
NAMES = {
    "dustbench": "segment segment_many Segmentation Dust competitor pruning_rule load_plugin",
    "dustbench.rules": "Family Triple conjugate decision jit log_partition mean mean_bounds "
    "natural variance x_max",
    "dustbench.compilation": "Array jit",
    "dustbench.models.model": "Model Support",
    "dustbench.models.family": "conjugate",
    "dustbench.models.joint": "extend",
    "dustbench.models.gauss": "Gauss",
    "dustbench.models.poisson": "Poisson",
    "dustbench.models.meanvar": "MeanVar",
    "dustbench.solvers.rules": "closed_form",
    "dustbench.solvers.search": "partitioning",
    "dustbench.solvers.blocks": "certified_block",
    "dustbench.solvers.certificate": "window_bound",
    "dustbench.solvers.hull": "hull_vertices",
}


def skip_without_its_package(text):
    for package, is_installed in {"ruptures": HAS_RUPTURES, "skchange": HAS_SKCHANGE}.items():
        if package in text and not is_installed:
            pytest.skip(f"{package} is not installed")


@pytest.mark.parametrize("module", NAMES)
def test_names_import(module):
    assert_imports(module, NAMES[module])


@pytest.mark.parametrize("source", uses.CALLS)
def test_calls(source):
    skip_without_its_package(source)
    assert_holds(uses.call(source), ANSWERS[source])


@pytest.mark.parametrize("line", uses.COMMANDS)
def test_commands_and_their_json(line, tmp_path):
    uses.write_files(tmp_path)
    assert_holds(uses.command(line, tmp_path), ANSWERS[line])


@pytest.mark.parametrize("subcommand", uses.SUBCOMMANDS)
def test_flags(subcommand):
    assert set(ANSWERS[subcommand]) <= set(uses.flags(subcommand))


@pytest.mark.parametrize("file", sorted(FROZEN.glob("plugins/*.py")), ids=lambda file: file.stem)
def test_plugins(file, own_registry):
    skip_without_its_package(file.read_text(encoding="utf-8"))
    (name,) = dustbench.load_plugin(file)
    assert_exact(Y, "gauss", 2, methods=[name], sigma=0.8)


@pytest.mark.end_to_end
def test_a_model_written_by_its_guide(tmp_path):
    package = copy_of_the_package(tmp_path)
    shutil.copy(FROZEN / "rayleigh.py", package / "models")
    command = [sys.executable, "-m", "dustbench", "check", "dust", "--model", "rayleigh"]
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    assert b"is exact" in subprocess.check_output([*command, "--timeout", "600"], env=environment)


@pytest.mark.parametrize("scale", ["smoke", "standard", "paper"])
def test_config_files(scale):
    for name in ("config", "studies", "claims", scale, "manual"):
        studies = designed(FROZEN / f"config/{name}.yaml", scale)
    assert studies["sparse"].segment_lengths == [500]
    assert list(studies["time_vs_length"].simulations) == ["gauss", "rare"]


def test_its_results_open_whole_in_compare(cli):
    assert compared_whole(cli, RESULTS) == (6, 6)


def test_its_measurements_are_not_given_todays_versions(tmp_path):
    runs = tables.read(RESULTS / "measurements.parquet")
    write_provenance(tmp_path / "provenance.json", runs, {})
    provenance = tables.read_provenance(tmp_path)
    assert provenance["versions"]["numba"] == "unknown"
    assert provenance["machine"]["processor"] == runs["processor"].iloc[0]


def test_its_pickles_open():
    found, estimator = pickle.loads((FROZEN / "objects.pickle").read_bytes())
    assert_holds(uses.described(found), ANSWERS["segment([1, 0, 2, 1, 9, 12, 8, 11], 'poisson')"])
    assert pickle.loads(pickle.dumps(found)).to_frame().equals(found.to_frame())
    assert estimator.predict(pen=1) == [2, 4]
