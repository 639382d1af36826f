"""The paper's generator, for any model: segments whose parameter alternates."""

from collections.abc import Callable
from itertools import groupby
from typing import Any

import numpy as np
from numpy.random import Generator

from dustbench.api.names import lookup
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.rivals.recipes import simulation

#: By model, the mean of y, given the parameter and the model's options.
_MEANS: dict[str, Callable[..., Array]] = {
    **dict.fromkeys(("gauss", "robust", "poisson", "bernoulli"), lambda mean, **_: mean),
    **dict.fromkeys(("exponential", "geometric"), lambda rate, **_: 1 / rate),
    "binomial": lambda p, trials: trials * p,
    "negbin": lambda p, successes: successes * (1 - p) / p,
    "meanvar": lambda mean_and_sigma, **_: mean_and_sigma[:, 0],
}


@simulation("alternating")
def alternating(
    rng: Generator,
    n: int,
    breakpoints: Array,
    values: list[Any],
    model: str,
    options: dict[str, Any],
    dimension: int,
    jump: float = 1,
    spacing: str = "even",
) -> tuple[Array, Array, Array | None]:
    parameter, ends = steps(rng, breakpoints, values, jump=jump, spacing=spacing)
    columns = [MODELS[model].sample(rng, parameter, **options) for _ in range(dimension)]
    signal = _MEANS[model](parameter, **options) if model in _MEANS else None
    if dimension == 1:
        return columns[0], ends, signal
    y = np.column_stack(columns)
    return y, ends, None if signal is None else np.broadcast_to(signal[:, None], y.shape)


def steps(
    rng: Generator, breakpoints: Array, values: list[Any], jump: float, spacing: str
) -> tuple[Array, Array]:
    """The parameter at each time, and its segments' ends.

    `jump` multiplies each value's distance from the first.
    """
    cycle = np.array(cycle_of(values), float)
    if jump != 1:
        cycle = cycle[0] + jump * (cycle - cycle[0])
    ends = lookup("spacing", spacing, _SPACINGS)(rng, breakpoints) if jump else breakpoints[-1:]
    levels = cycle[np.arange(len(ends)) % len(cycle)]
    return np.repeat(levels, np.diff(ends, prepend=0), axis=0), ends


def cycle_of(values: list[Any]) -> list[Any]:
    """The values, less any that repeats the one before it, which would be no change."""
    cycle = [value for value, _ in groupby(values)]
    return cycle[:-1] if len(cycle) > 1 and cycle[0] == cycle[-1] else cycle


def _as_given(rng: Generator, breakpoints: Array) -> Array:
    return breakpoints


def _at_random(rng: Generator, breakpoints: Array) -> Array:
    """As many changes, with all placings equally likely."""
    n, changes = breakpoints[-1], len(breakpoints) - 1
    return np.append(np.sort(rng.choice(n - 1, size=changes, replace=False)) + 1, n)


_SPACINGS = {"even": _as_given, "random": _at_random}
