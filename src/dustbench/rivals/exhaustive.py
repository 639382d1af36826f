"""An exhaustive search in extended precision, to judge the solvers by.

It shares no code with them: it uses the textbook likelihoods, and prunes nothing.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Values = NDArray[np.longdouble]
_COLLINEAR = 1e-11  # of the largest singular value, with each regressor at size 1


def _sizes(y: Values) -> Values:
    return np.arange(1, len(y) + 1, dtype=np.longdouble)


def _x_log_y(x: Values, y: Values) -> Values:
    return x * np.log(np.where(x > 0, y, 1))


def _squared_error(y: Values) -> Values:
    shifted = y - y[0]
    return np.cumsum(shifted**2) - np.cumsum(shifted) ** 2 / _sizes(y)


def _poisson(y: Values) -> Values:
    total = np.cumsum(y)
    return total - _x_log_y(total, total / _sizes(y))


def _trials(successes: Values, failures: Values) -> Values:
    both = successes + failures
    return -_x_log_y(successes, successes / both) - _x_log_y(failures, failures / both)


def _scale(statistic: Values) -> Values:
    return _sizes(statistic) * (np.log(np.cumsum(statistic) / _sizes(statistic)) + 1)


def _mean_and_variance(y: Values, floor: float) -> Values:
    return _sizes(y) * (np.log(_squared_error(y) / _sizes(y) + floor) + 1) / 2


def _regression(data: Values, sigma: float) -> Values:
    """Each segment is fitted on its own, and its residuals are summed."""
    x, y = (data - data[0]).T
    member = np.tri(len(data))  # a row for each segment
    dx, dy = (member * (v - (np.cumsum(v) / _sizes(v))[:, None]) for v in (x, y))
    spread = np.sum(dx * dx, axis=1)
    slope = np.sum(dx * dy, axis=1) / np.where(spread > 0, spread, 1)
    return np.sum(((dy - slope[:, None] * dx) / sigma) ** 2, axis=1) / 2


def _capped(y: Values, sigma: float, threshold: float) -> Values:
    """The best mean is that of some run of the sorted values, so every run is tried as inliers."""
    costs = np.empty_like(y)
    for length in range(1, len(y) + 1):
        ordered = np.sort(y[:length])
        # A row for each first value of the run, and a column for each last.
        z = np.triu((ordered - ordered[:, None]) / sigma)
        sizes = np.triu(np.ones_like(z)).cumsum(axis=1)
        errors = np.cumsum(z**2, axis=1) - np.cumsum(z, axis=1) ** 2 / np.maximum(sizes, 1)
        costs[length - 1] = np.min(errors + (length - sizes) * threshold**2) / 2
    return costs


def _least_squares(rows: Values, regressors: int, sigma: Any = None, floor: Any = None) -> float:
    """Of one segment, in doubles. A row has the regressors, and then the responses."""
    centred = (rows - rows[0] - (rows - rows[0]).mean(axis=0)).astype(float)
    x, errors = centred[:, :regressors], centred[:, regressors:]
    if (x := x[:, x.any(axis=0)]).size:
        x = x / np.abs(x).max(axis=0)
        errors = errors - x @ np.linalg.lstsq(x, errors, rcond=_COLLINEAR)[0]
    if floor is None:
        return np.sum((errors / sigma) ** 2) / 2
    n, d = errors.shape
    roots = np.vstack([errors / np.sqrt(n), np.diag(np.sqrt(np.broadcast_to(floor, d)))])
    sizes = np.abs(roots).max(axis=0)
    return n * (d / 2 + np.log(np.linalg.svd(roots / sizes, compute_uv=False) * sizes).sum())


def _linear(rows: Values, **options: Any) -> Values:
    return np.array([_least_squares(rows[: k + 1], **options) for k in range(len(rows))])


#: For each model, the costs of y[:1], y[:2], ... as one segment.
COSTS: dict[str, Callable[..., Values]] = {
    "gauss": lambda y, sigma: _squared_error((y - y[0]) / sigma) / 2,
    "poisson": _poisson,
    "exponential": lambda y, floor: _scale(y + floor),
    "geometric": lambda y: _trials(_sizes(y), np.cumsum(y - 1)),
    "bernoulli": lambda y: _trials(np.cumsum(y), np.cumsum(1 - y)),
    "binomial": lambda y, trials: _trials(np.cumsum(y), np.cumsum(trials - y)),
    "negbin": lambda y, successes: _trials(successes * _sizes(y), np.cumsum(y)),
    "variance": lambda y, floor: _scale(y**2 + floor) / 2,
    "meanvar": _mean_and_variance,
    "regression": _regression,
    "robust": _capped,
}


def _parts(y: Values, x: Any, model: Any, options: dict[str, Any]) -> list[tuple[Values, Any]]:
    """Data and their costs, which add up. In a linear model the columns make one part."""
    responses = y.reshape(len(y), -1)
    table = responses if x is None else np.column_stack([np.asarray(x, np.longdouble), y])
    d = responses.shape[1]
    q = table.shape[1] - d
    if model == "ar" or (model in ("meanvar", "regression") and max(q, d) > 1):
        return [(table, partial(_linear, regressors=q, **options))]
    columns = [table] if q else list(responses.T)
    costs = COSTS[model] if isinstance(model, str) else model
    own = {name: np.broadcast_to(value, len(columns)) for name, value in options.items()}
    return [
        (column, partial(costs, **{name: own[name][j] for name in own}))
        for j, column in enumerate(columns)
    ]


class Exhaustive:
    """The objective of one problem, and its minimum.

    `model` is a name or a function of COSTS. `penalty` is a number, or a function of `length`.
    """

    def __init__(
        self,
        y: Any,
        model: str | Callable[..., Values],
        penalty: float | Callable[..., float],
        min_size: int = 1,
        x: Any = None,
        **options: Any,
    ) -> None:
        self.y = np.asarray(y, np.longdouble)
        #: The first rows, which serve only as lags.
        self._lags = options.pop("order") if model == "ar" else 0
        if self._lags:
            self.y, x = self.y[self._lags :], sliding_window_view(self.y[:-1], self._lags)
        self.min_size = min_size
        self._prices = np.zeros(len(self.y) + 1, np.longdouble)  # by length
        lengths = range(min_size, len(self.y) + 1)
        self._prices[min_size:] = (
            [penalty(length=k) for k in lengths] if callable(penalty) else penalty
        )
        self._columns = _parts(self.y, x, model, options)

    def _costs_ending_at(self, end: int, start: int = 0) -> Values:
        """Of the segments that start at `start`, `start + 1`, ..."""
        with np.errstate(divide="ignore"):  # one point has no variance
            costs = [cost(column[start:end][::-1]) for column, cost in self._columns]
        return np.sum(costs, axis=0)[::-1]

    def objective(self, breakpoints: Sequence[int]) -> np.longdouble:
        """Infinite unless the breakpoints form an admissible segmentation."""
        bounds = [0, *(end - self._lags for end in breakpoints)]
        if bounds[-1] != len(self.y) or np.diff(bounds).min() < self.min_size:
            return np.longdouble("inf")
        costs = [self._costs_ending_at(end, start)[0] for start, end in pairwise(bounds)]
        return np.sum(costs) + self._prices[np.diff(bounds)].sum()

    def solve(self) -> list[int]:
        n = len(self.y)
        best = np.full(n + 1, np.inf, np.longdouble)
        best[0], last_change = 0, [0] * (n + 1)
        for end in range(self.min_size, n + 1):
            starts = slice(end - self.min_size + 1)
            totals = best[starts] + (self._costs_ending_at(end) + self._prices[end:0:-1])[starts]
            last_change[end], best[end] = int(totals.argmin()), totals.min()
        breakpoints = [n]
        while last_change[breakpoints[-1]]:
            breakpoints.append(last_change[breakpoints[-1]])
        return [end + self._lags for end in breakpoints[::-1]]

    def solve_for(self, n_segments: int) -> list[int]:
        n = len(self.y)
        best = np.full((n_segments + 1, n + 1), np.inf, np.longdouble)
        best[0, 0], last_change = 0, np.zeros(best.shape, int)
        for end in range(self.min_size, n + 1):
            starts = slice(end - self.min_size + 1)
            totals = best[:-1, starts] + self._costs_ending_at(end)[starts]
            last_change[1:, end], best[1:, end] = totals.argmin(axis=1), totals.min(axis=1)
        breakpoints = [n]
        for layer in last_change[:1:-1]:
            breakpoints.append(int(layer[breakpoints[-1]]))
        return [end + self._lags for end in breakpoints[::-1]]

    def shortfall(self, breakpoints: Sequence[int], optimal: Sequence[int]) -> float:
        """How far `breakpoints` fall short of `optimal`; 0 if only by rounding."""
        optimum = self.objective(optimal)
        excess = float(self.objective(breakpoints) - optimum)
        return excess if not excess <= 1e-8 + 1e-14 * abs(optimum) else 0.0
