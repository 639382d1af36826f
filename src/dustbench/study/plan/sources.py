"""Fingerprints of the code behind each job, so that an edit or upgrade reruns just what it can
change."""

import sys
from functools import cache
from itertools import chain
from pathlib import Path

from dustbench.api.methods import METHODS
from dustbench.kernels.cache import PACKAGE, digest
from dustbench.rivals.libraries import imported_by, versions

# These lead to every solver, or to drawing. A job names the methods that it runs instead.
_NOT_FOLLOWED = {
    "dustbench.api.methods",
    "dustbench.rivals.plugins",
    "dustbench.segmentation.plotting",
}
#: Packages that count as a whole, and not by what their first file imports.
_WHOLE = {"dustbench.models", "dustbench.figures", "dustbench.study.speed"}
#: Those that bear on a result. An upgrade of the config's parser must not rerun a study.
_LIBRARIES = {"numpy", "numba", "llvmlite", "scipy", "pandas", "pyarrow", "ruptures"}
_LIBRARIES |= {"statsmodels", "matplotlib", "skchange"}


def fingerprint(*modules: str, methods: tuple[str, ...] = ()) -> str:
    """Of these modules of the package, these methods, and all that they import."""
    names = {f"dustbench.{module}" for module in modules}
    if methods:
        # A rival's own file is fingerprinted with its study. A rule runs in dust's loop.
        own = (METHODS.get(method, METHODS["dust"]).sources for method in methods)
        names |= {"dustbench.api.segment", *chain.from_iterable(own)}
    return _fingerprint(frozenset(names))


@cache
def _fingerprint(modules: frozenset[str]) -> str:
    seen, unread = set(modules), list(modules)
    paths = {PACKAGE / "api/methods.py"}
    while unread:
        for path in _sources_of(unread.pop()):
            paths.add(path)
            if path.suffix == ".py":
                found = imported_by(path) - _NOT_FOLLOWED - seen
                seen |= found
                unread += found
    libraries = versions(_LIBRARIES & {name.partition(".")[0] for name in seen})
    python = "python {}.{}".format(*sys.version_info)
    return ", ".join([digest(*sorted(paths)), python, *map(" ".join, libraries.items())])


@cache
def _sources_of(name: str) -> list[Path]:
    """None for what is no module of the package."""
    top, *parts = name.split(".")
    if top != "dustbench":
        return []
    path = PACKAGE.joinpath(*parts)
    if name in _WHOLE:
        return [*path.rglob("*.py"), *path.rglob("*.jinja")]
    return [file for file in (path / "__init__.py", path.with_suffix(".py")) if file.is_file()]
