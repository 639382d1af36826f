"""Time against length, twice: the paper's own comparison, and the whole field in plain lines."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dustbench.figures.curves import draw_curves, panels_of
from dustbench.figures.look import Look
from dustbench.figures.panels import MOST_PANELS, heading, label_axes, series_in, title_panel
from dustbench.study.analyse import verdicts
from dustbench.study.analyse.regress import select
from dustbench.study.statuses import OK

#: The first that ran stands for the paper's DUST.
_PACKAGES, _THEIR_RIVALS = ("r-dust0", "r-dust"), ("r-fpopw", "r-gfpop")
_OURS = ("dust", "fpop")
_NAME_POINTS = 7.5
_ROW_INCHES = 3.2
_FOR_THE_AXES = 0.7  # of a row's height


def draw_comparison(
    study: str, entry: dict[str, Any], models: list[str], tables: Mapping[str, Any], look: Look
) -> Figure:
    """The user's rivals join ours. A run with neither pair shows what it has."""
    ran = set(look.shown(select(tables["measurements"], study=study, status=OK))["method"])
    races = {}
    if (package := next(filter(ran.__contains__, _PACKAGES), None)) and ran & {*_THEIR_RIVALS}:
        races[verdicts.AS_RACED] = [package, *_THEIR_RIVALS]
    if ran >= {*_OURS}:
        races[verdicts.LIKE_FOR_LIKE] = [*_OURS, *entry["own_rivals"]]
    return draw_curves(study, entry, models, tables, look, races=races)


def draw_field(
    study: str, entry: dict[str, Any], models: list[str], tables: Mapping[str, Any], look: Look
) -> Figure:
    rows = look.shown(select(tables["measurements"], study=study, metric="seconds", status=OK))
    rows = rows[rows["model"].isin(models)]
    panels = panels_of(rows, entry | {"baseline": None}, models)
    figure, axes = look.new_figure(min(len(panels), MOST_PANELS) or 1, height=_ROW_INCHES)
    for ax, panel in zip(axes, panels, strict=False):
        medians = select(rows, **panel).groupby(["method", "length"])["seconds"].median()
        for method, curve in medians.groupby("method"):
            ax.plot(curve.droplevel("method"), markevery=[-1], **look.styles[method])
        ax.set(xscale="log", yscale="log")
        label_axes(ax, "length", "seconds", look)
        _name_the_ends(ax, medians.groupby("method").tail(1).reset_index(), look)
        title_panel(ax, panel, entry, look, is_alone=len(panels) == 1)
    look.title(figure, heading(study, entry, f"medians on {series_in(entry, models)}", len(panels)))
    return figure


def _name_the_ends(ax: Axes, ends: pd.DataFrame, look: Look) -> None:
    """To the right of the lines that go all the way, and above those that stop sooner."""
    figure: Any = ax.figure
    longest, (bottom, top) = ends["length"].max(), np.log(ax.get_ylim())
    inches = _FOR_THE_AXES * figure.get_figheight() / figure.axes[0].get_gridspec().nrows
    gap = (top - bottom) * 1.25 * _NAME_POINTS / 72 / inches
    for goes_on, own in ends.sort_values("seconds").groupby(ends["length"] == longest):
        heights = np.log(own["seconds"].to_numpy())
        places = _apart(heights, gap) if goes_on else _stacked(heights + gap, gap)
        top = max(top, places[-1] + gap)
        for end, place in zip(own.itertuples(), np.exp(places), strict=True):
            colour = look.styles[end.method]["color"]
            ax.annotate(
                look.label(end.method),
                xy=(end.length, end.seconds),
                xytext=(end.length * (2 if goes_on else 0.8), place),
                ha="left" if goes_on else "right",
                va="center",
                color=colour,
                fontsize=_NAME_POINTS,
                parse_math=False,
                bbox={"facecolor": "white", "linewidth": 0, "alpha": 0.7, "pad": 0.3},
                arrowprops={"arrowstyle": "-", "color": colour, "linewidth": 0.4}
                | {"relpos": (0 if goes_on else 1, 0.5), "shrinkA": 0},
            )
    ax.set_ylim(np.exp(bottom), np.exp(top))


def _stacked(heights: Any, gap: float) -> Any:
    """Rising heights, each pushed up until it clears the one below."""
    steps = gap * np.arange(len(heights))
    return np.maximum.accumulate(heights - steps) + steps


def _apart(heights: Any, gap: float) -> Any:
    """Halfway between pushing them up and pushing them down."""
    return (_stacked(heights, gap) - _stacked(-heights[::-1], gap)[::-1]) / 2
