"""The result of `segment`."""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Any

from dustbench.kernels.compilation import Array
from dustbench.segmentation.changes import LABELS, LEVEL, changes_of
from dustbench.segmentation.diagnostics import findings_of
from dustbench.segmentation.finding import Finding, as_explanation, as_warning
from dustbench.segmentation.fit import Fit
from dustbench.segmentation.settings import AUTO, Settings
from dustbench.segmentation.units import around_changes, outliers_of, table_of

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Segmentation:
    """Segments, their cost, and the settings that were really used.

    >>> import dustbench
    >>> found = dustbench.segment([1, 0, 2, 1, 9, 12, 8, 11], "poisson", penalty=5)
    >>> found.breakpoints, found.changepoints
    ([4, 8], [4])
    >>> found.exact, found.penalty, found.warnings
    (True, 5.0, [])
    """

    #: The segments' ends, exclusive; the last is the series' length.
    breakpoints: list[int]
    #: The objective, with the penalty counted once for each segment.
    cost: float
    #: The model's name.
    model: str
    #: The search's name.
    method: str
    #: False where the method may miss the optimum.
    exact: bool
    #: The price of a segment, as a number.
    penalty: float
    #: The shortest segment that was allowed.
    min_size: int
    #: With `trace`, the candidates kept at each time, after pruning and before it is added.
    candidates: Array | None = field(repr=False)
    _fit: Fit = field(repr=False)

    @property
    def changepoints(self) -> list[int]:
        """The breakpoints without the last."""
        return self.breakpoints[:-1]

    @property
    def sigma(self) -> Any:
        """The noise level, or None where the model has none."""
        return self._fit.options.get("sigma")

    @property
    def floor(self) -> Any:
        """What was added to the statistic, or None where the model adds nothing."""
        return self._fit.options.get("floor")

    @property
    def threshold(self) -> float | None:
        """Of model "robust", in units of sigma."""
        return self._fit.options.get("threshold")

    @property
    def order(self) -> int | None:
        """Of model "ar": the earlier values that each follows from."""
        return self._fit.options.get("order")

    @cached_property
    def outliers(self) -> list[int]:
        """The rows that `spikes` hid, and those that "robust" or "auto" leaves far from the fit."""
        return outliers_of(self._fit).tolist()

    @property
    def settings(self) -> dict[str, Any]:
        """Keyword arguments, with `model`, that make `segment` give this result again.

        >>> import dustbench
        >>> y = [1, 0, 2, 1, 9, 12, 8, 11]
        >>> found = dustbench.segment(y, "poisson", penalty=5)
        >>> found.settings
        {'model': 'poisson', 'penalty': 5.0}
        >>> dustbench.segment(y, **found.settings).changepoints
        [4]
        """
        fit = self._fit
        asked = fit.asked or Settings(
            model=self.model,
            options=fit.options,
            min_size=self.min_size,
            x=fit.seen.x,
            missing="refuse" if fit.seen.rows is None else "drop",
        )
        if asked.n_segments is not None and not self.penalty:
            return asked.as_keywords()
        return asked.as_keywords() | {"penalty": AUTO if fit.automatic else self.penalty}

    @property
    def explanation(self) -> str:
        """What the model "auto" or `period="auto"` chose, and why. Else it is empty."""
        return as_explanation(self._fit.choices)

    @cached_property
    def warnings(self) -> list[str]:
        """Signs that the model or the penalty doesn't suit the data, or that doubles don't."""
        return list(map(as_warning, findings_of(self._fit, self.penalty)))

    def to_frame(self) -> "pd.DataFrame":
        """A row for each segment y[start:end], with its fitted parameters.

        With several columns, a parameter's name ends in its column's, as in `mean_0`.
        For pandas input, `start_label` and `end_label` name its first and last row.

        >>> import dustbench
        >>> dustbench.segment([1, 0, 2, 1, 9, 12, 8, 11], "poisson").to_frame()
           start  end  rate
        0      0    4   1.0
        1      4    8  10.0
        """
        import pandas as pd

        columns = table_of(self._fit)
        starts, ends = columns["start"], columns["end"]
        if (labelled := self._fit.given.labelled) is not None:
            columns["start_label"] = labelled.index[starts].to_flat_index()
            columns["end_label"] = labelled.index[ends - 1].to_flat_index()
        return pd.DataFrame(columns)

    def changes(self, level: float = LEVEL) -> "pd.DataFrame":
        """A row for each change, with how sure it is, and the fit before and after it.

        The true change lies from `low` to `high`, both included, with about the chance `level`.
        `gain` is the cost that the change saves. It is no p-value, as the same data chose it.
        For pandas input, `label`, `low_label` and `high_label` name those rows.

        >>> import dustbench
        >>> dustbench.segment([1, 0, 2, 1, 9, 12, 8, 11], "poisson").changes().round(1)
           position  low  high  gain  rate_before  rate_after
        0         4    4     4  17.1          1.0        10.0
        """
        import pandas as pd

        if not (isinstance(level, Real) and 0 < float(level) < 1):
            raise ValueError(f"level must lie between 0 and 1, such as 0.95, not {level!r}.")
        columns = changes_of(self._fit, level)._asdict() | around_changes(table_of(self._fit))
        if (labelled := self._fit.given.labelled) is not None:
            for name, label in LABELS.items():
                columns[label] = labelled.index[columns[name]].to_flat_index()
        return pd.DataFrame(columns)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the series, its fit and its changes' intervals, on `ax` or on a new figure.

        >>> import dustbench
        >>> ax = dustbench.segment([1, 0, 2, 1, 9, 12, 8, 11], "poisson").plot()
        >>> ax.figure.savefig("counts.png")
        """
        from dustbench.segmentation.plotting import plot_fit

        return plot_fit(self._fit, ax)

    def __repr__(self) -> str:
        names = [part.name for part in fields(self) if part.repr]
        names += [name for name in ("explanation", "warnings") if getattr(self, name)]
        return f"Segmentation({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"


def fit_of(result: Segmentation) -> Fit:
    return result._fit  # noqa: SLF001


def explained(
    result: Segmentation, choices: tuple[Finding, ...], ambiguities: tuple[Finding, ...] = ()
) -> Segmentation:
    return replace(result, _fit=fit_of(result)._replace(choices=choices, ambiguities=ambiguities))


def repriced(result: Segmentation, penalty: float, automatic: bool = False) -> Segmentation:
    """The same segments, at another penalty that the caller knows to give them."""
    fit = fit_of(result)._replace(automatic=automatic)
    cost = fit.cost + penalty * (len(fit.edges) - 1)
    return replace(result, cost=cost, penalty=penalty, _fit=fit)
