"""Let a plug-in import the modules in its own folder.

Two plug-ins may each have a `helper.py`, so only one plug-in's neighbours are importable at a time.
"""

import sys
from contextlib import suppress
from importlib import invalidate_caches
from importlib.util import cache_from_source
from pathlib import Path
from types import ModuleType
from typing import ClassVar
from warnings import warn

from dustbench.rivals.dependencies import contents, imports_of


class Neighbours:
    current: ClassVar["Neighbours | None"] = None

    def __init__(self, plugin: Path) -> None:
        """They become the current ones, and will be read anew, as they may have been edited."""
        self._folder = plugin.parent
        self._names: set[str] = set()
        self._modules: dict[str, ModuleType] = {}
        self.make_current()
        invalidate_caches()
        imports = imports_of([plugin])
        #: Of the plug-in and the local code that it imports, as they are about to be read.
        self.fingerprint = contents([plugin, *imports.files])
        for name in {*imports.local, *imports.others} - {"dustbench"}:
            beside = self._folder / f"{name}.py", self._folder / name / "__init__.py"
            found = imports.local.get(name, [])
            if any(self._holds(name, file) for file in found):
                self._names.add(name)
            elif any(file.is_file() and file != plugin for file in beside):
                warn(
                    f"{plugin.name} imports {name}, and gets the one that Python has already, not "
                    "the one beside it. Rename that one to use it."
                )
        self._take_modules()
        for file in imports.files:
            # Python's bytecode misses an edit that keeps a file's size and its second.
            with suppress(OSError):
                Path(cache_from_source(str(file))).unlink()

    def make_current(self) -> None:
        if Neighbours.current is not self:
            if Neighbours.current:
                Neighbours.current.step_aside()
            # Last, so that a stray random.py beside a plug-in breaks nothing.
            sys.path.append(str(self._folder))
            sys.modules.update(self._modules)
            Neighbours.current = self

    def step_aside(self) -> None:
        self._modules = self._take_modules()
        places = [place for place, entry in enumerate(sys.path) if entry == str(self._folder)]
        if places:
            del sys.path[places[-1]]
        Neighbours.current = None

    def _holds(self, name: str, file: Path) -> bool:
        """Whether this file of the module `name` lies in the folder."""
        path = file.absolute()
        return path.parent == self._folder or path.is_relative_to(self._folder / name)

    def _take_modules(self) -> dict[str, ModuleType]:
        names = [name for name in sys.modules if name.partition(".")[0] in self._names]
        return {name: sys.modules.pop(name) for name in names}
