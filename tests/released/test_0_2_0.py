"""Programs written for 0.2.0 keep working, and its results and saved streams still open.

Everything in the folder 0.2.0 is as that release had it or wrote it. Its Python plug-ins are
those of 0.1.0, and are tested there.
"""

import json
import pickle
import shutil

import pytest
import uses_0_2_0 as uses
from promises import assert_holds, assert_imports, compared_whole, designed
from support import ROOT, assert_exact, needs_r
from uses import Y, flags
from uses_0_2_0 import FROZEN

import dustbench
from dustbench.rivals.discovery import find_plugins
from dustbench.study import tables
from dustbench.study.plan import settings

ANSWERS = json.loads((FROZEN / "answers.json").read_text(encoding="utf-8"))
RESULTS = FROZEN / "results"
NAMES = {
    "dustbench": "Stream penalty_path",
    "dustbench.kernels.compilation": "Array jit",
    "dustbench.kernels.elementary": "log",
    "dustbench.solvers.fast.blocks": "certified_block",
}


@pytest.mark.parametrize("module", NAMES)
def test_names_import(module):
    assert_imports(module, NAMES[module])


@pytest.mark.parametrize("source", uses.CALLS)
def test_calls(source):
    assert_holds(uses.call(source), ANSWERS[source])


@pytest.mark.parametrize("line", uses.COMMANDS)
def test_commands_and_their_json(line, tmp_path):
    assert_holds(uses.command(line, tmp_path), ANSWERS[line])


@pytest.mark.parametrize("line", uses.PIPES)
def test_what_stream_prints(line, tmp_path):
    assert uses.pipe(line, tmp_path) == ANSWERS[line]


@pytest.mark.parametrize("subcommand", uses.SUBCOMMANDS)
def test_flags(subcommand):
    assert set(ANSWERS[subcommand]) <= set(flags(subcommand))


@pytest.mark.parametrize("series", uses.SERIES, ids=str)
def test_simulations_give_the_same_series(series):
    """These rest on numpy's generator. If it changes, so do the data of every study."""
    assert_holds(uses.checksum(*series), ANSWERS[str(series)])


def test_a_solver_gets_the_robust_threshold(own_registry):
    @dustbench.competitor("at-threshold", models=["robust"], exact=False)
    def solve(y, model, penalty, threshold):
        return [int(threshold), len(y)]

    assert dustbench.segment(Y, "robust", threshold=4, method="at-threshold").changepoints == [4]


@needs_r
def test_the_r_rival_of_its_guide(own_registry):
    assert dustbench.load_plugin(FROZEN / "op.R") == ["my-op"]
    assert_exact(Y, "gauss", 2, methods=["my-op"], sigma=0.8)


def test_the_headers_of_its_r_examples(monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda name: None)  # headers are read without R
    rivals, broken, _ = find_plugins([FROZEN / "r"], 1)
    assert not broken
    assert all(rival.outside for rival in rivals.values())  # as each lists its packages
    assert "n_segments" in rivals["r-binseg"].takes
    assert {name: " ".join(sorted(rival.cases[0])) for name, rival in rivals.items()} == {
        "r-binseg": "gauss",
        "r-changepoint": "gauss poisson",
        "r-dust": "bernoulli binomial exponential gauss geometric negbin poisson variance",
        "r-dust-op": "gauss",
        "r-fpopw": "gauss",
        "r-gfpop": "poisson",
    }


@pytest.mark.parametrize("scale", ["smoke", "standard", "full", "paper"])
def test_config_files(scale):
    for name in ("config", "studies", "claims", scale, "manual"):
        studies = designed(FROZEN / f"config/{name}.yaml", scale)
    assert studies["sparse"].segment_lengths == [500]
    assert list(studies["time_vs_length"].simulations) == ["gauss", "rare"]


def test_a_scales_file_extends_another(tmp_path):
    for folder in ("config", "workflow/schemas"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(FROZEN / "config/full.yaml", tmp_path / "config/scales")
    full, standard = (settings.load(tmp_path, {"scale": name}) for name in ("full", "standard"))
    assert full["studies"]["candidates_longest"]["repeats"]["negbin"] == 5
    assert full["studies"]["meanvar_candidates"] == standard["studies"]["meanvar_candidates"]


def test_its_results_open_whole_in_compare(cli):
    assert compared_whole(cli, RESULTS) == (10, 9)


def test_its_tables_open():
    provenance = tables.read_provenance(RESULTS)
    assert (provenance["commit"], provenance["versions"]["dustbench"]) == ("42bc435759e7", "0.2.0")
    files = [*RESULTS.glob("*.csv"), *RESULTS.glob("*.parquet")]
    empty = [file.name for file in files if tables.read(file).empty]
    assert (len(files), sorted(empty)) == (16, ["failures.csv", "longest_series.csv"])


def test_its_pickles_open():
    objects = pickle.loads((FROZEN / "objects.pickle").read_bytes())
    answers = [ANSWERS[source] for source in uses.PICKLED]
    assert_holds(uses.described(objects), answers)
    assert_holds(uses.described(pickle.loads(pickle.dumps(objects))), answers)


@pytest.mark.parametrize("name", uses.STREAMS)
def test_its_saved_streams_go_on(name):
    arguments, held = uses.STREAMS[name]
    stream = dustbench.Stream.load(FROZEN / f"streams/{name}.npz")
    assert len(stream) == held
    stream.append(*uses.split(name)[2])
    assert_holds(uses.described(stream.result()), uses.described(dustbench.segment(**arguments)))
