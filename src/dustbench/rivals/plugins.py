"""Add methods from outside the package: a pruning rule, or a whole solver."""

import hashlib
import re
import sys
from collections.abc import Callable, Iterable
from functools import partial
from importlib import import_module
from inspect import signature, stack
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from dustbench.api.methods import BUILT_IN, DUAL_OPTIONS, METHODS, Method
from dustbench.api.names import lookup
from dustbench.kernels.compilation import F, jit
from dustbench.models import MODELS
from dustbench.models.model import Kind
from dustbench.models.options import OPTIONS
from dustbench.rivals.dependencies import declared_files
from dustbench.rivals.neighbours import Neighbours
from dustbench.rivals.r.bridge import Bridge
from dustbench.rivals.r.header import is_r, read_header, sourced_files
from dustbench.solvers.partitioning import solve_by_rule
from dustbench.solvers.problem import Problem, Solution

Depends = Iterable[str | Path] | str | Path

#: What a competitor may ask for, beside the series, the model and the penalty. Its σ is 1.
_OFFERED = ("min_size", "n_segments", "x", *(name for name in OPTIONS if name != "sigma"))
#: A Python `solve` gets these whatever its models. It may use other names for its own defaults.
_ALWAYS_OFFERED = frozenset({"min_size", "x", "trials", "successes", "floor"})
_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,59}")  # it becomes part of file names


def pruning_rule(
    name: str, *, models: Iterable[str] | None = None, depends: Depends = ()
) -> Callable[[F], F]:
    """Register `rule(family, triple) -> bool`, which says whether the index s can go.

    It is compiled by numba into the search loop of `dust`, for one-parameter models.
    `depends` is as for `competitor`.
    """
    chosen, files = _checked(name, models), declared_files(depends, _folder_of_the_plugin())

    def register(rule: F) -> F:
        solvers = {Kind.SINGLE: partial(solve_by_rule, rule=jit(rule))}
        method = Method(
            name=name, solvers=solvers, takes=DUAL_OPTIONS, models=chosen, depends=files
        )
        _register(method, rule)
        return rule

    return register


def competitor(
    name: str,
    *,
    models: Iterable[str] | None = None,
    exact: bool = True,
    multivariate: bool = False,
    depends: Depends = (),
) -> Callable[[F], F]:
    """Register `solve(y, model, penalty)`, which returns breakpoints, the last being len(y).

    Gaussian data arrives with σ = 1. If `solve` also has a parameter named `min_size`, `x`,
    `trials`, `successes` or `floor`, it gets that too (None where the model has none); and
    `threshold`, if it takes "robust". Without `models` it is offered the one-parameter families.

    `depends` lists what its results rest on beside Python code: files or folders, relative to the
    plug-in, and programs on the PATH. The workflow measures it again when one of them changes.
    """
    blank = _blank_competitor(name, models, exact)
    blank = blank._replace(depends=declared_files(depends, _folder_of_the_plugin()))

    def register(solve: F) -> F:
        of_its_models = {option for model in blank.models or () for option in MODELS[model].options}
        offered = _ALWAYS_OFFERED | of_its_models.intersection(_OFFERED)
        wanted = set(signature(solve).parameters) & offered
        _register(_solving(blank, _among(Neighbours.current, solve), wanted, multivariate), solve)
        return solve

    return register


def _folder_of_the_plugin() -> Path:
    """That of the file which called this function's caller."""
    return Path(stack(context=0)[2].filename).resolve().parent


def r_method(file: Path) -> Method:
    header = read_header(file)
    for option in header.takes:
        lookup("argument", option, dict.fromkeys(_OFFERED, True))
    blank = _blank_competitor(header.name, header.models, header.exact)
    bridge = Bridge(file, header.packages)
    method = _solving(blank, bridge, {*header.takes}, header.multivariate)
    files = (*sourced_files(file), *declared_files(header.depends, file.parent))
    return method._replace(origin=str(file), stopwatch=bridge.stopwatch, depends=files)


