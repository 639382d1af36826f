"""A ladder is one method's runs on ever longer series of one kind. Which rung comes next?"""

from collections.abc import Iterator
from math import log
from typing import Any

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.study import statuses
from dustbench.study.measure import bracket
from dustbench.study.numbers import in_full
from dustbench.study.plan.cell import Cell
from dustbench.study.plan.study import Study

Row = dict[str, Any]

_MAY_BE_QUADRATIC = 1000  # points; from one shorter run, time is taken to grow as n²


def foregone(ladder: list[Row], length: int, budget: float) -> str | None:
    """The status of a run that isn't worth starting, given the shorter ones before it.

    An error ends no ladder: it costs little, and a method may need a longer series.
    """
    if not ladder:
        return None
    last = ladder[-1]
    if last["status"] == statuses.OVER_BUDGET or last["status"].startswith(statuses.NOT_TRIED):
        return str(last["status"])
    if last["status"].startswith((statuses.TIMED_OUT, statuses.CRASHED)):
        return f"{statuses.NOT_TRIED}, as it gave no answer at n = {in_full(last['length'])}"
    timed = [row for row in ladder if "seconds" in row][-2:]
    return statuses.OVER_BUDGET if timed and _predicted(timed, length) > budget else None


def _predicted(timed: list[Row], length: int) -> float:
    """From the better of two runs, so that one hiccup of the machine doesn't end a curve."""
    first, last = timed[0], timed[-1]
    if first is last:
        slope = 2.0 if last["length"] < _MAY_BE_QUADRATIC else 1.0
    else:
        slope = log(last["seconds"] / first["seconds"]) / log(last["length"] / first["length"])
    slope = min(max(slope, 1), 2)
    return float(min(row["seconds"] * (length / row["length"]) ** slope for row in timed))


def past_the_grid(study: Study, target: float, place: Any, ladder: list[Row]) -> Iterator[Cell]:
    """Cells that bracket the target time. The caller adds each one's run to the ladder."""
    longest = min(study.max_length or bracket.LONGEST, bracket.LONGEST)
    for _ in range(bracket.MOST_RUNS):
        done = [(row["length"], row["seconds"]) for row in ladder if row["status"] == statuses.OK]
        runs: Array = np.array(done).reshape(-1, 2)
        length = bracket.next_length(runs[:, 0], runs[:, 1], target, longest)
        # A cell of the grid that one repeat skipped counts as skipped for all.
        if length is None or length in study.lengths[place[0]]:
            return
        yield from (cell for cell in study.cells_at(place[:3], length) if cell.ladder == place)
        if ladder[-1]["status"] == statuses.OVER_BUDGET:  # the leap was too far
            longest = length // 2
        elif ladder[-1]["status"] != statuses.OK:
            return
