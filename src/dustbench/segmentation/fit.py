"""What a `Segmentation` is made from. It serves the package, and is not public."""

from dataclasses import replace
from math import nan
from typing import Any, NamedTuple, Self

import numpy as np

from dustbench.adjust.observations import Given, Observations
from dustbench.adjust.steps import Adjusted
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.models.model import Model
from dustbench.models.shapes import shaped
from dustbench.segmentation.finding import Finding
from dustbench.segmentation.settings import Settings


class Fit(NamedTuple):
    model: str
    breakpoints: list[int]
    min_size: int
    options: dict[str, Any]
    #: 0 and the ends of the segments that the search found, among the rows that it saw.
    edges: Array
    #: What was fitted to each of those.
    levels: Array
    #: Its steps are undone in units.py and errors.py, and read in signs/sample.py.
    series: Adjusted
    #: With several parameters, how many candidates each test pruned.
    prunings: Array | None
    #: Of the segments, without the penalty.
    cost: float = nan
    #: As in `Solution`.
    seconds: float | None = None
    reported_seconds: float | None = None
    intervals: Array | None = None
    #: Whether the penalty was chosen to suit the noise.
    automatic: bool = False
    #: A stream's result has none.
    asked: Settings | None = None
    #: What was chosen, as the remedy of its cause.
    choices: tuple[Finding, ...] = ()
    #: What the choice had to leave open.
    ambiguities: tuple[Finding, ...] = ()

    @property
    def given(self) -> Given:
        return self.series.given

    @property
    def spec(self) -> Model:
        return shaped(self.model, self.seen.n_regressors, self.seen.n_columns)

    @property
    def has_sigma(self) -> bool:
        return MODELS[self.model].has_sigma

    @property
    def is_of_moves(self) -> bool:
        return self.series.is_of_moves

    @property
    def seen(self) -> Observations:
        return self.series.seen

    @property
    def is_model_chosen(self) -> bool:
        return any("model" in choice.remedy for choice in self.choices)

    def with_labels(self, labelled: Any) -> Self:
        given = replace(self.given, labelled=labelled)
        return self._replace(series=self.series._replace(given=given))

    def bounds(self) -> tuple[Array, Array]:
        return np.array([0, *self.breakpoints[:-1]]), np.array(self.breakpoints)

    def options_of_column(self, j: int) -> dict[str, Any]:
        return {name: np.ravel(value)[j].item() for name, value in self.options.items()}

    def column_names(self) -> list[Any]:
        """The input's own if they tell its columns apart, or else their numbers."""
        labelled = self.given.labelled
        names = getattr(labelled, "columns", [getattr(labelled, "name", None)])
        return _or_numbers(names, self.seen.n_columns)

    def regressor_names(self) -> list[Any]:
        return _or_numbers(self.given.x_names, self.seen.n_regressors)


def _or_numbers(names: Any, count: int) -> list[Any]:
    return list(names if len(set(map(str, names))) == count else range(count))
