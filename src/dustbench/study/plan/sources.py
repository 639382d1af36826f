"""Fingerprints of dustbench's own code: of all that measures, and of the whole."""

import os
import sys
from functools import cache
from pathlib import Path

from dustbench.kernels.cache import PACKAGE, digest
from dustbench.rivals.libraries import versions

#: An edit of these, or an upgrade of those, reruns no measurement.
_ONLY_AFTERWARDS = (
    *("figures", "study/analyse", "study/views", "study/scores.py"),
    *("segmentation/plotting.py", "activity/picture.py"),
)
_LIBRARIES_AFTERWARDS = ("statsmodels", "matplotlib")
_LIBRARIES = ("numpy", "numba", "llvmlite", "scipy", "pandas", "pyarrow", "ruptures")
#: These change the machine code, and so its time.
_NUMBA_SETTINGS = ("BOUNDSCHECK", "CPU_FEATURES", "CPU_NAME", "ENABLE_AVX", "OPT")


@cache
def measuring_code() -> str:
    afterwards = [PACKAGE / name for name in _ONLY_AFTERWARDS]
    files = [file for file in _files() if not any(map(file.is_relative_to, afterwards))]
    numba = {name: os.environ.get(f"NUMBA_{name}") for name in _NUMBA_SETTINGS}
    parts = [digest(*files), "python {}.{}".format(*sys.version_info), *_named(_LIBRARIES)]
    return ", ".join([*parts, *(f"{name}={value}" for name, value in numba.items() if value)])


@cache
def all_code() -> str:
    return ", ".join([digest(*_files()), measuring_code(), *_named(_LIBRARIES_AFTERWARDS)])


def _files() -> list[Path]:
    files = (file for pattern in ("*.py", "*.jinja") for file in PACKAGE.rglob(pattern))
    return sorted(file for file in files if not file.is_relative_to(PACKAGE / "_bundled"))


def _named(libraries: tuple[str, ...]) -> list[str]:
    return [f"{name} {version}" for name, version in versions(libraries).items()]
