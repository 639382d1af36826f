"""Kernels on disk: loaded fast, never stale, and never mixed up."""

import os
import subprocess
import sys

import llvmlite.binding as llvm
import numpy as np
import pytest
from support import copy_of_the_package

from dustbench import segment
from dustbench.kernels.first_call import _LISTENER

pytestmark = pytest.mark.end_to_end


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
    copy_of_the_package(tmp_path)
    program = "print(dustbench.segment([0, 0, 3, 3], sigma=1, penalty=2, method='op').breakpoints)"
    assert run(program, PYTHONPATH=str(tmp_path)) == "[2, 4]\n"
    model = tmp_path / "dustbench/models/gauss.py"
    model.write_text(model.read_text().replace("0.5 * x * x", "0.05 * x * x"))
    assert run(program, PYTHONPATH=str(tmp_path)) == "[4]\n"


def kernels_in(folder):
    return {file.name for file in folder.rglob("*.nb[ic]")}


@pytest.mark.parametrize("apart", [False, True])
def test_kernels_of_older_sources_are_removed(tmp_path, apart):
    package = copy_of_the_package(tmp_path)
    environment = {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": f"{tmp_path}/cache" * apart}
    run("dustbench.segment([1, 2], 'variance', method='op')", **environment)
    before = kernels_in(tmp_path)
    with (package / "models/gauss.py").open("a") as source:
        source.write("EDITED = True\n")
    run("dustbench.segment([1, 2], method='op')", **environment)
    assert any(name.startswith("floor.") for name in before)  # a folder that was not used again
    assert kernels_in(tmp_path)
    assert not kernels_in(tmp_path) & before


def test_processors_that_share_a_cache_have_files_of_their_own(tmp_path):
    program = "dustbench.segment([1, 2], method='op')"
    run(program, NUMBA_CACHE_DIR=str(tmp_path))
    own = {file: file.read_bytes() for file in tmp_path.rglob("*.nb[ic]")}
    run(program, NUMBA_CACHE_DIR=str(tmp_path), NUMBA_CPU_NAME="generic")
    assert len(kernels_in(tmp_path)) == 2 * len(own) > 0
    assert all(file.read_bytes() == content for file, content in own.items())


def test_only_a_terminal_is_told_and_only_of_real_compiling(tmp_path):
    def said(cache, on_a_terminal):
        reader, writer = os.openpty() if on_a_terminal else os.pipe()
        program = "import dustbench, os; dustbench.segment([1, 2], method='op'); os.write(2, b'.')"
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / cache)}
        subprocess.run([sys.executable, "-c", program], env=environment, stderr=writer, check=True)
        with os.fdopen(reader, "rb", 0) as stream, os.fdopen(writer, "w"):
            return stream.read(1000)

    assert said("a", True).count(b"compiling") == 1
    assert said("a", True) == said("b", False) == b"."


def test_a_rule_can_print_while_it_is_debugged():
    program = (
        "@dustbench.pruning_rule('mine')\n"
        "def rule(family, triple): print(triple.t); return False\n"
        "dustbench.segment([1, 2], method='mine')"
    )
    assert run(program).split() == ["1", "2", "2"]


def test_the_kernels_compile_for_arm():
    """Their code, as optimised for this processor, has nothing that only this one has."""
    y = np.arange(100_000.0)
    segment(y[:50], "poisson", method="dust-fast")
    segment(y[:50], "regression", x=y[:50], method="dust-fast")
    segment(y[:50], "robust")
    segment(y, n_segments=3)
    segment(np.random.default_rng(0).normal(y / 10_000), "robust", n_segments=2)
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    machine = llvm.Target.from_triple("aarch64-unknown-linux-gnu").create_target_machine()
    wanted = {
        "tiled_partitioning",
        "bundled_pelt",
        "capped_fpop",
        "_scan",
        "_sweep",
        "_through_levels",
    }
    by_name = {kernel.__name__: kernel for kernel in _LISTENER.kernels if kernel.overloads}
    for name in wanted:
        compiled = next(iter(by_name[name].overloads.values()))
        module = compiled.library._get_module_for_linking().clone()  # noqa: SLF001
        module.triple, module.data_layout = machine.triple, str(machine.target_data)
        assert "llvm.x86" not in str(module)
        assert machine.emit_object(module)[18:20] == b"\xb7\x00"  # ELF's number for AArch64
