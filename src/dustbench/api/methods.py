"""The methods, by name, and what each can do."""

from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass
from functools import cache, partial
from importlib import import_module
from importlib.metadata import entry_points
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple
from warnings import warn

import numpy as np

from dustbench.models import MODELS
from dustbench.models.columns import stacked
from dustbench.models.model import Kind
from dustbench.models.shapes import shaped
from dustbench.names import unknown
from dustbench.solvers import rules
from dustbench.solvers.binseg import solve_by_binseg
from dustbench.solvers.cells.alongside import with_cells
from dustbench.solvers.fast.bundled import solve_in_bundles
from dustbench.solvers.fast.tiled import solve_in_tiles
from dustbench.solvers.fpop import solve_by_fpop
from dustbench.solvers.joint import rules as joint_rules
from dustbench.solvers.joint.joint_partitioning import (
    solve_by_all_constraints,
    solve_by_closed_forms,
    solve_by_geomfpop,
    solve_by_joint_rule,
)
from dustbench.solvers.joint.priced import solve_with_prices
from dustbench.solvers.partitioning import solve_by_rule
from dustbench.solvers.problem import NEAREST_BELOW, Problem, Solution
from dustbench.solvers.robust.capped_fpop import solve_capped

Solver = Callable[[Problem[Any]], Solution]

SEARCH_OPTIONS = frozenset({"min_size", "trace"})
_WITH_WEIGHTS = SEARCH_OPTIONS | {"weights"}
DUAL_OPTIONS = SEARCH_OPTIONS | {"constraints", "constraint_choice"}
_ALL_CONSTRAINTS = 'constraints="all"'
#: The one method that is exact for `n_segments`, and takes no penalty beside it.
DEFAULT = "dust-fast"


@dataclass
class Stopwatch:
    """Of a method that runs in another program, and is timed there."""

    #: So many of the next calls get a made-up answer. They run with the call that follows them.
    to_hold: int = 0
    #: Of each call that ran with the last one, and of that: the fields of a study's `Reading`.
    readings: tuple[tuple[float, ...], ...] = ()
    #: If so, a call gives no time, but the peaks of its allocated and resident bytes.
    weighs: bool = False
    peaks: tuple[float, ...] = ()


class Method(NamedTuple):
    name: str
    #: For each kind of problem that it takes.
    solvers: Mapping[Kind, Solver]
    #: The optional arguments of `segment` that it honours.
    takes: frozenset[str] = SEARCH_OPTIONS
    models: tuple[str, ...] | None = None  # None for all
    exact: bool = True
    #: The one that it minimises, if that is a plug-in's.
    objective: str = ""
    #: A whole solver from a plug-in; and one that takes no penalty.
    is_competitor: bool = False
    tunes_itself: bool = False
    origin: str = __name__  # the module that registered it
    stopwatch: Stopwatch | None = None
    depends: tuple[Path, ...] = ()  # the files that a plug-in declares
    packages: tuple[str, ...] = ()  # by the names that import them; they may be absent
    #: Of a plug-in's: the name that it was given, its function, and its values of the parameters.
    family: str = ""
    function: Callable[..., Any] | None = None
    parameters: Mapping[str, Any] = {}

    @property
    def missing(self) -> str:
        """What must be installed before it can run, if anything."""
        absent = [name for name in self.packages if not find_spec(name)]
        return f"Python package {', '.join(absent)}" if absent else ""

    def handles(self, model: str, columns: int, regressors: int = 0) -> bool:
        if self.models is not None and model not in self.models:
            return False
        if columns > 1 and not MODELS[model].takes_columns:
            return False
        return shaped(model, regressors, columns).kind(columns) in self.solvers

    def solve(self, problem: Problem) -> Solution:
        return self.solvers[problem.kind](problem)


def _exponential(single: Solver, joint: Solver) -> dict[Kind, Solver]:
    """The solvers for one parameter a segment, and for several."""
    return {Kind.SINGLE: single, Kind.COLUMNS: joint, Kind.JOINT: joint, Kind.WEIGHTED: joint}


