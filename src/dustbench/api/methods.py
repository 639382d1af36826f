"""The methods, by name, and what each can do."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from importlib import import_module
from importlib.metadata import entry_points
from pathlib import Path
from typing import NamedTuple
from warnings import warn

import numpy as np

from dustbench.api.names import unknown
from dustbench.models import MODELS
from dustbench.models.columns import stacked
from dustbench.solvers import rules
from dustbench.solvers.binseg import binseg
from dustbench.solvers.fast.joint import fast_joint_search
from dustbench.solvers.fast.search import fast_search
from dustbench.solvers.fpop import fpop
from dustbench.solvers.joint import rules as joint_rules
from dustbench.solvers.joint.search import closed_form_search, geomfpop, joint_search
from dustbench.solvers.problem import NEAREST_BELOW, Problem, Solution
from dustbench.solvers.robust.search import robust_search
from dustbench.solvers.search import search

Solver = Callable[[Problem], Solution]

SEARCH_OPTIONS = frozenset({"min_size", "trace"})
DUAL_OPTIONS = SEARCH_OPTIONS | {"constraints", "constraint_choice"}
_SEARCHES = (search.__module__, joint_search.__module__)
_ROBUST = (robust_search.__module__,)
_FAST = (fast_search.__module__, fast_joint_search.__module__, *_ROBUST)
#: The one method that is exact for `n_segments`, and takes no penalty beside it.
DEFAULT = "dust-fast"


@dataclass
class Stopwatch:
    """Of a method that runs in another program, and is timed there."""

    #: So many of the next calls get a made-up answer. They run with the call that follows them.
    to_hold: int = 0
    seconds: tuple[float, ...] = ()  # of each call that ran with the last one, and of that


class Method(NamedTuple):
    name: str
    #: For one parameter a segment, and for several. None where it has no solver.
    single: Solver | None
    joint: Solver | None
    #: The optional arguments of `segment` that it honours.
    takes: frozenset[str] = SEARCH_OPTIONS
    #: Where its code is, so that the workflow notices an edit.
    sources: tuple[str, ...] = _SEARCHES
    models: tuple[str, ...] | None = None  # None for all
    exact: bool = True
    multivariate: bool = True
    origin: str = __name__  # the module that registered it
    stopwatch: Stopwatch | None = None
    robust: Solver | None = None  # for the capped loss
    depends: tuple[Path, ...] = ()  # the files that a plug-in declares

    @property
    def is_competitor(self) -> bool:
        """A whole solver from a plug-in."""
        return not self.sources

    def solver(self, model: str, columns: int) -> Solver | None:
        if self.models is not None and model not in self.models:
            return None
        if not MODELS[model].is_exponential:
            return self.robust if columns == 1 else None
        parameters = MODELS[model].n_parameters
        if columns > 1:
            return self.joint if self.multivariate and parameters == 1 else None
        return self.single if parameters == 1 else self.joint

    def handles(self, model: str, columns: int) -> bool:
        return self.solver(model, columns) is not None

    def solve(self, problem: Problem) -> Solution:
        solver = self.solver(problem.model, problem.columns)
        assert solver is not None
        return solver(problem)


def _by_rule(name: str, single: Callable, joint: Callable, takes: frozenset[str]) -> Method:
    return Method(name, partial(search, rule=single), partial(joint_search, rule=joint), takes)


def _two_constraints(problem: Problem) -> Solution:
    return closed_form_search(problem._replace(constraints=(2, 0)))


def _geomfpop_on_one_column(problem: Problem) -> Solution:
    y = np.asarray(problem.y, float)[:, None]
    return geomfpop(problem._replace(y=y, family=stacked([problem.family.centred(y[0, 0])])))


def _ruptures_pelt(problem: Problem) -> Solution:
    from dustbench.solvers.ruptures_pelt import ruptures_pelt  # slow to import

    return ruptures_pelt(problem)


METHODS = {
    method.name: method
    for method in (
        _by_rule("op", rules.never, joint_rules.never, SEARCH_OPTIONS),
        _by_rule("pelt", rules.at_zero, joint_rules.at_zero, SEARCH_OPTIONS),
        Method(
            "pelt-ruptures",
            _ruptures_pelt,
            _ruptures_pelt,
            frozenset({"min_size"}),
            ("dustbench.solvers.ruptures_pelt",),
        ),
        Method(
            "fpop",
            fpop,
            None,
            frozenset({"trace"}),
            (fpop.__module__, *_ROBUST),
            robust=robust_search,
        ),
        Method("geomfpop", _geomfpop_on_one_column, geomfpop, models=("gauss",)),
        Method(
            "binseg",
            binseg,
            binseg,
            frozenset({"min_size", "n_segments"}),
            (binseg.__module__,),
            exact=False,
        ),
        Method("dust", partial(search, rule=rules.closed_form), closed_form_search, DUAL_OPTIONS),
        _by_rule("dust-random", rules.random_point, joint_rules.random_point, DUAL_OPTIONS),
        _by_rule("dust-qn", rules.quasi_newton, joint_rules.quasi_newton, DUAL_OPTIONS),
        Method("dust-2", None, _two_constraints, DUAL_OPTIONS - {"constraints"}),
        Method(
            DEFAULT,
            fast_search,
            fast_joint_search,
            SEARCH_OPTIONS | {"n_segments"},
            _FAST,
            robust=robust_search,
        ),
    )
}
BUILT_IN = frozenset(METHODS)


def installed_plugins() -> list[str]:
    """The modules that installed packages offer."""
    return sorted({point.module for point in entry_points(group="dustbench.plugins")})


@cache
def load_installed_methods() -> None:
    for module in installed_plugins():
        try:
            import_module(module)
        except Exception as error:  # one broken package must not hide the other methods
            warn(f"Can't load the plug-in {module}: {error!r}", stacklevel=2)


def choose(name: str, problem: Problem) -> Method:
    """The method of this name, having checked that it can do what is asked."""
    if str(name) == "auto":
        name = DEFAULT
    if str(name) not in METHODS:
        load_installed_methods()
        if str(name) not in METHODS:
            raise unknown("method", name, ["auto", *METHODS])
    asked = {
        "min_size": problem.min_size > 1,
        "trace": problem.trace,
        "constraints": problem.constraints != NEAREST_BELOW,
        "constraint_choice": problem.random_constraint,
        "n_segments": problem.n_segments is not None,
    }
    needs = {option for option, used in asked.items() if used}
    method, case = METHODS[name], (problem.model, problem.columns)
    if not method.handles(*case):
        columns = f"{problem.columns} columns" if problem.columns > 1 else "one column"
        lack = f"model {problem.model!r} with {columns}"
    elif lacking := needs - method.takes:
        lack = " or ".join(sorted(lacking))
    else:
        return method
    able = [m.name for m in METHODS.values() if m.handles(*case) and needs <= m.takes]
    raise ValueError(
        f"Method {name!r} doesn't take {lack}. "
        f"Methods that would work: {', '.join(able) or 'none'}."
    )
