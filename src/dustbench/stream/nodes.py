"""All that a one-parameter stream remembers of its past: a column for each index that matters.

Those are the live candidates and their ancestors. Each node sums up the stretch since the node
before it, from a centre at the stretch's first value.
"""

import numpy as np

from dustbench.kernels.compilation import Array, jit, kernel
from dustbench.models.family import Family, centred, conjugate, level, statistic
from dustbench.solvers.costs.single import summary
from dustbench.solvers.fpop import PIECE, cut, room_for_a_cut, whole_line

END, PARENT, FIRST, TOTAL, COST = range(5)  # END and PARENT are positions
ROWS = 5


def summarised(family: Family, y: Array, bounds: Array) -> Array:
    """Nodes for the stretches of y between the bounds. END and PARENT are left to the caller."""
    nodes = np.empty((ROWS, len(bounds) - 1))
    kernel(_summarise, family, y)(family, y, bounds, nodes)
    return nodes


def _summarise(family: Family, y: Array, bounds: Array, nodes: Array) -> None:
    for k in range(len(bounds) - 1):
        nodes[FIRST, k] = first = y[bounds[k]]
        stretch = y[bounds[k] : bounds[k + 1]]
        nodes[TOTAL, k], nodes[COST, k] = summary(centred(family, first), stretch)


def merged(family: Family, nodes: Array, kept: Array) -> tuple[Array, Array]:
    """The nodes at these places, each summing up all since the one before; and those levels."""
    out, levels = nodes.take(kept, axis=1), np.empty(len(kept) - 1)
    kernel(_merge, family, nodes)(family, nodes, kept.astype(np.int32), out, levels)
    return out, levels


def _merge(family: Family, nodes: Array, kept: Array, out: Array, levels: Array) -> None:
    for k in range(1, len(kept)):
        out[FIRST, k] = nodes[FIRST, kept[k - 1] + 1]
        local, total, apart, costs = centred(family, out[FIRST, k]), 0.0, 0.0, 0.0
        for i in range(kept[k - 1] + 1, kept[k] + 1):
            length, own = nodes[END, i] - nodes[END, i - 1], _total(local, nodes, i)
            total, costs = total + own, costs + nodes[COST, i]
            apart += length * conjugate(local, own / length)
        length = out[END, k] - out[END, k - 1]
        out[TOTAL, k] = total
        out[COST, k] = costs + (apart - length * conjugate(local, total / length))
        levels[k - 1] = level(local, total / length)


@jit
def _total(family: Family, nodes: Array, i: int) -> float:
    """Of node i's stretch, from this family's centre."""
    first = nodes[FIRST, i]
    shift = statistic(family, first) - statistic(centred(family, first), first)
    return nodes[TOTAL, i] + (nodes[END, i] - nodes[END, i - 1]) * shift


def best_somewhere(family: Family, nodes: Array, places: Array, q: Array) -> Array:
    """Which of the candidates at these places are the best at some θ: FPOP, on them alone."""
    rows, wins = np.zeros((2, 4 * len(places) + 8), PIECE), np.zeros(len(places), bool)
    if len(places):
        rows[0, 0] = whole_line(family, start=nodes[END, places[0]], q=q[0])
        kernel(_replay, family, nodes)(family, nodes, places, q, rows, wins)
    return wins


def _replay(
    family: Family, nodes: Array, places: Array, q: Array, rows: Array, wins: Array
) -> None:
    count = 1
    for k in range(1, len(places)):
        if room_for_a_cut(count) > rows.shape[1]:  # only rounding could make so many pieces
            wins[:] = True
            return
        pieces, added = rows[1 - k % 2], 0.0
        for i in range(places[k - 1] + 1, places[k] + 1):
            added += _total(family, nodes, i)
        for piece in pieces[:count]:
            piece.total += added
        count = cut(family, pieces, count, int(nodes[END, places[k]]), q[k], rows[k % 2])
    for piece in rows[1 - len(places) % 2][:count]:
        for k in range(len(places)):
            wins[k] |= nodes[END, places[k]] == piece.start
