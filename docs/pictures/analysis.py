"""For the README and the analyst's tutorial."""

import numpy as np
import pandas as pd
from canvas import BLUE, GREY, IMAGES, ROOT, panels, save
from matplotlib.axes import Axes
from matplotlib.dates import DateFormatter

import dustbench
from dustbench.figures import style
from dustbench.figures.ordinary import ordinary_gallery
from dustbench.study.plan import settings
from dustbench.study.plan.design import design
from dustbench.study.views.detection import gallery

FLOW = pd.read_csv(ROOT / "examples/data/flow.csv", index_col="date", parse_dates=True)["volume"]


def draw() -> None:
    paper, auto = dustbench.segment(FLOW, penalty="paper"), dustbench.segment(FLOW)
    series()
    for name, found in {"flow-paper": paper, "flow-auto": auto}.items():
        (ax,) = panels()
        fit(ax, found, f"Simulated flow: {len(found.breakpoints)} segments")
        save(ax, name)
    named_parts(auto)
    neighbours(auto)
    path(paper, auto)
    alternatives()
    weekends()
    shops()
    ordinary = design(settings.load(ROOT, {"only": ["ordinary"]}), {})["ordinary"]
    style.save(ordinary_gallery(gallery(ordinary)), IMAGES / "ordinary.png")


def fit(ax: Axes, found: dustbench.Segmentation, title: str) -> None:
    found.plot(ax)
    ax.set(title=title, xlabel="")
    ax.grid(visible=False)
    ax.xaxis.set_major_formatter(DateFormatter("%b %y"))


def series() -> None:
    (ax,) = panels()
    ax.plot(FLOW, color=GREY, linewidth=0.6)
    ax.set(title="Simulated flow", ylabel="volume")
    ax.xaxis.set_major_formatter(DateFormatter("%b %y"))
    save(ax, "flow")


def named_parts(found: dustbench.Segmentation) -> None:
    (ax,) = panels(height=2.0)
    fit(ax, found, "A simulated series, with three change points")
    days, last = FLOW.index, found.to_frame().iloc[-1]
    arrow = {"arrowstyle": "->"}
    change = found.changepoints[0]
    ax.annotate("a change point", (days[change], 137), (days[0], 135), arrowprops=arrow)
    middle = days[(last["start"] + last["end"]) // 2]
    where = days[last["start"] + 15], 125
    ax.annotate("a segment's mean", (middle, last["mean"]), where, arrowprops=arrow)
    save(ax, "change-points")


def neighbours(found: dustbench.Segmentation) -> None:
    table = found.to_frame()
    residuals = FLOW.to_numpy() - np.repeat(table["mean"], table["end"] - table["start"]).to_numpy()
    shuffled = np.random.default_rng(0).permutation(residuals)
    cases = {"The flow's residuals": residuals, "The same, shuffled": shuffled}
    for ax, (title, values) in zip(panels(columns=2, height=2.8), cases.items(), strict=True):
        correlation = np.corrcoef(values[:-1], values[1:])[0, 1]
        ax.plot(values[:-1], values[1:], ".", color=BLUE, markersize=2)
        ax.set(title=f"{title}: correlation {correlation:.2f}")
        ax.set(xlabel="one day", ylabel="the next day")
    save(ax, "flow-residuals")


def path(paper: dustbench.Segmentation, auto: dustbench.Segmentation) -> None:
    (ax,) = panels(height=2.6)
    dustbench.penalty_path(FLOW).plot(ax)
    for label, found in {"paper": paper, "auto": auto}.items():
        point = found.penalty, len(found.breakpoints)
        ax.plot(*point, "o", color="black")
        ax.annotate(label, point, (6, 6), textcoords="offset points")
    ax.set_title("The best number of segments at each penalty")
    save(ax, "flow-path")


def alternatives() -> None:
    axes = panels(rows=3, height=4.8)
    optima = dustbench.penalty_path(FLOW, max_segments=6)
    rows = optima.to_frame().tail(len(axes))
    for ax, row in zip(axes, rows.itertuples(), strict=True):
        span = f"{row.penalty_low:.0f} to {row.penalty_high:.0f}"
        fit(ax, optima[row.Index], f"{row.n_segments} segments: best at penalties from {span}")
    save(ax, "flow-alternatives")


def weekends() -> None:
    orders = pd.read_csv(ROOT / "examples/data/orders.csv", index_col="date", parse_dates=True)
    axes = panels(rows=2, height=3.8)
    for ax, period in zip(axes, (None, 7), strict=True):
        found = dustbench.segment(orders, "gauss", period=period)
        how = "without a period" if period is None else f"with a period of {period}"
        fit(ax, found, f"Simulated orders {how}: {len(found.breakpoints)} segments")
    save(ax, "orders")


def shops() -> None:
    table = pd.read_csv(ROOT / "examples/data/shops.csv", index_col="date", parse_dates=True)
    groups = table.groupby("shop")["orders"]
    for ax, (name, orders) in zip(panels(rows=len(groups), height=4.2), groups, strict=True):
        fit(ax, dustbench.segment(orders), f"{name} (simulated)")
    save(ax, "shops")
