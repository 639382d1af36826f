"""Modules keep the names under which a release's manual gave them, or its pickles hold them."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_MOVED = {
    "dustbench.compilation": "dustbench.kernels.compilation",
    "dustbench.estimator": "dustbench.api.estimator",
    "dustbench.models.elementary": "dustbench.kernels.elementary",
    "dustbench.request": "dustbench.api.request",
    "dustbench.solvers.blocks": "dustbench.solvers.fast.blocks",
    "dustbench.solvers.certificate": "dustbench.solvers.fast.certificate",
    "dustbench.solvers.hull": "dustbench.solvers.fast.hull",
    "dustbench.solvers.search": "dustbench.solvers.partitioning",
}


class _Redirect(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in _MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_MOVED[module.__name__])


sys.meta_path.append(_Redirect())
