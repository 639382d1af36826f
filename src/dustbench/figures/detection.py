"""Whether the right changes are found: scores, a gallery, false alarms and delays."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from dustbench.figures.style import (
    WIDTH,
    Styles,
    add_legend,
    new_figure,
    title,
    with_styles_for,
    without_runs,
)
from dustbench.study.analyse.regress import select
from dustbench.study.measure.delay import AFTER, JUMPS
from dustbench.study.numbers import number
from dustbench.study.plan.study import HINDSIGHT
from dustbench.study.views.labelled import AUTO, AUTO_MODEL, DEFAULT, NO_CHANGE, PUBLISHED, SCORES

_RULES: Styles = {
    DEFAULT: {"color": "#0072B2", "marker": "o"},
    "bic": {"color": "#E69F00", "marker": "s"},
    AUTO: {"color": "#009E73", "marker": "D"},
    "robust": {"color": "#56B4E9", "marker": "v"},
    "robust, auto": {"color": "#D55E00", "marker": "P"},
}
_OTHER_RULES = {
    AUTO_MODEL: {"color": "#000000", "marker": "D"},
    PUBLISHED: {"color": "#777777", "marker": "^"},
    HINDSIGHT: {"color": "#CC79A7", "marker": "*"},
}
_EVENTS: Styles = {"found": _RULES[DEFAULT], "settled": _RULES[AUTO]}


def spikes(table: pd.DataFrame) -> Figure:
    return false_alarms(table, " with spikes")


def false_alarms(table: pd.DataFrame, also: str = "") -> Figure:
    """A faint jump is to be found; of the clearest, the count is to be right."""
    styles = with_styles_for(table["rule"], _RULES)
    panels = table.groupby(["changes", "jump"])
    figure, axes = new_figure(len(panels), height=1.8)
    for ax, ((changes, jump), rows) in zip(axes, panels, strict=True):
        jumps = f"{changes} jump{'s' * int(changes > 1)} of {jump:g}"
        share, heading = "right_count", f"{jumps}: the count is right"
        if not changes:
            share, heading = "false_alarm", "No change: a false alarm"
        elif jump < table["jump"].max():
            share, heading = "power", f"{jumps}: it is found"
        for rule, own in rows.groupby("rule"):
            ax.plot(own["rho"], own[share], **styles[rule])
            band = own[f"{share}_low"], own[f"{share}_high"]
            ax.fill_between(own["rho"], *band, color=styles[rule]["color"], alpha=0.15, lw=0)
        ax.set(title=heading, xlabel="correlation ρ", ylabel="share of runs", ylim=(-0.04, 1.04))
    add_legend(figure, styles, table["rule"])
    length = table["length"].iloc[0]
    title(figure, f"Simulated AR(1) noise{also}: {number(length)} points, jumps in long-run σ")
    return figure


def delay(table: pd.DataFrame) -> Figure:
    figure, (ax,) = new_figure(1, height=2.8, columns=1)
    for event, own in table.groupby("event"):
        ax.plot(own["jump"], own["median"], **_EVENTS[event])
        band = own["lower"], own["upper"].fillna(AFTER)
        ax.fill_between(own["jump"], *band, color=_EVENTS[event]["color"], alpha=0.15, lw=0)
    ax.set(xscale="log", yscale="log", xlabel="jump, in σ", ylabel="points after the jump")
    ax.set_xticks(JUMPS, [f"{jump:g}" for jump in JUMPS])
    ax.set_xticks([], minor=True)
    add_legend(figure, _EVENTS, _EVENTS)
    title(figure, "A simulated Gaussian stream: the delay until a change is found, and settled")
    return figure


def labelled(summary: pd.DataFrame) -> Figure:
    data = summary["data"].iloc[0]
    rows = select(summary, data=data).dropna(subset="cover")
    if rows.empty:
        return without_runs("labelled")
    nothing = select(rows, method=NO_CHANGE)[list(SCORES)].mean()
    rows = rows[rows["method"] != NO_CHANGE].assign(late=rows["rule"] == HINDSIGHT)
    rows = rows.sort_values(["late", "cover"], ascending=[True, False])
    figure = Figure(figsize=(WIDTH, 1.3 + 0.19 * len(rows)), layout="constrained")
    axes, looks = (
        figure.subplots(1, 2, sharey=True),
        with_styles_for(rows["rule"], _RULES | _OTHER_RULES),
    )
    for ax, score in zip(axes, SCORES, strict=True):
        gain, name = f"{score}_over_no_change", {"f1": "F1"}.get(score, score)
        for place, row in enumerate(rows.to_dict("records")):
            look = looks[row["rule"]]
            ax.hlines(place, row[f"{gain}_low"], row[f"{gain}_high"], color=look["color"])
            ax.plot(row[gain], place, markersize=5, **look)
        ax.axvline(0, color="black", linewidth=0.8)
        ax.set_xlabel(f"{name}, less that of no change ({nothing[score]:.2f})")
    axes[0].set_yticks(range(len(rows)), rows["method"] + ", " + rows["rule"], parse_math=False)
    axes[0].set_ylim(len(rows) - 0.5, -0.5)
    title(figure, f"Scores on {summary['series'].iloc[0]} real series with {data}")
    return figure


def labelled_gallery(shown: pd.DataFrame) -> Figure:
    figure, axes = new_figure(len(shown), height=1.35, columns=3)
    for ax, (name, columns, marks, found, _) in zip(axes, shown.to_numpy(), strict=True):
        y = np.column_stack(columns)
        low, high = np.nanmin(y, axis=0), np.nanmax(y, axis=0)
        ax.plot((y - low) / np.where(high > low, high - low, 1), color="#777777", linewidth=0.6)
        changes = np.array(found.split(), float)
        ax.vlines(changes, 0, 1, color=_RULES[AUTO]["color"], linewidth=0.9)
        height = 0.35 / len(marks)
        offsets = [-0.05 - height * (row + 0.5) for row in range(len(marks))]
        ax.eventplot(
            list(marks), lineoffsets=offsets, linelengths=height, colors="black", linewidths=0.9
        )
        ax.set(yticks=[], ylim=(-0.43, 1.03))
        ax.set_title(name, parse_math=False)
        ax.grid(visible=False)
    keys = [
        Line2D([], [], color=_RULES[AUTO]["color"], label='ours, with penalty="auto"'),
        Line2D([], [], color="black", marker="|", ms=7, ls="", label="marks, a row an annotator"),
    ]
    add_legend(figure, {}, [], keys)
    title(figure, f"{len(shown)} of {shown['of'].iloc[0]} labelled series")
    return figure
