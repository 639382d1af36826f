"""The three steps of Algorithm 1 at a time t. Every one-parameter search is made of them."""

from math import inf
from typing import Any

import numpy as np

from dustbench.kernels.compilation import jit
from dustbench.kernels.draws import uniform
from dustbench.models.family import Family, conjugate
from dustbench.solvers.rules import Rule, Triple
from dustbench.solvers.run import State


@jit
def op_step(
    family: Family, state: State, count: int, t: int, added: float, ahead: float = 0.0
) -> Any:
    """The candidate s with the least Q_s + c(s, t).

    `added` joins each one's sum for good. A search that looks `ahead` counts that in just now.
    """
    best, lowest = 0, inf
    for i in range(count):
        s = state.candidates[i]
        length = t - s.start
        s.total += added
        s.mean = (s.total + ahead) / length
        s.value = s.q - length * conjugate(family, s.mean)
        if s.value < lowest:
            best, lowest = i, s.value
    return state.candidates[best]


@jit
def pruning_step(rule: Rule, family: Family, state: State, count: int, t: int, q_t: float) -> int:
    """Test each candidate s under a lower one, r, that stays. Returns how many stay."""
    candidates, seed, kept = state.candidates, state.seed, 0
    for i in range(count):
        s = candidates[i]
        per_point = 1 / (t - s.start)
        mean_st, q_st = s.mean, (q_t - s.q) * per_point
        start, mean_rs, q_rs = s.start, mean_st, q_st
        if kept:
            r = candidates[np.uint64(kept - 1)]
            if state.random_constraint:
                r = candidates[int(kept * uniform(seed, int(s.start), t, 1))]
            gap = s.start - r.start
            start, mean_rs, q_rs = r.start, (r.total - s.total) / gap, (s.q - r.q) / gap
        indices, draw = (int(start), int(s.start), t), uniform(seed, int(s.start), t, 0)
        if not rule(family, Triple(*indices, mean_rs, mean_st, q_rs, q_st, s.value - q_t, draw)):
            if kept != i:
                moved = candidates[np.uint64(kept)]
                moved.start, moved.q, moved.total = s.start, s.q, s.total
            kept += 1
    return kept


@jit
def add_candidate(state: State, count: int, t: int, q_t: float) -> int:
    """T_(t+1) is T_t with t."""
    new = state.candidates[count]
    new.start, new.q, new.total = t, q_t, 0.0
    return count + 1
