"""The search of a stream with several parameters. It keeps the rows that are not yet settled.

A bundle that wakes reads its rows again, so they can't be forgotten.
"""

from typing import NamedTuple, Self

import numpy as np

from dustbench.kernels.arrays import read_only
from dustbench.kernels.compilation import Array
from dustbench.solvers.ancestry import lineage
from dustbench.solvers.costs import fit
from dustbench.solvers.driver import Search
from dustbench.solvers.fast.bundled import bundled_loop, oldest
from dustbench.solvers.problem import Problem
from dustbench.stream.segments import Segments


class JointSearch(NamedTuple):
    problem: Problem  # its y is of no use
    start: int  # the last settled change, or 0
    rows: Array  # from there on, and room for more
    used: int
    #: The search of those rows, or nothing. It changes in place, so whoever advances it takes it
    #: out first. If that is interrupted, it is made again from the rows.
    cache: list[Search]

    @classmethod
    def new(cls, problem: Problem) -> Self:
        return cls(
            problem=problem, start=0, rows=np.empty((0, *problem.y.shape[1:])), used=0, cache=[]
        )

    def extended(self, y: Array) -> tuple[Self, Segments]:
        """The search after these rows, and the segments that they settle."""
        rows, used = self.rows, self.used + len(y)
        if len(rows) < used:
            rows = np.empty((2 * used, *y.shape[1:]))
            rows[: self.used] = self.rows[: self.used]
        rows[self.used : used] = y
        search = self._searched(rows[:used])
        root = search.settled() if oldest(search) else 0
        settled = self._segments(rows, lineage(search.last_change, root))
        if root:  # all that follows is a problem of its own
            rest = self._replace(
                start=self.start + root, rows=rows[root:], used=used - root, cache=[]
            )
            return rest, settled
        return self._replace(rows=rows, used=used, cache=[search]), settled

    def _searched(self, rows: Array) -> Search:
        problem = self.problem._replace(y=read_only(rows))
        search = self.cache.pop() if self.cache else Search(problem, bundled_loop(problem))
        search.run(problem.y)
        return search

    def unsettled(self) -> Segments:
        search = self._searched(self.rows[: self.used])
        self.cache.append(search)
        return self._segments(self.rows, lineage(search.last_change, self.used))

    def _segments(self, rows: Array, bounds: Array) -> Segments:
        if len(bounds) == 1:
            return Segments(ends=np.empty(0), levels=np.empty(0), cost=0.0)
        cost, levels = fit(self.problem._replace(y=read_only(rows[: bounds[-1]])), bounds)
        return Segments(ends=self.start + bounds[1:], levels=levels, cost=cost)

    def stored(self) -> dict[str, Array]:
        return {"rows": self.rows[: self.used]}

    def restored(self, arrays: dict[str, Array], start: int, length: int) -> Self:
        rows = np.array(arrays["rows"], float, order="C")
        if rows.shape != (length - start, *self.rows.shape[1:]):
            raise ValueError("its parts don't agree")
        return self._replace(start=start, rows=rows, used=len(rows), cache=[])
