"""Whether R is here, and which of its packages."""

import os
import re
import shutil
import subprocess
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import NamedTuple

# R loads a package from the first library that has it.
_LIST = """
found <- installed.packages()
found <- found[!duplicated(found[, "Package"]), ]
rows <- paste("package", found[, "Package"], found[, "Version"], found[, "LibPath"])
cat("", rows, sep = "\n")
"""
_SECONDS_TO_LIST = 60
#: `remotes` and `pak` write this line. For a package from CRAN it holds the version instead.
_COMMIT = re.compile(r"^(?:RemoteSha|GithubSHA1):\s*([0-9a-f]{7,64})\s*$", re.MULTILINE)


class _Package(NamedTuple):
    version: str
    folder: Path


def versions(packages: Iterable[str]) -> dict[str, str]:
    """Of R, and of those of these packages that it has, with their commits where it knows them."""
    known = _library() if _rscript() else {}
    names = {"R": "base"} | {f"R:{package}": package for package in packages}
    found = {label: known[name] for label, name in names.items() if name in known}
    commits = {f"{label} commit": _commit(package) for label, package in found.items()}
    stamps = {label: package.version for label, package in found.items()} | commits
    return {label: stamp for label, stamp in stamps.items() if stamp}


def _commit(package: _Package) -> str:
    file = package.folder / "DESCRIPTION"
    line = file.is_file() and _COMMIT.search(file.read_text(encoding="utf-8", errors="replace"))
    return line[1] if line else ""


def code_of(packages: Iterable[str]) -> list[Path]:
    """Their installed code, which a developer changes without a new version."""
    known = _library() if _rscript() else {}
    folders = [known[name].folder for name in packages if name in known]
    return [
        file for folder in folders for part in ("R/*.rdb", "libs/*") for file in folder.glob(part)
    ]


def missing(packages: Iterable[str]) -> str:
    """Empty if nothing is."""
    if not _rscript():
        return "R" if os.name == "posix" else "R under WSL"
    if not _library():
        return "a working R"
    absent = [name for name in packages if name not in _library()]
    return f"R package {', '.join(absent)}" if absent else ""


def _rscript() -> str | None:
    return shutil.which("Rscript") if os.name == "posix" else None


@cache
def _library() -> dict[str, _Package]:
    try:
        listed = subprocess.run(
            ["Rscript", "-"], input=_LIST, capture_output=True, text=True, timeout=_SECONDS_TO_LIST
        ).stdout
    except (OSError, subprocess.TimeoutExpired):
        return {}
    rows = [line.split(maxsplit=3) for line in listed.splitlines()]
    ours = [row for row in rows if len(row) == 4 and row[0] == "package"]  # a profile may print too
    return {name: _Package(version, Path(library, name)) for _, name, version, library in ours}