def _among(neighbours: Neighbours | None, solve: Callable[..., Any]) -> Callable[..., Any]:
    """It may import a neighbour only when it is called, after other plug-ins have loaded."""
    if neighbours is None:
        return solve

    def solve_among_them(*arguments: Any, **options: Any) -> Any:
        neighbours.make_current()
        return solve(*arguments, **options)

    return solve_among_them


def _blank_competitor(name: str, models: Iterable[str] | None, exact: bool) -> Method:
    simple = [model.name for model in MODELS.values() if model.is_simple]
    chosen = _checked(name, simple if models is None else models)
    return Method(name=name, solvers={}, sources=(), models=chosen, exact=exact)


def _solving(
    blank: Method, solve: Callable[..., Any], wanted: set[str], multivariate: bool
) -> Method:
    solver = partial(_call_competitor, blank.name, solve, wanted)
    takes = frozenset({"min_size", "n_segments"} & wanted)
    solvers = {kind: solver for kind in Kind if multivariate or kind is not Kind.COLUMNS}
    return blank._replace(solvers=solvers, takes=takes)


def _checked(name: str, models: Iterable[str] | None) -> tuple[str, ...] | None:
    if not (isinstance(name, str) and _NAME.fullmatch(name)):
        raise ValueError(f"A method's name is up to 60 letters, digits, - and _, not {name!r}.")
    if name in (*BUILT_IN, "auto", "default"):
        raise ValueError(f"The name {name!r} is taken by dustbench itself. Choose another.")
    if models is None:
        return None
    names = [models] if isinstance(models, str) else models
    return tuple(lookup("model", model, MODELS).name for model in names)


def _register(method: Method, function: Callable[..., Any]) -> None:
    """A later method takes an earlier one's name, so that a notebook's cell can run again."""
    METHODS[method.name] = method._replace(origin=function.__module__)


def _call_competitor(
    name: str, solve: Callable[..., Any], wanted: set[str], problem: Problem
) -> Solution:
    x, y = problem.y.T if MODELS[problem.model].takes_x else (None, problem.y)
    # A copy, as libraries often want to write to their input, or can't take a read-only one.
    y = np.divide(y, problem.options.get("sigma", 1.0), dtype=float)
    offered = {"min_size": problem.min_size, "n_segments": problem.n_segments, "x": x}
    offered |= problem.options
    answer = solve(y, problem.model, problem.penalty, **{key: offered.get(key) for key in wanted})
    ends = np.asarray(answer)
    if not (
        ends.ndim == 1
        and ends.dtype.kind in "iuf"
        and ends[-1:].tolist() == [len(y)]
        and np.all(np.isfinite(ends))
        and np.all(ends % 1 == 0)
        and np.diff(ends.astype(int), prepend=0).min() >= problem.min_size
    ):
        raise ValueError(
            f"Method {name!r} returned {answer!r:.200}. Breakpoints are whole numbers that rise "
            f"from 0 by at least min_size={problem.min_size}, the last being {len(y)}."
        )
    return Solution(breakpoints=ends.astype(int))


def load_plugin(file: str | Path) -> list[str]:
    """Run a Python file or read an R one, and return the names of the methods in it."""
    path = Path(file).resolve()
    if not path.is_file():
        raise ValueError(f"The plug-in {file} is not a file.")
    if is_r(path):
        method = r_method(path)
        METHODS[method.name] = method
        return [method.name]
    Neighbours(path)
    # Not importlib: its bytecode cache misses an edit of the same size within a second.
    module = ModuleType(f"dustbench_plugin_{hashlib.sha256(bytes(path)).hexdigest()[:12]}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    return _registered_by(
        lambda: exec(compile(path.read_bytes(), str(path), "exec"), module.__dict__)
    )


def load_installed(module: str) -> list[str]:
    return _registered_by(lambda: import_module(module))


def _registered_by(load: Callable[[], object]) -> list[str]:
    before = dict(METHODS)
    load()
    return [name for name, method in METHODS.items() if before.get(name) is not method]
