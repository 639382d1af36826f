"""The best split into a given number of segments (Auger and Lawrence, 1989).

Layer j finds the least cost of j segments at each t. It is an ordinary pruned search, but for its
Q_s, which come from the layer before. A pruning test holds whatever the Q_s are.
"""

from collections.abc import Callable
from math import inf

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.solvers.centring import DRIFT
from dustbench.solvers.problem import Problem, Solution

#: (problem, Q at each t) -> the last changes. It puts the next layer's Q in their place.
Layer = Callable[[Problem, Array], Array]

#: Of segments times points. Each takes 4 bytes.
MAX_CELLS = 500_000_000
_FAR = 64.0  # the cost of a point that moves the centre. Layers can't re-base Q, so it is small.


def segment_neighbourhood(problem: Problem, layer: Layer) -> Solution:
    assert problem.n_segments is not None
    q = np.full(len(problem.y) + 1, inf)
    q[0] = 0.0
    priced = problem._replace(penalty=_FAR / DRIFT)  # every split pays the same
    last_changes = [layer(priced, q) for _ in range(problem.n_segments)]
    ends = [len(problem.y)]
    for last_change in last_changes[:0:-1]:
        ends.append(last_change[ends[-1]])
    return Solution(np.array(ends[::-1]))
