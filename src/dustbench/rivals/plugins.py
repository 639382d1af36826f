"""Add methods from outside the package: a pruning rule, or a whole solver."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from inspect import signature
from pathlib import Path
from typing import Any

from dustbench.api.methods import BUILT_IN, DUAL_OPTIONS, METHODS, Method
from dustbench.api.names import lookup
from dustbench.kernels.compilation import FINGERPRINTS, F, jit
from dustbench.models import MODELS
from dustbench.models.model import Kind
from dustbench.rivals.calling import (
    OFFERED,
    arguments_of,
    by_keywords,
    call_competitor,
    offered_in,
)
from dustbench.rivals.dependencies import Depends, declared_files
from dustbench.rivals.frozen import frozen_fingerprint
from dustbench.rivals.grid import (
    MOST_METHODS,
    checked_grid,
    combinations,
    method_name,
)
from dustbench.rivals.loading import load_python
from dustbench.rivals.neighbours import Neighbours
from dustbench.rivals.r.bridge import Bridge
from dustbench.rivals.r.header import is_r, read_header, sourced_files, takes_a_penalty
from dustbench.rivals.registration import among_neighbours, check_name, folder_of_the_plugin
from dustbench.solvers.partitioning import solve_by_rule

_LONGEST_NAME = 150  # with its parameters; a file's name has room for 255


def pruning_rule(
    name: str,
    *,
    models: Iterable[str] | None = None,
    depends: Depends = (),
    parameters: Mapping[str, Any] | None = None,
) -> Callable[[F], F]:
    """Register `rule(family, triple) -> bool`, which says whether the index s can go.

    It is compiled by numba into the search loop of `dust`, for one-parameter models.
    `depends` and `parameters` are as for `competitor`, but a rule's values can't be text.

    >>> import dustbench
    >>> @dustbench.pruning_rule("my-pelt")
    ... def prune(family, triple):
    ...     return triple.excess >= 0
    >>> dustbench.segment([0.0, 0.0, 9.0, 9.0], sigma=1, method="my-pelt").breakpoints
    [2, 4]
    """
    blank = Method(
        name=name,
        solvers={},
        takes=DUAL_OPTIONS,
        models=_checked(name, models),
        depends=declared_files(depends, folder_of_the_plugin()),
    )
    members = _members(blank, parameters)

    def register(rule: F) -> F:
        plain = jit(rule)
        for member in members:
            compiled = _with_values(plain, member) if member.parameters else plain
            if neighbours := Neighbours.current:
                FINGERPRINTS[compiled] = partial(
                    _fingerprint, rule, member.parameters, neighbours.fingerprint
                )
            solvers = {Kind.SINGLE: partial(solve_by_rule, rule=compiled)}
            _register(member._replace(solvers=solvers), rule)
        return rule

    return register


def _with_values(rule: Callable[..., bool], member: Method) -> Callable[..., bool]:
    """They are constants of its kernel, and so cost no time."""
    for name, value in member.parameters.items():
        if isinstance(value, str):
            raise ValueError(f"The rule's parameter {name} has the text {value!r}. Give numbers.")
    arguments = _bound(rule, member, "family", "triple")
    arguments.apply_defaults()
    if arguments.kwargs:
        raise ValueError(f"The rule {member.family!r} can't have keyword-only parameters.")
    values = arguments.args[2:]

    def rule_with_values(family: Any, triple: Any) -> bool:
        return rule(family, triple, *values)

    rule_with_values.__module__ = rule.__module__
    rule_with_values.__qualname__ = member.name
    return jit(rule_with_values)


def _fingerprint(rule: Callable[..., bool], values: Mapping[str, Any], files: str) -> str | None:
    return frozen_fingerprint(rule, f"{files} {values}")


def _bound(function: Callable[..., Any], member: Method, *first: str, **offered: Any) -> Any:
    try:
        return signature(function).bind(*first, **offered, **member.parameters)
    except TypeError as error:
        raise ValueError(f"{member.family!r} doesn't fit its parameters: {error}.") from None


def competitor(
    name: str,
    *,
    models: Iterable[str] | None = None,
    exact: bool = True,
    multivariate: bool = False,
    packages: Iterable[str] = (),
    depends: Depends = (),
    parameters: Mapping[str, Any] | None = None,
) -> Callable[[F], F]:
    """Register `solve(y, model, penalty)`, which returns breakpoints, the last being len(y).

    Gaussian data arrives with σ = 1. If `solve` also has a parameter named `min_size`,
    `n_segments`, `x`, `weights`, `trials`, `successes` or `floor`, it gets that too (None where
    there is none); and `threshold`, if it takes "robust". `rng` is a seeded numpy Generator.
    Without `models` it is offered the one-parameter families.

    One that has no parameter `penalty` tunes itself, and is never exact.

    `packages` names the modules that it imports. Where one is absent, it is listed as not
    installed, and a run goes on without it.

    `depends` lists what its results rest on beside Python code: files or folders, relative to the
    plug-in, and programs on the PATH. The workflow measures it again when one of them changes.

    `parameters` has a list of values by name, which `solve` gets as further arguments. Each of up
    to 32 combinations is a method: `{"steps": [4, 8]}` makes name-steps-4 and name-steps-8.

    >>> import dustbench
    >>> @dustbench.competitor("halves", models=["gauss"], exact=False)
    ... def solve(y, model, penalty):
    ...     return [len(y) // 2, len(y)]
    >>> dustbench.segment([0, 0, 0, 0, 9, 9], sigma=1, method="halves").breakpoints
    [3, 6]
    """
    blank = _blank_competitor(name, models, exact)
    blank = blank._replace(
        packages=_module_names(packages), depends=declared_files(depends, folder_of_the_plugin())
    )
    members = _members(blank, parameters)

    def register(solve: F) -> F:
        offered = offered_in(blank.models or ())
        leading, wanted = arguments_of(solve, offered, own=set(parameters or ()))
        call = by_keywords(among_neighbours(solve), leading)
        for member in members:
            if member.parameters:
                _bound(solve, member, *leading, **dict.fromkeys(wanted - {*leading}))
            _register(_solving(member, call, wanted, multivariate), solve)
        return solve

    return register


def _module_names(packages: Iterable[str]) -> tuple[str, ...]:
    names = (packages,) if isinstance(packages, str) else tuple(packages)
    for name in names:
        if not (isinstance(name, str) and name.isidentifier()):
            raise ValueError(f"packages takes names to import, such as 'sklearn', not {name!r}.")
    return names


def r_methods(file: Path) -> Iterator[Method]:
    header = read_header(file)
    for option in header.takes:
        lookup("argument", option, dict.fromkeys(OFFERED, True))
    files = (*sourced_files(file), *declared_files(header.depends, file.parent))
    blank = _blank_competitor(header.name, header.models, header.exact)
    for member in _members(blank, header.parameters):
        bridge = Bridge(file, header.packages)
        wanted = {"y", "model", "seed", *header.takes} - {*member.parameters}
        wanted |= {"penalty"} if takes_a_penalty(file) else set()
        method = _solving(member, bridge, wanted, header.multivariate)
        yield method._replace(origin=str(file), stopwatch=bridge.stopwatch, depends=files)


def _members(blank: Method, parameters: Any) -> list[Method]:
    """A method for each combination."""
    try:
        grid = checked_grid({} if parameters is None else parameters, MOST_METHODS)
    except ValueError as error:
        raise ValueError(f"In {blank.name!r}: {error}") from None
    members = [
        blank._replace(name=method_name(blank.name, values), family=blank.name, parameters=values)
        for values in combinations(grid)
    ]
    names = {member.name for member in members}
    if len(names) < len(members) or max(map(len, names)) > _LONGEST_NAME:
        raise ValueError(
            f"The parameters of {blank.name!r} must give distinct names of up to {_LONGEST_NAME} "
            f"characters, such as {members[0].name!r:.200}. Choose shorter or plainer values."
        )
    return members


def _blank_competitor(name: str, models: Iterable[str] | None, exact: bool) -> Method:
    simple = [model.name for model in MODELS.values() if model.is_simple]
    chosen = _checked(name, simple if models is None else models)
    return Method(name=name, solvers={}, models=chosen, exact=exact, is_competitor=True)


def _solving(
    blank: Method, solve: Callable[..., Any], wanted: set[str], multivariate: bool
) -> Method:
    solver = partial(call_competitor, blank.name, partial(solve, **blank.parameters), wanted)
    tunes_itself = "penalty" not in wanted
    return blank._replace(
        solvers={kind: solver for kind in Kind if multivariate or kind is not Kind.COLUMNS},
        takes=frozenset({"min_size", "n_segments", "weights"} & wanted),
        tunes_itself=tunes_itself,
        exact=blank.exact and not tunes_itself,
    )


def _checked(name: str, models: Iterable[str] | None) -> tuple[str, ...] | None:
    check_name("method", name)
    if name in (*BUILT_IN, "auto", "default"):
        raise ValueError(f"The name {name!r} is taken by dustbench itself. Choose another.")
    if models is None:
        return None
    names = [models] if isinstance(models, str) else models
    return tuple(lookup("model", model, MODELS).name for model in names)


def _register(method: Method, function: Callable[..., Any]) -> None:
    """A later method takes an earlier one's name, so that a notebook's cell can run again."""
    METHODS[method.name] = method._replace(origin=function.__module__, function=function)


def load_plugin(file: str | Path) -> list[str]:
    """Run a Python file or read an R one, and return the names of the methods in it.

    >>> import dustbench
    >>> dustbench.load_plugin("examples/golden_section.py")
    ['golden-section']
    """
    path = Path(file).resolve()
    if not path.is_file():
        raise ValueError(f"The plug-in {file} is not a file.")
    if is_r(path):
        methods = {method.name: method for method in r_methods(path)}
        METHODS.update(methods)
        return list(methods)
    return load_python(path)
