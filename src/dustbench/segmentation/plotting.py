"""Draw a segmentation or a path. The work is bounded by the picture, not the data."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from dustbench.kernels.compilation import Array
from dustbench.segmentation.changes import changes_of
from dustbench.segmentation.fit import Fit
from dustbench.segmentation.units import described, edges_of, fitted_curves, outliers_of

_BINS, _HEIGHTS = 2000, 100
_MAX_MARKS, _MAX_STRIPS = 100, 12
_DATA, _FIT, _INTERVAL = "#8c8c8c", "#D55E00", "#56B4E9"
_MARKS: dict[str, dict[str, Any]] = {
    "outliers": {"marker": "x", "color": "#0072B2", "markersize": 4},
    "hidden": {"marker": ".", "color": "#56B4E9", "markersize": 3},
}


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
    if not len(fit.seen.y):
        raise ValueError("A stream's result doesn't hold the data, so it can't be plotted.")
    ax = ax or _new_axes()
    index = getattr(fit.given.labelled, "index", None)
    times = time_axis(index, fit.breakpoints[-1])
    if len(fit.breakpoints) <= _MAX_MARKS:
        for start, low, high, _ in zip(*changes_of(fit), strict=True):
            if low < high:
                ax.axvspan(times[low], times[high], color=_INTERVAL, alpha=0.25, linewidth=0)
            ax.axvline(times[start], color="black", linewidth=0.6, linestyle=":", zorder=3)
    names, strips = fit.column_names(), _strips(fit)
    if fit.seen.y.ndim == 1:
        _draw_strip(ax, times, next(strips))
        name = "value" if names[0] is None else str(names[0])
        ax.set_ylabel(name + _per(fit), parse_math=False)
    else:
        shown = range(min(len(names), _MAX_STRIPS))
        for j, strip in zip(shown, strips, strict=False):
            _draw_strip(ax, times, _fitted_into(strip, middle=-j))
        ax.set_yticks([-j for j in shown], [str(names[j]) for j in shown], parse_math=False)
        ax.set_ylabel(f"{len(shown)} of {len(names)} columns, each to its own scale")
    if marks := {line.get_label(): line for line in ax.lines if line.get_label() in _MARKS}:
        ax.legend(handles=list(marks.values()), loc="upper right")
    is_position = isinstance(times, pd.RangeIndex) or index is None
    name = getattr(index, "name", None) or ("position" if is_position else "time")
    ax.set_xlabel(str(name), parse_math=False)
    return ax


class _Points(NamedTuple):
    rows: Array  # original positions
    values: Array


class _Strip(NamedTuple):
    """What is drawn of one column."""

    data: _Points
    curves: list[_Points]
    marks: dict[str, _Points]


def _strips(fit: Fit) -> Iterator[_Strip]:
    plain, edges = described(fit), edges_of(fit)
    positions, n = plain.positions(), len(plain.y)
    swings = fit.series.cycle is not None or fit.spec.has_lags or plain.n_regressors > 1
    at = np.arange(n) if swings else np.linspace(0, n - 1, min(n, 2 * _BINS)).astype(int)
    if len(edges) <= _BINS and not swings:
        at = np.unique(np.concatenate([at, edges[:-1], edges[1:] - 1]))
    curves = [curve.reshape(len(at), -1) for curve in fitted_curves(fit, at)]
    outliers = outliers_of(fit)
    for j, (_, column) in enumerate(plain.columns()):
        rows, original = column.positions(), fit.given.original_column(j)
        if fit.asked is not None and fit.asked.batches is not None:  # none of their rows is hidden
            rows = np.flatnonzero(np.isfinite(original))
        elif fit.spec.has_lags:
            rows = np.append(np.flatnonzero(np.isfinite(original[: rows[0]])), rows)
        data, is_hidden = _Points(rows=rows, values=original[rows]), np.isfinite(original)
        is_hidden[rows] = False
        own = outliers[is_hidden[outliers]] if plain.y.ndim > 1 else outliers
        is_hidden[own] = False
        hidden = np.flatnonzero(is_hidden)
        marks = {
            "outliers": _Points(own, original[own]),
            "hidden": _Points(hidden, original[hidden]),
        }
        lines = [_Points(rows=positions[at], values=curve[:, j]) for curve in curves]
        yield _Strip(data=data, curves=lines, marks=marks)


def _per(fit: Fit) -> str:
    if fit.asked is not None and fit.asked.exposure is not None:
        return ", over its exposure"
    is_share = fit.seen.exposure is not None and "trials" in fit.options
    return ", over its trials" if is_share else ""


def _fitted_into(strip: _Strip, middle: float) -> _Strip:
    """Scaled to fill a strip of its own. What is marked beyond it stands at its edge."""
    low, span = strip.data.values.min(), np.ptp(strip.data.values) or 1.0

    def moved(points: _Points, reach: float = np.inf) -> _Points:
        heights = np.clip(((points.values - low) / span - 0.5) * 0.9, -reach, reach)
        return points._replace(values=middle + heights)

    return _Strip(
        data=moved(strip.data),
        curves=[moved(curve) for curve in strip.curves],
        marks={label: moved(points, reach=0.48) for label, points in strip.marks.items()},
    )


def _draw_strip(ax: Axes, times: pd.Index, strip: _Strip) -> None:
    draw_series(ax, times[strip.data.rows], strip.data.values, _DATA)
    for rows, values in strip.curves:
        if len(rows) > 4 * _BINS:  # it swings, and so is at every row
            draw_series(ax, times[rows], values, _FIT)
        else:
            ax.plot(times[rows], values, color=_FIT, linewidth=1.5)
    for label, (rows, values) in strip.marks.items():
        if len(rows):  # of those that would cover each other, one
            heights = (values - float(values.min())) / (float(np.ptp(values)) or 1.0) * _HEIGHTS
            cells = rows * _BINS // len(times) * (_HEIGHTS + 1) + heights.astype(int)
            shown = np.unique(cells, return_index=True)[1]
            ax.plot(times[rows[shown]], values[shown], **_MARKS[label], ls="", label=label)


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
