"""What a fit leaves at each of the user's values, whether or not the search saw it."""

from collections.abc import Iterator
from math import ceil, log
from typing import NamedTuple

import numpy as np

from dustbench.adjust.observations import Observations
from dustbench.adjust.quantiles import median
from dustbench.adjust.steps import Adjusted
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.models.model import TINY
from dustbench.models.noise import MEDIAN_SIZE
from dustbench.segmentation.fit import Fit
from dustbench.segmentation.units import EVERYWHERE, band_of

#: In log n, where the model holds: one for its place, and half for its size, as in the BIC.
OF_A_CHANGE = 1.5
FOLD_LENGTH, RUN_OF_A_FOLD = 1 << 17, 1 << 13  # rows
_ROUNDING = 1e-14  # of the values' size


class Errors(NamedTuple):
    """Of one column."""

    #: On the scale where the fit takes them to be alike.
    values: Array
    #: The logarithm of how far each moves when the user's value moves by 1.
    log_slopes: Array
    #: Their sizes in the user's units.
    misses: Array
    is_hidden: Array
    segments: Array
    #: Among the fold's rows, and in the series.
    places: Array
    rows: Array
    #: For the cycle and the trend that were taken off.
    charge: float


class Fold(NamedTuple):
    """A share of the rows, in runs that are spread over the series. All folds make the whole."""

    columns: list[Errors]
    #: The first of its rows after each change.
    changes: Array


def folds_of(fit: Fit) -> Iterator[Fold]:
    """A long series has several, so that what is held at once stays small."""
    series, whole = fit.series, fit.given.seen
    fitted = _foreseen(fit) if series.is_of_moves else band_of(fit, EVERYWHERE).mean
    fitted = np.nan_to_num(series.undone(fitted, EVERYWHERE), copy=False)
    ends = np.array([0, *fit.breakpoints])
    n, count = len(whole.y), ceil(len(whole.y) / FOLD_LENGTH)
    for first in range(0, count * RUN_OF_A_FOLD, RUN_OF_A_FOLD):
        starts = range(first, n, count * RUN_OF_A_FOLD)
        seen = whole.at(np.concatenate([np.arange(t, min(t + RUN_OF_A_FOLD, n)) for t in starts]))
        columns = [_errors(fit, fitted, ends, j, *own) for j, own in enumerate(seen.columns())]
        yield Fold(columns=columns, changes=np.searchsorted(seen.positions(), ends[1:-1]))


def _errors(
    fit: Fit, fitted: Array, ends: Array, j: int, visible: Array, column: Observations
) -> Errors:
    series, plain = fit.series, fit.series.plain
    rows, (values, weights) = column.positions(), column.weighed()
    at, is_hidden = rows, np.zeros(len(rows), bool)
    if plain.rows is not None:
        at = np.minimum(np.searchsorted(plain.rows, rows), len(plain.y) - 1)
        is_hidden = plain.rows[at] != rows
    if plain.weights is not None:
        is_hidden |= plain.weights.reshape(len(plain.y), -1)[at, j] == 0
    unit = np.broadcast_to(fit.given.unit, plain.n_columns)[j]
    means = fitted.reshape(len(fitted), -1)[at, j] * unit
    values, slopes = np.asarray(values, float), np.sqrt(weights)
    errors = misses = values - means
    misses[np.abs(misses) < _ROUNDING * np.abs(values).max(initial=0)] = 0
    if series.is_logarithm:
        values = np.where(is_hidden, means, values)
        slopes, errors = slopes / values, np.log(values / means) * values
    if MODELS[fit.model].takes_exposure:  # a count's variance is its mean, and its rounding's
        slopes = slopes / np.sqrt(means + 1 / (12 * weights))
    if column.exposure is None:
        errors = errors + _dither(np.asarray(column.y, float))
    lengths = np.diff(np.searchsorted(rows, ends))
    return Errors(
        values=errors * slopes,
        log_slopes=np.log(slopes),
        misses=np.abs(misses),
        is_hidden=is_hidden,
        segments=np.repeat(np.arange(len(lengths)), lengths),
        places=visible,
        rows=rows,
        charge=_charge(series, (at, j), means, errors * slopes, slopes),
    )


def _charge(
    series: Adjusted, cells: tuple[Array, int], means: Array, errors: Array, slopes: Array
) -> float:
    """A slope costs as much as a change."""
    n, charge = len(series.plain.y), 0.0
    if series.trend is not None and series.trend.reshape(n, -1)[cells].any():
        charge += OF_A_CHANGE * log(n)
    if series.cycle is not None and series.swings is not None and len(errors):
        noise = max(float(median(np.abs(errors))) / MEDIAN_SIZE, TINY)
        swings = series.swings.reshape(n, -1)[cells] * slopes / noise
        is_a_factor = series.is_logarithm or series.cycle.multiplies
        rows = cells[0] if series.plain.rows is None else series.plain.rows[cells[0]]
        charge += series.cycle.price_of(swings * means if is_a_factor else swings, rows)
    return charge


def _foreseen(fit: Fit) -> Array:
    """Each value of a walk, from the one before it and its segment's drift."""
    plain, moves = fit.series.plain, fit.seen
    drifts = fit.spec.parameters(fit.levels, **fit.options)["mean"]
    drifts, foreseen = np.repeat(drifts, np.diff(fit.edges), axis=0), np.array(plain.y, float)
    at = np.searchsorted(plain.positions(), moves.positions())
    gaps = plain.positions()[at] - plain.positions()[at - 1]
    foreseen[at] = plain.y[at - 1] + (drifts.T * gaps).T
    return foreseen


def _dither(y: Array) -> Array:
    """Spreads equal values over the gap to the next, or their density would have no bound."""
    if np.count_nonzero(np.diff(np.sort(y))) + 1 in (1, len(y)):
        return np.zeros(len(y))
    levels, places, counts = np.unique(y, return_inverse=True, return_counts=True)
    gaps, moves = np.pad(np.diff(levels), 1, "edge"), np.abs(np.diff(y))
    widths = np.minimum(np.minimum(gaps[:-1], gaps[1:]), median(moves[moves > 0]))
    return (widths * (counts > 1))[places] * np.random.default_rng(0).uniform(-0.5, 0.5, len(y))
