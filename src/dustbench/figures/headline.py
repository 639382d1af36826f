"""The figure that opens the report: how long each method takes on the longest series."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dustbench.api.methods import METHODS
from dustbench.figures.look import Look
from dustbench.figures.panels import panel_name
from dustbench.study.analyse.regress import select
from dustbench.study.intervals import across_processes
from dustbench.study.numbers import number
from dustbench.study.statuses import OK

_NAMES = {
    "dust-fast": "our dust-fast",
    "dust": "our DUST",
    "fpop": "our FPOP",
    "r-dust": "the authors' dust",
    "r-fpopw": "fpopw",
    "r-gfpop": "gfpop",
    "skchange-fpop": "skchange",
}
_OURS = ("dust-fast", "dust", "fpop")
_TUNED, _PLAIN, _OTHERS = "#009E73", "#8fd3bf", "#b5b5b5"


def draw_headline(
    study: str, entry: dict[str, Any], models: list[str], tables: Mapping[str, Any], look: Look
) -> Figure:
    runs = look.shown(select(tables["measurements"], study=study, metric="seconds", status=OK))
    runs = runs[runs["model"].isin(models) & runs["exact"].fillna(False)]
    runs = runs[runs["method"].isin(_OURS) | ~runs["method"].isin(METHODS)]
    longest = runs["length"].max()
    panels = {
        model: own.groupby("method").apply(lambda rows: across_processes(rows, "seconds").value)
        for model, own in select(runs, length=longest).groupby("model")
    }
    heights = [len(times) + 0.6 for times in panels.values()] or [1]
    figure = Figure(figsize=(5.6, 0.7 + 0.3 * sum(heights)), layout="constrained")
    axes = figure.subplots(len(heights), squeeze=False, height_ratios=heights)[:, 0]
    for ax, (model, times) in zip(axes, panels.items(), strict=False):
        _draw_bars(ax, times.sort_values(), panel_name({"model": model}, entry, look), look)
    look.resize(figure)
    points = "points" if set(models) & set(entry["recorded"]) else "simulated points"
    if look.titles:
        heading = f"Time to segment {number(float(longest))} {points} exactly"
        figure.suptitle(heading, fontsize=13, fontweight="bold")
    return figure


def _draw_bars(ax: Axes, seconds: pd.Series, model: str, look: Look) -> None:
    colours = [
        _TUNED if m == "dust-fast" else _PLAIN if m in _OURS else _OTHERS for m in seconds.index
    ]
    bars = ax.barh(range(len(seconds)), seconds, color=colours)
    names = [look.label(name, _NAMES.get(name)) for name in seconds.index]
    ax.set_yticks(range(len(seconds)), names, parse_math=False)
    ax.bar_label(bars, [f"{number(time, 2)} s" for time in seconds], padding=4, fontsize=11)
    ax.set(xticks=[], xlim=(0, 1.28 * seconds.max()), ylim=(len(seconds) - 0.5, -0.5))
    ax.set_title(model, loc="left", fontsize=11, fontweight="bold", parse_math=False)
    ax.tick_params(length=0, labelsize=11)
    ax.spines[:].set_visible(False)
    ax.grid(visible=False)
