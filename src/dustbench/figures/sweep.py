"""Heat maps of the sweep for cliffs: a panel for each model, with the shapes by the questions."""

from collections.abc import Callable
from math import ceil

import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure

from dustbench.figures.style import title
from dustbench.study.numbers import number

_CELL = ["form", "shape", "question"]
_PANELS_A_ROW = 5
_STOPPED = "#3b3b3b"


def sweep_time(table: pd.DataFrame) -> Figure:
    longest, cap = table["length"].max(), table["cap"].iloc[0]
    units = table[table["length"] == longest].set_index(_CELL)["units"]
    figure = _maps(units, LogNorm(0.1, 5 * cap), _as_units)
    title(
        figure,
        f"Time on {number(float(longest))} simulated points, in times that of skchange's FPOP on "
        f"noise. Dark cells were stopped at {cap:g}.",
    )
    return figure


def sweep_growth(table: pd.DataFrame) -> Figure:
    shorter, longest = sorted(table["length"].unique())[-2:]
    before, after = (
        table[table["length"] == n].set_index(_CELL)["seconds"] for n in (shorter, longest)
    )
    powers = np.log(after / before) / np.log(longest / shorter)
    figure = _maps(powers, Normalize(0.8, 3.2), "{:z.1f}".format)
    title(
        figure,
        f"The power of n by which time grows, from {number(float(shorter))} to "
        f"{number(float(longest))} simulated points. Dark cells were stopped.",
    )
    return figure


def _as_units(value: float) -> str:
    if value < 0.05:
        return "<0.1"
    return f"{value:.1f}" if value < 9.95 else f"{value:.0f}"


def _maps(values: pd.Series, norm: Normalize, shown: Callable[[float], str]) -> Figure:
    forms, shapes, questions = (values.index.unique(name) for name in _CELL)
    columns = min(len(forms), _PANELS_A_ROW)
    rows = ceil(len(forms) / columns)
    figure = Figure(figsize=(max(1.1 + 2.1 * columns, 8), 1.3 + 2.2 * rows), layout="constrained")
    for place, form in enumerate(forms):
        ax = figure.add_subplot(rows, columns, place + 1, facecolor=_STOPPED)
        grid = values[form].unstack().reindex(index=shapes, columns=questions).to_numpy()
        ax.imshow(grid, cmap="YlOrRd", norm=norm, aspect="auto")
        for (row, column), value in np.ndenumerate(grid):
            if not np.isnan(value):
                ax.text(column, row, shown(value), ha="center", va="center", fontsize=8)
        is_lowest = place + columns >= len(forms)
        ax.set_xticks(range(len(questions)), questions, rotation=45, ha="right", fontsize=8)
        ax.set_yticks(range(len(shapes)), shapes, fontsize=8)
        ax.tick_params(length=0, labelleft=place % columns == 0, labelbottom=is_lowest)
        ax.set_title(form, fontsize=9)
        ax.grid(visible=False)
    return figure
