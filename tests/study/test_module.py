"""The workflow as a module of another, by the manual's example."""

import re
import shutil
import subprocess
import sys
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pandas as pd
import pytest
from support import ROOT, example_in

pytestmark = pytest.mark.end_to_end

EXAMPLE = example_in("workflow.md", "snakemake")


def run(folder, snakefile, *flags):
    for name in ("workflow", "config", "examples"):  # each time with a new date
        shutil.copytree(
            ROOT / name, folder / "dustbench" / name, copy_function=shutil.copy, dirs_exist_ok=True
        )
    (folder / "Snakefile").write_text(snakefile, encoding="utf-8")
    command = [sys.executable, "-m", "snakemake", "--cores", "2", "slopes", *flags]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_another_workflow_gets_slopes_of_methods_that_were_checked(tmp_path):
    ended = run(tmp_path, EXAMPLE)
    assert ended.returncode == 0, ended.stderr[-3000:]
    slopes = pd.read_csv(tmp_path / "my_slopes.csv").set_index("method")["slope"]
    assert slopes[["dust", "fpop"]].between(0, 0.5).all()
    checks = pd.read_csv(tmp_path / "results/mine/checks.csv").set_index("method")["outcome"]
    assert checks.to_dict() == {"dust": "passed", "fpop": "passed"}
    started = re.findall(r"rule dustbench_(\w+):", ended.stderr)
    assert started[:3] == ["compile", "check", "count"]
    again = run(tmp_path, EXAMPLE, "--dry-run")
    assert "Nothing to be done" in again.stdout + again.stderr


def test_a_prefix_is_refused(tmp_path):
    with_prefix = EXAMPLE.replace("    config:", '    prefix:\n        "inner"\n    config:')
    ended = run(tmp_path, with_prefix, "--dry-run")
    assert ended.returncode
    assert "neither prefix nor replace_prefix" in ended.stdout + ended.stderr


def test_it_may_come_from_a_server(tmp_path):
    """As from a repository's host, where its files have no path."""
    handler = partial(SimpleHTTPRequestHandler, directory=ROOT)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}/workflow"
        ended = run(tmp_path, EXAMPLE.replace("dustbench/workflow", address), "--dry-run")
        server.shutdown()
    assert "dustbench_regress" in ended.stdout, ended.stdout + ended.stderr
