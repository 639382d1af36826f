"""What an approximate method gives up in the objective, against the time that it takes."""

from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from dustbench.figures.look import Look
from dustbench.figures.panels import (
    MOST_PANELS,
    heading,
    kinds_of_series,
    label_axes,
    series_in,
    title_panel,
)
from dustbench.study.analyse.regress import select


def draw_excess(
    study: str, entry: dict[str, Any], models: list[str], tables: Mapping[str, Any], look: Look
) -> Figure:
    """Each mark is a length. A method's marks are joined, from the shortest on."""
    rows = look.shown(select(tables["excess_cost"], study=study))
    rows = rows[rows["model"].isin(rows.loc[~rows["exact"].astype(bool), "model"])]
    all_panels = kinds_of_series(rows, models)
    panels = all_panels[:MOST_PANELS]
    figure, axes = look.new_figure(max(len(panels), 1), height=1.9 if len(panels) > 4 else 2.4)
    for ax, panel in zip(axes, panels, strict=False):
        for method, own in select(rows, **panel).sort_values("length").groupby("method"):
            style = look.styles[method]
            ax.plot(own["seconds"], own["excess_cost"], **style, linewidth=0.6)
            if look.bands:
                low = own["ci_low"].clip(lower=0)
                ax.vlines(own["seconds"], low, own["ci_high"], color=style["color"], alpha=0.3)
        ax.set(xscale="log")
        label_axes(ax, "seconds", "excess_cost", look)
        title_panel(ax, panel, entry, look, is_alone=len(panels) == 1)
    interval = Line2D([], [], color="black", alpha=0.3, label="95 % interval")
    look.add_legend(figure, rows["method"], [interval] if look.bands else [])
    what = f"means on {series_in(entry, models)}, a mark for each length"
    look.title(figure, heading(study, entry, what, len(all_panels)))
    return figure
