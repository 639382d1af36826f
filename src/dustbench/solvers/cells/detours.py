"""A number of segments that no penalty selects, from one that nearly does.

A position's *detour* is how much more the best penalised split costs with a change there. No change
of a split has a longer detour than the split itself, and few positions have a short one.
"""

from math import inf, sqrt
from typing import Any

import numpy as np

from dustbench.kernels.arrays import read_only
from dustbench.kernels.compilation import Array
from dustbench.models.columns import column
from dustbench.models.joint import JointFamily
from dustbench.models.model import Kind
from dustbench.solvers.cells.bounds import best_at_ends
from dustbench.solvers.cells.pieces import Steps, as_joint, can_merge, ending_at, evenly_spaced
from dustbench.solvers.cells.precision import is_precise, magnitude_of
from dustbench.solvers.driver import Search
from dustbench.solvers.fast.bundled import bundled_loop
from dustbench.solvers.ledger import WORK_PER_CALL
from dustbench.solvers.look_ahead import look_ahead_loop
from dustbench.solvers.problem import Problem, Solution

FIRST_TRY = 32  # positions for each segment
#: A try takes the square of its positions in each layer. A plain layer takes about so much a point.
LAYER_WORK = 100
#: With fewer points times segments, the layers are as quick.
SMALLEST = 100_000
_LONGEST = 4096  # points of a piece that only fills a gap
_ROUNDING_MARGIN = 1e-9  # of the magnitude of all costs. These sums run over whole segments.


def solve_by_detours(problem: Problem[Any], penalty: float) -> Solution | None:
    """Or None, if too many positions have short detours at this penalty."""
    assert problem.n_segments is not None
    n, wanted = len(problem.y), problem.n_segments
    count, most = min(FIRST_TRY * wanted, n - 1), sqrt(LAYER_WORK * n)
    if penalty <= 0 or n * wanted < SMALLEST or count > most or not can_merge(problem):
        return None
    joint = as_joint(problem)
    through = _least_costs_through(problem, joint.family, penalty) - penalty * wanted
    are_tried = through <= np.partition(through, count - 1)[count - 1]
    while np.count_nonzero(are_tried) <= most:
        best, ends, magnitude = _run(joint, _best_among(joint, np.flatnonzero(are_tried) + 1))
        if not np.isfinite(magnitude):
            break
        are_needed = through <= best + _ROUNDING_MARGIN * magnitude
        if are_tried[are_needed].all():
            return Solution(breakpoints=ends) if is_precise(problem, ends, magnitude) else None
        are_tried = are_needed
    return None


def _least_costs_through(problem: Problem[Any], family: JointFamily, penalty: float) -> Array:
    """For each position from 1 to n - 1: of a penalised split with a change there."""
    forwards = problem._replace(penalty=penalty, n_segments=None)
    backwards = forwards._replace(y=read_only(problem.y[::-1].copy()))
    return (_all_q(forwards, family) + _all_q(backwards, family)[::-1])[1:-1]


def _all_q(problem: Problem[Any], family: JointFamily) -> Array:
    """At the family's own centre, so that both directions and the pieces agree."""
    if problem.kind is Kind.SINGLE:
        loop = look_ahead_loop(problem)._replace(family=column(family, 0))
    else:
        loop = bundled_loop(problem)
    q = np.full(len(problem.y) + 1, inf)
    Search(problem, loop, layer=q).run(problem.y)
    return q


def _best_among(
    problem: Problem[JointFamily], positions: Array
) -> Steps[tuple[float, Array, float]]:
    """Its cost, its breakpoints, and the magnitude of the costs."""
    assert problem.n_segments is not None
    fillers = evenly_spaced(len(problem.y), width=_LONGEST)
    pieces = yield from ending_at(problem, np.union1d(positions, fillers))
    are_open = np.tile(np.isin(pieces.ends, positions), (problem.n_segments - 1, 1))
    best, chosen = yield from best_at_ends(problem, pieces, are_open)
    return best, pieces.ends[chosen], magnitude_of(pieces) + abs(best)


def _run(problem: Problem[Any], steps: Steps[Any]) -> Any:
    """To their end. Now and then it tells the watcher, who may stop it."""
    work = 0
    while True:
        try:
            work += next(steps)
        except StopIteration as stop:
            return stop.value
        if work > WORK_PER_CALL:
            problem.progress.reach(len(problem.y))
            work = 0
