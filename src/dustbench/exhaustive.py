"""An exhaustive search in extended precision, to judge the solvers by.

It shares no code with them: it uses the textbook likelihoods, and prunes nothing.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.longdouble]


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
}


class Exhaustive:
    """The objective of one problem, and its minimum."""

    def __init__(
        self, y: Any, model: str, penalty: float, min_size: int = 1, **options: Any
    ) -> None:
        self.y = np.asarray(y, np.longdouble)
        self.penalty, self.min_size = penalty, min_size
        self._cost, self._options = COSTS[model], options

    def _costs_ending_at(self, end: int, start: int = 0) -> Values:
        """Of the segments that start at `start`, `start + 1`, ..."""
        return self._cost(self.y[start:end][::-1], **self._options)[::-1]

    def objective(self, breakpoints: Sequence[int]) -> np.longdouble:
        """Infinite unless the breakpoints form an admissible segmentation."""
        bounds = [0, *breakpoints]
        if bounds[-1] != len(self.y) or np.diff(bounds).min() < self.min_size:
            return np.longdouble("inf")
        costs = [self._costs_ending_at(end, start)[0] for start, end in pairwise(bounds)]
        return np.sum(costs) + np.longdouble(self.penalty) * len(costs)

    def solve(self) -> list[int]:
        n = len(self.y)
        best = np.full(n + 1, np.inf, np.longdouble)
        best[0], last_change = 0, [0] * (n + 1)
        for end in range(self.min_size, n + 1):
            totals = (best[:end] + self._costs_ending_at(end))[: end - self.min_size + 1]
            last_change[end], best[end] = int(totals.argmin()), totals.min() + self.penalty
        breakpoints = [n]
        while last_change[breakpoints[-1]]:
            breakpoints.append(last_change[breakpoints[-1]])
        return breakpoints[::-1]

    def shortfall(self, breakpoints: Sequence[int], optimal: Sequence[int]) -> float:
        """How far `breakpoints` fall short of `optimal`; 0 if only by rounding."""
        optimum = self.objective(optimal)
        excess = float(self.objective(breakpoints) - optimum)
        return excess if not excess <= 1e-8 + 1e-14 * abs(optimum) else 0.0
