"""What made a result: machine, versions and commit. Each job stamps its own rows."""

import json
import os
import platform
import subprocess
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd
from llvmlite.binding import get_host_cpu_features

from dustbench.files.atomic import replacing
from dustbench.kernels.cache import PACKAGE
from dustbench.rivals.libraries import versions
from dustbench.study.tables import FORMAT_VERSION, ORIGIN

_MEASURING = ("dustbench", "numpy", "numba", "llvmlite", "scipy", "pandas", "ruptures")
_ANALYSING = (*_MEASURING, "matplotlib", "statsmodels", "snakemake")


def origin(more_versions: dict[str, str] | None = None) -> dict[str, Any]:
    """The values of the columns ORIGIN, for a measurement that this process makes now."""
    return {
        "processor": processor(),
        "cores": os.cpu_count(),
        "system": f"{platform.system()} {platform.machine()}",
        "commit": _commit(),
        "versions": json.dumps(_versions(*_MEASURING) | (more_versions or {})),
        "measured": _now(),
    }


def write_provenance(path: str, runs: pd.DataFrame, settings: Any) -> None:
    """Where the runs differ in their origin, all its values are listed."""
    stamps = runs[ORIGIN].drop_duplicates()
    measuring = [json.loads(text) for text in stamps["versions"].unique()]
    analysing = _versions(*_ANALYSING)
    record = {
        "format_version": FORMAT_VERSION,
        "finished": _now(),
        "measured": stamps["measured"].agg(["min", "max"]).tolist(),
        "commit": _listed(stamps["commit"]) or None,
        "machine": {
            "processor": _listed(stamps["processor"]),
            "cores": int(stamps["cores"].max()),
            "system": _listed(stamps["system"]),
        },
        "versions": analysing | {k: _listed(v) for k, v in pd.DataFrame(measuring).items()},
        "analysis": {"commit": _commit(), "versions": analysing},
        # JSON has no infinity, which claims use for an open range.
        "config": json.loads(json.dumps(settings), parse_constant=str),
    }
    with replacing(path) as temporary:
        temporary.write_text(json.dumps(record, indent=1) + "\n", encoding="utf-8")


def _listed(values: pd.Series) -> str:
    return ", ".join(sorted(values.dropna().unique()))


def _versions(*packages: str) -> dict[str, str]:
    return {"python": platform.python_version()} | versions(packages)


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


@cache
def processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def widest_vectors() -> str:
    features = get_host_cpu_features()
    return next((name for name in ("avx512f", "avx2", "neon") if features.get(name)), "other")


@cache
def _commit() -> str | None:
    """Of the checkout that the package runs from, if it does."""
    root = PACKAGE.parents[1]
    if PACKAGE.parent.name == "src" and (root / ".git").exists():
        with suppress(OSError, subprocess.CalledProcessError):
            command = ["git", "describe", "--always", "--dirty", "--abbrev=12"]
            return subprocess.check_output(
                command, cwd=root, text=True, stderr=subprocess.DEVNULL
            ).strip()
    return None