def _with_no_dual(single: Solver, joint: Solver) -> dict[Kind, Solver]:
    """Solvers that need only costs, and so take the linear family too."""
    return _exponential(single, joint) | {Kind.LINEAR: joint}


def _by_rules(single: Callable, joint: Callable) -> dict[Kind, Solver]:
    return _exponential(
        single=partial(solve_by_rule, rule=single), joint=partial(solve_by_joint_rule, rule=joint)
    )


def _two_constraints(problem: Problem) -> Solution:
    return solve_by_closed_forms(problem._replace(constraints=(2, 0)))


def _as_a_column(problem: Problem) -> Problem:
    """One with one parameter, for a search that takes several."""
    y = np.asarray(problem.y, float)[:, None]
    return problem._replace(y=y, family=stacked([problem.family.centred(y[0, 0])]))


def _geomfpop_on_one_column(problem: Problem) -> Solution:
    return solve_by_geomfpop(_as_a_column(problem))


def _op_on_one_parameter(problem: Problem) -> Solution:
    if problem.objective:
        return solve_with_prices(_as_a_column(problem))
    return solve_by_rule(problem, rules.never)


def _op_on_several(problem: Problem) -> Solution:
    if problem.objective:
        return solve_with_prices(problem)
    return solve_by_joint_rule(problem, joint_rules.never)


def _dust_on_one_parameter(problem: Problem) -> Solution:
    if problem.all_constraints:
        return solve_by_all_constraints(_as_a_column(problem))
    return solve_by_rule(problem, rules.closed_form)


def _dust_on_several(problem: Problem) -> Solution:
    if problem.all_constraints:
        return solve_by_all_constraints(problem)
    return solve_by_closed_forms(problem)


def _ruptures_pelt(problem: Problem) -> Solution:
    from dustbench.solvers.ruptures_pelt import solve_by_ruptures  # slow to import

    return solve_by_ruptures(problem)


_FAST = _with_no_dual(
    single=partial(with_cells, search=solve_in_tiles),
    joint=partial(with_cells, search=solve_in_bundles),
)
_CAPPED: dict[Kind, Solver] = {Kind.CAPPED: solve_capped}

METHODS = {
    method.name: method
    for method in (
        Method(
            name="op",
            solvers=_with_no_dual(single=_op_on_one_parameter, joint=_op_on_several),
            takes=_WITH_WEIGHTS | {"objective"},
        ),
        Method(
            name="pelt",
            solvers=_with_no_dual(
                single=partial(solve_by_rule, rule=rules.at_zero),
                joint=partial(solve_by_joint_rule, rule=joint_rules.at_zero),
            ),
            takes=_WITH_WEIGHTS,
        ),
        Method(
            name="pelt-ruptures",
            solvers=_with_no_dual(single=_ruptures_pelt, joint=_ruptures_pelt),
            takes=frozenset({"min_size"}),
            packages=("ruptures",),
        ),
        Method(
            name="fpop",
            solvers={Kind.SINGLE: solve_by_fpop, **_CAPPED},
            takes=frozenset({"trace"}),
        ),
        Method(
            name="geomfpop",
            solvers={Kind.SINGLE: _geomfpop_on_one_column, Kind.COLUMNS: solve_by_geomfpop},
            models=("gauss",),
        ),
        Method(
            name="binseg",
            solvers=_with_no_dual(single=solve_by_binseg, joint=solve_by_binseg),
            takes=frozenset({"min_size", "n_segments", "weights"}),
            exact=False,
        ),
        Method(
            name="dust",
            solvers=_exponential(single=_dust_on_one_parameter, joint=_dust_on_several),
            takes=DUAL_OPTIONS | {_ALL_CONSTRAINTS},
        ),
        Method(
            name="dust-random",
            solvers=_by_rules(single=rules.random_point, joint=joint_rules.random_point),
            takes=DUAL_OPTIONS,
        ),
        Method(
            name="dust-qn",
            solvers=_by_rules(single=rules.quasi_newton, joint=joint_rules.quasi_newton),
            takes=DUAL_OPTIONS,
        ),
        Method(
            name="dust-2",
            solvers={Kind.COLUMNS: _two_constraints, Kind.JOINT: _two_constraints},
            takes=DUAL_OPTIONS - {"constraints"},
        ),
        Method(
            name=DEFAULT,
            solvers={**_FAST, Kind.CAPPED: partial(with_cells, search=solve_capped)},
            takes=_WITH_WEIGHTS | {"n_segments"},
        ),
    )
}
BUILT_IN = frozenset(METHODS)
#: Up to this length plain `dust` is as fast as the tiles, and `pelt` as the bundles. They compile
#: in under half the time.
_SHORT = 300
_ON_SHORT_SERIES = METHODS[DEFAULT]._replace(
    solvers={**METHODS["pelt"].solvers, Kind.SINGLE: _dust_on_one_parameter}
)


