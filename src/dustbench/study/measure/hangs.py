"""Bound the time that a rival can waste, without writing off a regime that it is good at.

Each curve is tried, whatever became of the others, with two exceptions.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path

from dustbench.study import statuses
from dustbench.study.plan.cell import Cell

#: A cell is void once one repeat stops. Waiting for this many shows that it was no accident.
MOST_TIMEOUTS = 3
HANGS = f"{statuses.NOT_TRIED}, as it answered on no series of this model, however short"
_VOID = f"{statuses.NOT_TRIED}, as {MOST_TIMEOUTS} other repeats gave no answer"


class Hangs:
    """Of one rival in one job. Through `folder`, the jobs of a run share that it always hangs."""

    def __init__(self, name: str, folder: Path) -> None:
        self._name, self._folder = name, folder
        self._answers_in: set[Path] = set()
        self._timeouts: Counter[Cell] = Counter()

    def reason_to_skip(self, cell: Cell) -> str | None:
        if self._mark(cell) not in self._answers_in and self._mark(cell).exists():
            return HANGS
        return _VOID if self._timeouts[cell._replace(repeat=0)] >= MOST_TIMEOUTS else None

    def record(self, cell: Cell, status: str, probes: Callable[[], Iterable[str]]) -> None:
        """`probes` gives the statuses of very different series. They are run only if needed."""
        if _is_answer(status):
            self._answers_in.add(self._mark(cell))
            return
        self._timeouts[cell._replace(repeat=0)] += 1
        if self._mark(cell) in self._answers_in or any(map(_is_answer, probes())):
            self._answers_in.add(self._mark(cell))
        else:
            self._folder.mkdir(parents=True, exist_ok=True)
            self._mark(cell).touch()

    def _mark(self, cell: Cell) -> Path:
        return self._folder / f"{self._name} {cell.model} {cell.dimension}"


def _is_answer(status: str) -> bool:
    return not status.startswith(statuses.TIMED_OUT)
