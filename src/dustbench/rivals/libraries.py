"""The libraries that a source file uses, and their versions."""

import ast
import sys
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, packages_distributions, version
from pathlib import Path


@cache
def imported_by(file: Path) -> frozenset[str]:
    """In functions too. `from a import b` gives a and a.b, which may be no module."""
    tree, names = ast.parse(file.read_bytes()), set[str]()
    tree.body = [node for node in tree.body if not _is_for_type_checkers(node)]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            names.update([node.module, *(f"{node.module}.{alias.name}" for alias in node.names)])
    return frozenset(names)


def _is_for_type_checkers(node: ast.stmt) -> bool:
    return isinstance(node, ast.If) and ast.unparse(node.test).endswith("TYPE_CHECKING")


def packages_of(modules: Iterable[str]) -> set[str]:
    """The installed packages that hold these modules, but for this one."""
    tops = {name.partition(".")[0] for name in modules} - {"dustbench", *sys.stdlib_module_names}
    holders = packages_distributions() if tops else {}
    return {package for top in tops for package in holders.get(top, ())}


def versions(packages: Iterable[str]) -> dict[str, str]:
    """Of those that are installed."""
    return {name: found for name in sorted(packages) if (found := _version(name))}


@cache
def _version(package: str) -> str | None:
    with suppress(PackageNotFoundError):
        return version(package)
    return None
