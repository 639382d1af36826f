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
_ROW_INCHES, _MOST_WIDE = 3.2, 2
_FOR_THE_AXES = 0.7  # of a panel's width, and of its height
_LETTER, _LINE = 0.6, 1.25  # as shares of the names' size
_POINTS_AN_INCH = 72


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
    count = min(len(panels), MOST_PANELS) or 1
    figure, axes = look.new_figure(count, height=_ROW_INCHES, wide=count <= _MOST_WIDE)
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
    """To the right of the lines that go all the way, and above those that stop sooner.

    Places are logarithms.
    """
    figure: Any = ax.figure
    grid, limits = figure.axes[0].get_gridspec(), np.log([ax.get_xlim(), ax.get_ylim()])
    points = _FOR_THE_AXES * _POINTS_AN_INCH * figure.get_size_inches() / (grid.ncols, grid.nrows)
    letter, line = np.ptp(limits, axis=1) / points * _NAME_POINTS * np.array([_LETTER, _LINE])
    ends = ends.sort_values("seconds").assign(name=ends["method"].map(look.label))
    x, y = np.log(ends[["length", "seconds"]].to_numpy(float).T)
    goes_on, widths = x == x.max(), letter * ends["name"].str.len().to_numpy()
    x = np.where(goes_on, x + 2 * letter, np.maximum(x - widths / 2, limits[0, 0] + letter))
    y[goes_on] = _apart(y[goes_on], line)
    y[~goes_on] = _above(x[~goes_on], y[~goes_on], widths[~goes_on], line)
    for end, place, is_right in zip(ends.itertuples(), np.exp([x, y]).T, goes_on, strict=True):
        colour = look.styles[end.method]["color"]
        leader = {"arrowstyle": "-", "color": colour, "linewidth": 0.4, "shrinkA": 0}
        ax.annotate(
            end.name,
            xy=(end.length, end.seconds),
            xytext=tuple(place),
            va="center",
            color=colour,
            fontsize=_NAME_POINTS,
            parse_math=False,
            bbox={"facecolor": "white", "linewidth": 0, "alpha": 0.7, "pad": 0.3},
            arrowprops=leader | {"relpos": (0, 0.5) if is_right else (0.5, 0)},
        )
    ax.set_ylim(top=np.exp(max(limits[1, 1], y.max() + line)))


def _above(lefts: Any, heights: Any, widths: Any, line: float) -> Any:
    """Rising heights, each raised by a line, and past any name below that it would cover."""
    places = heights + line
    for this in range(len(places)):
        for other in np.argsort(places[:this]):
            overlap = min((lefts + widths)[[this, other]]) > max(lefts[[this, other]])
            if overlap and abs(places[this] - places[other]) < line:
                places[this] = places[other] + line
    return places


def _stacked(heights: Any, gap: float) -> Any:
    """Rising heights, each pushed up until it clears the one below."""
    steps = gap * np.arange(len(heights))
    return np.maximum.accumulate(heights - steps) + steps


def _apart(heights: Any, gap: float) -> Any:
    """Halfway between pushing them up and pushing them down."""
    return (_stacked(heights, gap) - _stacked(-heights[::-1], gap)[::-1]) / 2
