"""Draw a segmentation or a path. The work is bounded by the picture, not the data."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from dustbench.kernels.compilation import Array
from dustbench.segmentation.fit import Fit

_BINS, _HEIGHTS = 2000, 100
_MAX_MARKS, _MAX_STRIPS = 100, 12
_DATA, _FIT, _OUTLIER = "#8c8c8c", "#D55E00", "#0072B2"


def _new_axes() -> Axes:
    import matplotlib.pyplot as plt

    return plt.subplots(figsize=(9, 3.5), layout="constrained")[1]


def plot_path(path: pd.DataFrame, ax: Axes | None) -> Axes:
    ax = ax or _new_axes()
    ranges = path[["penalty_high", "penalty_low"]].to_numpy().ravel()
    inner = ranges[(ranges > 0) & np.isfinite(ranges)]
    ends = (inner.min() / 3, inner.max() * 3) if len(inner) else (0.1, 10)  # where it is unbounded
    ax.plot(np.clip(ranges, *ends), path["n_segments"].repeat(2), color=_FIT, linewidth=2)
    ax.set(xscale="log", xlabel="penalty", ylabel="segments")
    ax.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.grid(color="#e6e6e6")
    return ax


def plot_fit(fit: Fit, ax: Axes | None) -> Axes:
    y, _, rows = fit.seen
    if not len(y):
        raise ValueError("A stream's result doesn't hold the data, so it can't be plotted.")
    ax = ax or _new_axes()
    index = None if fit.labelled is None else fit.labelled.index
    times = time_axis(index, fit.breakpoints[-1])
    if len(fit.breakpoints) <= _MAX_MARKS:
        for start in fit.breakpoints[:-1]:
            ax.axvline(times[start], color="black", linewidth=0.6, linestyle=":", zorder=3)
    edges = fit.edges()
    times, starts, ends = times if rows is None else times[rows[:-1]], edges[:-1], edges[1:]

    at = np.linspace(0, len(y) - 1, min(len(y), 2 * _BINS)).astype(int)
    if len(ends) <= _BINS:
        at = np.unique(np.concatenate([at, starts, ends - 1]))
    curves = _fitted_curves(fit, np.searchsorted(ends, at, side="right"), at)
    names = fit.column_names()
    if y.ndim == 1:
        draw_series(ax, times, y, _DATA)
        for curve in curves:
            ax.plot(times[at], curve, color=_FIT, linewidth=1.5)
        _mark_outliers(ax, times, y, fit.outliers())
        ax.set_ylabel("value" if names[0] is None else str(names[0]), parse_math=False)
    else:
        _draw_columns(ax, times, y, names, at, curves)
    is_position = isinstance(times, pd.RangeIndex) or index is None
    name = getattr(index, "name", None) or ("position" if is_position else "time")
    ax.set_xlabel(str(name), parse_math=False)
    return ax


def _mark_outliers(ax: Axes, times: pd.Index, y: Array, outliers: Array) -> None:
    """Of those that would cover each other, one."""
    if len(outliers):
        heights = (y[outliers] - float(y.min())) / (float(y.max()) - float(y.min())) * _HEIGHTS
        cells = outliers * _BINS // len(y) * (_HEIGHTS + 1) + heights.astype(int)
        shown = outliers[np.unique(cells, return_index=True)[1]]
        ax.plot(times[shown], y[shown], "x", color=_OUTLIER, markersize=4, label="outliers")
        ax.legend(loc="upper right")


def _draw_columns(
    ax: Axes, times: pd.Index, y: Array, names: list[Any], at: Array, curves: list[Array]
) -> None:
    """Each column in a strip of its own, scaled to fill it."""
    shown = range(min(y.shape[1], _MAX_STRIPS))
    for j in shown:
        low, span = y[:, j].min(), np.ptp(y[:, j]) or 1.0
        draw_series(ax, times, (y[:, j] - low) / span * 0.9 - j - 0.45, _DATA)
        for curve in curves:
            ax.plot(times[at], (curve[:, j] - low) / span * 0.9 - j - 0.45, color=_FIT)
    ax.set_yticks([-j for j in shown], [str(names[j]) for j in shown], parse_math=False)
    ax.set_ylabel(f"{len(shown)} of {y.shape[1]} columns, each to its own scale")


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


def _fitted_curves(fit: Fit, segment: Array, at: Array) -> list[Array]:
    """The fitted mean, or two standard deviations around it where those are fitted."""
    parameters = {name: values[segment] for name, values in fit.parameters().items()}
    if "sigma" in parameters:
        return [parameters.get("mean", 0) + side * parameters["sigma"] for side in (-2, 2)]
    if fit.seen.x is not None:
        return [parameters["intercept"] + parameters["slope"] * fit.seen.x[at]]
    return [fit.levels[segment]]
