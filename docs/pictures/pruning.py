"""For the researcher's tutorial: the candidates of one short Gaussian series."""

from itertools import pairwise

import numpy as np
from canvas import BLUE, GREEN, GREY, ORANGE, panels, save
from matplotlib.axes import Axes

import dustbench
from dustbench.models.gauss import Gauss
from dustbench.rules import Triple, decision
from dustbench.solvers.rules import Rule, at_zero, closed_form, never

LENGTH, CHANGE, JUMP = 100, 35, 2.0
Y = np.random.default_rng(0).normal(size=LENGTH) + JUMP * (np.arange(LENGTH) >= CHANGE)
PENALTY = 2 * np.log(LENGTH)
FAMILY = Gauss(centre=0.0, scale=1.0)
NOW = 70  # the time t of the pictures


def cost(s: int, t: int) -> float:
    return np.var(Y[s:t]) * (t - s) / 2


def least_costs() -> list[float]:
    best = [0.0]
    for t in range(1, LENGTH + 1):
        best.append(min(best[s] + cost(s, t) for s in range(t)) + PENALTY)
    return best


Q = least_costs()


def total(s: int) -> float:
    return Q[s] + cost(s, NOW) + PENALTY


def function(s: int, means: np.ndarray) -> np.ndarray:
    return total(s) + (NOW - s) * (means - Y[s:NOW].mean()) ** 2 / 2


def triple(r: int, s: int, t: int) -> Triple:
    def slope(start: int, end: int) -> float:
        """Of Q, without the squares of the data, which the solvers leave out."""
        return (Q[end] - Q[start] - np.sum(Y[start:end] ** 2) / 2) / (end - start)

    constraint = (r, s) if r < s else (s, t)
    return Triple(
        r=r,
        s=s,
        t=t,
        mean_rs=Y[slice(*constraint)].mean(),
        mean_st=Y[s:t].mean(),
        q_rs=slope(*constraint),
        q_st=slope(s, t),
        excess=Q[s] + cost(s, t) - Q[t],
        uniform=0.0,
    )


def survivors(rule: Rule) -> list[list[int]]:
    """At each time from 1 on, the candidates that the rule has kept."""
    history, kept = [], []
    for t in range(1, LENGTH + 1):
        live = [*kept, t - 1]
        tests = pairwise([live[0], *live])
        kept = [s for r, s in tests if not rule(FAMILY, triple(r, s, t))]
        history.append(kept)
    return history


def draw() -> None:
    candidates()
    totals()
    functions()
    duality_test()
    lifetimes()


def candidates() -> None:
    axes = panels(columns=3, height=2.2)
    for ax, s in zip(axes, (15, CHANGE, 58), strict=True):
        before = dustbench.segment(Y[:s], penalty=PENALTY, sigma=1).to_frame()
        ax.plot(np.arange(NOW) + 0.5, Y[:NOW], ".", color=GREY)
        ax.hlines(before["mean"], before["start"], before["end"], color=BLUE, linewidth=2)
        ax.hlines(Y[s:NOW].mean(), s, NOW, color=ORANGE, linewidth=2)
        ax.axvline(s, color="black", linestyle=":")
        ax.set(title=f"s = {s}: total cost {total(s):.1f}", xlabel="position")
    axes[0].set_ylabel("simulated value")
    save(ax, "candidates")


def totals() -> None:
    (ax,) = panels()
    values = np.array([total(s) for s in range(NOW)])
    is_pruned = values >= Q[NOW] + PENALTY
    ax.plot(np.flatnonzero(is_pruned), values[is_pruned], "x", color=GREY, label="pruned by PELT")
    ax.plot(np.flatnonzero(~is_pruned), values[~is_pruned], "o", color=ORANGE, label="kept")
    ax.axhline(Q[NOW] + PENALTY, color="black", linestyle="--", label=r"$Q_t + \beta$")
    ax.set(xlabel="candidate s", ylabel="total cost", title=f"All candidates at t = {NOW}")
    ax.legend()
    save(ax, "candidate-costs")


def functions() -> None:
    (ax,) = panels(height=2.8)
    kept, means = survivors(at_zero)[NOW - 1], np.linspace(-8, 12, 10_000)
    curves = {s: function(s, means) for s in kept}
    lowest = np.minimum(np.min(list(curves.values()), axis=0), Q[NOW] + PENALTY)
    visible = [s for s, curve in curves.items() if np.any(curve == lowest)]
    hidden = [s for s in kept if s not in visible]
    groups = (hidden, GREY, 0.5, "never the lowest"), (visible, ORANGE, 1.5, "lowest somewhere")
    for group, colour, width, label in groups:
        lines = [ax.plot(means, curves[s], color=colour, linewidth=width)[0] for s in group]
        lines[0].set_label(f"{label}: {len(group)}")
    _label_functions(ax)
    ax.set(title=f"The {len(kept)} candidates that PELT keeps at t = {NOW}", xlim=(-1.5, 4))
    save(ax, "candidate-functions")


def _label_functions(ax: Axes) -> None:
    ax.axhline(Q[NOW] + PENALTY, color="black", linestyle="--", label=r"$Q_t + \beta$")
    ax.set(xlabel="mean of the last segment", ylabel="total cost")
    ax.set_ylim(Q[NOW] - 1, Q[NOW] + 1.4 * PENALTY)
    ax.legend(loc="lower left")


def duality_test() -> None:
    """Of the candidates that PELT keeps, one that the best candidate clearly prunes."""
    r, xs = min(range(NOW), key=total), np.linspace(0, 3, 300)
    later = [s for s in survivors(at_zero)[NOW - 1] if r < s < NOW - 10]
    values = {s: np.array([decision(FAMILY, triple(r, s, NOW), x) for x in xs]) for s in later}
    peaked = [s for s in later if values[s][-1] < 0]
    s = max(peaked, key=lambda s: values[s].max())
    left, right = panels(columns=2, height=2.8)
    means = np.linspace(0.3, 3.8, 300)
    left.plot(means, function(r, means), color=BLUE, label=f"r = {r}")
    left.plot(means, function(s, means), color=ORANGE, label=f"s = {s}")
    _label_functions(left)
    left.set_title("s is beaten at every mean")
    right.plot(xs, values[s], color=ORANGE)
    right.fill_between(xs, values[s], where=values[s] >= 0, color=GREEN, alpha=0.3, linewidth=0)
    right.axhline(0, color="black", linewidth=0.8)
    right.plot(0, values[s][0], "o", color="black")
    right.annotate("PELT's test", (0, values[s][0]), (6, -3), textcoords="offset points")
    right.set(xlabel="x", ylabel="decision function", title="Any x in the green part proves it")
    save(right, "duality-test")


def lifetimes() -> None:
    axes = panels(columns=3, height=2.5)
    rules = {"OP": never, "PELT": at_zero, "DUST": closed_form}
    for ax, (name, rule) in zip(axes, rules.items(), strict=True):
        pairs = [(t, s) for t, kept in enumerate(survivors(rule), start=1) for s in kept]
        ax.plot(*np.transpose(pairs), "s", color=ORANGE, markersize=1.5, markeredgewidth=0)
        ax.set(title=f"{name}: {len(pairs):,} in all", xlabel="time t")
        ax.grid(visible=False)
    axes[0].set_ylabel("candidate s")
    save(ax, "candidate-lifetimes")
