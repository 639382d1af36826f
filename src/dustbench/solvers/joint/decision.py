"""The general decision function (the paper's theorem on multiple constraints), in batches.

A rule only proposes points x. Whatever they are, `evaluate` gives a valid test there.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from dustbench.kernels.arrays import aligned
from dustbench.kernels.compilation import Array, jit, jit_apart
from dustbench.kernels.draws import uniform
from dustbench.kernels.lanes import WIDTH
from dustbench.models.joint import LENGTH, OWN, WEIGHT, JointFamily, conjugates, local_means
from dustbench.solvers.joint.table import SEGMENTS, Q, Step, condemn

BATCH = 128  # candidates at a time, so that the work stays in the cache
#: How the index of a constraint is chosen on its side of s.
NEAREST, RANDOM = range(2)
#: Rows of `Batch.scalars`: where each constraint's candidate is, and a factor for its means.
PLACES, SCALES = range(2)
FAR = 1e9  # stands for an infinite x
# A tie may prune in favour of an earlier index, but not of a later one too: both might go.
_TIE_MARGIN = 1e-9
_VECTORS = 4  # that `climb` keeps for each candidate
_SPARE_ROWS = 3  # of `best_steps`
_CHOICE_DRAWS = 200  # numbers the draws of constraints apart from those of `random_point`


class Batch(NamedTuple):
    """Candidates s, each with its constraints r. Q̄ stands after the mean statistics."""

    below: int  # this many constraints have r < s, and the rest r > s
    mean: Array  # S̄_st
    delta: Array  # ΔS̄_rst, for each constraint
    x: Array
    sigma: Array  # σ(x), then φ(x)
    value: Array  # of the decision function at x
    # Scratch space.
    own: Array
    other: Array
    matrix: Array
    vectors: Array
    scalars: Array


def new_batch(family: JointFamily, below: int, above: int) -> Batch:
    q, statistics, rows = below + above, family.n_statistics() + 1, OWN + family.n_rows()
    return Batch(
        below=below,
        mean=aligned((statistics, BATCH)),
        delta=aligned((q, statistics, BATCH)),
        x=aligned((q, BATCH)),
        sigma=aligned((statistics, BATCH)),
        value=aligned((BATCH,)),
        own=aligned((rows, BATCH)),
        other=aligned((rows + 1, BATCH)),  # with its Q
        matrix=aligned((q, q + 1, BATCH)),  # with a right-hand side
        vectors=aligned((_VECTORS, q, BATCH)),
        scalars=aligned((statistics + _SPARE_ROWS, BATCH)),
    )


@jit
def padded(n: int) -> int:
    """Rounded up to whole vectors. Results past n go unread, and spare each loop a slow tail."""
    return (n + WIDTH - 1) & -WIDTH


@jit_apart
def load_batch(step: Step, batch: Batch, first: int, choice: int) -> int:
    """Take the candidates from `first` on, and choose their constraints. Returns how many."""
    n, segments = min(step.size - first, BATCH), step.table[SEGMENTS:]
    own, other, mean = batch.own, batch.other, batch.mean
    for row in range(len(own)):
        copy(own[row], segments[row][first:], n)
    lanes = padded(n)
    _describe(step, own, own, step.table[Q][first:], mean, lanes)
    for k in range(len(batch.delta)):
        offset = -1 - k if k < batch.below else 1 + k - batch.below
        _gather(step, other, first, n, offset, choice, batch.scalars[PLACES])
        delta, scales = batch.delta[k], batch.scalars[SCALES]
        _describe(step, own, other, other[-1], delta, lanes)
        # ΔS̄_rst is (S̄_st - S̄_rt)(t - r) / |s - r|. It is 0 where there is no such r.
        for i in range(lanes):
            gap = abs(other[LENGTH, i] - own[LENGTH, i])
            scales[i] = other[LENGTH, i] / gap if gap else 0.0
        for j in range(len(mean)):
            for i in range(lanes):
                delta[j, i] = (mean[j, i] - delta[j, i]) * scales[i]
    return n


@jit
def _describe(step: Step, origins: Array, segments: Array, q: Array, out: Array, n: int) -> None:
    local_means(step.family, origins, segments, out, n)
    slopes = out[-1]
    for i in range(n):
        slopes[i] = (step.q_t - q[i]) * segments[WEIGHT, i]


@jit
def _gather(
    step: Step, out: Array, first: int, n: int, offset: int, choice: int, places: Array
) -> None:
    """The summary and Q of the candidate `offset` places away, or of another on that side."""
    start, stop = 0, 0  # those in between have their neighbours in one contiguous run
    if choice == NEAREST:
        start = min(max(-offset - first, 0), n)
        stop = max(min(step.size - offset - first, n), start)
    for low, high in ((0, start), (stop, n)):
        for i in range(low, high):
            place = first + i
            choices = place if offset < 0 else step.size - 1 - place
            if choice == RANDOM and choices:
                distance = 1 + int(
                    choices * uniform(step.seed, place, step.t, _CHOICE_DRAWS + offset)
                )
                place += distance if offset > 0 else -distance
            places[i] = place
    for row in range(len(out)):
        source, target = step.table[SEGMENTS + row if row < len(out) - 1 else Q], out[row]
        copy(target[start:], source[max(first + start + offset, 0) :], stop - start)
        for low, high in ((0, start), (stop, n)):
            for i in range(low, high):
                target[i] = source[np.uint64(np.int64(places[i]))]


@jit_apart
def evaluate(family: JointFamily, batch: Batch, start: int, stop: int, n: int) -> None:
    """Clip x into its domain, and evaluate there with the constraints from start to stop."""
    for k in range(start, stop):
        x = batch.x[k]
        for i in range(n):
            x[i] = min(x[i], FAR) if x[i] > 0 else 0.0
    if stop > batch.below:
        _limit_constraints_above(batch, start, stop, n)
    for j in range(len(batch.mean)):
        sigma, base = batch.sigma[j], batch.mean[j]
        for k in range(start, stop):
            for i in range(n):
                sigma[i] = base[i] + batch.x[k, i] * batch.delta[k, j, i]
            base = sigma
    value, phi = batch.value, batch.sigma[-1]
    conjugates(family, batch.sigma, value, n)
    for i in range(n):
        value[i] = -value[i] - phi[i] if value[i] < inf else -inf


@jit
def _limit_constraints_above(batch: Batch, start: int, stop: int, n: int) -> None:
    """μ = x / (1 + Σ x below - Σ x above) must not be negative.

    The lowest candidates lack a constraint below. Its ΔQ̄ is then 0, and its x must not count.
    """
    for i in range(n):
        excess = 0.0
        for k in range(start, stop):
            if k >= batch.below:
                excess += batch.x[k, i]
            elif batch.delta[k, -1, i]:
                excess -= batch.x[k, i]
        if excess > 1:
            for k in range(start, stop):
                batch.x[k, i] /= excess


@jit
def threshold(batch: Batch) -> float:
    return _TIE_MARGIN if batch.below < len(batch.x) else 0.0


@jit
def try_point(
    step: Step, batch: Batch, test: int, first: int, start: int, stop: int, n: int
) -> None:
    """Prune the candidates whose decision function reaches 0 at x."""
    evaluate(step.family, batch, start, stop, padded(n))
    condemn(step, test, first, batch.value, threshold(batch), n)


@jit
def copy(target: Array, source: Array, n: int) -> None:
    for i in range(n):
        target[i] = source[i]
