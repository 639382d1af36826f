"""Whether R is here, and which of its packages."""

import os
import shutil
import subprocess
from collections.abc import Iterable
from functools import cache

# R loads a package from the first library that has it.
_LIST = """
found <- installed.packages()
found <- found[!duplicated(found[, "Package"]), ]
cat("\n", paste("package", found[, "Package"], found[, "Version"], collapse = "\n"), sep = "")
"""
_SECONDS_TO_LIST = 60


def versions(packages: Iterable[str]) -> dict[str, str]:
    """Of R, and of those of these packages that it has."""
    known = _library() if _rscript() else {}
    names = {"R": "base"} | {f"R:{package}": package for package in packages}
    return {label: known[name] for label, name in names.items() if name in known}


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
def _library() -> dict[str, str]:
    try:
        listed = subprocess.run(
            ["Rscript", "-"], input=_LIST, capture_output=True, text=True, timeout=_SECONDS_TO_LIST
        ).stdout
    except (OSError, subprocess.TimeoutExpired):
        return {}
    rows = (line.split() for line in listed.splitlines())  # a user's profile may print too
    return {row[1]: row[2] for row in rows if len(row) == 3 and row[0] == "package"}
