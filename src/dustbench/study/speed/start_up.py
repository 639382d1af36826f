"""The speed benchmark's cases for a whole command on a short file, which is simulated."""

import os
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

import numpy as np

from dustbench.study.speed.inputs import normal
from dustbench.study.speed.race import Race

_ROWS = 120
_IMPORTS = "import numba, pandas"


def races() -> Iterator[Race]:
    run = partial(subprocess.run, check=True, capture_output=True)
    with TemporaryDirectory() as folder:
        np.savetxt(file := Path(folder, "series.csv"), normal(_ROWS), header="y", comments="")
        command = partial(
            run, [sys.executable, "-m", "dustbench", "segment", str(file), "--penalty=paper"]
        )

        def first_ever() -> None:
            command(env=os.environ | {"NUMBA_CACHE_DIR": mkdtemp(dir=folder)})

        for cache, ours in (("a full", command), ("an empty", first_ever)):
            yield Race(
                group="start-up",
                case=f"{_ROWS} rows, with {cache} cache",
                ours=ours,
                peer_name=_IMPORTS,
                peer=partial(run, [sys.executable, "-c", _IMPORTS]),
                most_rounds=5,
            )
