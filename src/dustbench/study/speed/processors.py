"""Most processors have AVX2 and no AVX-512. One that has both runs the first cases both ways."""

import os
import subprocess
import sys
from io import StringIO

import pandas as pd
from llvmlite.binding import get_host_cpu_features

from dustbench.study.speed import race
from dustbench.study.speed.cases import on_gaussian_steps

#: With no features of its own, numba takes those of the named processor.
_AVX2_ALONE = {"NUMBA_CPU_NAME": "x86-64-v3", "NUMBA_CPU_FEATURES": ""}


def widest_vectors() -> str:
    features = get_host_cpu_features()
    return next((name for name in ("avx512f", "avx2", "neon") if features.get(name)), "other")


def with_avx2_alone(n: int, rounds: int, processes: int, process: int) -> pd.DataFrame:
    """In a new process, as numba reads these settings once."""
    command = [sys.executable, "-P", "-m", __name__, *map(str, (n, rounds, processes, process))]
    done = subprocess.run(command, env=os.environ | _AVX2_ALONE, check=True, stdout=subprocess.PIPE)
    return pd.read_csv(StringIO(done.stdout.decode())).assign(group="with AVX2 alone")


if __name__ == "__main__":
    length, *shares = map(int, sys.argv[1:])
    race.run(on_gaussian_steps(length), *shares).to_csv(sys.stdout, index=False)
