"""Optimal partitioning with pruning: the paper's Algorithm 1, for one-parameter models.

OP, PELT and the DUST variants are this loop with different rules. Its steps are in steps.py.
"""

from dustbench.kernels.compilation import Array
from dustbench.models.family import Family, statistic
from dustbench.solvers.centring import has_drifted, recentre
from dustbench.solvers.min_size import search_with_min_size
from dustbench.solvers.problem import Problem, Solution, backtrack, record_count
from dustbench.solvers.rules import Rule, closed_form
from dustbench.solvers.run import Run, State, may_go_on
from dustbench.solvers.steps import add_candidate, op_step, pruning_step

rule = closed_form  # `kernel` replaces it


def search(problem: Problem, rule: Rule) -> Solution:
    if problem.min_size > 1:
        return search_with_min_size(problem, rule)
    return backtrack(Run(problem, _advance, rule=rule).finish())


def _advance(family: Family, y: Array, state: State, t: int, count: int) -> tuple:
    """The set T_t is the first `count` of the state's candidates."""
    work, q_t = 0, 0.0
    while t < len(y) and may_go_on(state, count, work):
        if has_drifted(family, y[t], q_t, state.penalty):  # against rounding; no decision changes
            family = recentre(family, y[t], state.candidates, count, t)[0]
        t, work = t + 1, work + count + 1

        best = op_step(family, state, count, t, statistic(family, y[t - 1]))
        q_t, state.last_change[t] = best.value + state.penalty, best.start
        count = pruning_step(rule, family, state, count, t, q_t)
        record_count(state.counts, t, count)
        count = add_candidate(state, count, t, q_t)
    return family[:], t, count
