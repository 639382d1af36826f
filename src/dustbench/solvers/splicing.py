"""One search on several cores: stretches side by side, spliced where they agree (docs/fast.md)."""

import os
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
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
#: One search goes alone through one such part of the series, and then through twice as much each
#: time, until the later half of that holds so many changes.
_FIRST_LOOK, _OFTEN = 64, 3


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Recalled(Exception):
    pass


class _Relay(Progress):
    """Passes a stretch's pauses on. Those in another thread are told later, but all the same.

    It stands apart from its stretch, as a cycle of references would keep the search's arrays.
    """

    def __init__(self, watcher: Progress, start: int) -> None:
        self._watcher, self._start, self._length = watcher, start, 0
        self._untold: list[int] | None = [] if start else None
        self.is_recalled = False

    def begin(self, length: int) -> None:
        self._length = length

    def reach(self, done: int) -> None:
        if self._untold is None:
            self._watcher.reach(self._start + done)
            return
        self._untold.append(done)
        if self.is_recalled and done < self._length:
            raise _Recalled

    def catch_up(self) -> None:
        untold, self._untold = self._untold or [], None
        for done in untold:
            self.reach(done)


class _Stretch:
    """The search of the series from `start` on, as if it began there. Positions are the series'."""

    def __init__(
        self, problem: Problem, loop: Callable[[Problem], Loop], start: int, end: int
    ) -> None:
        self._y, self.start, self._end = problem.y, start, end
        self.relay = _Relay(problem.progress, start)
        room = end + (end - start) // _PARTS
        own = problem._replace(y=problem.y[start:room], progress=self.relay)
        self._search = Search(own, loop(own))
        #: Changes of an optimum from `start` to the series' end, as far as they are known.
        self.chain = np.array([start])

    @property
    def position(self) -> int:
        return self.start + self._search.t

    def run_to(self, end: int) -> None:
        if self.position < (end := min(end, len(self._y))):
            self._search.run(self._y[self.start : end])

    def settled(self) -> int:
        is_done = self.position == len(self._y)
        return self.position if is_done else self.start + self._search.settled()

    def changes_often(self) -> bool:
        """In the later half of what it has searched."""
        change = done = self._search.t
        for _ in range(_OFTEN):
            change = change and self._search.last_change[change]
        return bool(2 * change > done)

    def chain_to(self, change: int) -> Array:
        return self.start + lineage(self._search.last_change, change - self.start)

    def go_ahead(self) -> None:
        first_part = self.start + (self._end - self.start) // _PARTS
        self.run_to(first_part)
        # One that was recalled further on has passed this test, and stands in the middle of a step.
        if self.position > first_part or self.settled() > self.start:
            self.run_to(self._end)
            self.chain = self.chain_to(self.settled())

    def go_ahead_until_recalled(self) -> bool:
        """Returns whether it finished."""
        with suppress(_Recalled):
            self.go_ahead()
            return True
        return False

    def take_over(self, elsewhere: "Future[bool]") -> None:
        """To wait would leave Ctrl-C and the cells without their turns."""
        self.relay.is_recalled = True
        has_finished = elsewhere.result()
        self.relay.catch_up()
        if not has_finished:
            self.go_ahead()


def solve_in_stretches(problem: Problem, loop: Callable[[Problem], Loop]) -> Solution:
    n = len(problem.y)
    shortest = max(SHORTEST_STRETCH, 2 * _PARTS * problem.min_size)
    if problem.workers == 1 or n < 2 * shortest or problem.trace:
        return solve(problem, loop(problem))
    problem.progress.begin(n)
    lead = _Stretch(problem, loop, start=0, end=n)
    lead.run_to(max(n // _FIRST_LOOK, problem.min_size))
    while lead.position < n and not lead.changes_often():
        lead.run_to(2 * lead.position)
    count = max(min(problem.workers, (n - lead.position) // shortest), 1)
    edges = np.linspace(lead.position, n, count + 1).astype(int).tolist()
    later = [_Stretch(problem, loop, start, end) for start, end in pairwise(edges[1:])]
    parts, splice = [], 0
    with ThreadPoolExecutor(problem.workers) as pool:
        try:
            ahead = [pool.submit(stretch.go_ahead_until_recalled) for stretch in later]
            for stretch, elsewhere in zip(later, ahead, strict=True):
                lead.run_to(stretch.start)
                stretch.take_over(elsewhere)
                if shared := _shared_change(lead, stretch):
                    parts.append(_after(splice, lead.chain_to(shared)))
                    lead, splice = stretch, shared
        finally:
            for stretch in later:
                stretch.relay.is_recalled = True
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
