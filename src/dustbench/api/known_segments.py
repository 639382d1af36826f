"""`n_segments`: look for a penalty that selects so many, and else search by layers."""

from functools import partial
from math import log

from dustbench.api.methods import METHODS
from dustbench.api.optimum import Optimum
from dustbench.api.task import Task
from dustbench.models.model import Kind
from dustbench.segmentation import Segmentation
from dustbench.solvers.cells.alongside import with_cells
from dustbench.solvers.cells.detours import solve_by_detours
from dustbench.solvers.layers import MAX_CELLS
from dustbench.solvers.problem import Problem, Solution
from dustbench.solvers.robust.ceiling import solve_under_a_ceiling

_FALLS = (1.0, 0.6, 0.35, 0.2, 0.1, 1e-2, 1e-4, 1e-8, 0.0)  # shares of the default penalty


def solve_for_segments(task: Task, wanted: int) -> Segmentation:
    """Its penalty is 0, so its cost is that of the segments alone."""
    problem, n = task.problem, len(task.problem.y)
    if problem.trace:
        raise ValueError("n_segments takes many searches, so there is no one trace. Drop either.")
    if wanted * problem.min_size > n:
        raise ValueError(
            f"n_segments={wanted} with min_size={problem.min_size} needs "
            f"{wanted * problem.min_size:,} points, and there are {n:,}."
        )
    if wanted * n > MAX_CELLS:
        raise ValueError(
            f"n_segments times the length is {wanted * n:,}, and the limit is {MAX_CELLS:,}. "
            "Give a penalty instead."
        )
    problem.progress.expect_several()
    if wanted == 2 and problem.kind in METHODS["binseg"].solvers:
        return task.fitted(METHODS["binseg"].solve(problem), 0.0)  # its first split is exact
    found = with_cells(problem, search=partial(_on_the_path, task))
    return task.solve(0.0) if found is None else task.fitted(found, 0.0)


def _on_the_path(task: Task, problem: Problem) -> Solution | None:
    """CROPS, kept to the one gap that holds the wanted number."""
    task, wanted = task._replace(problem=problem._replace(n_segments=None)), problem.n_segments
    assert wanted is not None
    usual = 2 * task.parameters * log(len(task.problem.y))
    fewer = more = Optimum.unsplit(task)
    for share in _FALLS:
        if more.size >= wanted:
            break
        fewer, more = more, Optimum.at(task, share * usual)
    while more.size > wanted:
        found = Optimum.at(task, max(fewer.break_even(more), 0.0))
        if not fewer.size < found.size < more.size:
            solve = solve_under_a_ceiling if problem.kind is Kind.CAPPED else solve_by_detours
            return solve(problem, found.penalty)
        if found.size < wanted:
            fewer = found
        else:
            more = found
    return more.solution if more.size == wanted else None
