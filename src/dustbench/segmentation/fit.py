"""What a `Segmentation` is made from. It serves the package, and is not public."""

from math import nan, prod
from typing import Any, NamedTuple

import numpy as np

from dustbench.adjust.observations import Adjustment, Observations
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.segmentation.settings import Settings


class Fit(NamedTuple):
    model: str
    breakpoints: list[int]
    min_size: int
    options: dict[str, Any]
    #: What was fitted to each segment.
    levels: Array
    seen: Observations
    #: The input, if it was a pandas object.
    labelled: Any
    #: With several parameters, how many candidates each test pruned.
    prunings: Array | None
    #: Of the segments, without the penalty.
    cost: float = nan
    #: Whether the penalty was chosen to suit the noise.
    automatic: bool = False
    adjustment: Adjustment | None = None
    #: A stream's result has none.
    asked: Settings | None = None
    explanation: str | None = None

    def bounds(self) -> tuple[Array, Array]:
        return np.array([0, *self.breakpoints[:-1]]), np.array(self.breakpoints)

    def edges(self) -> Array:
        """0 and the segments' ends, among the rows that were kept."""
        ends = np.array([0, *self.breakpoints])
        return ends if self.seen.rows is None else np.searchsorted(self.seen.rows, ends)

    def options_of_column(self, j: int) -> dict[str, Any]:
        return {name: np.ravel(value)[j].item() for name, value in self.options.items()}

    def column_names(self) -> list[Any]:
        """The input's own if they tell its columns apart, or else their numbers."""
        y, labelled = self.seen.y, self.labelled
        names = list(getattr(labelled, "columns", [getattr(labelled, "name", None)]))
        columns = prod(y.shape[1:])
        return names if len(set(map(str, names))) == columns else list(range(columns))

    def outliers(self) -> Array:
        """Their original positions: of the spikes that were hidden, and of the model's own."""
        spikes = np.empty(0, int) if self.adjustment is None else self.adjustment.spikes
        are_outliers = MODELS[self.model].outliers
        if are_outliers is None:
            return spikes
        fitted = np.repeat(self.levels, np.diff(self.edges()), axis=0)
        own = self.seen.positions()[are_outliers(self.seen.y, fitted, **self.options)]
        return np.union1d(spikes, own)
