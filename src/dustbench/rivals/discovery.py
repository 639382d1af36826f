"""Methods from plug-ins. The workflow learns of them, and runs them, in processes apart."""

import sys
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from dustbench.api.methods import METHODS, installed_plugins
from dustbench.kernels.cache import digest
from dustbench.models import MODELS
from dustbench.rivals.libraries import imported_by, packages_of, versions
from dustbench.rivals.plugins import load_installed, load_plugin
from dustbench.rivals.worker import Failure, Worker


@dataclass(frozen=True)
class Rival:
    source: str  # a file, or an installed module
    code: str  # a fingerprint, so that an edit reruns its jobs
    #: The versions of those that it imports, so that an upgrade reruns them too.
    libraries: dict[str, str]
    takes: list[str]
    #: The models that it handles with one column, and with several.
    cases: list[list[str]]

    def handles(self, model: str, columns: int) -> bool:
        return model in self.cases[columns > 1]

    def worker(self, timeout: float) -> Worker:
        return Worker(timeout, partial(_load, self.source))


def find_rivals(files: Iterable[Path], timeout: float) -> tuple[dict[str, Rival], dict[str, str]]:
    """The rivals by name, and for each plug-in that gave none, why."""
    sources = list(dict.fromkeys(str(file.resolve()) for file in files))
    for source in sources:
        if not (source.endswith(".py") and Path(source).is_file()):
            raise ValueError(f"Config, plugins: {source} is not a Python file.")
    sources += installed_plugins()
    with ThreadPoolExecutor() as pool:
        answers = list(pool.map(partial(_describe_apart, timeout=timeout), sources))
    rivals: dict[str, Rival] = {}
    failures = {}
    for source, answer in zip(sources, answers, strict=True):
        if isinstance(answer, str):
            failures[Path(source).name] = answer
            continue
        for name in answer.keys() & rivals.keys():
            raise ValueError(f"Both {rivals[name].source} and {source} define {name!r}.")
        rivals |= answer
    return rivals, failures


def _describe_apart(source: str, timeout: float) -> dict[str, Rival] | str:
    with Worker(timeout) as worker:
        try:
            return worker.call(_describe, source) or "registers no method"
        except Failure as failure:
            return f"on loading, {failure}"


def _describe(source: str) -> dict[str, Rival]:
    rivals = {}
    for name in _load(source):
        method = METHODS[name]
        file = Path(source if source.endswith(".py") else str(sys.modules[method.origin].__file__))
        modules = {*imported_by(file), *([] if source.endswith(".py") else [source])}
        libraries = versions(packages_of(modules))
        cases = [[model for model in MODELS if method.handles(model, d)] for d in (1, 2)]
        rivals[name] = Rival(source, digest(file), libraries, sorted(method.takes), cases)
    return rivals


def _load(source: str) -> list[str]:
    return load_plugin(source) if source.endswith(".py") else load_installed(source)
