"""The ordinary kinds of series: who gets each right, and what they look like."""

import re

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from dustbench.figures.style import WIDTH, add_legend, new_figure, title

_FIT, _FOUND = "#D55E00", "#009E73"


def ordinary(table: pd.DataFrame) -> Figure:
    kinds, ways = table["kind"].unique(), table["way"].unique()
    right, silent = (
        table.pivot_table(share, index="kind", columns="way").loc[kinds, ways].to_numpy()
        for share in ("right", "silent")
    )
    figure = Figure(
        figsize=(max(WIDTH, 0.9 * len(ways)), 1.3 + 0.21 * len(kinds)), layout="constrained"
    )
    ax = figure.add_subplot()
    ax.imshow(right, cmap="Greens", vmin=0, vmax=1.8, aspect="auto")
    for (row, column), share in np.ndenumerate(right):
        unwarned = f" ({100 * silent[row, column]:.0f})" if silent[row, column] else ""
        text = "–" if np.isnan(share) else f"{100 * share:.0f}{unwarned}"
        ax.text(column, row, text, ha="center", va="center", fontsize=8)
    headings = [re.sub(r"[ -]|\.(?!\d)", "\n", way) for way in ways]
    ax.set_xticks(range(len(ways)), headings, parse_math=False)
    ax.set_yticks(range(len(kinds)), kinds)
    ax.tick_params(length=0, labeltop=True, labelbottom=False)
    ax.grid(visible=False)
    repeats = table["repeats"].iloc[0]
    title(figure, f"Per cent right (and wrong with no warning), of {repeats} simulated series each")
    return figure


def ordinary_gallery(table: pd.DataFrame) -> Figure:
    kinds = table.groupby("kind", sort=False)
    figure, axes = new_figure(len(kinds), height=1.15, columns=3)
    for ax, (name, own) in zip(axes, kinds, strict=True):
        ax.plot(own["value"].to_numpy(), color="#8c8c8c", linewidth=0.5)
        ax.plot(own["fitted"].to_numpy(), color=_FIT, linewidth=0.7)
        full_height = ax.get_xaxis_transform()
        ax.vlines(np.flatnonzero(own["is_found"]), 0, 1, _FOUND, transform=full_height, lw=0.9)
        true = np.flatnonzero(own["is_change"])
        ax.plot(true, np.full(len(true), 0.05), "^", color="black", transform=full_height)
        ax.set_title(f"{name}\n{own['chosen'].iloc[0]}", fontsize=7.5)
        ax.set(xticks=[], yticks=[])
    keys = [
        Line2D([], [], color=_FIT, label="fit"),
        Line2D([], [], color=_FOUND, label="change found"),
        Line2D([], [], color="black", marker="^", ls="", label="true change"),
    ]
    add_legend(figure, {}, [], keys)
    title(figure, 'Simulated ordinary series, with what the model "auto" chose')
    return figure
