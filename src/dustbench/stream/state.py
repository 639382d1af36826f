"""A stream at one moment. Its methods give a new state, and leave this one as good as it was."""

from math import prod
from typing import NamedTuple, Self

import numpy as np

from dustbench.kernels.arrays import read_only, with_room
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.stream.intake import Intake
from dustbench.stream.joint import JointSearch
from dustbench.stream.segments import Segments
from dustbench.stream.single import SingleSearch

_WAITING_VALUES = 1 << 18  # room for those that wait until an answer is asked for


class State(NamedTuple):
    """Arrays with room are shared with the next state, which writes only past what is used."""

    intake: Intake
    search: SingleSearch | JointSearch
    searched: int  # rows
    waiting: Array  # the rows after those, and room
    n_waiting: int
    #: A column for each settled segment, of its end and then its fit; and room.
    settled: Array
    n_settled: int
    settled_cost: float

    @classmethod
    def new(cls, intake: Intake) -> Self:
        problem, spec = intake.problem, MODELS[intake.problem.model]
        is_single = problem.columns * spec.n_parameters == 1
        search = SingleSearch.new(problem) if is_single else JointSearch.new(problem)
        shape = problem.y.shape[1:]
        waiting = np.empty((max(_WAITING_VALUES // prod(shape), problem.min_size), *shape))
        fits = problem.columns if spec.n_parameters == 1 else problem.family.n_statistics()
        return cls(intake, search, 0, waiting, 0, np.empty((1 + fits, 0)), 0, 0.0)

    def with_rows(self, rows: Array) -> Self:
        if (end := self.n_waiting + len(rows)) <= len(self.waiting):
            self.waiting[self.n_waiting : end] = rows
            state = self._replace(n_waiting=end)
            return state if end + len(rows) <= len(self.waiting) else state.caught_up()
        fitting = len(self.waiting) - self.n_waiting
        state = self.with_rows(rows[:fitting]).caught_up()
        for start in range(fitting, len(rows), len(self.waiting)):
            state = state._after(rows[start : start + len(self.waiting)])  # noqa: SLF001
        return state

    def caught_up(self) -> Self:
        """No row waits, unless there are too few for a segment."""
        if not self.n_waiting or self.searched + self.n_waiting < self.intake.problem.min_size:
            return self
        return self._after(self.waiting[: self.n_waiting])._replace(n_waiting=0)

    def _after(self, rows: Array) -> Self:
        search, new = self.search.extended(read_only(np.ascontiguousarray(rows, float)))
        return self._replace(search=search, searched=self.searched + len(rows)).with_settled(new)

    def with_settled(self, new: Segments) -> Self:
        if not len(new.ends):
            return self
        end = self.n_settled + len(new.ends)
        settled = with_room(self.settled, end)
        settled[:, self.n_settled : end] = np.column_stack([new.ends, new.levels]).T
        return self._replace(
            settled=settled, n_settled=end, settled_cost=self.settled_cost + new.cost
        )

    def settled_segments(self) -> Segments:
        table = self.settled[:, : self.n_settled]
        levels = table[1] if len(table) == 2 else table[1:].T
        return Segments(table[0].astype(int), levels, self.settled_cost)
