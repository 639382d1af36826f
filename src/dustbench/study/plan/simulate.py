"""The paper's generator: segments of one length, whose parameter alternates."""

import hashlib
from dataclasses import dataclass, field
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

    def series(
        self, seed: int, length: int, segment_length: int, repeat: int, dimension: int = 1
    ) -> Array:
        """Its seed comes from these coordinates alone, so no other setting changes the data."""
        coordinates = (self.model, length, segment_length, dimension, repeat, seed)
        key = hashlib.sha256(" ".join(map(str, coordinates)).encode()).digest()
        rng = np.random.default_rng(int.from_bytes(key))
        turns = np.arange(-(-length // segment_length)) % len(self.values)
        parameter = np.repeat(np.array(self.values, float)[turns], segment_length, axis=0)[:length]
        sample = MODELS[self.model].sample
        columns = [sample(rng, parameter, **self.options) for _ in range(dimension)]
        return np.asarray(columns[0] if dimension == 1 else np.column_stack(columns), float)


def true_breakpoints(length: int, segment_length: int) -> list[int]:
    return [*range(segment_length, length, segment_length), length]


def as_arguments(model: str, series: Array) -> dict[str, Any]:
    """A simulated series as arguments of `segment`."""
    return {"x": series[:, 0], "y": series[:, 1]} if MODELS[model].takes_x else {"y": series}
