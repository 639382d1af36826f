"""The result of `penalty_path`."""

from collections.abc import Sequence
from itertools import pairwise
from math import inf, sqrt
from typing import TYPE_CHECKING, Any

from dustbench.segmentation import Segmentation, fit_of, repriced

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_ROUNDING = 1e-14  # of a cost


def size(found: Segmentation) -> int:
    return len(found.breakpoints)


def break_even(fewer: Segmentation, more: Segmentation) -> float:
    """The penalty at which the two tie."""
    return (fit_of(fewer).cost - fit_of(more).cost) / (size(more) - size(fewer))


class PenaltyPath(Sequence[Segmentation]):
    """Optima, fewest segments first. Each one's `penalty` lies inside its range."""

    def __init__(self, optima: list[Segmentation], low: float, high: float, most: float) -> None:
        optima = _without_ties(optima)
        ends = [high, *(min(max(break_even(*pair), low), high) for pair in pairwise(optima)), low]
        spans = zip(optima, ends[1:], ends, strict=False)
        kept = [span for span in spans if size(span[0]) <= most]
        kept = [span for span in kept if span[1] < span[2]] or kept[:1]
        self._ranges = [(lowest, highest) for _, lowest, highest in kept]
        self._optima = [repriced(found, _inside(*span)) for found, *span in kept]

    def __len__(self) -> int:
        return len(self._optima)

    def __getitem__(self, index: Any) -> Any:
        return self._optima[index]

    def __repr__(self) -> str:
        return f"<PenaltyPath: {len(self)} optima, of {size(self[0])} to {size(self[-1])} segments>"

    def to_frame(self) -> "pd.DataFrame":
        """A row for each optimum. Its `cost` is without the penalty."""
        import pandas as pd

        rows = [
            (size(found), fit_of(found).cost, *span)
            for found, span in zip(self, self._ranges, strict=True)
        ]
        return pd.DataFrame(rows, columns=["n_segments", "cost", "penalty_low", "penalty_high"])

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The number of segments against the penalty. A wide step is a stable answer."""
        from dustbench.segmentation.plotting import plot_path

        return plot_path(self.to_frame(), ax)


def _without_ties(optima: list[Segmentation]) -> list[Segmentation]:
    """Drops those that only tie with their neighbours, at a single penalty."""
    hull: list[Segmentation] = []
    for found in optima:
        while len(hull) > 1 and not _exceeds(hull[-2], hull[-1], break_even(hull[-1], found)):
            hull.pop()
        if not hull or _exceeds(hull[-1], found, 0.0):
            hull.append(found)
    return hull


def _exceeds(fewer: Segmentation, more: Segmentation, penalty: float) -> bool:
    """Whether `more` beats `fewer` at this penalty, by more than rounding."""
    rounding = _ROUNDING * (abs(fit_of(fewer).cost) + abs(fit_of(more).cost))
    return break_even(fewer, more) - penalty > rounding


def _inside(low: float, high: float) -> float:
    if high == inf:
        return 2 * low or 1.0
    return min(max(sqrt(low) * sqrt(high), low), high) or high / 2
