"""Every optimum over a range of penalties, by CROPS (Haynes, Eckley and Fearnhead, 2017)."""

from itertools import pairwise
from math import inf, log
from typing import Any

from dustbench.api.names import shown
from dustbench.api.request import OPTIONS
from dustbench.api.segment import MAX_PENALTY
from dustbench.api.task import Task, checked
from dustbench.api.validation import number, whole_number
from dustbench.segmentation import Segmentation
from dustbench.segmentation.path import PenaltyPath, break_even, size

DEFAULT_SEGMENTS = 30
#: A path may hold so many segments in all, which is about 1 GB.
MAX_SEGMENTS_HELD = 20_000_000


def penalty_path(
    y: Any,
    model: str = "gauss",
    *,
    penalties: tuple[float, float] | None = None,
    max_segments: int | None = None,
    **settings: Any,
) -> PenaltyPath:
    """The optimum for every penalty in a range, fewest segments first.

    Args:
        penalties: The range (low, high). By default it is all penalties.
        max_segments: Leave out the optima with more. Without a range, 30 by default.
        settings: As in `segment`, but for `penalty` and `n_segments`.
    """
    for name in settings.keys() & {"penalty", "n_segments"}:
        raise ValueError(f"penalty_path takes penalties and max_segments, and not {name}.")
    low, high = (0.0, inf) if penalties is None else _range(penalties)
    if max_segments is not None:
        most: float = whole_number("max_segments", max_segments, 1, 2**31)
    else:
        most = DEFAULT_SEGMENTS if penalties is None else inf
    task = checked(y, model, given={name: settings.pop(name, None) for name in OPTIONS}, **settings)
    if not task.method.exact:
        raise ValueError(f"A path needs an exact method, and {task.method.name!r} is not.")
    optima = _crops(task, _first_optima(task, low, high, most), most)
    if size(optima[0]) > most:
        raise ValueError(f"Every optimum in this range has more than {most} segments.")
    return PenaltyPath(optima, low, high, most)


def _range(penalties: Any) -> tuple[float, float]:
    try:
        low, high = penalties
    except (TypeError, ValueError):
        raise ValueError(f"penalties must be a pair (low, high), not {shown(penalties)}.") from None
    low = number("The lowest penalty", low, 0, MAX_PENALTY)
    unbounded = isinstance(high, float) and high == inf
    high = inf if unbounded else number("The highest penalty", high, 0, MAX_PENALTY)
    if low > high:
        raise ValueError(f"penalties must be (low, high), and {low:g} is above {high:g}.")
    return low, high


def _first_optima(task: Task, low: float, high: float, most: float) -> list[Segmentation]:
    """Those at the two ends of the path, and any that were met on the way to them."""
    if most == inf and high < inf:
        return [task.solve(high), task.solve(low)]
    usual = 2 * task.parameters * log(len(task.problem.y) + 1)
    met = [task.solve(min(max(usual, low), high))]
    while size(met[-1]) <= most and met[-1].penalty > low:
        lower = met[-1].penalty * (0.7 if len(met) < 8 else 0.1)
        met.append(task.solve(max(lower, low) if len(met) < 20 else low))
    return [task.solve(high) if high < inf else task.unsplit(), *met]


def _crops(task: Task, met: list[Segmentation], most: float) -> list[Segmentation]:
    """An optimum that lies between two others beats them both where they tie."""
    known = {size(found): found for found in met}
    sizes = sorted(known)
    gaps, held = list(pairwise(sizes)), sum(sizes)
    while gaps:
        fewer, more = gaps.pop()
        if more - fewer < 2 or fewer > most:
            continue
        found = task.solve(max(break_even(known[fewer], known[more]), 0.0))
        if fewer < size(found) < more:
            known[size(found)] = found
            gaps += [(fewer, size(found)), (size(found), more)]
            held += size(found)
        if held > MAX_SEGMENTS_HELD:
            raise ValueError(
                f"The path passes the limit of {MAX_SEGMENTS_HELD:,} segments in all. "
                "Raise the lowest penalty, or set max_segments."
            )
    return [known[count] for count in sorted(known)]
