"""The state of a one-parameter search, and the calls that drive its kernel along a series."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from dustbench.kernels.arrays import with_room
from dustbench.kernels.compilation import Array, jit, kernel
from dustbench.models.family import centred
from dustbench.solvers.problem import WORK_PER_CALL, Problem, Solution, backtrack, new_path

# `total` sums the statistic from `start` on. `value` is Q_start plus that segment's cost.
_FIELDS = ("start", "q", "total", "mean", "value")
_FIRST_ROOM = 4096


class State(NamedTuple):
    penalty: float
    min_size: int
    seed: int
    random_constraint: bool
    candidates: Array  # in order of index
    last_change: Array
    counts: Array


@jit
def may_go_on(state: State, count: int, work: int) -> bool:
    """Else the kernel returns, for Python to hear Ctrl-C or to make room."""
    return work < WORK_PER_CALL and count < len(state.candidates)


@cache
def _record(fields: tuple[str, ...]) -> np.dtype:
    return np.dtype([(name, "f8") for name in fields], align=True)


class Run:
    """Calls of `loop(family, y, state, t, count, *own)`, which runs for a while.

    It returns the family's fields, t and count, and then whatever else it has to carry over.
    `parts` are for `kernel`. One turn of the loop may add up to `stride` candidates.
    """

    def __init__(
        self,
        problem: Problem,
        loop: Callable[..., Any],
        stride: int = 1,
        fields: tuple[str, ...] = _FIELDS,
        **parts: Any,
    ) -> None:
        self._problem, self._stride, self._path = problem, stride, new_path(problem)
        self._family = centred(problem.family, float(problem.y[0]))
        self._loop = kernel(loop, self._family, problem.y, **parts)
        # Q_0 = 0, and T_1 = {0}.
        self._candidates = np.zeros(min(len(problem.y), _FIRST_ROOM) + stride + 1, _record(fields))
        self._t, self._count = 0, 1

    def is_done(self) -> bool:
        return self._t == len(self._problem.y)

    def advance(self, *own: Any) -> list[Any]:
        problem = self._problem
        self._candidates = with_room(self._candidates, self._count + self._stride + 1)
        state = State(
            problem.penalty,
            problem.min_size,
            problem.seed,
            problem.random_constraint,
            self._candidates,
            *self._path,
        )
        fields, self._t, self._count, *carried = self._loop(
            self._family, problem.y, state, self._t, self._count, *own
        )
        self._family = self._family._make(fields)
        problem.progress(self._t)
        return carried

    def finish(self, *own: Any) -> Solution:
        while not self.is_done():
            self.advance(*own)
        return backtrack(self._path)
