"""Add a whole solver from outside the package, and load a plug-in."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from dustbench.api.methods import METHODS, Method
from dustbench.kernels.compilation import F
from dustbench.kernels.foreign import file_of
from dustbench.models import BUILT_IN_MODELS, MODELS
from dustbench.models.model import Kind
from dustbench.names import lookup
from dustbench.rivals.answer import may_count
from dustbench.rivals.calling import (
    OFFERED,
    arguments_of,
    by_keywords,
    call_competitor,
    offered_in,
)
from dustbench.rivals.dependencies import Depends, declared_files
from dustbench.rivals.loading import load_python
from dustbench.rivals.members import add_method, bound, checked_models, members_of
from dustbench.rivals.r.bridge import Bridge
from dustbench.rivals.r.header import (
    gives_counts,
    is_r,
    read_header,
    sourced_files,
    takes_a_penalty,
)
from dustbench.rivals.registration import among_neighbours, folder_of_the_plugin
from dustbench.solvers.objective import OBJECTIVES


def competitor(
    name: str,
    *,
    models: Iterable[str] | None = None,
    exact: bool = True,
    multivariate: bool = False,
    objective: str | None = None,
    packages: Iterable[str] = (),
    depends: Depends = (),
    parameters: Mapping[str, Any] | None = None,
) -> Callable[[F], F]:
    """Register `solve(y, model, penalty)`, which returns breakpoints, the last being len(y).

    Gaussian data arrives with σ = 1. If `solve` also has a parameter named `min_size`,
    `n_segments`, `x`, `weights`, `trials`, `successes` or `floor`, it gets that too (None where
    there is none); and `threshold`, if it takes "robust". `rng` is a seeded numpy Generator.
    Without `models` it is offered our own one-parameter families.

    It may return an `Answer`, with its candidates and its own clock. A parameter `trace` says
    whether the candidates are wanted.

    `objective` names the one that it minimises, if that is not the constant penalty's.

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
    blank = _blank_competitor(name, models, exact, objective)
    blank = blank._replace(
        packages=_module_names(packages), depends=declared_files(depends, folder_of_the_plugin())
    )
    members = members_of(blank, parameters)

    def register(solve: F) -> F:
        offered = offered_in(blank.models or ())
        leading, wanted = arguments_of(solve, offered, own=set(parameters or ()))
        call = by_keywords(among_neighbours(solve), leading)
        counts = "trace" in wanted or may_count(solve)
        for member in members:
            if member.parameters:
                bound(solve, member, *leading, **dict.fromkeys(wanted - {*leading}))
            add_method(_solving(member, call, wanted, multivariate, file_of(solve), counts), solve)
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
    blank = _blank_competitor(header.name, header.models, header.exact, header.objective)
    for option in header.takes:
        lookup(
            "argument",
            option,
            dict.fromkeys([*OFFERED, "threshold", *offered_in(blank.models or ()) - {"rng"}], True),
        )
    files = (*sourced_files(file), *declared_files(header.depends, file.parent))
    for member in members_of(blank, header.parameters):
        bridge = Bridge(file, header.packages)
        wanted = {"y", "model", "seed", *header.takes} - {*member.parameters}
        wanted |= {"penalty"} if takes_a_penalty(file) else set()
        method = _solving(
            member,
            bridge,
            wanted,
            header.multivariate,
            str(file),
            counts="trace" in wanted or gives_counts(file),
        )
        yield method._replace(origin=str(file), stopwatch=bridge.stopwatch, depends=files)


def _blank_competitor(
    name: str, models: Iterable[str] | None, exact: bool, objective: str | None
) -> Method:
    simple = [model for model in BUILT_IN_MODELS if MODELS[model].is_simple]
    return Method(
        name=name,
        solvers={},
        models=checked_models(name, simple if models is None else models),
        exact=exact,
        is_competitor=True,
        objective="" if objective is None else lookup("objective", objective, OBJECTIVES).name,
    )


def _solving(
    blank: Method,
    solve: Callable[..., Any],
    wanted: set[str],
    multivariate: bool,
    file: str,
    counts: bool,
) -> Method:
    who = f"Method {blank.name!r} of {Path(file).name}"
    solver = partial(call_competitor, who, partial(solve, **blank.parameters), wanted)
    # An objective may have no use for the penalty.
    tunes_itself = "penalty" not in wanted and not blank.objective
    takes = {"min_size", "n_segments", "weights"} & wanted
    return blank._replace(
        solvers=dict.fromkeys(
            {*Kind} - {Kind.LINEAR, None if multivariate else Kind.COLUMNS}, solver
        ),
        takes=frozenset(takes | {"trace"} if counts else takes),
        tunes_itself=tunes_itself,
        exact=blank.exact and not tunes_itself,
    )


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
