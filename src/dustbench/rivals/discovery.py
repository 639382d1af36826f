"""Methods from plug-ins. The workflow learns of them, and runs them, in processes apart."""

import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from dustbench.api.methods import METHODS, Method, installed_plugins
from dustbench.kernels.cache import digest
from dustbench.models import MODELS
from dustbench.rivals.libraries import imported_by, packages_of, versions
from dustbench.rivals.plugins import load_installed, load_plugin, r_method
from dustbench.rivals.r import installation
from dustbench.rivals.r.bridge import SERVER
from dustbench.rivals.r.header import is_r, read_header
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
    #: It wraps others' packages, so a miss of the optimum is a finding and not our fault.
    outside: bool = False
    #: What must be installed before it can run.
    missing: str = ""

    def handles(self, model: str, columns: int) -> bool:
        return not self.missing and model in self.cases[columns > 1]

    def worker(self, timeout: float) -> Worker:
        return Worker(timeout, partial(_load, self.source))


def find_rivals(
    plugins: Sequence[Path], timeout: float, peers: Sequence[Path] = ()
) -> tuple[dict[str, Rival], dict[str, str]]:
    """The rivals by name, and for each plug-in that gave none, why."""
    sources = _files([*peers, *plugins])
    for source in sources:
        if not (_is_file(source) and Path(source).is_file()):
            raise ValueError(f"Config, plugins: {source} is not a Python or R file.")
    sources += installed_plugins()
    with ThreadPoolExecutor() as pool:
        in_r = {source for source in sources if _is_file(source) and is_r(source)}
        apart = {s: pool.submit(_describe_apart, s, timeout) for s in sources if s not in in_r}
        answers = [_describe_r(s) if s in in_r else apart[s].result() for s in sources]
    outside = _files(peers)
    rivals: dict[str, Rival] = {}
    failures = {}
    for source, answer in zip(sources, answers, strict=True):
        if isinstance(answer, str):
            failures[Path(source).name] = answer
            continue
        for name in answer.keys() & rivals.keys():
            raise ValueError(f"Both {rivals[name].source} and {source} define {name!r}.")
        for name, rival in answer.items():
            rivals[name] = replace(rival, outside=rival.outside or source in outside)
    return rivals, failures


def _files(paths: Sequence[Path]) -> list[str]:
    """A folder stands for its R files."""
    files = (file for path in paths for file in sorted(path.glob("*.[Rr]")) or [path])
    return list(dict.fromkeys(str(file.resolve()) for file in files))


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
        file = Path(source if _is_file(source) else str(sys.modules[method.origin].__file__))
        modules = {*imported_by(file), *([] if _is_file(source) else [source])}
        rivals[name] = _rival(method, source, digest(file), versions(packages_of(modules)))
    return rivals


def _describe_r(source: str) -> dict[str, Rival] | str:
    """Here, as none of its code runs."""
    file = Path(source)
    try:
        method, packages = r_method(file), read_header(file).packages
    except ValueError as error:
        return f"on loading, {error}"
    code = digest(file, *sorted(SERVER.parent.glob("*.py")), SERVER)
    rival = _rival(method, source, code, installation.versions(packages))
    missing = installation.missing(packages)
    return {method.name: replace(rival, outside=bool(packages), missing=missing)}


def _rival(method: Method, source: str, code: str, libraries: dict[str, str]) -> Rival:
    cases = [[model for model in MODELS if method.handles(model, d)] for d in (1, 2)]
    return Rival(source, code, libraries, sorted(method.takes), cases)


def _is_file(source: str) -> bool:
    return source.endswith(".py") or (is_r(source) and Path(source).is_absolute())


def _load(source: str) -> list[str]:
    return load_plugin(source) if _is_file(source) else load_installed(source)
