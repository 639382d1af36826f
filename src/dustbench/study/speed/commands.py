"""Races of whole commands, on simulated files."""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import redirect_stdout
from functools import partial
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from dustbench.study.speed.race import Race

CommandLine = Callable[[Sequence[str]], int]

_SHORT, _GROUP_LENGTH = 120, 1000
_SHORT_GROUP, _STEP, _SPIKE = 100, 3.0, 20.0  # rows; and two sizes in sigmas
_IMPORTS = "import numba, pandas"
_START = np.datetime64("2024-01-01", "s")


def races(n: int, main: CommandLine) -> Iterator[Race]:
    with TemporaryDirectory() as folder:
        yield from _start_up(folder)
        yield from _groups(folder, n)
        yield from _short_groups(folder, n)
        yield from _reading(folder, 10 * n, main)


def _file(folder: str, name: str, rows: int, mean: Any = 0.0, **columns: Any) -> str:
    values = np.random.default_rng(0).normal(mean, size=rows).round(6)
    pyarrow.csv.write_csv(
        pa.table(columns | {"y": values}), file := str(Path(folder, f"{name}.csv"))
    )
    return file


def _python(*arguments: str, **variables: str) -> None:
    command = [sys.executable, *arguments]
    subprocess.run(command, env=os.environ | variables, check=True, capture_output=True)


_by_default = partial(_python, "-m", "dustbench", "segment")
_segment = partial(_by_default, "--penalty=paper")


def _start_up(folder: str) -> Iterator[Race]:
    step = _STEP * (np.arange(_SHORT) >= _SHORT // 2)
    file, spiked = _file(folder, "step", _SHORT, step), np.arange(_SHORT) == _SHORT // 4
    with_a_spike = _file(folder, "spike", _SHORT, step + _SPIKE * spiked)

    def from_nothing(file: str) -> None:
        _by_default(file, NUMBA_CACHE_DIR=mkdtemp(dir=folder))

    commands = {
        "a full cache": lambda _: _by_default(file),
        "an empty cache": lambda _: from_nothing(file),
        "an empty cache and a spike": lambda _: from_nothing(with_a_spike),
    }
    for case, ours in commands.items():
        yield Race(
            group="start-up",
            case=f"{_SHORT} rows, with {case}",
            ours=ours,
            peer_name=_IMPORTS,
            peer=lambda _: _python("-c", _IMPORTS),
        )


def _groups(folder: str, n: int) -> Iterator[Race]:
    rows = np.arange(n)
    groups, whole = (
        _file(
            folder,
            name,
            n,
            time=_START + rows % size,
            host=np.char.add("h", (rows // size).astype(str)),
        )
        for name, size in (("groups", _GROUP_LENGTH), ("whole", n))
    )
    yield Race(
        group="groups",
        case=f"{n // _GROUP_LENGTH:,} groups of {_GROUP_LENGTH:,} rows, on all cores",
        ours=lambda _: _segment(groups, "--by", "host"),
        peer_name="one series",
        peer=lambda _: _segment(whole),
        target=1 / 2,
    )


def _short_groups(folder: str, n: int) -> Iterator[Race]:
    """Every other one has a step."""
    hosts, places = np.divmod(np.arange(n // 5), _SHORT_GROUP)
    steps = _STEP * (hosts % 2) * (places >= _SHORT_GROUP // 2)
    file = _file(
        folder, "short groups", len(hosts), steps, host=np.char.add("h", hosts.astype(str))
    )
    yield Race(
        group="groups",
        case=f"{hosts[-1] + 1:,} groups of {_SHORT_GROUP} rows, with no settings",
        ours=lambda _: _by_default(file, "--by", "host"),
        peer_name="the paper's penalty",
        peer=lambda _: _segment(file, "--by", "host"),
    )


def _reading(folder: str, rows: int, main: CommandLine) -> Iterator[Race]:
    def segment_here(file: str) -> None:
        with redirect_stdout(StringIO()):
            if main(["segment", file, "--penalty=paper"]):
                raise RuntimeError(f"dustbench segment {file} failed.")

    for name, columns in (("numbers", {}), ("times and numbers", {"t": _START + np.arange(rows)})):
        file = _file(folder, "long", rows, **columns)
        yield Race(
            group="tools",
            case=f"{rows:,} rows of {name}",
            ours=segment_here,
            peer_name="pandas.read_csv",
            peer=pd.read_csv,
            series=lambda rng, file=file: file,  # type: ignore[misc]
            target=0.5,
        )
