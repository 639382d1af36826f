"""What passes over the pieces tell: the best split at their ends, and bounds on all other splits.

`are_open` has a row for each change under `n_segments`, or one row for all under a penalty. It
marks the pieces in which that change may lie.
"""

from math import inf

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.models.joint import JointFamily
from dustbench.solvers.cells.pieces import ANY_CHANGES, ONE_CHANGE, Pieces, Steps, at_extremes
from dustbench.solvers.cells.sweep import START, Sweeper, Ways
from dustbench.solvers.problem import Problem

_FORWARDS, _BACKWARDS = 1, -1


def best_at_ends(
    problem: Problem[JointFamily], pieces: Pieces, are_open: Array
) -> Steps[tuple[float, Array]]:
    """Its cost, with a penalty for each change; and the pieces that end its segments."""
    count = len(pieces.ends)
    ways = _at_no_part(pieces, single=np.zeros(count), several=np.full(count, inf))
    sweeper = Sweeper(problem, ways._replace(at_ends=True, min_size=problem.min_size))
    is_last = np.arange(count) == count - 1
    if problem.n_segments is None:
        layers = [(yield from sweeper.run(are_open[0] | is_last, _FORWARDS))]
    else:
        layers = []
        for is_open in (*(are_open & ~is_last), is_last):
            before = layers[-1].costs if layers else np.full((count, 1), inf)
            layers.append((yield from sweeper.run(is_open, _FORWARDS, before, not layers)))
    cost, chosen = layers[-1].costs[-1, 0], [count - 1]
    while cost < inf and (origin := layers[-1].origins[chosen[-1]]) != START:
        chosen.append(origin)
        layers = layers[:-1] or layers
    return cost, np.array(chosen[::-1])


def by_own_split(pieces: Pieces) -> Ways:
    """A piece with a change in it costs at least its own best split."""
    single, several = pieces.facts[:, [ONE_CHANGE, ANY_CHANGES]].T.copy()
    return _at_no_part(pieces, single=single, several=several)


def by_extremes(problem: Problem[JointFamily], pieces: Pieces) -> Ways:
    """A change is no better than at a corner, between the piece's lowest values and its highest."""
    empty = np.zeros_like(pieces.summaries)
    return Ways(
        pieces=pieces,
        parts=np.stack([empty, *at_extremes(problem, pieces), pieces.summaries], axis=1),
        single=np.zeros(len(empty)),
        several=pieces.facts[:, ANY_CHANGES].copy(),
    )


def _at_no_part(pieces: Pieces, single: Array, several: Array) -> Ways:
    empty = np.zeros_like(pieces.summaries)[:, None]
    return Ways(pieces=pieces, parts=empty, single=single, several=several)


def lower_bounds(problem: Problem[JointFamily], ways: Ways, are_open: Array) -> Steps[Array]:
    """For each entry of `are_open`, on the cost of any split that has that change in that piece."""
    sweeper = Sweeper(problem, ways)
    if problem.n_segments is None:
        before = (yield from sweeper.run(are_open[0], _FORWARDS)).costs[None]
        after = (yield from sweeper.run(are_open[0], _BACKWARDS)).costs[None]
        around_several = before[..., 0] + after[..., 0] + 2 * problem.penalty
    else:
        before = yield from _in_layers(sweeper, ways, are_open, _FORWARDS)
        after = (yield from _in_layers(sweeper, ways, are_open[::-1], _BACKWARDS))[::-1]
        around_several = _around_several(before[..., 0], after[..., 0])
    around_one = (before + after[..., ::-1]).min(axis=-1) + problem.penalty
    bounds = np.minimum(around_one + ways.single, around_several + ways.several)
    return np.where(are_open, bounds, inf)


def _in_layers(sweeper: Sweeper, ways: Ways, are_open: Array, direction: int) -> Steps[Array]:
    """The least cost before each change, in each piece, by each way."""
    arrivals = np.empty((len(are_open), *ways.parts.shape[:2]))
    departures, earlier = np.full(arrivals.shape[1:], inf), np.full(arrivals.shape[1], inf)
    for change, is_open in enumerate(are_open):
        found = yield from sweeper.run(is_open, direction, departures, from_start=change == 0)
        arrivals[change], departures = found.costs, found.costs + ways.single[:, None]
        several = np.where(is_open, earlier + ways.several, inf)
        departures[:, -1] = np.minimum(departures[:, -1], several)
        earlier = np.minimum(earlier, found.costs[:, 0])
    return arrivals


def _around_several(before: Array, after: Array) -> Array:
    """The least cost outside a piece that holds this change with the one before, or the next."""
    up_to, onwards = np.minimum.accumulate(before), np.minimum.accumulate(after[::-1])[::-1]
    pairs = np.pad(up_to[:-1] + onwards[1:], ((1, 1), (0, 0)), constant_values=inf)
    return np.minimum(pairs[:-1], pairs[1:])
