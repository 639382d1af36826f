"""What a fit leaves at each of the user's values, whether or not the search saw it."""

from collections.abc import Iterator
from math import log
from typing import NamedTuple

import numpy as np

from dustbench.adjust.steps import Adjusted
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.models.model import TINY
from dustbench.models.noise import MEDIAN_SIZE
from dustbench.segmentation.fit import Fit
from dustbench.segmentation.units import band_of

#: In log n, where the model holds: one for its place, and half for its size, as in the BIC.
OF_A_CHANGE = 1.5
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
    rows: Array
    #: For the cycle and the trend that were taken off.
    charge: float


def errors_of(fit: Fit) -> Iterator[Errors]:
    series, plain = fit.series, fit.series.plain
    everywhere = np.arange(len(plain.y))
    fitted = _foreseen(fit) if series.is_of_moves else band_of(fit, everywhere).mean
    fitted = np.nan_to_num(series.undone(fitted, everywhere)) * fit.given.unit
    fitted, kept = fitted.reshape(len(plain.y), -1), plain.positions()
    is_visible = plain.weighed()[1].reshape(fitted.shape) > 0
    for j, (_, column) in enumerate(fit.given.seen.columns()):
        rows, (values, weights) = column.positions(), column.weighed()
        at = np.minimum(np.searchsorted(kept, rows), len(kept) - 1)
        is_hidden = (kept[at] != rows) | ~is_visible[at, j]
        values, means, slopes = np.asarray(values, float), fitted[at, j], np.sqrt(weights)
        errors = misses = values - means
        misses[np.abs(misses) < _ROUNDING * np.abs(values).max()] = 0
        if series.is_logarithm:
            values = np.where(is_hidden, means, values)
            slopes, errors = slopes / values, np.log(values / means) * values
        if MODELS[fit.model].takes_exposure:  # a count's variance is its mean, and its rounding's
            slopes = slopes / np.sqrt(means + 1 / (12 * weights))
        if column.exposure is None:
            errors = errors + _dither(np.asarray(column.y, float))
        noise = max(float(np.median(np.abs(errors * slopes))) / MEDIAN_SIZE, TINY)
        yield Errors(
            values=errors * slopes,
            log_slopes=np.log(slopes),
            misses=np.abs(misses),
            is_hidden=is_hidden,
            segments=np.searchsorted(fit.breakpoints, rows, side="right"),
            rows=rows,
            charge=_charge(series, (at, j), means, slopes / noise),
        )


def _charge(series: Adjusted, cells: tuple[Array, int], means: Array, precisions: Array) -> float:
    """A slope costs as much as a change."""
    n, charge = len(series.plain.y), 0.0
    if series.trend is not None and series.trend.reshape(n, -1)[cells].any():
        charge += OF_A_CHANGE * log(n)
    if series.cycle is not None and series.swings is not None:
        swings = series.swings.reshape(n, -1)[cells] * precisions
        is_a_factor = series.is_logarithm or series.cycle.multiplies
        rows = series.plain.positions()[cells[0]]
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
    levels, places, counts = np.unique(y, return_inverse=True, return_counts=True)
    if len(levels) in (1, len(y)):
        return np.zeros(len(y))
    gaps, moves = np.pad(np.diff(levels), 1, "edge"), np.abs(np.diff(y))
    widths = np.minimum(np.minimum(gaps[:-1], gaps[1:]), np.median(moves[moves > 0]))
    return (widths * (counts > 1))[places] * np.random.default_rng(0).uniform(-0.5, 0.5, len(y))
