"""Kernels on disk: one file each, named after all that its machine code depends on."""

import hashlib
from contextlib import suppress
from functools import cache
from pathlib import Path

import numba
from numba.core.caching import UserWideCacheLocator
from numba.core.registry import cpu_target

PACKAGE = Path(__file__).parents[1]


def digest(*paths: Path) -> str:
    """A fingerprint of these files, and of the sources in these folders."""
    fingerprint = hashlib.sha256()
    for path in paths:
        for file in sorted(path.rglob("*.py")) or [path]:
            fingerprint.update(file.read_bytes())
    return fingerprint.hexdigest()[:12]


# numba notices edits only in a kernel's own file. These are read now, as they are imported.
_SOURCES = digest(*(PACKAGE / folder for folder in ("kernels", "models", "solvers")))


def cache_name(function: str, variant: object) -> str:
    """numba's index of a file's variants has no lock, so no two may share a name.

    Else processes that compile side by side could be handed each other's code, even from
    another processor.
    """
    identity = hashlib.sha256(repr((variant, _target())).encode()).hexdigest()[:16]
    return f"{function}_{_SOURCES}_{identity}"


@cache
def _target() -> tuple[str, ...]:
    """The system, the processor, its features and the optimisation, by numba's settings."""
    care = f"{numba.config.OPT} {numba.config.BOUNDSCHECK}"
    return numba.__version__, care, *cpu_target.target_context.codegen().magic_tuple()


@cache
def remove_stale(cache_folder: str) -> None:
    """Delete the package's kernels of other sources, given the folder that one is kept in."""
    used = Path(cache_folder)
    for module in PACKAGE.rglob("__init__.py"):
        folder = module.with_name("__pycache__")
        if used.name != folder.name:  # outside the package, each folder of it has its own
            folder = used.with_name(UserWideCacheLocator.get_suitable_cache_subpath(str(module)))
        for file in folder.glob("*.nb[ic]"):
            if _SOURCES not in file.name:
                with suppress(OSError):  # it is another user's, or has just gone
                    file.unlink()
