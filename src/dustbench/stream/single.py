"""The search of a stream with one parameter. It forgets the data."""

from math import inf
from typing import NamedTuple, Self

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.solvers.ancestry import lineage, shared_ancestor
from dustbench.solvers.fast.tiled import Frontier, first_frontier, resume
from dustbench.solvers.problem import Problem
from dustbench.stream.nodes import COST, END, PARENT, ROWS, best_somewhere, merged, summarised
from dustbench.stream.segments import Segments


class SingleSearch(NamedTuple):
    problem: Problem  # its y is of no use
    frontier: Frontier
    #: From the last settled change, or 0, to the present.
    nodes: Array

    @classmethod
    def new(cls, problem: Problem) -> Self:
        return cls(problem=problem, frontier=first_frontier(problem), nodes=np.zeros((ROWS, 1)))

    def extended(self, y: Array) -> tuple[Self, Segments]:
        """The search after these points, and the segments that they settle."""
        frontier, last_change = resume(self.problem._replace(y=y), self.frontier)
        candidates = frontier.candidates[frontier.candidates["q"] < inf]
        nodes = self._with_new_nodes(y, candidates["start"].astype(int) + len(y), last_change)
        places = np.searchsorted(nodes[END], nodes[END, -1] + candidates["start"])

        # Hulls keep the neighbours of an old change for good, and so it would never settle.
        tested = (candidates["expiry"] == inf) & (candidates["start"] <= 1 - self.problem.min_size)
        live = ~tested
        live[tested] = best_somewhere(
            frontier.family, nodes, places[tested], candidates["q"][tested]
        )
        live[-1] = True

        parents, marks = _parents(nodes), np.zeros(nodes.shape[1], bool)
        marks[places[live]] = marks[parents[-1]] = True
        settled = self._segments(nodes, lineage(parents, shared_ancestor(parents, marks)))
        nodes = merged(frontier.family, nodes, np.flatnonzero(marks))[0]
        frontier = frontier._replace(candidates=candidates[live])
        return self._replace(frontier=frontier, nodes=nodes), settled

    def _with_new_nodes(self, y: Array, starts: Array, last_change: Array) -> Array:
        marks = np.zeros(len(y) + 1, bool)
        marks[starts[starts > 0]] = marks[0] = True
        shared_ancestor(last_change, marks)
        bounds, before = np.flatnonzero(marks), self.nodes[END, -1]
        new = summarised(self.problem.family, y, bounds)
        new[END], new[PARENT] = before + bounds[1:], before + last_change[bounds[1:]]
        return np.concatenate([self.nodes, new], axis=1)

    def unsettled(self) -> Segments:
        return self._segments(self.nodes, lineage(_parents(self.nodes), self.nodes.shape[1] - 1))

    def _segments(self, nodes: Array, places: Array) -> Segments:
        own, levels = merged(self.problem.family, nodes, places)
        return Segments(ends=own[END, 1:], levels=levels, cost=float(own[COST, 1:].sum()))

    def stored(self) -> dict[str, Array]:
        family, candidates, fitted = self.frontier
        centre = np.array([*family, fitted])
        return {"centre": centre, "candidates": candidates, "nodes": self.nodes}

    def restored(self, arrays: dict[str, Array], start: int, length: int) -> Self:
        *fields, fitted = arrays["centre"].tolist()
        candidates, nodes = arrays["candidates"], np.ascontiguousarray(arrays["nodes"], float)
        if not (
            candidates.dtype == self.frontier.candidates.dtype
            and len(nodes) == ROWS
            and (nodes[END, 0], nodes[END, -1], candidates["start"][-1]) == (start, length, 0)
            and (nodes[PARENT, 1:] < nodes[END, 1:]).all()
            and np.isin([*nodes[PARENT, 1:], *(length + candidates["start"])], nodes[END]).all()
        ):
            raise ValueError("its parts don't agree")
        family = self.problem.family._make(fields)
        frontier = Frontier(family=family, candidates=candidates, fitted=fitted)
        return self._replace(frontier=frontier, nodes=nodes)


def _parents(nodes: Array) -> Array:
    return np.searchsorted(nodes[END], nodes[PARENT]).astype(np.int32)
