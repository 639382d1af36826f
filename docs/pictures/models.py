"""For "Which model?": a series of each model, and what `segment` finds in it."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from canvas import GREY, panels, save
from matplotlib.axes import Axes

import dustbench

LENGTH = 100  # of each of the three segments


def steps(*values: float) -> np.ndarray:
    return np.repeat(values, LENGTH)


def cases(rng: np.random.Generator) -> Iterator[tuple[str, str, np.ndarray, dict[str, Any]]]:
    """A name that begins with the model, what its values might be, the series, and options."""
    yield "gauss", "temperature", rng.normal(steps(20, 23, 21.5)), {}
    spikes = 15 * (rng.random(3 * LENGTH) < 0.02)
    yield "robust", "temperature", rng.normal(steps(20, 23, 21.5)) + spikes, {}
    yield "variance", "return", rng.normal(0, steps(1, 4, 1.5)), {}
    yield "meanvar", "pressure", rng.normal(steps(10, 10, 16), steps(1, 3, 1)), {}
    x = np.arange(3 * LENGTH)
    line = np.cumsum(steps(0.1, -0.15, 0.05)) + 50
    yield "regression", "weight", rng.normal(line), {"x": x}
    yield "poisson", "calls", rng.poisson(steps(2, 6, 3)), {}
    yield "negbin", "sales", rng.negative_binomial(3, steps(0.5, 0.15, 0.4)), {"successes": 3}
    yield "bernoulli", "failed", rng.binomial(1, steps(0.1, 0.7, 0.2)), {}
    yield "binomial", "faulty, of 20", rng.binomial(20, steps(0.1, 0.3, 0.15)), {"trials": 20}
    yield "exponential", "wait", rng.exponential(steps(1, 5, 1.5)), {}
    yield "geometric", "attempts", rng.geometric(steps(0.7, 0.2, 0.6)), {}
    price_and_ads = rng.normal(size=(3 * LENGTH, 2))
    sales = 50 - price_and_ads[:, 0] + steps(6, 0, -4) * price_and_ads[:, 1]
    yield "regression-several", "sales", rng.normal(sales), {"x": price_and_ads}
    yield "ar", "vibration", rng.normal(np.sin(np.cumsum(steps(0.4, 1.5, 0.4))), 0.15), {}


def draw() -> None:
    for name, quantity, y, options in cases(np.random.default_rng(0)):
        save(
            drawn(panels(height=1.6)[0], name.split("-")[0], quantity, y, options), f"model-{name}"
        )
    draw_a_correlation(np.random.default_rng(0))


def drawn(ax: Axes, model: str, quantity: str, y: np.ndarray, options: dict[str, Any]) -> Axes:
    dustbench.segment(y, model, **options).plot(ax)
    ax.set(title=f"{model}, on simulated data", xlabel="", ylabel=quantity)
    ax.grid(visible=False)
    if legend := ax.get_legend():  # it would cover an outlier
        legend.remove()
    return ax


def draw_a_correlation(rng: np.random.Generator) -> None:
    correlation, (one, own) = steps(0.9, -0.9, 0.9), rng.normal(size=(2, 3 * LENGTH))
    other = correlation * one + np.sqrt(1 - correlation**2) * own
    above, below = panels(rows=2, height=3.0)
    drawn(above, "meanvar", "column", np.column_stack([one, other]), {})
    below.plot(one * other, color=GREY, linewidth=0.8)
    below.set(ylabel="their product", xlim=above.get_xlim())
    save(above, "model-meanvar-columns")
