"""A plug-in's neighbours, and all that its fingerprint covers."""

import os
import shutil
import time
from functools import partial
from pathlib import Path

import pytest
from support import needs_r

import dustbench
from dustbench.rivals.discovery import find_plugins
from dustbench.rivals.neighbours import Neighbours
from dustbench.rivals.worker import Crashed, Failure, TimedOut, Worker

pytestmark = pytest.mark.usefixtures("own_registry")

SOLVER = """
import dustbench
{top}

@dustbench.competitor("{name}", exact=False, depends={depends})
def solve(y, model, penalty):
    {body}
"""


@pytest.fixture(autouse=True)
def no_neighbours_are_left():
    yield
    if Neighbours.current:
        Neighbours.current.step_aside()


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder / next(iter(files))


def solver(body="return [len(y)]", top="", name="mine", depends=()):
    return SOLVER.format(top=top, name=name, body=body, depends=list(depends))


def first_end(method="mine"):
    return dustbench.segment(range(10), method=method).breakpoints[0]


def test_each_plugin_has_its_own_helper_even_when_it_imports_it_late(tmp_path):
    body = "import helper; return [helper.END, len(y)]"
    for name, end in (("a", 3), ("b", 7)):
        files = {"rival.py": solver(body, name=name), "helper.py": f"END = {end}"}
        dustbench.load_plugin(write(tmp_path / name, files))
    assert [first_end(name) for name in "abab"] == [3, 7, 3, 7]


def test_loading_again_reads_a_helper_whose_size_and_date_stayed(tmp_path):
    for end in (3, 7):
        files = {"rival.py": solver("return [END, len(y)]", "from helper import END")}
        plugin = write(tmp_path, files | {"helper.py": f"END = {end}"})
        os.utime(tmp_path / "helper.py", (1e9, 1e9))
        dustbench.load_plugin(plugin)
        assert first_end() == end


def test_a_neighbour_that_an_installed_module_hides_is_named(tmp_path):
    plugin = write(tmp_path, {"rival.py": solver(top="import json"), "json.py": "1 / 0"})
    with pytest.warns(UserWarning, match="imports json, and gets the one that Python has"):
        dustbench.load_plugin(plugin)


def test_the_fingerprint_covers_what_it_loads_wherever_it_lies(tmp_path, monkeypatch):
    top = """
import helper, pathlib, runpy
HERE = pathlib.Path(__file__).parent
runpy.run_path(str(HERE / "scripts/run.py"))
(HERE / "tuning.txt").read_text()
(HERE / "log.txt").write_text("loaded")
"""
    covered = {
        "rival.py": solver("import late; return [len(y)]", top, depends=["program", "tables"]),
        "helper.py": "def later():\n    import editable",
        "late.py": "",
        "scripts/run.py": "",
        "tuning.txt": "",
        "program": "",
        "tables/one.csv": "",
    }
    editable = {"editable/__init__.py": "from . import inner", "editable/inner.py": ""}
    plugin = write(tmp_path / "here", covered | {"unused.py": ""})
    write(tmp_path / "site", editable)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"), prepend=os.pathsep)
    moved = shutil.copytree(plugin.parent, tmp_path / "there") / plugin.name

    rival = find_plugins([plugin], 600)[0]["mine"]
    expected = [*(f"here/{name}" for name in covered), *(f"site/{name}" for name in editable)]
    assert set(map(Path, rival.files)) == {tmp_path / name for name in expected}
    assert find_plugins([moved], 600)[0]["mine"].code == rival.code
    write(tmp_path / "site", {"editable/inner.py": "EDITED = True"})
    assert find_plugins([plugin], 600)[0]["mine"].code != rival.code


def test_a_declared_file_must_exist_or_be_a_program(tmp_path):
    dustbench.load_plugin(write(tmp_path, {"rival.py": solver(depends=["sh"])}))
    with pytest.raises(ValueError, match="depends names 'absent', which is neither"):
        dustbench.load_plugin(write(tmp_path, {"rival.py": solver(depends=["absent"])}))


@pytest.mark.parametrize("edited", ["helper.R", "lib/deeper.R", "program"])
def test_an_r_rival_depends_on_what_it_sources_and_declares(tmp_path, edited):
    files = {
        "rival.R": '#| name: mine\n#| depends: [program]\nsource("helper.R")',
        "helper.R": "source(file = 'lib/deeper.R', local = TRUE)",
        "lib/deeper.R": "",
        "program": "",
    }
    plugin = write(tmp_path, files)
    before = find_plugins([plugin], 1)[0]["mine"].code
    write(tmp_path, {edited: files[edited] + "\n# edited"})
    assert find_plugins([plugin], 1)[0]["mine"].code != before


