"""An exhaustive search for the linear models. Each segment gets a least-squares fit of its own."""

from functools import cache
from itertools import pairwise

import numpy as np

COLLINEAR = 1e-11  # of the largest singular value, with each regressor at length 1


def errors_of(y, x):
    """Around each column's best fit, with an intercept."""
    y, x = (own - own[0] for own in (y, x))
    y, x = y - y.mean(axis=0), x - x.mean(axis=0)
    x = x[:, x.any(axis=0)]
    x = x / np.abs(x).max(axis=0, initial=0)
    return y - x @ np.linalg.lstsq(x, y, rcond=COLLINEAR)[0] if x.size else y


def cost_of(y, x, sigma=None, floor=None):
    errors, (n, d) = errors_of(y, x), y.shape
    if floor is None:
        return np.sum((errors / sigma) ** 2) / 2
    rows = np.vstack([errors / np.sqrt(n), np.diag(np.sqrt(np.broadcast_to(floor, d)))])
    return n * (d / 2 + np.log(np.abs(np.diag(np.linalg.qr(rows, mode="r")))).sum())


class Exhaustive:
    def __init__(self, n, cost, min_size):
        self.n, self.cost, self.min_size = n, cache(cost), min_size

    @classmethod
    def of(cls, y, x, min_size, **options):
        y = np.reshape(y, (len(y), -1))
        x = y[:, :0] if x is None else np.reshape(x, (len(y), -1))
        return cls(len(y), lambda s, t: cost_of(y[s:t], x[s:t], **options), min_size)

    def objective(self, ends, penalty=0.0):
        assert min(np.diff([0, *ends])) >= self.min_size
        return sum(self.cost(s, t) + penalty for s, t in pairwise([0, *map(int, ends)]))

    def _one_more(self, best, t):
        return min((best[s] + self.cost(s, t) for s in range(t - self.min_size + 1)), default=np.inf)

    def least(self, penalty):
        best = [0.0]
        for t in range(1, self.n + 1):
            best.append(self._one_more(best, t) + penalty)
        return best[-1]

    def least_for(self, n_segments):
        best = [0.0] + [np.inf] * self.n
        for _ in range(n_segments):
            best = [self._one_more(best, t) for t in range(self.n + 1)]
        return best[-1]
