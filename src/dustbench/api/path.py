"""Every optimum over a range of penalties, by CROPS (Haynes, Eckley and Fearnhead, 2017)."""

from itertools import pairwise
from math import inf, log, sqrt
from typing import Any

from dustbench.api.choosing import choose_for
from dustbench.api.methods import load_if_unknown
from dustbench.api.optimum import Optimum
from dustbench.api.segment import MAX_PENALTY
from dustbench.api.task import Task
from dustbench.api.validation import number, whole_number
from dustbench.names import shown
from dustbench.segmentation import explained
from dustbench.segmentation.finding import Finding
from dustbench.segmentation.path import PenaltyPath
from dustbench.segmentation.settings import Settings

DEFAULT_SEGMENTS = 30
#: A path may hold so many segments in all, which is about 1 GB.
MAX_SEGMENTS_HELD = 20_000_000
#: Factors by which the penalty falls until there are enough segments. Gently at first, as their
#: number soars just under the default; at last to the range's end.
_FALLS = (0.7,) * 7 + (0.1,) * 12 + (0.0,)
#: So many times `max_segments` are approached from above, by these factors of the penalty.
_FAR, _FIRST_STEP, _STEP = 3, 2, 3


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

    Example:
        >>> import dustbench
        >>> y = [0, 0, 0, 2, 2, 2, 9, 9, 9]
        >>> [found.changepoints for found in dustbench.penalty_path(y, sigma=1)]
        [[], [6], [3, 6]]
    """
    for name in ("penalty", "n_segments"):
        if name in settings:
            raise ValueError(f"penalty_path takes penalties and max_segments, and not {name}.")
    load_if_unknown(model)
    asked = Settings(model=model).updated(settings)
    return path_with(y, asked, penalties=penalties, max_segments=max_segments)


def path_with(
    y: Any, settings: Settings, penalties: tuple[float, float] | None, max_segments: int | None
) -> PenaltyPath:
    low, high = (0.0, inf) if penalties is None else _range(penalties)
    if max_segments is not None:
        most: float = whole_number("max_segments", max_segments, low=1, high=2**31)
    else:
        most = DEFAULT_SEGMENTS if penalties is None else inf
    task, choices, *_ = choose_for(y, settings)
    if not task.method.exact:
        raise ValueError(f"A path needs an exact method, and {task.method.name!r} is not.")
    if task.problem.objective:
        name = task.problem.objective.name
        raise ValueError(f"A path is of constant penalties, and can't take the objective {name!r}.")
    task.problem.progress.expect_several()
    optima = _crops(task, _first_optima(task, low, high, most), most)
    if optima[0].size > most:
        raise ValueError(f"Every optimum in this range has more than {most} segments.")
    path = _with_ranges(_without_ties(optima), low, high, most, choices)
    task.problem.progress.finish()
    return path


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


def _first_optima(task: Task, low: float, high: float, most: float) -> list[Optimum]:
    """Those at the two ends of the path, and any that were met on the way to them."""
    if most == inf and high < inf:
        return [Optimum.at(task, high), Optimum.at(task, low)]
    usual = 2 * task.parameters * log(len(task.problem.y) + 1)
    met = [Optimum.at(task, min(max(usual, low), high))]
    for fall in _FALLS:
        if met[-1].size > most or met[-1].penalty <= low:
            break
        met.append(Optimum.at(task, max(fall * met[-1].penalty, low)))
    return [Optimum.at(task, high) if high < inf else Optimum.unsplit(task), *met]


def _crops(task: Task, met: list[Optimum], most: float) -> list[Optimum]:
    """An optimum that lies between two others beats them both where they tie."""
    known = {found.size: found for found in met}
    sizes = sorted(known)
    gaps, held = list(pairwise(sizes)), sum(sizes)
    while gaps:
        fewer, more = gaps.pop()
        if more - fewer < 2 or fewer > most:
            continue
        tie = max(known[fewer].break_even(known[more]), 0.0)
        step = _step_down(known[fewer], tie * (more - fewer)) if more > _FAR * most else 0.0
        found = Optimum.at(task, max(tie, step))
        if step > tie and found.size <= fewer:  # the next step starts from this penalty
            known[fewer] = Optimum(task, known[fewer].solution, step)
            gaps.append((fewer, more))
        elif fewer < found.size < more:
            known[found.size] = found
            gaps += [(fewer, found.size), (found.size, more)]
            held += found.size
        if held > MAX_SEGMENTS_HELD:
            raise ValueError(
                f"The path passes the limit of {MAX_SEGMENTS_HELD:,} segments in all. "
                "Raise the lowest penalty, or set max_segments."
            )
    return [known[count] for count in sorted(known)]


def _step_down(fewer: Optimum, gain: float) -> float:
    """A penalty that adds a few segments, given what very many more would gain.

    On a smooth curve, the tie with those would lead to hundreds, which are slow and not wanted.
    """
    return min(fewer.penalty, gain / _FIRST_STEP) / _STEP


def _without_ties(optima: list[Optimum]) -> list[Optimum]:
    """Drops those that only tie with their neighbours, at a single penalty."""
    hull: list[Optimum] = []
    for found in optima:
        while len(hull) > 1 and not hull[-2].is_beaten_by(hull[-1], hull[-1].break_even(found)):
            hull.pop()
        if not hull or hull[-1].is_beaten_by(found, 0.0):
            hull.append(found)
    return hull


def _with_ranges(
    optima: list[Optimum], low: float, high: float, most: float, choices: tuple[Finding, ...]
) -> PenaltyPath:
    ties = [min(max(fewer.break_even(more), low), high) for fewer, more in pairwise(optima)]
    ranges = list(zip([*ties, low], [high, *ties], strict=True))
    allowed = [k for k, found in enumerate(optima) if found.size <= most]
    kept = [k for k in allowed if ranges[k][0] < ranges[k][1]] or allowed[:1]
    return PenaltyPath(
        optima=[explained(optima[k].fitted(_inside(*ranges[k])), choices) for k in kept],
        ranges=[ranges[k] for k in kept],
    )


def _inside(low: float, high: float) -> float:
    if high == inf:
        return 2 * low if low > 0 else 1.0
    if low == 0:
        return high / 2
    return min(max(sqrt(low) * sqrt(high), low), high)
