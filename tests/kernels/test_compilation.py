"""Kernels on disk: loaded fast, never stale, and never mixed up."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import dustbench


def run(program, **environment):
    command = [sys.executable, "-c", f"import sys, numpy, dustbench\n{program}"]
    return subprocess.check_output(command, env=os.environ | environment, text=True, timeout=600)


def test_a_second_process_loads_its_kernels_and_nothing_heavy():
    program = (
        "from numba.core.event import install_recorder\n"
        "with install_recorder('numba:compile') as compiled: dustbench.segment(range(1000))\n"
        "heavy = {'pandas', 'matplotlib', 'statsmodels', 'snakemake'} & set(sys.modules)\n"
        "print(len(compiled.buffer), len(heavy))"
    )
    run(program)
    assert run(program).split() == ["0", "0"]


def test_kernels_from_different_processes_work_side_by_side(tmp_path):
    def costs(*methods):
        program = (
            "y = numpy.random.default_rng(0).normal(numpy.arange(3000) // 500 * 1e3)\n"
            f"for m in {methods}: print(dustbench.segment(y, penalty=3, method=m).cost)"
        )
        return run(program, NUMBA_CACHE_DIR=str(tmp_path)).split()

    apart = costs("dust") + costs("fpop")
    assert costs("dust", "fpop", "dust") == [*apart, apart[0]]
    assert costs("fpop", "dust") == apart[::-1]


def test_an_edit_in_another_file_is_noticed(tmp_path):
    shutil.copytree(Path(dustbench.__file__).parent, tmp_path / "dustbench")
    program = "print(dustbench.segment([0, 0, 3, 3], sigma=1, penalty=2, method='op').breakpoints)"
    assert run(program, PYTHONPATH=str(tmp_path)) == "[2, 4]\n"
    model = tmp_path / "dustbench/models/gauss.py"
    model.write_text(model.read_text().replace("0.5 * x * x", "0.05 * x * x"))
    assert run(program, PYTHONPATH=str(tmp_path)) == "[4]\n"
