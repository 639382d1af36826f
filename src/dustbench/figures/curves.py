"""A study's metric against its axis: a panel for each model, a curve for each method."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, NullLocator

from dustbench.figures.style import Styles, add_legend, new_figure, title
from dustbench.study.analyse.regress import against, held_fixed, select
from dustbench.study.numbers import number
from dustbench.study.statuses import OK

_AXIS_LABELS = {
    "length": "length n",
    "time": "time t",
    "segments": "true segments (changes + 1)",
    "penalty_factor": "penalty factor a",
    "dimension": "dimension d",
    "constraints": "constraints",
    "seconds": "seconds",
    "candidates": "candidates",
    "segments_found": "changes found + 1",
}
_PANEL_LABELS = {
    "model": "{}",
    "method": "{}",
    "regime": "{}",
    "length": "n = {}",
    "dimension": "d = {}",
    "penalty_factor": "a = {}",
    "constraints": "constraints: {}",
}
_GREY = "#555555"


def draw_curves(
    study: str, entry: dict[str, Any], models: list[str], tables: Mapping[str, Any], styles: Styles
) -> Figure:
    axis = against(entry)
    rows = select(tables["measurements"], study=study, status=OK)
    if axis == "time":
        rows = select(tables["traces"], study=study)
    rows = rows[rows["model"].isin(models)]
    metrics = [entry["metric"]]
    if axis == "penalty_factor" and rows["dimension"].nunique() == 1:
        rows = rows.assign(segments_found=rows["changes_found"] + 1)
        metrics.append("segments_found")
    panels = _panels(rows, entry, models)
    if baseline := entry.get("baseline"):  # a panel for each other method, beside it
        others = [method for method in rows["method"].unique() if method != baseline]
        panels = [panel | {"method": name} for panel in panels for name in others or [baseline]]
    count = max(len(panels), 1) * len(metrics)
    figure, axes = new_figure(count, height=1.9 if len(panels) > 4 else 2.4 if count > 2 else 3)
    with_fits = axis == "length"
    for place, panel in enumerate(panels):
        at = {key: value for key, value in panel.items() if key != "method"}
        shown = select(rows, **at)
        if baseline:
            shown = shown[shown["method"].isin([baseline, panel["method"]])]
        for ax, metric in zip(axes[place * len(metrics) :], metrics, strict=False):
            for method, curve in shown.groupby("method", sort=False):
                _draw_curve(ax, curve, axis, metric, styles[method], joined=not with_fits)
                if with_fits:
                    fit = select(tables["fits"], study=study, method=method, **at)
                    _draw_fit(ax, fit, styles[method]["color"])
            _label(ax, panel, axis, metric)
    repeated = rows["repeat"].nunique() > 1
    band = Patch(color=_GREY, alpha=0.2, linewidth=0, label="2.5–97.5 % of runs")
    extra: list[Any] = [band] if repeated else []
    if with_fits:
        extra.append(Line2D([], [], color=_GREY, label="fit"))
        extra.append(Line2D([], [], color=_GREY, linestyle=":", label="95 % prediction"))
        if select(tables["fits"], study=study)["log_law"].notna().any():
            extra.append(Line2D([], [], color=_GREY, linestyle="--", label="a + b log n"))
    add_legend(figure, styles, rows["method"], extra)
    what = "medians on simulated series" if repeated else "one simulated run"
    title(figure, f"{study.replace('_', ' ').capitalize()}: {what}")
    return figure


def _panels(rows: pd.DataFrame, entry: dict[str, Any], models: list[str]) -> list[dict[str, Any]]:
    """A panel for each model and each value of what else varies. Pairs stand side by side."""
    varying = [name for name in held_fixed(entry) if rows[name].nunique() > 1]
    always = [name for name in ("dimension", "length") if (rows[name] > 1).any()]
    shown = [name for name in held_fixed(entry) if name in varying or name in always]
    panels = rows[["model", *shown]].drop_duplicates()
    models_across = len(models) == 2 and len(panels) > 4
    order = [*varying, "model"] if models_across else ["model", *varying]
    ranked = panels.sort_values(
        order, key=lambda c: c.map(models.index) if c.name == "model" else c
    )
    return ranked.to_dict("records")


def _draw_curve(
    ax: Axes, rows: pd.DataFrame, axis: str, metric: str, style: dict[str, Any], joined: bool
) -> None:
    band = rows.groupby(axis)[metric].quantile([0.025, 0.5, 0.975]).unstack()
    if list(band.index) == [0]:  # a method without constraints, shown for scale
        ax.axhline(band[0.5].iloc[0], color=style["color"], linestyle="--")
        return
    ax.fill_between(band.index, band[0.025], band[0.975], color=style["color"], alpha=0.2, lw=0)
    every = max(len(band) // 12, 1)
    ax.plot(band.index, band[0.5], markevery=every, linewidth=1.2 if joined else 0.4, **style)


def _draw_fit(ax: Axes, fit: pd.DataFrame, colour: Any) -> None:
    ax.plot(fit["x"], fit["fit"], color=colour)
    ax.plot(fit["x"], fit[["low", "high"]], color=colour, linestyle=":", linewidth=0.7)
    ax.plot(fit["x"], fit["log_law"].where(fit["log_law"] > 0), color=colour, linestyle="--")


def _label(ax: Axes, panel: dict[str, Any], axis: str, metric: str) -> None:
    texts = {
        key: value if isinstance(value, str) else number(value) for key, value in panel.items()
    }
    name = ", ".join(_PANEL_LABELS[key].format(text) for key, text in texts.items())
    ax.set_title(name, parse_math=False)
    ax.set(xscale="log", yscale="log", xlabel=_AXIS_LABELS[axis], ylabel=_AXIS_LABELS[metric])
    for scale in (ax.xaxis, ax.yaxis):
        tidy_log_axis(scale)


def tidy_log_axis(axis: Any) -> None:
    """Plain numbers, and ticks between the powers of ten only where those are few."""
    low, high = axis.get_view_interval()
    span = high / low
    steps = range(1, 10) if span < 4 else (1, 2, 5) if span < 100 else (1,)
    axis.set_major_locator(LogLocator(subs=tuple(steps), numticks=7))
    axis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
    axis.set_minor_locator(NullLocator())
    axis.set_minor_formatter(NullFormatter())
