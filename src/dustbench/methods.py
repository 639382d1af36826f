"""The methods, by name."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from dustbench.solvers import rules
from dustbench.solvers.binseg import binseg
from dustbench.solvers.fpop import fpop
from dustbench.solvers.problem import Problem, Solution
from dustbench.solvers.search import Rule, fast_search, search

Solver = Callable[[Problem], Solution]


@dataclass(frozen=True)
class Method:
    name: str
    solve: Solver
    #: Where its code is, so that the workflow notices an edit.
    modules: tuple[str, ...]
    exact: bool = True
    #: The optional arguments of `segment` that it honours.
    takes: frozenset[str] = frozenset({"min_size", "trace"})

    def handles(self, model: str, dimension: int) -> bool:
        return dimension == 1


_SEARCH = (search.__module__,)


def _dust(name: str, rule: Rule) -> Method:
    takes = frozenset({"min_size", "trace", "constraint"})
    return Method(name, partial(search, rule=rule), _SEARCH, takes=takes)


def _ruptures_pelt(problem: Problem) -> Solution:
    from dustbench.solvers.ruptures_pelt import ruptures_pelt  # slow to import

    return ruptures_pelt(problem)


METHODS = {
    method.name: method
    for method in (
        Method("op", partial(search, rule=rules.never), _SEARCH),
        Method("pelt", partial(search, rule=rules.at_zero), _SEARCH),
        Method(
            "pelt-ruptures",
            _ruptures_pelt,
            ("dustbench.solvers.ruptures_pelt",),
            takes=frozenset({"min_size"}),
        ),
        Method("fpop", fpop, (fpop.__module__,), takes=frozenset({"trace"})),
        Method(
            "binseg",
            binseg,
            (binseg.__module__,),
            exact=False,
            takes=frozenset({"min_size", "n_segments"}),
        ),
        _dust("dust", rules.closed_form),
        _dust("dust-random", rules.random_point),
        _dust("dust-qn", rules.quasi_newton),
        Method("dust-fast", fast_search, _SEARCH),
    )
}
