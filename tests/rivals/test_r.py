"""Rivals written in R, by way of small solvers of our own."""

import os
import shutil
import signal
import subprocess
import time
from functools import partial

import numpy as np
import pytest
from support import ONE_PARAMETER, ROOT, assert_exact, needs_r, r_guide_example

import dustbench
from dustbench.api.methods import METHODS
from dustbench.rivals.discovery import find_plugins
from dustbench.rivals.r import installation
from dustbench.rivals.r.bridge import RError
from dustbench.rivals.worker import TimedOut, Worker
from dustbench.study.measure.timing import time_anew
from dustbench.study.measure.trial import Trial, run
from dustbench.study.plan.design import PAPER_RIVALS

pytestmark = pytest.mark.usefixtures("own_registry")
Y = np.random.default_rng(0).normal(size=60) + np.repeat([0, 4, 1], 20)


def rival(folder, body, header="", arguments=""):
    file = folder / "my rival é.R"
    code = f"solve <- function(y, model, penalty{arguments}) {{\n{body}\n}}\n"
    file.write_text(f"#| name: mine\n{header}\n{code}", encoding="utf-8")
    return file


def loaded(*arguments, **options):
    dustbench.load_plugin(rival(*arguments, **options))
    return partial(dustbench.segment, method="mine")


@needs_r
def test_the_guides_solver_is_exact_and_a_wrong_penalty_scale_is_caught(tmp_path, cli):
    file = tmp_path / "op.R"
    file.write_text(r_guide_example())
    (name,) = dustbench.load_plugin(file)
    assert_exact(Y, "gauss", 2, methods=[name], sigma=0.7)
    assert "is exact" in cli("check", name, "--plugin", file).out
    file.write_text(r_guide_example().replace("+ penalty", "+ 2 * penalty"))
    assert "FAILED" in cli("check", name, "--plugin", file, code=1).out


@needs_r
def test_data_and_options_arrive_bit_for_bit(tmp_path):
    dump = tmp_path / "seen"
    body = f"""stopifnot(is.null(floor), model == "binomial" || is.null(trials))
    writeBin(c(y[, 2], penalty, min_size, trials), "{dump}"); nrow(y)"""
    header = "#| multivariate: true\n#| takes: [min_size, trials, floor]"
    solve = loaded(tmp_path, body, header, ", min_size, trials, floor")
    y = np.random.default_rng(0).normal(size=(200_000, 3))  # far more than a pipe holds
    solve(y, sigma=1, penalty=np.pi, min_size=3)
    assert np.fromfile(dump).tolist() == [*y[:, 1], np.pi, 3]
    solve([[1, 2], [3, 4]], "binomial", trials=[5, 6], penalty=1)
    assert np.fromfile(dump).tolist() == [2, 4, 1, 1, 5, 6]


@needs_r
def test_one_process_serves_every_call_and_survives_errors_and_printing(tmp_path):
    body = """cat("noise\\n"); print(1); warning("mind"); if (penalty == 7) stop("no sevens")
    calls <<- c(get0("calls"), 1); c(length(calls), length(y))"""
    solve = loaded(tmp_path, body)
    assert solve(Y).breakpoints == [1, 60]
    with pytest.raises(RError, match="no sevens"):
        solve(Y, penalty=7)
    assert solve(Y).breakpoints == [2, 60]


@needs_r
@pytest.mark.parametrize("ending", ["quit(status = 3)", "tools::pskill(Sys.getpid(), 9)"])
def test_a_crash_is_named_and_r_starts_again(tmp_path, ending):
    solve = loaded(tmp_path, f"if (penalty == 7) {ending}; length(y)")
    with pytest.raises(RError, match=r"R crashed with exit code (3|-9)"):
        solve(Y, penalty=7)
    assert solve(Y).breakpoints == [60]


@needs_r
@pytest.mark.parametrize(
    ("body", "error", "message"),
    [
        ('"a"', RError, "numbers, not character"),
        ("c(NA, 60)", ValueError, "Breakpoints are whole"),
        ("numeric()", ValueError, "Breakpoints are whole"),
        ("1 +* 2", RError, "unexpected"),
        ("1 }; solve <- {3", RError, "no function named solve"),
    ],
)
def test_a_bad_answer_or_file_is_named(tmp_path, body, error, message):
    with pytest.raises(error, match=message):
        loaded(tmp_path, body)(Y)


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True).stdout
    return state.strip()[:1] not in (b"", b"Z")


@needs_r
@pytest.mark.end_to_end
def test_a_hang_ends_r_too(tmp_path):
    file = rival(tmp_path, f'cat(Sys.getpid(), file = "{tmp_path}/pid"); repeat {{}}')
    with Worker(15, partial(dustbench.load_plugin, file)) as worker, pytest.raises(TimedOut):
        worker.call(partial(dustbench.segment, method="mine"), Y)
    pid, deadline = int((tmp_path / "pid").read_text()), time.monotonic() + 30
    while is_running(pid):
        assert time.monotonic() < deadline
        time.sleep(0.05)


@needs_r
def test_an_interrupted_call_leaves_no_stale_answer(tmp_path):
    interrupt = f"tools::pskill({os.getpid()}, {signal.SIGINT:d}); Sys.sleep(5); return(c(1, 60))"
    solve = loaded(tmp_path, f"if (penalty == 7) {{ {interrupt} }}; length(y)")
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            solve(Y, penalty=7)
    finally:
        signal.signal(signal.SIGINT, before)
    assert solve(Y).breakpoints == [60]


