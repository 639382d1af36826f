"""A number of segments that no penalty selects, by layers under a ceiling (docs/fast.md).

Plain layers are quadratic here: the first has one candidate, which keeps two pieces for each point.
"""

from math import inf

import numpy as np

from dustbench.models.capped import CappedFamily
from dustbench.solvers.costs import deviances
from dustbench.solvers.driver import Search
from dustbench.solvers.layers import Ceiling, solve_in_layers
from dustbench.solvers.problem import Problem, Solution
from dustbench.solvers.robust.capped_fpop import capped_loop

#: Of the ceiling over the penalised optimum, in penalties; and its factor after each failure.
FIRST_HEIGHT, _RISE = 1.0, 4.0
_ROUNDING_MARGIN = 1e-9  # of the optimum's cost


def solve_under_a_ceiling(problem: Problem[CappedFamily], penalty: float) -> Solution | None:
    """Any positive penalty will do. It is quickest at one that nearly selects `n_segments`."""
    if penalty <= 0:
        return None
    penalised = problem._replace(penalty=penalty, n_segments=None)
    q = np.full(len(problem.y) + 1, inf)
    search = Search(penalised, capped_loop(penalised), layer=q)
    search.run(problem.y)
    optimum = _objective(penalised, search.backtrack())
    margin = _ROUNDING_MARGIN * optimum
    height = FIRST_HEIGHT * penalty + margin
    while True:
        found = solve_in_layers(problem, capped_loop, Ceiling(first=q + height, fall=penalty))
        if _objective(penalised, found) < optimum + height - margin:
            return found
        height *= _RISE


def _objective(problem: Problem[CappedFamily], solution: Solution) -> float:
    costs = deviances(problem, np.append(0, solution.breakpoints).astype(np.int32))
    return float(costs.sum()) + problem.penalty * len(costs)
