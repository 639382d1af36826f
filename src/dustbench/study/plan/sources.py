"""Fingerprints of the code behind each job, so that an edit or upgrade reruns just what it can
change."""

import os
import sys
from functools import cache
from itertools import chain
from pathlib import Path

from dustbench.api.methods import BUILT_IN, METHODS
from dustbench.kernels.cache import PACKAGE, digest
from dustbench.rivals.dependencies import Code
from dustbench.rivals.libraries import imported_by, versions

# These lead to every solver, or to drawing. A job names the methods that it runs instead.
_NOT_FOLLOWED = {
    "dustbench.api.methods",
    "dustbench.rivals.loading",
    "dustbench.rivals.plugins",
    "dustbench.segmentation.plotting",
}
#: Packages that count as a whole, and not by what their first file imports.
_WHOLE = {"dustbench.models", "dustbench.figures", "dustbench.study.speed"}
#: Those that bear on a result. An upgrade of the config's parser must not rerun a study.
_LIBRARIES = {"numpy", "numba", "llvmlite", "scipy", "pandas", "pyarrow", "ruptures"}
_LIBRARIES |= {"statsmodels", "matplotlib", "skchange", "fastcpd", "ruptures-rs"}
#: These change the machine code, and so its time.
_NUMBA_SETTINGS = ("BOUNDSCHECK", "CPU_FEATURES", "CPU_NAME", "ENABLE_AVX", "OPT")
#: A plug-in may call any of the public names, with any method.
_UNDER_A_PLUGIN = {"dustbench", "dustbench.rules", "dustbench.rivals.plugins"}
_UNDER_A_PLUGIN |= {"dustbench.rivals.loading"}

_imported_by = cache(imported_by)


def code_behind(
    *modules: str,
    methods: tuple[str, ...] = (),
    script: Path | None = None,
    under_a_plugin: bool = False,
) -> Code:
    """These modules of the package, these methods, a script, and all that they import.

    A rival's own files are not among them.
    """
    names = {f"dustbench.{module}" for module in modules}
    if methods:
        names.add("dustbench.api.segment")
    if under_a_plugin or not set(methods) <= BUILT_IN:
        names |= _UNDER_A_PLUGIN
        methods = tuple(BUILT_IN)
    names.update(chain.from_iterable(METHODS[method].sources for method in methods))
    if script:
        names |= _imported_by(script)
    return _code_behind(frozenset(names), script)


@cache
def _code_behind(modules: frozenset[str], script: Path | None) -> Code:
    seen, unread = set(modules), list(modules)
    paths = {PACKAGE / "api/methods.py"}
    while unread:
        for path in _sources_of(unread.pop()):
            paths.add(path)
            if path.suffix == ".py":
                found = _imported_by(path) - _NOT_FOLLOWED - seen
                seen |= found
                unread += found
    libraries = versions(_LIBRARIES & {name.partition(".")[0] for name in seen})
    python = "python {}.{}".format(*sys.version_info)
    numba = {name: os.environ.get(f"NUMBA_{name}") for name in _NUMBA_SETTINGS}
    files = [*sorted(paths), *([script] if script else [])]
    parts = [digest(*files), python, *map(" ".join, libraries.items())]
    parts += [f"{name}={value}" for name, value in numba.items() if value]
    return Code(", ".join(parts), list(map(str, files)))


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
