"""The longest series that each method handles in a fixed time."""

from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from dustbench.figures.look import Look
from dustbench.figures.panels import series_in, tidy_log_axis, title_panel
from dustbench.figures.style import annotate
from dustbench.study.analyse.regress import select
from dustbench.study.numbers import number


def draw_budget(
    study: str, entry: dict[str, Any], models: list[str], tables: Mapping[str, Any], look: Look
) -> Figure:
    rows = look.shown(select(tables["longest_series"], study=study))
    seconds = entry["target_seconds"]
    figure, axes = look.new_figure(len(models), height=0.7 + 0.24 * rows["method"].nunique())
    for ax, model in zip(axes, models, strict=True):
        own = select(rows, model=model).sort_values("length")
        for place, row in enumerate(own.itertuples()):
            style = look.styles[row.method]
            face = "white" if row.extrapolated else style["color"]
            if look.bands:
                ax.plot([row.length_low, row.length_high], [place, place], color=style["color"])
            ax.plot(
                row.length, place, "o", markersize=6, color=style["color"], markerfacecolor=face
            )
            text = number(row.length, 2)
            annotate(ax, f"({text})" if row.extrapolated else text, row.length, place, above=4)
        ax.set_yticks(range(len(own)), list(map(look.label, own["method"])), parse_math=False)
        title_panel(ax, {"model": model}, entry, look, is_alone=len(models) == 1)
        ax.set(xscale="log", xlabel=f"points in {seconds:g} s", ylim=(-0.5, len(own)))
        if len(own):
            ax.set_xlim(rows["length"].min() / 4, rows["length"].max() * 4)
        tidy_log_axis(ax.xaxis)
    marks = [
        Line2D([], [], color="black", marker="o", ms=6, ls="", markerfacecolor=face, label=label)
        for face, label in (("black", "bracketed by real runs"), ("white", "(extrapolated)"))
    ]
    if look.bands:
        marks.append(Line2D([], [], color="black", label="95 % interval"))
    look.add_legend(figure, [], marks)
    look.title(figure, f"Longest series in {seconds:g} s, on {series_in(entry, models)}")
    return figure
