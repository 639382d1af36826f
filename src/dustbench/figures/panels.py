"""The words and ticks of a study's panels. Those of a user stay text, and are never mathematics."""

from collections.abc import Iterable
from textwrap import fill
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, NullLocator

from dustbench.figures.look import Look
from dustbench.figures.printing import kind_of_data
from dustbench.study.numbers import number
from dustbench.study.plan.cell import AS_SIMULATED, NOT_SIMULATED, in_words

#: A figure shows the first so many, and its title says so.
MOST_PANELS = 48

_AXIS_LABELS = {
    "length": "length n",
    "time": "time t",
    "segments": "true segments (changes + 1)",
    "penalty_factor": "penalty factor a",
    "dimension": "dimension d",
    "segments_found": "changes found + 1",
    "bytes": "peak bytes added",
    "f1": "F1 of the changes",
    "excess_cost": "cost above the optimum",
}
_PANEL_LABELS = {
    "length": "n = {}",
    "dimension": "d = {}",
    "penalty_factor": "a = {}",
    "constraints": "constraints: {}",
}
_LETTERS_AN_INCH = 12  # of a panel's title


def kinds_of_series(rows: pd.DataFrame, models: list[str]) -> list[dict[str, Any]]:
    """What tells these rows' series apart, but for their length, in the order of the models."""
    varying = [name for name in ("dimension", "penalty_factor") if rows[name].nunique() > 1]
    in_order = rows.sort_values("model", key=lambda names: names.map(models.index), kind="stable")
    return list(in_order[["model", "regime", *varying]].drop_duplicates().to_dict("records"))


def bounds_of(score: str, entry: dict[str, Any], rows: pd.DataFrame) -> tuple[float, ...]:
    """Those that it declares, or else the least and the most of these runs."""
    declared = entry["scoring"]["scores"][score]["bounds"]
    return tuple(declared or rows.get(score, pd.Series(dtype=float)).agg(["min", "max"]))


def axis_name(name: str, look: Look) -> str:
    return look.label(name, _AXIS_LABELS.get(name))


def panel_name(panel: dict[str, Any], entry: dict[str, Any], look: Look) -> str:
    texts = []
    for key, value in panel.items():
        if key in ("model", "method"):
            texts.append(look.label(value))
        elif key == "race":
            texts.append(value)
        elif key != "regime":
            texts.append(_PANEL_LABELS[key].format(number(value, digits=4)))
        else:
            unsaid = {AS_SIMULATED, *_fixed_parameters(entry)}
            texts += [part for part in value.split(", ") if part not in unsaid]
    if panel["model"] in entry.get("recorded", ()) and "regime" not in panel:
        texts.append(NOT_SIMULATED)
    return ", ".join(texts)


def _fixed_parameters(entry: dict[str, Any]) -> list[str]:
    """They stand once, in the title."""
    given = entry.get("parameters", {}).items()
    return [in_words(AS_SIMULATED, {name: own[0]}) for name, own in given if len(own) == 1]


def title_panel(
    ax: Axes, panel: dict[str, Any], entry: dict[str, Any], look: Look, is_alone: bool
) -> None:
    """With titles off it stays where it tells panels apart, or says that the data is real."""
    if look.titles or not is_alone or panel["model"] in entry.get("recorded", ()):
        figure: Any = ax.figure
        inches = figure.get_figwidth() / figure.axes[0].get_gridspec().ncols
        name = fill(panel_name(panel, entry, look), round(_LETTERS_AN_INCH * inches))
        ax.set_title(name, parse_math=False)


def series_in(entry: dict[str, Any], models: Iterable[str]) -> str:
    return kind_of_data([model in entry.get("recorded", ()) for model in models])


def heading(study: str, entry: dict[str, Any], what: str, panels: int = 1) -> str:
    cut = f" (the first {MOST_PANELS} of {panels} panels)" if panels > MOST_PANELS else ""
    details = ", ".join([what, *_fixed_parameters(entry)])
    return f"{study.replace('_', ' ').capitalize()}: {details}{cut}"


def label_axes(ax: Axes, x: str, y: str, look: Look) -> None:
    for axis, name in ((ax.xaxis, x), (ax.yaxis, y)):
        axis.set_label_text(axis_name(name, look), parse_math=False)
        if axis.get_scale() == "log":
            tidy_log_axis(axis)


def tidy_log_axis(axis: Any) -> None:
    """Plain numbers, and ticks between the powers of ten only where those are few."""
    low, high = axis.get_view_interval()
    span = high / low
    steps = range(1, 10) if span < 4 else (1, 2, 5) if span < 100 else (1,)
    axis.set_major_locator(LogLocator(subs=tuple(steps), numticks=7))
    axis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
    axis.set_minor_locator(NullLocator())
    axis.set_minor_formatter(NullFormatter())
