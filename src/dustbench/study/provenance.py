"""What made a folder of results: machine, versions, commit and config."""

import json
import os
import platform
import subprocess
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from dustbench.files.atomic import replacing
from dustbench.study.tables import FORMAT_VERSION

_PACKAGES = "dustbench numpy numba pandas matplotlib statsmodels ruptures snakemake skchange"


@cache
def processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def write_provenance(path: str, root: Path, processors: list[str], settings: Any) -> None:
    versions = {"python": platform.python_version()}
    for package in _PACKAGES.split():
        with suppress(PackageNotFoundError):
            versions[package] = version(package)
    system = f"{platform.system()} {platform.machine()}"
    record = {
        "format_version": FORMAT_VERSION,
        "finished": datetime.now(UTC).isoformat(timespec="seconds"),
        "commit": _commit(root),
        "machine": {"processor": ", ".join(processors), "cores": os.cpu_count(), "system": system},
        "versions": versions,
        # JSON has no infinity, which claims use for an open range.
        "config": json.loads(json.dumps(settings), parse_constant=str),
    }
    with replacing(path) as temporary:
        temporary.write_text(json.dumps(record, indent=1) + "\n", encoding="utf-8")


def _commit(root: Path) -> str | None:
    """None outside a checkout."""
    if (root / ".git").exists():
        with suppress(OSError, subprocess.CalledProcessError):
            command = ["git", "describe", "--always", "--dirty", "--abbrev=12"]
            return subprocess.check_output(
                command, cwd=root, text=True, stderr=subprocess.DEVNULL
            ).strip()
    return None
