"""GeomFPOP in its rectangle form (Pishchagina, Rigaill and Runge, 2024), for Gaussian columns.

Of two indices a < b, a is the better on a ball of means. Each candidate keeps a box around
the means where it can still win. At each step the box is intersected with the balls of t and
of a random later index, and the ball of a random earlier index is taken out of it.

A box is measured from its candidate's first point, so it stays put when the centre moves.
"""

from math import inf, sqrt

from dustbench.kernels.compilation import Array, jit, jit_apart
from dustbench.kernels.draws import uniform
from dustbench.models.columns import column
from dustbench.models.family import statistic
from dustbench.models.joint import LENGTH, OWN
from dustbench.solvers.joint.decision import BATCH, PLACES, SCALES, Batch
from dustbench.solvers.joint.rules import TOGETHER, at_zero
from dustbench.solvers.joint.table import SEGMENTS, Q, Step, condemn

_TOTALS = SEGMENTS + OWN
_NOW, _LATER, _EARLIER = range(3)  # the other index of a ball


def box_rows(columns: int) -> int:
    return 2 * columns + 1


@jit
def empty_boxes(step: Step, batch: Batch, choice: int) -> None:
    """The rule. Its rows of the table are d lower ends, d upper ends, and whether they are set."""
    at_zero(step, batch, choice)
    table, d = step.table, step.y.shape[1]
    newest = step.size - 1
    while newest >= 0 and not table[_TOTALS + 3 * d, newest]:
        for j in range(d):
            table[_TOTALS + d + j, newest], table[_TOTALS + 2 * d + j, newest] = -inf, inf
        table[_TOTALS + 3 * d, newest] = True
        newest -= 1
    # A blank column at the end of the table stands for t.
    for row in range(_TOTALS + d):
        table[row, step.size] = 0.0
    table[Q, step.size] = step.q_t

    for first in range(0, step.size, BATCH):
        n = min(step.size - first, BATCH)
        for j in range(d):
            family = column(step.family, j)  # type: ignore[arg-type]  # these are columns
            for i in range(n):
                start = step.t - int(table[SEGMENTS + LENGTH, first + i])
                batch.own[j, i] = statistic(family, step.y[start, j])
        for other in (_NOW, _LATER):
            _balls(step, batch, first, n, other)
            _intersect(step, batch, first, n)
        _balls(step, batch, first, n, _EARLIER)
        _exclude(step, batch, first, n)


@jit_apart
def _balls(step: Step, batch: Batch, first: int, n: int, which: int) -> None:
    """Write the centres to `batch.mean`, and the squared radii to `batch.value`."""
    table, lengths, radii = step.table, step.table[SEGMENTS + LENGTH], batch.value
    others, weights = batch.scalars[PLACES], batch.scalars[SCALES]
    for i in range(n):
        own, other = first + i, step.size
        if which != _NOW:
            draw = uniform(step.seed, own, step.t, which)
            other = own + 1 + int(draw * (step.size - own)) if which == _LATER else int(draw * own)
        others[i], weights[i] = other, 1 / (lengths[own] - lengths[other])
        radii[i] = 2 * (table[Q, other] - table[Q, own]) * weights[i]  # NaN if there is none
    for j in range(step.y.shape[1]):
        totals = table[_TOTALS + j]
        for i in range(n):
            mean = (totals[first + i] - totals[int(others[i])]) * weights[i]
            radii[i] += mean * mean
            batch.mean[j, i] = mean - batch.own[j, i]


@jit
def _ends(step: Step, j: int, first: int) -> tuple[Array, Array]:
    """The boxes' lower and upper ends in column j, from the candidate `first` on."""
    d = step.y.shape[1]
    return step.table[_TOTALS + d + j][first:], step.table[_TOTALS + 2 * d + j][first:]


@jit_apart
def _intersect(step: Step, batch: Batch, first: int, n: int) -> None:
    """Shrink each box to the smallest around its part inside the ball, by its nearest point."""
    d, centres, room, squares = step.y.shape[1], batch.mean, batch.value, batch.sigma
    for j in range(d):
        low, high = _ends(step, j, first)
        for i in range(n):
            squares[j, i] = max(low[i] - centres[j, i], centres[j, i] - high[i], 0.0) ** 2
            room[i] -= squares[j, i]
    for j in range(d):
        low, high = _ends(step, j, first)
        for i in range(n):
            reach = sqrt(max(room[i] + squares[j, i], 0.0))
            low[i] = max(low[i], centres[j, i] - reach)
            high[i] = min(high[i], centres[j, i] + reach)
    for i in range(n):
        room[i] = 0.0 if room[i] < 0 else -1.0
    condemn(step, TOGETHER, first, room, 0.0, n)


@jit_apart
def _exclude(step: Step, batch: Batch, first: int, n: int) -> None:
    """Cut off each end of a box that lies wholly inside the ball, by its farthest point."""
    d, centres, room, squares = step.y.shape[1], batch.mean, batch.value, batch.sigma
    for j in range(d):
        low, high = _ends(step, j, first)
        for i in range(n):
            squares[j, i] = max(centres[j, i] - low[i], high[i] - centres[j, i]) ** 2
            room[i] -= squares[j, i]
    for j in range(d):
        low, high = _ends(step, j, first)
        for i in range(n):
            centre, square = centres[j, i], room[i] + squares[j, i]
            reach = sqrt(max(square, 0.0))
            low_inside = (square > 0) & (abs(low[i] - centre) <= reach)
            high_inside = (square > 0) & (abs(high[i] - centre) <= reach)
            low[i] = centre + reach if low_inside else low[i]
            high[i] = centre - reach if high_inside else high[i]
    condemn(step, TOGETHER, first, room, 0.0, n)
