"""Run a Python plug-in, and note what it registers."""

import hashlib
import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from types import ModuleType

from dustbench.api.methods import METHODS
from dustbench.rivals.neighbours import Neighbours
from dustbench.rivals.recipes import RECIPES, Recipe
from dustbench.rivals.scoring import SCORERS, Scorer

#: By the file or module that this process has loaded them from, and by name.
LOADED_RECIPES: dict[str, dict[str, Recipe]] = {}
LOADED_SCORERS: dict[str, dict[str, Scorer]] = {}


def load_python(path: Path) -> list[str]:
    """The names of its methods."""
    Neighbours(path)
    # Not importlib: its bytecode cache misses an edit of the same size within a second.
    module = ModuleType(f"dustbench_plugin_{hashlib.sha256(bytes(path)).hexdigest()[:12]}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    return _registered_by(
        str(path), lambda: exec(compile(path.read_bytes(), str(path), "exec"), module.__dict__)
    )


def load_installed(module: str) -> list[str]:
    return _registered_by(module, lambda: import_module(module))


def _registered_by(source: str, load: Callable[[], object]) -> list[str]:
    methods_before, recipes_before, scorers_before = dict(METHODS), len(RECIPES), len(SCORERS)
    load()
    LOADED_RECIPES[source] = {own.outline.name: own for own in RECIPES[recipes_before:]}
    LOADED_SCORERS[source] = {own.outline.name: own for own in SCORERS[scorers_before:]}
    return [name for name, method in METHODS.items() if methods_before.get(name) is not method]
