"""A stand-in for `ruptures.Pelt` and `ruptures.Dynp`."""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dustbench.api.adjusting import task_from
from dustbench.api.segment import answer, segment
from dustbench.api.times import times_of
from dustbench.api.validation import as_series, number, whole_number
from dustbench.kernels.compilation import Array
from dustbench.models.linear import linear, unbiased_rebate
from dustbench.models.shapes import MAX_REGRESSORS, shaped
from dustbench.names import lookup, shown, unknown
from dustbench.segmentation.settings import Settings, is_auto

_BIAS = 1e-6  # which ruptures adds to each variance
_ORDER = 4  # its default


class _Model(NamedTuple):
    ours: str
    #: The shortest segment that ruptures allows it.
    min_size: int


_MODELS = {
    "l2": _Model(ours="gauss", min_size=1),
    "normal": _Model(ours="meanvar", min_size=2),
    "linear": _Model(ours="regression", min_size=2),
    "ar": _Model(ours="ar", min_size=5),
}


class Dust:
    """`Dust(model, min_size).fit(y).predict(pen)` is the optimum of ruptures' objective.

    `model` is "l2", "normal", "linear", or "ar" with `params={"order": p}`. `pen` is on ruptures'
    scale, twice ours, or is "auto".

    >>> import dustbench
    >>> signal = [0.1, -0.2, 0.0, 5.2, 4.9, 5.0, 9.1, 8.8]
    >>> dustbench.Dust(model="l2").fit(signal).predict(pen=10)
    [3, 6, 8]
    """

    def __init__(
        self,
        model: str = "l2",
        *,
        min_size: int = 2,
        jump: int = 1,
        params: dict[str, Any] | None = None,
    ) -> None:
        self._ours, shortest = lookup("model", model, _MODELS)
        if not np.array_equal(jump, 1):
            raise ValueError(f"Dust tries every position, so jump must be 1, not {shown(jump)}.")
        self._params = {"order": _ORDER} if model == "ar" else {}
        for name, value in (params or {}).items():
            if name not in self._params:
                raise unknown(f"parameter of {model!r}", name, self._params)
            self._params[name] = whole_number(name, value, 1, MAX_REGRESSORS)
        self.model, self.jump = model, jump
        shortest = max(shortest, self._params.get("order", 0) + 1)
        self.min_size = max(whole_number("min_size", min_size, 1, 2**31), shortest)
        self._signal: Any = None

    def fit(self, signal: Any) -> Self:
        """Check the series, and keep it for `predict`.

        >>> Dust().fit([0, 0, 0, 9, 9, 9]).predict(pen=1)
        [3, 6]
        """
        times_of(signal)  # which refuses shuffled rows
        signal = as_series(signal)
        if self.model == "linear" and signal.ndim == 1:
            raise ValueError("Model 'linear' takes the response, and then a column or more.")
        if self.model == "ar" and (signal.ndim > 1 or len(signal) < self.min_size):
            raise ValueError(
                f"Model 'ar' takes one column of {self.min_size} rows or more, not {signal.shape}."
            )
        self._signal = signal
        return self

    def predict(self, pen: float | str | None = None, *, n_bkps: int | None = None) -> list[int]:
        """The segments' ends, the last being the length. `n_bkps` is a number of changes.

        >>> Dust().fit([0, 0, 1, 1, 9, 9]).predict(n_bkps=1)
        [4, 6]
        """
        if self._signal is None:
            raise ValueError("Call fit before predict.")
        if (pen is None) == (n_bkps is None):
            raise ValueError(f"Give pen or n_bkps{'' if pen is None else ', not both'}.")
        y, x = self._signal, None
        if self.model == "linear":
            y, x = y[:, 0], y[:, 1:]
        if is_auto(pen):  # ruptures' fixed σ and floor belong to its scale of penalties
            regressors = self._params.get("order", 0) if x is None else x.shape[1]
            needed = shaped(self._ours, regressors, y.size // len(y)).min_size
            own: dict[str, Any] = self._params | {"x": x}
            own["min_size"] = max(self.min_size, min(needed, len(y) - regressors))
            return segment(y, self._ours, penalty=pen, **own).breakpoints
        if n_bkps is None:
            return self._as_ruptures(y, x, penalty=number("pen", pen, 0) / 2)
        most = max(len(y) // self.min_size - 1, 0)
        return self._as_ruptures(y, x, n_segments=whole_number("n_bkps", n_bkps, 0, most) + 1)

    def _as_ruptures(
        self, y: Array, x: Array | None, penalty: float | None = None, n_segments: int | None = None
    ) -> list[int]:
        """Its "ar" has one variance, its "linear" no intercept, and its covariance no bias."""
        ours = self._ours
        options: dict[str, Any] = {"floor": _BIAS} if ours == "meanvar" else {"sigma": 1.0}
        if ours == "ar":
            windows = sliding_window_view(y, self._params["order"] + 1)
            padded = np.pad(windows, [(self._params["order"], 0), (0, 0)], "edge")
            ours, x, y = "regression", padded[:, :-1], padded[:, -1]
        task = task_from(
            y, Settings(ours, options, min_size=self.min_size, x=x, n_segments=n_segments)
        )
        problem, family = task.problem, task.problem.family
        if self.model == "linear":
            family = linear(problem.y, problem.regressors, sigma=1.0)._replace(has_intercept=False)
        elif ours == "meanvar" and problem.columns > 1:
            family = family._replace(is_unbiased=True)
            penalty = None if penalty is None else penalty + unbiased_rebate(problem.columns)
        return answer(task._replace(problem=problem._replace(family=family)), penalty).breakpoints

    def fit_predict(
        self, signal: Any, pen: float | str | None = None, *, n_bkps: int | None = None
    ) -> list[int]:
        """`fit`, and then `predict`.

        >>> Dust().fit_predict([0, 0, 0, 9, 9, 9], pen=1)
        [3, 6]
        """
        return self.fit(signal).predict(pen, n_bkps=n_bkps)
