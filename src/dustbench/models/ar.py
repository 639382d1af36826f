"""A change in an autoregression: in how each value follows from those before it."""

from math import log, sqrt
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.random import Generator

from dustbench.kernels.compilation import Array
from dustbench.models.declaring import model
from dustbench.models.floor import floor_option, meanvar_floor
from dustbench.models.linear import linear
from dustbench.models.model import TINY
from dustbench.models.options import Option
from dustbench.models.shapes import MAX_REGRESSORS

_HIGHEST_CHOSEN, _ROWS_A_LAG = 16, 12
_BLOCK, _FEWEST_BLOCKS, _MOST_BLOCKS, _SHORTEST_BLOCK = 512, 4, 64, 50
_PERFECT = 1e-20  # a share of the variance that is only rounding


def chosen_order(y: Array) -> int:
    """By the BIC of a fit for each block, since one for all would take changes for memory."""
    length = min(max(len(y) // _FEWEST_BLOCKS, _SHORTEST_BLOCK), _BLOCK, len(y))
    highest, count = (
        min(length // _ROWS_A_LAG, _HIGHEST_CHOSEN),
        min(len(y) // length, _MOST_BLOCKS),
    )
    if highest <= 1:
        return 1
    starts = np.linspace(0, len(y) - length, count).astype(int)
    blocks = np.array([y[start : start + length] for start in starts], float)
    blocks -= blocks[:, :1]
    blocks /= np.maximum(np.abs(blocks).max(axis=1, keepdims=True), TINY)
    # The columns are the lags from the nearest on, and then the value.
    windows = np.roll(sliding_window_view(blocks, highest + 1, axis=1)[..., ::-1], -1, axis=2)
    factors: Any = np.linalg.qr(windows - windows.mean(axis=1, keepdims=True), mode="r")
    parts = factors[..., -1] ** 2
    left = np.cumsum(parts[:, ::-1], axis=1)[:, ::-1]  # by each order, from 0
    orders, rows = np.arange(1, highest + 1), length - highest
    variances = (left[:, 1:] + _PERFECT * left[:, :1] + TINY) / (rows - 1 - orders)
    # Those are unbiased, so a needless lag gains nothing on average; and this seldom by chance.
    chance = orders * log(rows * count) / 2 + np.sqrt(orders * count) * sqrt(2)
    return int(orders[np.argmin(rows / 2 * np.log(variances).sum(axis=0) + chance)])


@model("ar")
class Autoregression:
    """`shapes.py` completes it, once its order is known."""

    order = Option(
        default=chosen_order,
        low=1,
        high=MAX_REGRESSORS,
        whole=True,
        meaning="the earlier values that each follows from",
        example=1,
    )
    floor = floor_option(meanvar_floor)
    n_parameters, rank = 3, 12
    is_real = is_linear = is_wide = has_lags = True

    def family(self, data: Array) -> Any:
        return linear(data, regressors=self.order, floor=self.floor)

    def parameters(self, fit: Array) -> dict[str, Array]:
        return {}

    def sample(self, rng: Generator, lags: Array) -> Array:
        """From each time's coefficients, the nearest lag's first. The shocks have variance 1."""
        lags = lags.reshape(len(lags), -1)[:, ::-1]
        order = lags.shape[1]
        y = np.append(np.zeros(order), rng.normal(size=len(lags)))
        for t, own in enumerate(lags):
            y[t + order] += own @ y[t : t + order]
        return y[order:]
