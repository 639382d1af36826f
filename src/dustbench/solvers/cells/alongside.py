"""The choice between searches: while one that goes point by point is slow, cells take turns."""

from collections.abc import Callable
from typing import TypeVar

from dustbench.kernels.compilation import Array
from dustbench.kernels.interpreting import IS_INTERPRETED
from dustbench.models.joint import can_halve
from dustbench.models.model import Kind
from dustbench.solvers.cells.levels import USUAL_WORK, Levels
from dustbench.solvers.cells.pieces import SCAN_WORK, can_merge
from dustbench.solvers.cells.refinement import Refinement
from dustbench.solvers.joint.table import work_per_entry
from dustbench.solvers.ledger import WORK_PER_CALL
from dustbench.solvers.problem import Problem, Solution
from dustbench.solvers.progress import Progress

Answer = TypeVar("Answer")

#: No search of fewer points is slow.
SHORTEST = 5000
#: Cells may spend this share of what the other search is heading for, but no more than so many
#: times what it has spent, as the rest of the series may be easier.
SHARE, MOST_AHEAD = 0.2, 2.0
#: They don't start with less than this, nor with less than they usually need.
LEAST_WORK = 2e7
#: A unit of work in the searches for one parameter or the capped loss, in updates of an entry.
_SINGLE_PACE = 6


class _Solved(Exception):
    def __init__(self, cells: "Cells", solution: Solution) -> None:
        self.cells, self.solution = cells, solution


class Cells(Progress):
    """It watches the other search, which pauses after every so much work, and uses those pauses.

    Work is counted and not timed, so the same input always gets the same answer.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, self._watcher = problem, problem.progress
        pace = _SINGLE_PACE if problem.kind in (Kind.SINGLE, Kind.CAPPED) else 1
        self._turn = WORK_PER_CALL * pace
        self._least = max(LEAST_WORK, _usual_work(problem) * len(problem.y))
        self._length, self._earlier, self._current, self._spent = 0, 0, 0, 0
        self._refinement: Refinement | Levels | None = None

    def expect_several(self) -> None:
        self._watcher.expect_several()

    def begin(self, length: int) -> None:
        self._watcher.begin(length)
        self._length, self._earlier, self._current = length, self._earlier + self._current, 0

    def reach(self, done: int) -> None:
        self._watcher.reach(done)
        if done == self._length:
            return
        self._current += self._turn
        so_far = self._earlier + self._current
        heading_for = self._earlier + self._current * self._length / max(done, 1)
        if SHARE * heading_for >= self._least:
            self._spend(budget=min(SHARE * heading_for, MOST_AHEAD * so_far), done=done)

    def allowed(self, change: int) -> Array | None:
        """Where this change may lie, if that is known."""
        return self._refinement.allowed(change) if self._refinement else None

    def _spend(self, budget: float, done: int) -> None:
        if self._refinement is None:
            refinement = Levels if self._problem.kind is Kind.CAPPED else Refinement
            self._refinement = refinement(self._problem)
            self._steps = self._refinement.steps()
        while self._spent < budget:
            turns = self._spent // self._turn
            try:
                self._spent += next(self._steps)
            except StopIteration as stop:
                if stop.value is not None:
                    self._watcher.reach(self._length)
                    raise _Solved(self, stop.value) from None
                return
            if self._spent // self._turn > turns:
                self._watcher.reach(done)


def _usual_work(problem: Problem) -> int:
    """For each point. Cells of positions read the series about twice."""
    if problem.kind is Kind.CAPPED:
        return USUAL_WORK * (problem.n_segments or 1)
    return 2 * SCAN_WORK * work_per_entry(problem.y)


def with_cells(problem: Problem, search: Callable[[Problem], Answer]) -> Answer | Solution:
    """What `search` returns, unless the cells find the problem's optimum first."""
    if len(problem.y) < SHORTEST or problem.trace or IS_INTERPRETED:
        return search(problem)
    if not (problem.kind is Kind.CAPPED or can_merge(problem)):
        return search(problem)
    if problem.n_segments is None and can_halve(problem.family):  # its bundles are as quick
        return search(problem)
    cells = Cells(problem)
    try:
        return search(problem._replace(progress=cells))
    except _Solved as solved:
        if solved.cells is not cells:  # this search is a step of another, which is now solved
            raise
        return solved.solution
