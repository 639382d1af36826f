"""The one way to run a search. A `Loop` brings an algorithm, and `Search` does all the rest."""

from collections.abc import Callable, Mapping
from math import inf
from typing import Any, NamedTuple

import numpy as np

from dustbench.kernels.arrays import with_room
from dustbench.kernels.compilation import Array, kernel
from dustbench.models.family import with_fields
from dustbench.solvers.ancestry import shared_ancestor
from dustbench.solvers.ledger import Ledger
from dustbench.solvers.problem import Problem, Solution
from dustbench.solvers.rebasing import DRIFT, LAYER_LIMIT

#: What a loop returns: the family's fields, or () if they can't change; the points that are done;
#: the entries in its table; and whether it has finished. It is a plain tuple, as numba crashes if
#: Ctrl-C lands while it builds a named one.
Pause = tuple[tuple, int, int, bool]

_NO_LAYER = np.empty(0)
_NO_COUNTS = np.empty(0, np.int32)


def _no_workspace(table: Array, length: int) -> tuple:
    return ()


class Loop(NamedTuple):
    """An algorithm, as it stands before the first point."""

    #: (family, y, ledger, table, workspace, t, count) -> Pause. It runs while `may_go_on`.
    algorithm: Callable[..., Pause]
    #: The family that it starts with, and that it may change in place.
    family: Any
    #: Its candidates or pieces, along the last axis; and how many of them are in use.
    table: Array
    n_entries: int
    #: (the entries in use) -> those that one more turn may need.
    room: Callable[[int], int]
    #: (the table, the series' length) -> whatever else the algorithm takes.
    workspace: Callable[[Array, int], Any] = _no_workspace
    #: Functions that replace the algorithm's globals of these names.
    parts: Mapping[str, Callable[..., Any]] = {}
    #: (the search) -> whether each index up to the present may still be a last change.
    live: Callable[["Search"], Array] | None = None


class Search:
    """A loop on its way along a series. It can go on where it stopped, if the series has grown."""

    def __init__(self, problem: Problem, loop: Loop, layer: Array = _NO_LAYER) -> None:
        self._problem, self._loop, self._layer = problem, loop, layer
        self.family, self._table, self._count = loop.family, loop.table, loop.n_entries
        self.t = 0
        self.workspace: Any = None
        self.last_change = np.empty(len(problem.y) + 1, np.int32)
        self._counts = np.ones(len(problem.y), np.int32) if problem.trace else _NO_COUNTS

    @property
    def entries(self) -> Array:
        """The part of the table that is in use."""
        return self._table[..., : self._count]

    def run(self, y: Array) -> None:
        """To the end of y. Between the loop's calls, Python hears Ctrl-C."""
        problem, loop = self._problem, self._loop
        algorithm = kernel(loop.algorithm, self.family, y, **loop.parts)
        self.last_change = with_room(self.last_change, len(y) + 1)
        ledger = Ledger(
            penalty=problem.penalty,
            min_size=problem.min_size,
            limit=self._limit(),
            last_change=self.last_change,
            counts=self._counts,
            layer=self._layer,
        )
        problem.progress.begin(len(y))
        is_finished = False
        while not is_finished:
            self._table = with_room(self._table, loop.room(self._count))
            self.workspace = loop.workspace(self._table, len(y))
            fields, self.t, self._count, is_finished = algorithm(
                self.family, y, ledger, self._table, self.workspace, self.t, self._count
            )
            if fields:
                self.family = with_fields(self.family, fields)
            needs_room = loop.room(self._count) > self._table.shape[-1]
            if is_finished or not needs_room:  # so each call but the last stands for the same work
                problem.progress.reach(self.t)

    def _limit(self) -> float:
        if len(self._layer) == 0:
            return DRIFT * self._problem.penalty
        return inf if self._problem.penalty else LAYER_LIMIT  # a Q that is written down must stand

    def settled(self) -> int:
        """After a whole `run`: the last change that all its answers will have; or 0."""
        assert self._loop.live is not None
        marks = self._loop.live(self)
        marks[self.t] = marks[self.last_change[self.t]] = True
        return shared_ancestor(self.last_change, marks)

    def backtrack(self) -> Solution:
        """Algorithm 2. It uses up the last changes."""
        first = kernel(_gather_breakpoints, None, self.last_change)(self.last_change, self.t)
        return Solution(
            breakpoints=self.last_change[first : self.t + 1].copy(),
            candidates=self._counts if self._problem.trace else None,
        )


def solve(problem: Problem, loop: Loop) -> Solution:
    search = Search(problem, loop)
    search.run(problem.y)
    return search.backtrack()


def solve_without_min_size_first(
    problem: Problem, solver: Callable[[Problem], Solution]
) -> Solution:
    """For solvers that a minimum length slows. An optimum that needs none is the answer."""
    problem.progress.expect_several()
    free = solver(problem._replace(min_size=1))
    if np.diff(free.breakpoints, prepend=0).min() >= problem.min_size:
        return free
    return solver(problem)


def _gather_breakpoints(last_change: Array, t: int) -> int:
    """Write the breakpoints backwards from place t, over what has been read. Returns the first."""
    first = t + 1
    while t > 0:
        previous = last_change[t]
        first -= 1
        last_change[first] = t
        t = previous
    return first
