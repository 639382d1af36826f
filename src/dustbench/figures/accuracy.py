"""A study of accuracy: its scores, one against another, and where the changes were found."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from dustbench.figures.look import Look
from dustbench.figures.panels import (
    MOST_PANELS,
    axis_name,
    bounds_of,
    heading,
    label_axes,
    panel_name,
    series_in,
    title_panel,
)
from dustbench.figures.style import WIDTH, without_runs
from dustbench.study.analyse.accuracy import answers
from dustbench.study.analyse.regress import against, along_the_axis, select
from dustbench.study.analyse.scoring import KIND, MOST_KINDS
from dustbench.study.intervals import mean_within
from dustbench.study.plan.study import HINDSIGHT
from dustbench.study.statuses import OK

_MOST_SCORES, _MOST_STRIPS, _MOST_BINS = 4, 24, 150
_GREY = "#555555"
_INTERVAL: dict[str, Any] = {"label": "95 % interval", "color": _GREY, "linewidth": 0.7}


def _answers(
    study: str, entry: dict[str, Any], models: list[str], tables: Mapping[str, Any], look: Look
) -> pd.DataFrame:
    """Those that finished, each with the `name` of its row in the table."""
    rows = look.shown(
        answers(select(tables["measurements"], study=study), {study: entry["scoring"]})
    )
    rows = rows[(rows["status"] == OK) & rows["model"].isin(models)]
    name = rows["method"].map(look.label).astype(object)
    has_several = rows.groupby(["method", "model", "dimension"])["penalty"].transform("nunique") > 1
    is_said = has_several | (rows["penalty"] == HINDSIGHT)
    return rows.assign(name=name.mask(is_said, name + ", " + rows["penalty"]))


def _kinds(rows: pd.DataFrame, keys: list[str]) -> list[tuple[dict[str, Any], pd.DataFrame]]:
    """Each with what tells it from the others of its simulation."""
    said = [
        k for k in keys if k in ("model", "regime") or rows.groupby("model")[k].nunique().max() > 1
    ]
    groups = rows.groupby(keys, sort=False, dropna=False)
    return [(own.iloc[0][said].dropna().to_dict(), own) for _, own in groups]


def _style(method: str, look: Look) -> dict[str, Any]:
    """A family in hindsight has none of its own."""
    return look.styles.get(method, {"color": _GREY, "marker": "*"})


def _of_the_first(shown: int, kinds: int) -> str:
    return f", the first {shown} of {kinds} kinds" if kinds > shown else ""


def draw_scores(
    study: str, entry: dict[str, Any], models: list[str], tables: Mapping[str, Any], look: Look
) -> Figure:
    """A row of panels for each kind of series, and a column for each score."""
    rows = _answers(study, entry, models, tables, look)
    scores = [
        name for name in entry["scoring"]["shown"] if name in rows and rows[name].notna().any()
    ]
    scores, all_kinds = scores[:_MOST_SCORES], _kinds(rows, KIND)
    if not scores:
        return without_runs(study)
    kinds = all_kinds[:MOST_KINDS]
    heights = [0.16 * own["name"].nunique() + 0.1 for _, own in kinds]
    figure = Figure(figsize=(WIDTH, 0.9 + sum(heights) + 0.65 * len(kinds)), layout="constrained")
    grid: Any = figure.subplots(len(kinds), len(scores), height_ratios=heights, squeeze=False)
    for axes, (kind, own) in zip(grid, kinds, strict=True):
        by_name = own.groupby("name", sort=False)
        for ax, score in zip(axes, scores, strict=True):
            bounds = bounds_of(score, entry, rows)
            for place, (_, runs) in enumerate(by_name):
                found = mean_within(runs[score], bounds)
                style = _style(runs["method"].iloc[0], look)
                ax.plot(found.value, place, markersize=4.5, **style)
                if look.bands:
                    ax.plot([found.low, found.high], [place, place], color=style["color"])
            ax.set(ylim=(len(by_name) - 0.5, -0.5), yticks=[], visible=own[score].notna().any())
            ax.locator_params(axis="x", nbins=3)
            ax.set_xlabel(axis_name(score, look), parse_math=False)
        first = next((ax for ax in axes if ax.get_visible()), axes[0])
        first.set_yticks(range(len(by_name)), own["name"].unique(), parse_math=False, size=8)
        first.set_title(panel_name(kind, entry, look), loc="left", parse_math=False)
    look.resize(figure)
    what = f"means and 95 % intervals on {series_in(entry, models)}"
    look.title(figure, heading(study, entry, what + _of_the_first(len(kinds), len(all_kinds))))
    return figure


def draw_tradeoff(
    study: str, entry: dict[str, Any], models: list[str], tables: Mapping[str, Any], look: Look
) -> Figure:
    """A method's marks are joined along the study's axis, and along its penalties."""
    axis, (x, y) = against(entry), entry["tradeoff"]
    rows = along_the_axis(_answers(study, entry, models, tables, look), entry)
    rows = rows[rows["penalty"] != HINDSIGHT]
    if rows.empty:
        return without_runs(study)
    all_kinds = _kinds(rows, [key for key in KIND if key != axis])
    kinds = all_kinds[:MOST_PANELS]
    figure, axes = look.new_figure(len(kinds), height=2.2 if len(kinds) > 2 else 3)
    bounds = {score: bounds_of(score, entry, rows) for score in (x, y)}
    for ax, (kind, own) in zip(axes, kinds, strict=False):
        for (method, _), curve in own.groupby(["method", "penalty_rule"], sort=False):
            marks = curve.groupby(list({axis: 0, "penalty_factor": 0}), dropna=False)
            xs, ys = (
                np.array([mean_within(at[s], bounds[s]) for _, at in marks]).T for s in (x, y)
            )
            style = _style(method, look)
            ax.plot(xs[0], ys[0], markersize=4.5, **style)
            if look.bands:
                ax.hlines(ys[0], *xs[1:], color=style["color"], linewidth=0.7, alpha=0.35)
                ax.vlines(xs[0], *ys[1:], color=style["color"], linewidth=0.7, alpha=0.35)
        label_axes(ax, x, y, look)
        title_panel(ax, kind, entry, look, is_alone=len(kinds) == 1)
    look.add_legend(figure, rows["method"], [Line2D([], [], **_INTERVAL)] * look.bands)
    what = f"means along {axis_name(axis, look)}, on {series_in(entry, models)}"
    look.title(figure, heading(study, entry, what, len(all_kinds)))
    return figure


def draw_changes(
    study: str, entry: dict[str, Any], models: list[str], tables: Mapping[str, Any], look: Look
) -> Figure:
    rows = _answers(study, entry, models, tables, look)
    rows, firsts = rows[rows["penalty"] != HINDSIGHT], select(tables["first_series"], study=study)
    names = rows["name"].unique()
    strips = min(rows.groupby("model")["name"].nunique().max() if len(rows) else 0, _MOST_STRIPS)
    figure, axes = look.new_figure(len(firsts), height=1.3 + 0.17 * strips)
    lengths = firsts.groupby("model")["length"].nunique()
    for ax, first in zip(axes, firsts.to_dict("records"), strict=True):
        is_whole = first["model"] in entry["scoring"]["whole"]
        keys = ["model", "dimension", "regime", "repeat" if is_whole else "length"]
        own = select(rows, **{key: first[key] for key in keys})
        _draw_where(ax, first, own, look)
        said = ["model", "regime", *["length"] * int(lengths[first["model"]] > 1)]
        kind = {key: first[key] for key in said}
        if is_whole and len(own):
            kind = {"model": own["series_name"].iloc[0], "regime": first["regime"]}
        title_panel(ax, kind, entry, look, is_alone=len(firsts) == 1)
    what = f"where changes were found, on {series_in(entry, models)}"
    what += f", in the first {MOST_KINDS} kinds" if len(firsts) == MOST_KINDS else ""
    what += f", by the first {_MOST_STRIPS} methods" if len(names) > strips == _MOST_STRIPS else ""
    look.title(figure, heading(study, entry, what))
    return figure


def _draw_where(ax: Axes, first: dict[str, Any], rows: pd.DataFrame, look: Look) -> None:
    """Each method has a strip of height 1, which a change in every run fills."""
    y, strips = first["y"], list(rows.groupby("name", sort=False))[:_MOST_STRIPS]
    low, span, height = np.nanmin(y), np.nanmax(y) - np.nanmin(y) or 1, 2 + len(strips) ** 0.5
    for values, colour, width in ((y, "#b5b5b5", 0.5), (first["signal"], "black", 1.0)):
        ax.plot(first["places"], 0.2 + height * (values - low) / span, color=colour, lw=width)
    step = -(-first["length"] // _MOST_BINS)
    edges = np.arange(0, first["length"] + step, step) - 0.5
    for place, (_, own) in enumerate(strips, start=1):
        shares = np.histogram(np.concatenate(own["changepoints"].tolist()), edges)[0] / len(own)
        colour = _style(own["method"].iloc[0], look)["color"]
        ax.stairs(
            0.9 * np.minimum(shares, 1) - place, edges, baseline=-place, fill=True, color=colour
        )
        ax.axhline(-place, color=colour, linewidth=0.3)
    if len(first["truth"]) <= _MOST_BINS:
        ax.vlines(first["truth"], -len(strips), height, color=_GREY, linewidth=0.4, linestyle=":")
    places = [0.4 - place for place in range(1, len(strips) + 1)]
    ax.set_yticks(places, [name for name, _ in strips], parse_math=False, size=7)
    ax.tick_params(axis="y", length=0)
    ax.set(xlim=(0, first["length"]), xlabel="position")
    ax.grid(visible=False)
