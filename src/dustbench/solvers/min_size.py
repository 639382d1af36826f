"""Algorithm 1 with a minimum segment length, which the paper doesn't have.

The loop stands at u, and looks ahead to compute Q at t = u + min_size - 1. It prunes against u,
which can start a segment from the next step on.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from dustbench.kernels.compilation import Array, jit, jit_apart
from dustbench.models.family import Family, statistic, tilt
from dustbench.solvers.centring import has_drifted, recentre
from dustbench.solvers.problem import NO_LAYER, Path, Problem, Solution, backtrack, record_count
from dustbench.solvers.rules import Rule, closed_form
from dustbench.solvers.run import Run, State, may_go_on
from dustbench.solvers.steps import add_candidate, op_step, pruning_step

rule = closed_form  # `kernel` replaces it


class _Ahead(NamedTuple):
    pending: Array  # Q at u + 1, ..., t, as a ring
    suffixes: Array  # scratch space of `_window_total`; the last stays 0, for an empty window
    layer: Array  # see neighbourhood.py


def search_with_min_size(problem: Problem, rule: Rule) -> Solution:
    return backtrack(_search(problem, rule, NO_LAYER))


def dust_layer(problem: Problem, layer: Array) -> Array:
    return _search(problem, closed_form, layer).last_change


def _search(problem: Problem, rule: Rule, layer: Array) -> Path:
    ahead = _Ahead(np.full(problem.min_size, inf), np.zeros(problem.min_size), layer)
    return Run(problem, _advance, rule=rule).finish(ahead)


def _advance(family: Family, y: Array, state: State, t: int, count: int, ahead: _Ahead) -> tuple:
    pending, lag = ahead.pending, len(ahead.pending) - 1
    u, window, work, q_t = max(t - lag, 0), (0, 0.0), 0, 0.0
    layer, is_alone = ahead.layer, len(ahead.layer) == 0
    if t == 0 and not is_alone:
        state.candidates[0].q, layer[0] = layer[0], inf
    while u + lag < len(y) and may_go_on(state, count, work):
        # Layers must all move their centres alike, so there the data alone decides.
        if has_drifted(family, y[u], q_t if is_alone else 0.0, state.penalty):
            old, window = family, (0, 0.0)
            family, shift, base = recentre(old, y[u], state.candidates, count, u, is_alone)
            _recentre_pending(old, family, shift, base, y, u, pending)
        u, t, work = u + 1, u + 1 + lag, work + count + 1

        beyond, window = _window_total(family, y, u, t, ahead.suffixes, window)
        best = op_step(family, state, count, t, statistic(family, y[u - 1]), beyond)
        q_t, state.last_change[t] = best.value + state.penalty, best.start
        pending[t % len(pending)] = q_t
        q_u = pending[u % len(pending)]
        if not is_alone:
            q_u, layer[u] = layer[u], q_u
        if q_u == inf:  # no segmentation ends before min_size
            continue
        if lag:
            op_step(family, state, count, u, 0.0, 0.0)  # the rule needs the values at u
        count = pruning_step(rule, family, state, count, u, q_u)
        record_count(state.counts, t, count)
        count = add_candidate(state, count, u, q_u)
    return family[:], t, count


@jit
def _window_total(
    family: Family, y: Array, u: int, t: int, suffixes: Array, window: tuple[int, float]
) -> tuple[float, tuple[int, float]]:
    """The sum of the statistic over (u, t], as both move on by one.

    It is a stored suffix sum up to `split` plus a running sum from there. Subtracting the
    point that leaves would let a loud one wipe out the digits of quiet ones.
    """
    split, head = window
    if u < split:
        head += statistic(family, y[t - 1])
    else:
        split, head, total = t, 0.0, 0.0
        for i in range(t - u):
            total += statistic(family, y[t - 1 - i])
            suffixes[i] = total
    return suffixes[split - 1 - u] + head, (split, head)


@jit_apart
def _recentre_pending(
    old: Family, new: Family, shift: float, base: float, y: Array, u: int, pending: Array
) -> None:
    total = 0.0
    for length in range(1, len(pending)):
        total += statistic(old, y[u + length - 1])
        pending[(u + length) % len(pending)] -= base + tilt(old, new, shift, total, float(length))
