"""What one test over all live indices leaves, and what it costs."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dustbench.figures.panels import tidy_log_axis
from dustbench.figures.style import (
    Styles,
    add_legend,
    method_styles,
    new_figure,
    title,
    with_styles_for,
)
from dustbench.study.numbers import number
from dustbench.study.views.constraints import ALL, AS_PARAMETERS, BEYOND_DUALITY, ONE, VISIBLE

_METHODS = method_styles([])
_RULES: Styles = {
    ONE: _METHODS["dust"],
    AS_PARAMETERS: _METHODS["dust-random"],
    "geomfpop": _METHODS["geomfpop"],
    "fpop": _METHODS["fpop"],
    ALL: _METHODS["dust-fast"],
    VISIBLE: {"color": "#000000", "marker": "x"},
}
_QUANTITIES = {"candidates": "candidates left", "time_ratio": "time over that of one constraint"}
_SPREAD = 0.78  # of the rules of one case


def all_constraints(table: pd.DataFrame) -> Figure:
    styles = with_styles_for(table.loc[table["rule"] != BEYOND_DUALITY, "rule"], _RULES)
    regimes = table.groupby("regime", sort=False)
    figure, axes = new_figure(len(_QUANTITIES) * len(regimes), height=3)
    free_axes = iter(axes)
    for regime, rows in regimes:
        for (column, label), ax in zip(_QUANTITIES.items(), free_axes, strict=False):
            _draw_cases(ax, rows, column, styles)
            ax.set(title=regime, xlabel=label)
    add_legend(
        figure, {name: look | {"ls": ""} for name, look in styles.items()}, table["rule"], columns=3
    )
    length, repeats = table[["length", "repeats"]].iloc[0]
    title(
        figure, f"All constraints: means of {repeats} simulated series of {number(length)} points"
    )
    return figure


def _draw_cases(ax: Axes, rows: pd.DataFrame, column: str, styles: Styles) -> None:
    names = rows["model"] + rows["dimension"].map(lambda d: f", d = {d}" if d > 1 else "")
    places, cases = pd.factorize(names)
    for order, (rule, look) in enumerate(styles.items()):
        own = (rows["rule"] == rule).to_numpy()
        shift = _SPREAD * ((order + 0.5) / len(styles) - 0.5)
        ax.plot(rows.loc[own, column], places[own] + shift, linestyle="", markersize=4.5, **look)
    ax.set(xscale="log", ylim=(len(cases) - 0.5, -0.5))
    ax.set_yticks(range(len(cases)), cases)
    ax.set_yticks([place + 0.5 for place in range(len(cases))], minor=True)
    ax.tick_params(axis="y", which="both", length=0)
    ax.grid(visible=False, axis="y")
    ax.grid(visible=True, axis="y", which="minor")
    tidy_log_axis(ax.xaxis)
