"""The result of `penalty_path`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from dustbench.segmentation import Segmentation, fit_of

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


def _size(found: Segmentation) -> int:
    return len(found.breakpoints)


class PenaltyPath(Sequence[Segmentation]):
    """Optima, fewest segments first. Each one's `penalty` lies inside its range.

    >>> import dustbench
    >>> path = dustbench.penalty_path([0, 0, 0, 2, 2, 2, 9, 9, 9], sigma=1)
    >>> len(path), path[1].changepoints
    (3, [6])
    """

    def __init__(self, optima: list[Segmentation], ranges: list[tuple[float, float]]) -> None:
        self._optima, self._ranges = optima, ranges

    def __len__(self) -> int:
        return len(self._optima)

    def __getitem__(self, index: Any) -> Any:
        return self._optima[index]

    def __repr__(self) -> str:
        fewest, most = _size(self[0]), _size(self[-1])
        return f"<PenaltyPath: {len(self)} optima, of {fewest} to {most} segments>"

    def to_frame(self) -> "pd.DataFrame":
        """A row for each optimum. Its `cost` is without the penalty.

        >>> import dustbench
        >>> dustbench.penalty_path([0, 0, 0, 2, 2, 2, 9, 9, 9], sigma=1).to_frame().round(1)
           n_segments  cost  penalty_low  penalty_high
        0           1  67.0         64.0           inf
        1           2   3.0          3.0          64.0
        2           3   0.0          0.0           3.0
        """
        import pandas as pd

        return pd.DataFrame(columns_of(self))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The number of segments against the penalty. A wide step is a stable answer.

        >>> import dustbench
        >>> ax = dustbench.penalty_path([0, 0, 0, 2, 2, 2, 9, 9, 9], sigma=1).plot()
        >>> ax.figure.savefig("path.png")
        """
        from dustbench.segmentation.plotting import plot_path

        return plot_path(self.to_frame(), ax)


def columns_of(path: PenaltyPath) -> dict[str, list[Any]]:
    """Those of its frame."""
    lows, highs = zip(*path._ranges, strict=True)  # noqa: SLF001
    return {
        "n_segments": list(map(_size, path)),
        "cost": [fit_of(found).cost for found in path],
        "penalty_low": list(lows),
        "penalty_high": list(highs),
    }
