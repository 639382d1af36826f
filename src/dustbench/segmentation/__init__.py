"""The result of `segment`."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from dustbench.api.request import Observations
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class Segmentation:
    """Segments, their cost, and the settings that were really used."""

    #: The segments' ends, exclusive; the last is the series' length.
    breakpoints: list[int]
    #: The objective, with the penalty counted once for each segment.
    cost: float
    model: str
    method: str
    #: False where the method may miss the optimum.
    exact: bool
    penalty: float
    min_size: int
    #: With `trace`, the candidates kept at each time, after pruning and before it is added.
    candidates: Array | None = field(repr=False)
    _options: dict[str, Any] = field(repr=False)
    _levels: Array = field(repr=False)
    _seen: Observations = field(repr=False)
    #: The input, if it was a pandas object.
    _labelled: Any = field(repr=False)
    _prunings: Array | None = field(repr=False)

    @property
    def changepoints(self) -> list[int]:
        """The breakpoints without the last."""
        return self.breakpoints[:-1]

    @property
    def sigma(self) -> Any:
        """The noise level, or None where the model has none."""
        return self._options.get("sigma")

    @property
    def floor(self) -> Any:
        """What was added to the statistic, or None where the model adds nothing."""
        return self._options.get("floor")

    def to_frame(self) -> "pd.DataFrame":
        """A row for each segment y[start:end], with its fitted parameters.

        With several columns, a parameter's name ends in its column's, as in `mean_0`.
        For pandas input, `start_label` and `end_label` name its first and last row.
        """
        import pandas as pd

        starts, ends = self._bounds()
        columns = {"start": starts, "end": ends}
        for name, values in self._parameters().items():
            if values.ndim == 1:
                columns[name] = values
            else:
                labels = (f"{name}_{column}" for column in self._column_names())
                columns.update(zip(labels, values.T, strict=True))
        if self._labelled is not None:
            columns["start_label"] = self._labelled.index[starts].to_flat_index()
            columns["end_label"] = self._labelled.index[ends - 1].to_flat_index()
        return pd.DataFrame(columns)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the series and its fit, on `ax` or on a new figure."""
        from dustbench.segmentation.plotting import plot_segmentation

        return plot_segmentation(self, ax)

    def _bounds(self) -> tuple[Array, Array]:
        return np.array([0, *self.changepoints]), np.array(self.breakpoints)

    def _parameters(self) -> dict[str, Array]:
        return MODELS[self.model].parameters(self._levels, **self._options)

    def _column_names(self) -> list[Any]:
        """The input's own if they tell its columns apart, or else their numbers."""
        y, labelled = self._seen.y, self._labelled
        names = list(getattr(labelled, "columns", [getattr(labelled, "name", None)]))
        return names if len(set(map(str, names))) == y[0].size else list(range(y[0].size))