def installed_plugins() -> list[str]:
    """The modules that installed packages offer."""
    return sorted({point.module for point in entry_points(group="dustbench.plugins")})


@cache
def load_installed_plugins() -> None:
    for module in installed_plugins():
        try:
            import_module(module)
        except Exception as error:  # one broken package must not hide the other methods
            warn(f"Can't load the plug-in {module}: {error!r}", stacklevel=2)


def load_if_unknown(name: object, known: Container[str] = MODELS) -> None:
    """Installed plug-ins load only when a name is missing, as that is slow."""
    if isinstance(name, str) and name not in known and name != "auto":
        load_installed_plugins()


def _is_short_and_plain(problem: Problem) -> bool:
    is_plain = problem.n_segments is None and not problem.trace
    return len(problem.y) <= _SHORT and is_plain and problem.kind in _ON_SHORT_SERIES.solvers


def choose(name: str, problem: Problem) -> Method:
    """The method of this name, having checked that it can do what is asked."""
    if str(name) == "auto":
        name = "op" if problem.objective else DEFAULT
        tunes_a_test = problem.random_constraint or problem.all_constraints
        if name == DEFAULT and problem.constraints == NEAREST_BELOW and not tunes_a_test:
            # It takes all else, and short calls feel the check.
            return _ON_SHORT_SERIES if _is_short_and_plain(problem) else METHODS[name]
    load_if_unknown(name, METHODS)
    if str(name) not in METHODS:
        raise unknown("method", name, ["auto", *METHODS])
    asked = {
        "min_size": problem.min_size > 1,
        "trace": problem.trace,
        "constraints": problem.constraints != NEAREST_BELOW,
        _ALL_CONSTRAINTS: problem.all_constraints,
        "constraint_choice": problem.random_constraint,
        "n_segments": problem.n_segments is not None,
        "weights": problem.is_weighted,
    }
    method, case = METHODS[name], (problem.model, problem.columns, problem.regressors)
    if problem.objective and problem.objective.name != method.objective:
        asked["objective"] = True
    needs = {option for option, used in asked.items() if used}
    if method.packages and method.missing:
        raise ValueError(f"Method {name!r} is not installed. It needs: {method.missing}.")
    if not method.handles(*case):
        columns = f"{problem.columns} columns" if problem.columns > 1 else "one column"
        lack = f"model {problem.model!r} with {columns}"
        lack += f" and {problem.regressors} regressors" if problem.regressors > 1 else ""
    # Its answer will tell whether a competitor has a trace.
    elif lacking := needs - method.takes - ({"trace"} if method.is_competitor else set()):
        lack = " or ".join(sorted(lacking))
        if "weights" in lacking:
            lack += ", which also serve exposure, trials for each row, and hidden values"
    else:
        return method
    able = [m.name for m in METHODS.values() if m.handles(*case) and needs <= m.takes]
    raise ValueError(
        f"Method {name!r} doesn't take {lack}. "
        f"Methods that would work: {', '.join(able) or 'none'}."
    )
