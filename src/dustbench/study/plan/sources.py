"""Fingerprints of the code behind each job, so that an edit reruns just what it can change."""

import re
from functools import cache
from itertools import chain
from pathlib import Path

import dustbench
from dustbench.api.methods import METHODS
from dustbench.kernels.compilation import digest

_PACKAGE = Path(dustbench.__file__).parent
_IMPORT = re.compile(r"^\s*from (dustbench\.[\w.]+) import", re.MULTILINE)
# These lead to every solver, or to drawing. A job names the methods that it runs instead.
_NOT_FOLLOWED = {
    "dustbench.api.methods",
    "dustbench.rivals.plugins",
    "dustbench.segmentation.plotting",
}


def fingerprint(*modules: str, methods: tuple[str, ...] = ()) -> str:
    """Of these modules of the package, these methods, and all that they import from it."""
    names = {f"dustbench.{module}" for module in modules}
    if methods:
        # A rival's own file is fingerprinted with its study. A rule runs in dust's loop.
        own = (METHODS.get(method, METHODS["dust"]).sources for method in methods)
        names |= {"dustbench.api.segment", *chain.from_iterable(own)}
    return _fingerprint(frozenset(names))


@cache
def _fingerprint(modules: frozenset[str]) -> str:
    paths: set[Path] = set()
    unread = list(modules)
    while unread:
        path = _PACKAGE.joinpath(*unread.pop().split(".")[1:])
        path = path if path.is_dir() else path.with_suffix(".py")
        if path not in paths:
            paths.add(path)
            for file in path.glob("*.py") if path.is_dir() else [path]:
                unread += set(_IMPORT.findall(file.read_text(encoding="utf-8"))) - _NOT_FOLLOWED
    return digest(*sorted(paths | {_PACKAGE / "api/methods.py"}))
