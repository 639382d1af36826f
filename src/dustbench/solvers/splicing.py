"""One search on several cores: stretches side by side, spliced where they agree (docs/fast.md)."""

import os
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from itertools import pairwise

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.solvers.ancestry import lineage
from dustbench.solvers.driver import Loop, Search, solve
from dustbench.solvers.problem import Problem, Solution
from dustbench.solvers.progress import Progress

SHORTEST_STRETCH = 1 << 18  # rows. For fewer, a thread is not worth starting.
FIRST_OVERLAP = 1024  # rows. It doubles until two searches agree.
#: A stretch that has settled no change in one such part of it is left to the search before it.
_PARTS = 8


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Stretch(Progress):
    """The search of the series from `start` on, as if it began there. Positions are the series'.

    Another thread may begin it. Its pauses are then told later, but all the same.
    """

    def __init__(
        self, problem: Problem, loop: Callable[[Problem], Loop], start: int, end: int
    ) -> None:
        self._y, self._watcher, self.start, self._end = problem.y, problem.progress, start, end
        room = end + (end - start) // _PARTS if start else len(problem.y)
        own = problem._replace(y=problem.y[start:room], progress=self)
        self._search = Search(own, loop(own))
        self._untold: list[int] | None = [] if start else None
        self._leg, self.is_wanted = 0, False
        #: Changes of an optimum from `start` to the series' end, as far as they are known.
        self.chain = np.array([start])

    @property
    def position(self) -> int:
        return self.start + self._search.t

    def begin(self, length: int) -> None:
        self._leg = length

    def reach(self, done: int) -> None:
        if self._untold is None:
            self._watcher.reach(self.start + done)
            return
        self._untold.append(self.start + done)
        if self.is_wanted and done < self._leg:
            raise CancelledError

    def run_to(self, end: int) -> None:
        if self.position < (end := min(end, len(self._y))):
            self._search.run(self._y[self.start : end])

    def settled(self) -> int:
        is_done = self.position == len(self._y)
        return self.position if is_done else self.start + self._search.settled()

    def chain_to(self, change: int) -> Array:
        return self.start + lineage(self._search.last_change, change - self.start)

    def go_ahead(self) -> None:
        self.run_to(self.start + (self._end - self.start) // _PARTS)
        if self.settled() > self.start:
            self.run_to(self._end)
            self.chain = self.chain_to(self.settled())

    def take_over(self, elsewhere: "Future[None]") -> None:
        """To wait would leave Ctrl-C and the cells without their turns."""
        self.is_wanted = True
        with suppress(CancelledError):
            elsewhere.result()
        untold, self._untold = self._untold or [], None
        for position in untold:
            self._watcher.reach(position)
        if elsewhere.exception():
            self.go_ahead()


def solve_in_stretches(problem: Problem, loop: Callable[[Problem], Loop]) -> Solution:
    n = len(problem.y)
    count = min(problem.workers, n // max(SHORTEST_STRETCH, 2 * _PARTS * problem.min_size))
    if count < 2 or problem.trace:
        return solve(problem, loop(problem))
    edges = [n * k // count for k in range(count + 1)]
    lead, *later = (_Stretch(problem, loop, start, end) for start, end in pairwise(edges))
    parts, splice = [], 0
    problem.progress.begin(n)
    with ThreadPoolExecutor(len(later)) as pool:
        try:
            ahead = [pool.submit(stretch.go_ahead) for stretch in later]
            for stretch, elsewhere in zip(later, ahead, strict=True):
                lead.run_to(stretch.start)
                stretch.take_over(elsewhere)
                if shared := _shared_change(lead, stretch):
                    parts.append(_after(splice, lead.chain_to(shared)))
                    lead, splice = stretch, shared
        finally:
            for stretch in later:
                stretch.is_wanted = True
    lead.run_to(n)
    parts.append(_after(splice, lead.chain if lead.chain[-1] == n else lead.chain_to(n)))
    return Solution(breakpoints=np.concatenate(parts).astype(np.int32, copy=False))


def _shared_change(lead: _Stretch, stretch: _Stretch) -> int | None:
    """One that is settled for both. The lead runs on into the stretch until it has one."""
    chain, overlap = stretch.chain, FIRST_OVERLAP
    while lead.position < chain[-1]:
        lead.run_to(lead.position + overlap)
        change, overlap = lead.settled(), 2 * overlap
        if change <= chain[-1] and chain[np.searchsorted(chain, change)] == change:
            return change
    return None


def _after(change: int, chain: Array) -> Array:
    return chain[np.searchsorted(chain, change, side="right") :]
