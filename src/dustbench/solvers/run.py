"""The state of a one-parameter search, and the calls that drive its kernel along a series."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from dustbench.kernels.arrays import record, with_room
from dustbench.kernels.compilation import Array, jit, kernel
from dustbench.models.family import Family, centred
from dustbench.solvers.problem import WORK_PER_CALL, Path, Problem, new_path

# `total` sums the statistic from `start` on. `value` is Q_start plus that segment's cost.
_FIELDS = ("start", "q", "total", "mean", "value")
_FIRST = np.zeros(1, record(_FIELDS))  # Q_0 = 0, and T_1 = {0}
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


class Run:
    """Calls of `loop(family, y, state, t, count, *own)`, which runs for a while.

    It returns the family's fields, t and count, and then whatever else it has to carry over.
    `parts` are for `kernel`. One turn of the loop may add up to `stride` candidates.
    A search that has begun before y gives its `family` as it is centred, and its `candidates`.
    """

    def __init__(
        self,
        problem: Problem,
        loop: Callable[..., Any],
        stride: int = 1,
        family: Family = None,
        candidates: Array = _FIRST,
        **parts: Any,
    ) -> None:
        self._problem, self._stride, self._path = problem, stride, new_path(problem)
        self.family = family or centred(problem.family, float(problem.y[0]))
        self._loop = kernel(loop, self.family, problem.y, **parts)
        self._t, self._count = 0, len(candidates)
        room = self._count + min(len(problem.y), _FIRST_ROOM) + stride
        self._candidates = np.zeros(room, candidates.dtype)
        self._candidates[: self._count] = candidates

    @property
    def candidates(self) -> Array:
        return self._candidates[: self._count]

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
            self.family, problem.y, state, self._t, self._count, *own
        )
        self.family = self.family._make(fields)
        problem.progress(self._t)
        return carried

    def finish(self, *own: Any) -> Path:
        while not self.is_done():
            self.advance(*own)
        return self._path
