"""A stream at one moment. Its methods give a new snapshot, and leave this one as good as it was."""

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


class Snapshot(NamedTuple):
    """Arrays with room are shared with the next snapshot, which writes only past what is used."""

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
        problem = intake.problem
        if MODELS[problem.model].n_parameters == 1:
            fits = problem.columns
        else:
            fits = problem.family.n_statistics()
        row_shape = problem.y.shape[1:]
        room = max(_WAITING_VALUES // prod(row_shape), problem.min_size)
        return cls(
            intake=intake,
            search=SingleSearch.new(problem) if fits == 1 else JointSearch.new(problem),
            searched=0,
            waiting=np.empty((room, *row_shape)),
            n_waiting=0,
            settled=np.empty((1 + fits, 0)),
            n_settled=0,
            settled_cost=0.0,
        )

    def with_rows(self, rows: Array) -> Self:
        room, end = len(self.waiting), self.n_waiting + len(rows)
        if end <= room:
            self.waiting[self.n_waiting : end] = rows
            snapshot = self._replace(n_waiting=end)
            as_many_again_fit = end + len(rows) <= room
            return snapshot if as_many_again_fit else snapshot.caught_up()
        fitting = room - self.n_waiting
        snapshot = self.with_rows(rows[:fitting]).caught_up()
        for start in range(fitting, len(rows), room):
            snapshot = snapshot._after(rows[start : start + room])  # noqa: SLF001
        return snapshot

    def waiting_rows(self) -> Array:
        return self.waiting[: self.n_waiting]

    def caught_up(self) -> Self:
        """No row waits, unless there are too few for a segment."""
        if not self.n_waiting or self.searched + self.n_waiting < self.intake.problem.min_size:
            return self
        return self._after(self.waiting_rows())._replace(n_waiting=0)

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
        ends, fits = self.settled[0, : self.n_settled], self.settled[1:, : self.n_settled]
        levels = fits[0] if len(fits) == 1 else fits.T
        return Segments(ends=ends.astype(int), levels=levels, cost=self.settled_cost)