def test_a_plugins_own_kernel_cache_does_not_outlive_its_helper(tmp_path):
    outer = "import numba\nfrom inner import end\n@numba.njit(cache=True)\ndef get(): return end()"
    files = {"rival.py": solver("return [get(), len(y)]", "from outer import get")}
    plugin = write(tmp_path, files | {"outer.py": outer})
    for end in (3, 7):
        write(tmp_path, {"inner.py": f"import numba\n@numba.njit\ndef end(): return {end}"})
        with Worker(600, partial(dustbench.load_plugin, plugin)) as worker:
            found = worker.call(partial(dustbench.segment, method="mine"), range(10))
        assert found.breakpoints == [end, 10]


def test_a_worker_has_one_thread_and_says_where_it_failed(monkeypatch):
    monkeypatch.setenv("NUMBA_NUM_THREADS", "2")
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    pools = "[p['num_threads'] for p in __import__('threadpoolctl').threadpool_info()]"
    with Worker(600) as worker:
        assert worker.call(eval, "__import__('numba').config.NUMBA_NUM_THREADS") == 1
        assert set(worker.call(eval, pools)) <= {1}
        for kind, statement, deadline in (
            (Failure, "1 / 0", {}),
            (TimedOut, "import time; time.sleep(999)", {"deadline": 2}),
            (Crashed, "import os; os.abort()", {}),
        ):
            limit = {key: time.monotonic() + seconds for key, seconds in deadline.items()}
            with pytest.raises(kind) as failure:
                worker.call(exec, f"def culprit():\n    {statement}\nculprit()", {}, **limit)
            assert "in culprit" in failure.value.trace


@needs_r
def test_r_has_one_thread_and_says_where_it_failed(tmp_path):
    code = """#| name: mine
    culprit <- function() stop("threads: ", Sys.getenv("OMP_NUM_THREADS"), Sys.getenv("MC_CORES"))
    solve <- function(y, model, penalty) culprit()"""
    load = partial(dustbench.load_plugin, write(tmp_path, {"rival.R": code}))
    with Worker(600, load) as worker, pytest.raises(Failure, match=r"threads: 11$") as failure:
        worker.call(partial(dustbench.segment, method="mine"), range(10))
    assert "culprit()" in failure.value.trace


def test_a_package_from_a_folder_counts_by_its_code_and_its_requirements(tmp_path, monkeypatch):
    info = "mine-1.dist-info"
    installed = {
        "mine.py": "",
        f"{info}/METADATA": "Name: mine\nVersion: 1\nRequires-Dist: beneath>=1\n",
        f"{info}/RECORD": "mine.py,,\n",
        f"{info}/direct_url.json": '{"url": "file:///mine", "dir_info": {}}',
        "beneath-1.dist-info/METADATA": "Name: beneath\nVersion: 1\n",
    }
    site = write(tmp_path / "site-packages", installed).parent
    monkeypatch.setenv("PYTHONPATH", str(site), prepend=os.pathsep)
    plugin, codes = write(tmp_path / "own", {"rival.py": solver(top="import mine")}), set()
    upgrade = {"beneath-1.dist-info/METADATA": "Name: beneath\nVersion: 2\n"}
    for change in (installed, {"mine.py": "EDITED = True"}, upgrade):
        write(site, change)
        codes.add(find_plugins([plugin], 600)[0]["mine"].code)
    assert len(codes) == 3


def test_a_users_rival_replaces_a_peer_of_its_name(tmp_path):
    peer, own, again = (tmp_path / f"{name}.R" for name in ("peer", "own", "again"))
    for file in (peer, own, again):
        file.write_text("#| name: same\n\nsolve <- function(y, model, penalty) length(y)\n")
    rival = find_plugins([own], 600, peers=[peer]).rivals["same"]
    assert (rival.source, rival.is_peer) == (str(own.resolve()), False)
    for plugins, peers in (([own, again], [peer]), ([], [peer, again])):
        with pytest.raises(ValueError, match="define 'same'"):
            find_plugins(plugins, 600, peers=peers)
