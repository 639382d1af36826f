"""Spikes: one or two values in a row that lie far from their neighbours on both sides."""

from math import log, sqrt

import numpy as np

from dustbench.adjust.observations import Observations
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.models.model import TINY, Model
from dustbench.models.noise import MEDIAN_DIFFERENCE, noise_level, pair_weights

_WINDOW = 5
_ROUNDS, _MOST_MOVES = 3, 0.8
_BLOCK = 32  # values whose noise is measured together
_LOUDER, _QUIETER = (
    1.5,
    0.5,
)  # ratios to the whole series' noise, which a block seldom has by chance
_SURELY_LOUDER = 2.5
_BESIDE = np.array([-5, -4, -3, -2, 1, 2, 3, 4])
_UNSURE = 4.0  # times the noise that so few moves show. The true one is hardly ever more.
_ROOT_OF_A_COUNT = 0.5  # its standard deviation, whatever the rate


def far_enough(cells: int) -> float:
    """In sigmas: one more than the largest of so many normal values."""
    return sqrt(2 * log(cells)) + 1


def are_spikes(model: Model, column: Observations, cells: int) -> Array:
    """Of a series with so many cells. One may only stand out once those beside it have gone."""
    found = standing_out(model, column) > far_enough(cells)
    if found.any():
        rest = np.flatnonzero(~found)
        found[rest] = standing_out(model, column.at(rest)) > far_enough(cells)
    return found


def standing_out(model: Model, column: Observations, louder: float = _LOUDER) -> Array:
    """How far each value is from the median of the five around it, in sigmas."""
    values, weights = column.weighed()
    if len(values) < _WINDOW:
        return np.zeros(len(values))
    values, least = np.asarray(values, float), 0.0
    if not model.is_real and values.min() >= 0:  # their roots have lighter tails
        values, least = np.sqrt(values), 0.0 if np.any(column.y % 1) else _ROOT_OF_A_COUNT
    if column.x is not None:
        values = values - _explained(column.x - column.x[0], values)
    distances, moves = np.abs(values - _running_median(values)), np.abs(values[1:] - values[:-1])
    if column.is_weighted:  # a precise value among vague ones is no spike
        distances *= np.sqrt(np.minimum(weights, _running_median(weights)))
        moves *= np.sqrt(pair_weights(weights))
    sigma = noise_level(values, weights if column.is_weighted else None)
    noise = _local_noise(moves, sigma, louder)
    if isinstance(noise, np.ndarray):  # a loud block may only begin some way off
        unsure = np.flatnonzero((noise > sigma) & (distances > _LOUDER * sigma))
        quiet = np.minimum(2 * sigma, noise[unsure] / _UNSURE)
        noise[unsure[_noise_beside(moves, unsure) < quiet]] = sigma
    return distances / np.maximum(noise, least)


def _noise_beside(moves: Array, rows: Array) -> Array:
    """From a few moves on each side, without a value's own two."""
    around = np.pad(moves, _WINDOW, "reflect")[rows[:, None] + _WINDOW + _BESIDE]
    return np.median(around, axis=1) / MEDIAN_DIFFERENCE


def are_lone(errors: Array) -> Array:
    """Whether each of a fit's errors is a spike among them."""
    column = Observations(y=errors, x=None, rows=None)
    return standing_out(MODELS["gauss"], column, louder=_SURELY_LOUDER) > far_enough(len(errors))


def tamed(values: Array) -> Array:
    """With each spike cut down to where it would just be none. A nightly peak still shows."""
    if len(values) < _WINDOW:
        return values
    values = np.asarray(values, float)
    medians, reach = _running_median(values), far_enough(len(values)) * noise_level(values)
    return np.clip(values, medians - reach, medians + reach)


def _explained(x: Array, y: Array) -> Array:
    """By slopes that suit most moves: their median, or least squares without the worst."""
    runs, rises = np.diff(x, axis=0), np.diff(y)
    if x.ndim == 1:
        return x * (np.median(rises[runs != 0] / runs[runs != 0]) if runs.any() else 0.0)
    units, suits = np.maximum(np.abs(runs).max(axis=0), TINY), np.ones(len(rises), bool)
    for _ in range(_ROUNDS):
        slopes = np.linalg.lstsq(runs[suits] / units, rises[suits])[0] / units
        misses = np.abs(rises - runs @ slopes)
        suits = misses <= np.quantile(misses, _MOST_MOVES)
    return x @ slopes


def _running_median(values: Array) -> Array:
    """At each end it is of three, so that two values there count as a new level."""
    a, b, c, d, e = (values[i : len(values) - _WINDOW + 1 + i] for i in range(_WINDOW))
    # Of the four neighbours, neither the least nor the greatest can be the median.
    one = np.maximum(np.minimum(a, b), np.minimum(d, e))
    other = np.minimum(np.maximum(a, b), np.maximum(d, e))
    medians = np.empty(len(values))
    medians[2:-2] = np.minimum(np.maximum(c, np.minimum(one, other)), np.maximum(one, other))
    medians[:2], medians[-2:] = sorted(values[:3])[1], sorted(values[-3:])[1]
    return medians


def _local_noise(moves: Array, sigma: float, louder: float) -> Array | float:
    """At each value, that of the loudest block beside it. A noisy stretch is no row of spikes."""
    count = len(moves) // _BLOCK
    if count < 2:
        return sigma
    starts = np.arange(count + 1) * (len(moves) - _BLOCK) // count
    blocks = np.sort(moves[starts[:, None] + np.arange(_BLOCK)])
    own = blocks[:, _BLOCK // 2] / MEDIAN_DIFFERENCE
    loudest = own.copy()
    loudest[1:] = np.maximum(loudest[1:], own[:-1])
    loudest[:-1] = np.maximum(loudest[:-1], own[1:])
    has_no_ties = blocks[:, 0] > 0
    differs = (loudest > louder * sigma) | (has_no_ties & (loudest < _QUIETER * sigma))
    if not differs.any():
        return sigma
    return np.where(differs, loudest, sigma)[np.arange(len(moves) + 1) * count // len(moves)]