@needs_r
def test_the_clock_is_rs(tmp_path):
    """R is given a clock on which each call takes an hour."""
    clock = "now <- 0; unlockBinding('Sys.time', baseenv()); "
    clock += "assign('Sys.time', function() now <<- now + 3600, baseenv())"
    loaded(tmp_path, "length(y)", clock)
    arguments = {"model": "gauss", "method": "mine", "penalty": 1, "seed": 0}
    assert run(Trial("seconds", arguments | {"y": Y}, 10, False))["seconds"] == 3600


@needs_r
def test_each_timed_call_has_a_series_of_its_own(tmp_path):
    """Even where R makes brief calls back to back, as it does on this clock."""
    clock = "now <- 0; unlockBinding('Sys.time', baseenv()); "
    clock += "assign('Sys.time', function() now <<- now + 2^-20, baseenv())"
    loaded(tmp_path, f'cat(y[1], "", file = "{tmp_path}/seen", append = TRUE); length(y)', clock)
    arguments = {"model": "gauss", "method": "mine", "penalty": 1, "sigma": 1, "seed": 0}
    assert time_anew(lambda turn: arguments | {"y": np.full(9, turn)})["seconds"] == 2**-20
    assert np.loadtxt(tmp_path / "seen").tolist() == list(range(50))


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("#| modles: [gauss]", "Did you mean 'models'"),
        ("#| models: [gaus]", "Did you mean 'gauss'"),
        ("#| takes: trails", "Did you mean 'trials'"),
        ("#| exact: 0", "true or false"),
        ("#| models: [gauss", "not YAML"),
    ],
)
def test_a_wrong_header_is_named(tmp_path, header, message):
    file = rival(tmp_path, "1", header)
    with pytest.raises(ValueError, match=message):
        dustbench.load_plugin(file)
    assert "mine" not in METHODS
    with pytest.raises(ValueError, match=f"load the plug-in .*{message}"):
        find_plugins([file], 1)


def test_without_r_the_papers_rivals_are_known_and_not_installed(monkeypatch, cli):
    monkeypatch.setattr(shutil, "which", lambda name: None)
    rivals, *_ = find_plugins([], 1, [ROOT / "examples/r"])
    assert set(rivals) == set(PAPER_RIVALS)
    assert {(r.missing, r.outside, r.handles("gauss", 1)) for r in rivals.values()} == {
        ("R", True, False)
    }
    plugin = "--plugin", ROOT / "examples/r/fpopw.R"
    assert "r-fpopw is not installed" in cli("methods", *plugin).out
    assert "not installed" in cli("check", "r-fpopw", *plugin, code=2).err


@needs_r
def test_packages_are_looked_for_and_their_versions_kept(tmp_path):
    (found,) = find_plugins([rival(tmp_path, "1", "#| packages: stats")], 1)[0].values()
    assert not found.missing
    assert found.libraries["R:stats"] == found.libraries["R"]
    with pytest.raises(ValueError, match="Not installed: R package absent"):
        loaded(tmp_path, "1", "#| packages: [stats, absent]")(Y)


#: The shapes of the authors' later package. Each answers only the calls that are meant for it.
LATER_PACKAGES = {
    "flat": """dust.1D <- function(data, penalty, model) ends(data, 1)
        flat_OP_1D <- function(data, penalty) ends(data, 2)""",
    "between": """dust.1D <- function(data, penalty, model, method = "DUST")
        ends(data, match(method, c("DUST", "OP")))""",
    "threaded": """dust.1D <- function(data, penalty, model, method = "DUST", threads = 8)
        ends(data, threads * match(method, c("DUST", "OP")))""",
}


@needs_r
@pytest.mark.parametrize("shape", LATER_PACKAGES)
def test_each_later_package_is_served_on_one_thread_and_stamped(
    tmp_path, monkeypatch, request, shape
):
    source, library, commit = tmp_path / "dust", tmp_path / "library", "0123abc" * 5
    (source / "R").mkdir(parents=True)
    library.mkdir()
    (source / "DESCRIPTION").write_text(f"Package: dust\nVersion: 0.2.0\nRemoteSha: {commit}\n")
    (source / "NAMESPACE").write_text('exportPattern(".")\n')
    ends = "ends <- function(y, first) list(changepoints = c(first, length(y)))"
    (source / "R/code.R").write_text(f"{ends}\n{LATER_PACKAGES[shape]}\n")
    subprocess.run(["R", "CMD", "INSTALL", "-l", library, source], check=True, capture_output=True)
    monkeypatch.setenv("R_LIBS", str(library))
    forget = installation._library.cache_clear  # noqa: SLF001
    forget()
    request.addfinalizer(forget)

    rivals = find_plugins([], 1, [ROOT / "examples/r"])[0]
    for name, first in {"r-dust": 1, "r-dust-op": 2}.items():
        assert rivals[name].libraries["R:dust commit"] == commit
        dustbench.load_plugin(rivals[name].source)
        assert dustbench.segment(Y, method=name).changepoints == [first]


@pytest.mark.parametrize("name", sorted(set(PAPER_RIVALS) - {"r-binseg", "r-dust0-gauss"}))
def test_the_papers_rivals_have_our_penalty_scale(name):
    """Where they are installed. The data avoid the misses that docs/r.md lists."""
    found = find_plugins([], 1, [ROOT / "examples/r"])[0][name]
    if found.missing:
        pytest.skip(f"it needs {found.missing}")
    dustbench.load_plugin(found.source)
    counts = 1 + np.random.default_rng(0).poisson(np.repeat([3, 6, 4, 9], 15))
    for model in {"gauss", "poisson"} & {*found.cases[0]}:
        for penalty in (0.3, 0.7, 1.5, 3):
            assert_exact(counts, model, penalty, methods=[name], **ONE_PARAMETER[model][1])
