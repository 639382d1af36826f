"""For "Which model?": a series of each model, and what `segment` finds in it."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from canvas import panels, save

import dustbench

LENGTH = 100  # of each of the three segments


def steps(*values: float) -> np.ndarray:
    return np.repeat(values, LENGTH)


def cases(rng: np.random.Generator) -> Iterator[tuple[str, str, np.ndarray, dict[str, Any]]]:
    """The model, what its values might be, the series, and its options."""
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


def draw() -> None:
    for model, quantity, y, options in cases(np.random.default_rng(0)):
        (ax,) = panels(height=1.6)
        dustbench.segment(y, model, penalty="paper", **options).plot(ax)
        ax.set(title=f"{model}, on simulated data", xlabel="", ylabel=quantity)
        ax.grid(visible=False)
        if legend := ax.get_legend():  # it would cover an outlier
            legend.remove()
        save(ax, f"model-{model}")
