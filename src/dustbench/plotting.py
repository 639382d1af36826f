"""Draw a series with its segmentation. The work is bounded by the picture, not the data."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from dustbench.compilation import Array

if TYPE_CHECKING:
    from dustbench.segmentation import Segmentation

_BINS = 2000
_MAX_MARKS = 100
_DATA, _FIT = "#8c8c8c", "#D55E00"


def plot_segmentation(result: "Segmentation", ax: Axes | None) -> Axes:
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(figsize=(9, 3.5), layout="constrained")[1]
    times = time_axis(result._index, len(result._y))
    draw_series(ax, times, result._y, _DATA)
    starts, ends = result._bounds()
    n = ends[-1]
    at = np.linspace(0, n - 1, min(n, 2 * _BINS)).astype(int)
    if len(ends) <= _BINS:
        at = np.unique(np.concatenate([at, starts, ends - 1]))
    for curve in _fitted_curves(result, np.searchsorted(ends, at, side="right")):
        ax.plot(times[at], curve, color=_FIT, linewidth=1.5)
    if len(ends) <= _MAX_MARKS:
        for start in starts[1:]:
            ax.axvline(times[start], color="black", linewidth=0.6, linestyle=":")
    index_name = getattr(result._index, "name", None)
    is_position = isinstance(times, pd.RangeIndex) and index_name is None
    ax.set_xlabel("position" if is_position else str(index_name or "time"), parse_math=False)
    ax.set_ylabel("value")
    return ax


def time_axis(index: pd.Index | None, n: int) -> pd.Index:
    """The index if it can serve as an axis, or else the positions."""
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if index is not None and index.dtype.kind in "iufM" and index.is_monotonic_increasing:
        return index
    return pd.RangeIndex(n)


def draw_series(ax: Axes, times: pd.Index, y: Array, colour: str) -> None:
    """A line; for a long series, the band between each bin's extremes, which looks the same."""
    if len(y) <= 3 * _BINS:
        ax.plot(times, y, color=colour, linewidth=0.6)
        return
    edges = np.arange(_BINS) * len(y) // _BINS
    low, high = np.minimum.reduceat(y, edges), np.maximum.reduceat(y, edges)
    ax.fill_between(times[edges], low, high, color=colour, linewidth=0.4)


def _fitted_curves(result: "Segmentation", segment: Array) -> list[Array]:
    """The fitted mean, or two standard deviations around it where those are fitted."""
    parameters = {name: values[segment] for name, values in result._parameters().items()}
    if "sigma" in parameters:
        return [parameters.get("mean", 0) + side * parameters["sigma"] for side in (-2, 2)]
    return [result._levels[segment]]
