"""The pieces that a series is cut into, each with a summary that merges with its neighbours'."""

from collections.abc import Generator
from math import inf
from typing import Any, NamedTuple, TypeVar

import numpy as np

from dustbench.kernels.arrays import aligned, read_only
from dustbench.kernels.compilation import Array, kernel
from dustbench.kernels.lanes import WIDTH
from dustbench.models.columns import stacked
from dustbench.models.joint import LENGTH, OWN, JointFamily
from dustbench.models.model import Kind
from dustbench.solvers.joint.table import SEGMENTS, VALUE, add_point, append, work_per_entry
from dustbench.solvers.ledger import WORK_PER_CALL
from dustbench.solvers.problem import Problem

Result = TypeVar("Result")
#: A long computation, which yields the work that it has done since it last yielded.
Steps = Generator[int, None, Result]

#: Of reading a point, in updates of an entry.
SCAN_WORK = 32
#: What a scan finds of each piece: its cost; the least with one change, and with any number; and,
#: with one parameter, the extremes of its statistic.
COST, ONE_CHANGE, ANY_CHANGES, LOWEST, HIGHEST = _FACTS = range(5)


class Pieces(NamedTuple):
    """They follow each other. Each holds the positions after its start, up to its end."""

    ends: Array
    summaries: Array  # a row each
    facts: Array  # likewise

    @property
    def lengths(self) -> Array:
        return np.diff(self.ends, prepend=0)


def can_merge(problem: Problem[Any]) -> bool:
    family = getattr(problem.family, "inner", problem.family)
    return problem.kind is Kind.SINGLE or hasattr(family, "merge")


def as_joint(problem: Problem[Any]) -> Problem[Any]:
    """One column becomes a table of one, centred on its middle value."""
    if problem.kind is not Kind.SINGLE:
        return problem
    y = read_only(np.ascontiguousarray(problem.y, float)[:, None])
    return problem._replace(y=y, family=stacked([problem.family.centred(y[len(y) // 2, 0])]))


def numbers_in_a_summary(problem: Problem[JointFamily]) -> int:
    return OWN + problem.family.n_rows()


def ending_at(problem: Problem[JointFamily], ends: Array) -> Steps[Pieces]:
    """The last must be the series' end."""
    pieces = Pieces(
        ends=ends,
        summaries=np.zeros((len(ends), numbers_in_a_summary(problem))),
        facts=np.zeros((len(ends), len(_FACTS))),
    )
    yield from _read(problem, pieces, np.arange(len(ends)))
    return pieces


def evenly_spaced(length: int, width: int) -> Array:
    """The ends of pieces of this width. The first may be narrower."""
    return np.arange(length, 0, -width)[::-1].copy()


def halve(
    problem: Problem[JointFamily], pieces: Pieces, are_cut: Array
) -> Steps[tuple[Pieces, Array]]:
    """Also returns the piece that each new one was a part of."""
    are_cut = are_cut & (pieces.lengths > 1)
    parents = np.repeat(np.arange(len(are_cut)), 1 + are_cut)
    finer = Pieces(*(rows[parents] for rows in pieces))
    first_halves = np.flatnonzero(np.diff(parents) == 0)
    finer.ends[first_halves] -= pieces.lengths[are_cut] // 2
    yield from _read(problem, finer, np.flatnonzero(are_cut[parents]))
    return finer, parents


def _read(problem: Problem[JointFamily], pieces: Pieces, chosen: Array) -> Steps[None]:
    family, y, lengths = problem.family, problem.y, pieces.lengths
    scan, forward = kernel(_scan, family, y), np.empty(lengths[chosen].max(initial=0))
    table = aligned((SEGMENTS + pieces.summaries.shape[1], WIDTH))
    works = SCAN_WORK * work_per_entry(y) * lengths
    calls = np.cumsum(works[chosen]) // WORK_PER_CALL
    for batch in np.split(chosen, np.flatnonzero(np.diff(calls)) + 1):
        scan(family, y, pieces, batch, table, forward, _mass_row(problem))
        yield int(works[batch].sum())


def _scan(
    family: JointFamily,
    y: Array,
    pieces: Pieces,
    chosen: Array,
    table: Array,
    forward: Array,
    mass_row: int,
) -> None:
    """The table's first segment grows, and its second is the newest point alone."""
    segments = table[SEGMENTS:]
    for j in chosen:
        start, end, facts = pieces.ends[j - 1] if j else 0, pieces.ends[j], pieces.facts[j]
        apart, lowest, highest = 0.0, inf, -inf
        append(family, y, start, 0.0, table, 0)
        for t in range(start, end):
            append(family, y, t, 0.0, table, 1)
            add_point(family, y, t, table, 2)
            forward[t - start] = table[VALUE, 0]
            apart += table[VALUE, 1]
            if segments[mass_row, 1]:
                statistic = segments[OWN, 1] / segments[mass_row, 1]
                lowest, highest = min(lowest, statistic), max(highest, statistic)
        for row in range(len(segments)):
            pieces.summaries[j, row] = segments[row, 0]
        facts[COST] = split = table[VALUE, 0]
        append(family, y, end - 1, 0.0, table, 0)
        for t in range(end - 1, start, -1):
            add_point(family, y, t, table, 1)
            split = min(split, forward[t - 1 - start] + table[VALUE, 0])
        facts[ONE_CHANGE], facts[ANY_CHANGES] = split, apart
        facts[LOWEST], facts[HIGHEST] = lowest, highest


def has_extremes(problem: Problem[Any]) -> bool:
    """Whether a piece's statistic is one number."""
    return problem.columns == 1 and problem.spec.n_parameters == 1


def at_extremes(problem: Problem[JointFamily], pieces: Pieces) -> tuple[Array, Array]:
    """Two summaries that add up to each piece's: of its lowest statistic, and of its highest."""
    mass_row = _mass_row(problem)
    masses, totals = pieces.summaries[:, mass_row], pieces.summaries[:, OWN]
    lowest, highest = np.where(masses > 0, pieces.facts[:, [LOWEST, HIGHEST]].T, 0.0)
    ranges = np.where(highest > lowest, highest - lowest, inf)
    high_masses = np.clip((totals - masses * lowest) / ranges, 0, masses)
    low, high = np.zeros((2, *pieces.summaries.shape))
    for part, mass, statistic in (
        (low, masses - high_masses, lowest),
        (high, high_masses, highest),
    ):
        part[:, LENGTH] = part[:, mass_row] = mass
        part[:, OWN] = mass * statistic
    return low, high


def _mass_row(problem: Problem[Any]) -> int:
    """Of one column's summary."""
    return OWN + 1 if problem.kind is Kind.WEIGHTED else LENGTH
