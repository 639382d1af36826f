"""Methods from plug-ins. The workflow learns of them, and runs them, in processes apart."""

import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from dustbench.api.methods import METHODS, Method, installed_plugins
from dustbench.models import MODELS
from dustbench.rivals import libraries
from dustbench.rivals.dependencies import (
    CODE_SUFFIXES,
    contents,
    files_used,
    imports_of,
    local_files_of,
    short_digest,
)
from dustbench.rivals.plugins import load_installed, load_plugin, r_method
from dustbench.rivals.r import installation
from dustbench.rivals.r.bridge import SERVER
from dustbench.rivals.r.header import is_r, read_header
from dustbench.rivals.worker import Failure, Worker

#: More would outgrow a job's memory on a cluster, where each job learns of the rivals again.
_LOADING_AT_ONCE = 4


@dataclass(frozen=True)
class Rival:
    source: str  # a file, or an installed module
    #: A fingerprint of its `files` and of the packages under it, wherever those lie.
    code: str
    #: The versions of those that it imports.
    libraries: dict[str, str]
    takes: list[str]
    #: The models that it handles with one column, and with several.
    cases: list[list[str]]
    #: It wraps others' packages, so a miss of the optimum is a finding and not our fault.
    outside: bool = False
    #: What must be installed before it can run.
    missing: str = ""
    exact: bool = True
    files: list[str] = field(default_factory=list)

    @property
    def is_in_r(self) -> bool:
        return _is_file(self.source) and is_r(self.source)

    @property
    def folder(self) -> Path:
        return Path(self.source).parent

    def still_has(self, loaded: dict[str, str]) -> bool:
        """Whether these files, by their paths from its folder, still have these fingerprints."""
        return all(contents([self.folder / file]) == then for file, then in loaded.items())

    def handles(self, model: str, columns: int) -> bool:
        return not self.missing and model in self.cases[columns > 1]

    def worker(self, timeout: float) -> Worker:
        return Worker(timeout, partial(_load, self.source))


def find_rivals(
    plugins: Sequence[Path], timeout: float, peers: Sequence[Path] = ()
) -> tuple[dict[str, Rival], dict[str, str]]:
    """The rivals by name, and for each plug-in that gave none, why: a line, and its traceback."""
    sources = _files([*peers, *plugins])
    for source in sources:
        if not (_is_file(source) and Path(source).is_file()):
            raise ValueError(f"Config, plugins: {source} is not a Python or R file.")
    sources += installed_plugins()
    with ThreadPoolExecutor(_LOADING_AT_ONCE) as pool:
        in_r = {source for source in sources if _is_file(source) and is_r(source)}
        apart = {s: pool.submit(_describe_apart, s, timeout) for s in sources if s not in in_r}
        answers = [_describe_r(s) if s in in_r else apart[s].result() for s in sources]
    outside = _files(peers)
    rivals: dict[str, Rival] = {}
    failures = {}
    for source, answer in zip(sources, answers, strict=True):
        if isinstance(answer, Failure):
            failures[Path(source).name] = f"{answer}\n{answer.trace}".strip()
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


def _describe_apart(source: str, timeout: float) -> dict[str, Rival] | Failure:
    with Worker(timeout) as worker:
        try:
            return worker.call(_describe, source) or Failure("registers no method")
        except Failure as failure:
            return Failure(f"on loading, {failure}", failure.trace)


def _describe(source: str) -> dict[str, Rival]:
    with files_used(Path(source).parent if _is_file(source) else None) as files:
        names = _load(source)
    if _is_file(source):
        files.add(Path(source))
        modules = set()
    else:
        package = source.partition(".")[0]
        files |= {Path(str(sys.modules[source].__file__)), *local_files_of(package)}
        modules = {package}
    imports = imports_of(files)
    packages = libraries.packages_of(modules | imports.others)
    unreleased = libraries.unreleased_files(packages)
    files |= imports.files | {file for file in unreleased if file.name.endswith(CODE_SUFFIXES)}
    direct, beneath = libraries.versions(packages), libraries.with_requirements(packages)
    return {
        name: _rival(METHODS[name], source, files, direct, libraries.versions(beneath))
        for name in names
    }


def _describe_r(source: str) -> dict[str, Rival] | Failure:
    """Here, as none of its code runs."""
    file = Path(source)
    try:
        method, packages = r_method(file), read_header(file).packages
    except ValueError as error:
        return Failure(f"on loading, {error}")
    files = {file, SERVER, *SERVER.parent.glob("*.py"), *installation.code_of(packages)}
    versions = installation.versions(packages)
    rival = _rival(method, source, files, versions, versions)
    missing = installation.missing(packages)
    return {method.name: replace(rival, outside=bool(packages), missing=missing)}


def _rival(
    method: Method, source: str, files: set[Path], direct: dict[str, str], beneath: dict[str, str]
) -> Rival:
    """The versions are of the packages that it imports, and of all that lie beneath it."""
    own = sorted({str(file.resolve()) for file in (*files, *method.depends)})
    return Rival(
        source=source,
        code=short_digest([contents(own), beneath]),
        libraries=direct,
        takes=sorted(method.takes),
        cases=[[model for model in MODELS if method.handles(model, d)] for d in (1, 2)],
        exact=method.exact,
        files=own,
    )


def _is_file(source: str) -> bool:
    return source.endswith(".py") or (is_r(source) and Path(source).is_absolute())


def _load(source: str) -> list[str]:
    return load_plugin(source) if _is_file(source) else load_installed(source)
