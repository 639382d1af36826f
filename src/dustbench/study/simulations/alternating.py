"""The paper's generator, for any model: segments whose parameter alternates."""

from collections.abc import Callable
from itertools import groupby
from typing import Any

import numpy as np
from numpy.random import Generator

from dustbench.api.names import lookup
from dustbench.kernels.compilation import Array
from dustbench.rivals.recipes import simulation


@simulation("alternating")
def alternating(
    rng: Generator,
    n: int,
    breakpoints: Array,
    values: list[Any],
    sample: Callable[[Generator, Array], Array],
    dimension: int,
    jump: float = 1,
    spacing: str = "even",
) -> tuple[Array, Array]:
    parameter, ends = steps(rng, breakpoints, values, jump=jump, spacing=spacing)
    columns = [sample(rng, parameter) for _ in range(dimension)]
    return columns[0] if dimension == 1 else np.column_stack(columns), ends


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
