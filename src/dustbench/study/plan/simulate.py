"""The paper's generator: segments of one length, whose parameter alternates."""

import hashlib
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.models import MODELS


@dataclass(frozen=True)
class Simulation:
    model: str
    values: list[Any]
    options: dict[str, Any] = field(default_factory=dict)
    penalty_scale: float = 1.0

    @property
    def can_change(self) -> bool:
        return len(self._cycle) > 1

    @property
    def _cycle(self) -> list[Any]:
        """The values, less any that repeats the one before it, which would be no change."""
        cycle = [value for value, _ in groupby(self.values)]
        return cycle[:-1] if len(cycle) > 1 and cycle[0] == cycle[-1] else cycle

    def series(
        self,
        seed: int,
        length: int,
        segment_length: int,
        repeat: int,
        dimension: int = 1,
        *,
        segments: int | None = None,
        draw: str = "",
    ) -> Array:
        """Its seed comes from these coordinates alone, so no other setting changes the data.

        Each `draw` gives a further series of the same kind.
        """
        coordinates: list[Any] = [self.model, length, segment_length, dimension, repeat, seed]
        ends = true_breakpoints(length, segment_length, segments)
        if len(ends) != -(-length // segment_length):
            coordinates.append(f"{segments} segments")
        if draw:
            coordinates.append(draw)
        key = hashlib.sha256(" ".join(map(str, coordinates)).encode()).digest()
        rng = np.random.default_rng(int.from_bytes(key))
        cycle = np.array(self._cycle, float)
        levels = cycle[np.arange(len(ends)) % len(cycle)]
        parameter = np.repeat(levels, np.diff(ends, prepend=0), axis=0)
        sample = MODELS[self.model].sample
        columns = [sample(rng, parameter, **self.options) for _ in range(dimension)]
        return np.asarray(columns[0] if dimension == 1 else np.column_stack(columns), float)


def true_breakpoints(length: int, segment_length: int, segments: int | None = None) -> Array:
    """Segments of that length, and then the rest. If those aren't as many as `segments`, so many
    whose lengths differ by one at most."""
    ends = np.append(np.arange(segment_length, length, segment_length), length)
    if segments is None or segments == len(ends):
        return ends
    return np.arange(1, segments + 1) * length // segments


def as_arguments(model: str, series: Array) -> dict[str, Any]:
    """A simulated series as arguments of `segment`."""
    return {"x": series[:, 0], "y": series[:, 1]} if MODELS[model].takes_x else {"y": series}
