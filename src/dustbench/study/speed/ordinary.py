"""The speed benchmark's cases for weights, adjustments and groups. All series are simulated."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv

from dustbench.kernels.compilation import Array
from dustbench.study.simulations.ordinary import KINDS
from dustbench.study.speed.inputs import PEER, fpop_on, normal, plain_call
from dustbench.study.speed.race import Race

_GROUP_LENGTH = 1000
#: The most that each may take, in times of the peer.
_WEIGHTED, _ADJUSTED, _PLAIN, _CHOSEN = 3, 5, 2, 30
_BY_AUTO = ("daily-cycle", "growing-sales", "latency", "trend-spikes", "becomes-noisy")


def races(n: int) -> Iterator[Race]:
    peer = fpop_on(normal(n))

    def race(group: str, case: str, most: int, y: Array, **settings: Any) -> Race:
        ours = plain_call(y, **settings)
        return Race(
            group=group,
            case=case,
            ours=ours,
            peer_name=PEER,
            peer=peer,
            target=1 / most,
            y=y,
            most_rounds=5,
        )

    rng = np.random.default_rng(0)
    weights, steps = rng.uniform(0.5, 2, n), np.arange(n) // 1000 % 2
    for case, level in (("no change", 0), ("segments of 1000", steps)):
        yield race(
            "weights", case, _WEIGHTED, level + normal(n) / np.sqrt(weights), weights=weights
        )
    for name in ("growing-exposure", "varying-trials"):
        made = KINDS[name].make(rng, n)
        yield race("weights", name, _WEIGHTED, made.y, **made.known)
    for name in ("daily-cycle", "latency", "two-modes"):
        made = KINDS[name].make(rng, n)
        yield race("adjustments", name, _ADJUSTED, made.y, **made.expert)
    spiky = normal(n) + 15 * (rng.random(n) < 0.01)
    yield race("adjustments", "1 % spikes", _ADJUSTED, spiky, spikes="drop")
    made = KINDS["shared-noise"].make(rng, n, columns=3)
    yield race("adjustments", "shared-noise, d = 3", _ADJUSTED, made.y, **made.expert)
    for case, level in (("no change", 0), ("segments of 1000", steps)):
        yield race("the model auto", case, _PLAIN, level + normal(n), model="auto", penalty="auto")
    for name in _BY_AUTO:
        yield race(
            "the model auto",
            name,
            _CHOSEN,
            KINDS[name].make(rng, n).y,
            model="auto",
            penalty="auto",
        )
    yield from _groups(n)


def _groups(n: int) -> Iterator[Race]:
    """Each is a whole command, from its start, as a user meets it."""
    rows = np.arange(n)
    values, start = (50 + normal(n)).round(4), np.datetime64("2024-01-01", "s")
    with TemporaryDirectory() as folder:
        commands = {}
        for name, length in (("groups", _GROUP_LENGTH), ("whole", n)):
            columns = {
                "time": start + rows % length,
                "host": np.char.add("h", (rows // length).astype(str)),
            }
            file = str(Path(folder, f"{name}.csv"))
            pyarrow.csv.write_csv(pa.table(columns | {"value": values}), file)
            commands[name] = [sys.executable, "-m", "dustbench", "segment", file, "--penalty=paper"]
        run = partial(subprocess.run, check=True, capture_output=True)
        yield Race(
            group="groups",
            case=f"{n // _GROUP_LENGTH:,} groups of {_GROUP_LENGTH:,} rows, on all cores",
            ours=partial(run, [*commands["groups"], "--by", "host"]),
            peer_name="one series",
            peer=partial(run, commands["whole"]),
            target=1 / 2,
            most_rounds=5,
        )
