"""The longest series that each method handles in a fixed time."""

from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from dustbench.figures.curves import tidy_log_axis
from dustbench.figures.style import Styles, add_legend, annotate, new_figure, title
from dustbench.study.analyse.regress import select
from dustbench.study.numbers import number


def draw_budget(
    study: str, entry: dict[str, Any], models: list[str], tables: Mapping[str, Any], styles: Styles
) -> Figure:
    rows, seconds = select(tables["longest_series"], study=study), entry["target_seconds"]
    figure, axes = new_figure(len(models), height=0.7 + 0.24 * rows["method"].nunique())
    for ax, model in zip(axes, models, strict=True):
        own = select(rows, model=model).sort_values("length")
        for place, row in enumerate(own.itertuples()):
            style = styles[row.method]
            face = "white" if row.extrapolated else style["color"]
            ax.plot([row.length_low, row.length_high], [place, place], color=style["color"])
            ax.plot(
                row.length, place, "o", markersize=6, color=style["color"], markerfacecolor=face
            )
            annotate(ax, number(row.length, 2), row.length, place, above=4)
        ax.set_yticks(range(len(own)), own["method"])
        ax.set(title=model, xscale="log", xlabel=f"points in {seconds:g} s", ylim=(-0.5, len(own)))
        if len(own):
            ax.set_xlim(rows["length"].min() / 4, rows["length"].max() * 4)
        tidy_log_axis(ax.xaxis)
    marks = [
        Line2D([], [], color="black", marker="o", ms=6, ls="", markerfacecolor=face, label=label)
        for face, label in (("black", "bracketed by real runs"), ("white", "extrapolated"))
    ]
    add_legend(figure, styles, [], [*marks, Line2D([], [], color="black", label="95 % interval")])
    title(figure, f"Longest simulated series in {seconds:g} s")
    return figure
