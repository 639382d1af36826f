"""What it costs to write a series down by a fit: its changes, and then what they leave.

It is a negative log-likelihood on the user's own scale, with a charge for each parameter. So
fits under any model and adjustment compare. docs/signs.md explains each part.
"""

from math import log, pi, sqrt
from typing import NamedTuple

import numpy as np

from dustbench.adjust.quantiles import median
from dustbench.adjust.spikes import are_lone
from dustbench.kernels.compilation import Array
from dustbench.models.model import TINY
from dustbench.models.noise import MEDIAN_SIZE, sampled_rows
from dustbench.segmentation.errors import OF_A_CHANGE, RUN_OF_A_FOLD, Errors, Fold, folds_of
from dustbench.segmentation.fit import Fit
from dustbench.segmentation.likelihoods import (
    autoregressions,
    memory_of,
    of_any_noise,
    of_heavy_tails,
    of_normal_noise,
)
from dustbench.segmentation.residuals import is_worth_few_points

#: Of a change, in log n, where the model only holds roughly: twice the paper's penalty.
_ROUGH = 4.0
CLEARLY = log(20)  # a difference of prices
_HARMLESS = 0.01  # of log-likelihood, for each value
_SIZES_OF_OUTLIERS = 10.0  # their logarithms span so much
_OF_A_NORMAL = log(2 * pi * np.e) / 2  # a value, beside the logarithm of its scale
_MOST_OUTLIERS = 0.05  # a share of the values. More are part of the noise.
_LONGEST_OUTLIER = 2  # rows
_FEWEST_FREQUENT = 4  # changes
#: Of an exponential length over its mean, the logarithm has the mean -γ. Beside that of the
#: lengths' own mean, it has this standard deviation.
_LOG_LENGTHS_SIGMA = sqrt(pi**2 / 6 - 1)
_MOST_COLUMNS, _CLIP = 1000, 8.0  # whose correlations are allowed for; and in mean sizes


class Price(NamedTuple):
    total: float
    #: How much worse, for each value, the model's own noise fits than the best noise does.
    misfit: float
    #: Whether it leaves noise so slow that a segment is worth few points.
    drifts: bool

    @property
    def is_exact(self) -> bool:
        """Whether the fit leaves what its model expects: independent normal noise."""
        return self.misfit < _HARMLESS


class _Left(NamedTuple):
    """One column's errors without the outliers, in units of their mean size."""

    values: Array
    segments: Array
    places: Array
    #: Where a segment or a run begins.
    starts: Array
    #: Of the outliers, and of the change of units.
    price: float


class _Share(NamedTuple):
    """Of the price, from one fold."""

    common: float
    #: The noise: as independent and normal; as normal with a memory; and as any that we know.
    white: float = 0.0
    slow: float = 0.0
    loose: float = 0.0
    #: For the cycle and the trend, which each fold estimates.
    charge: float = 0.0
    #: The largest correlation of neighbours, and the number of columns that have any errors.
    memory: float = 0.0
    columns: int = 0


@np.errstate(all="ignore")  # what can't be worked out has no price, and loses
def price_of(fit: Fit) -> Price:
    n, changes = fit.given.seen.length, len(fit.breakpoints) - 1
    folds = [own for fold in folds_of(fit) if (own := _of_a_fold(fit, fold))]
    if not folds:
        return Price(total=-np.inf, misfit=0.0, drifts=False)
    common, white, slow, loose, charge, memory, columns = map(np.array, zip(*folds, strict=True))
    if np.any(common == np.inf):
        return Price(total=np.inf, misfit=np.inf, drifts=False)
    parameters = fit.spec.parameters_in(int(columns.max()))
    drifts = bool(is_worth_few_points(median(memory), n / max(changes + 1, 2)))
    common, slow = common.sum() + charge.mean(), np.minimum(white, slow).sum()
    white, loose = white.sum(), loose.sum()
    rough = loose + _of_rare_changes(fit, _ROUGH * log(n), parameters)
    # Many lags make any noise look normal, so that is no sign of a model that holds.
    if fit.spec.has_lags or _come_in_bursts(np.diff(fit.breakpoints, prepend=0)):
        return Price(total=float(common + rough), misfit=np.inf, drifts=drifts)
    rare = slow + _of_rare_changes(fit, OF_A_CHANGE * log(n), parameters)
    return Price(
        total=float(common + min(rough, rare, white + _of_frequent_changes(fit))),
        misfit=float((white - loose) / columns.max() - log(n)) / n,
        drifts=drifts,
    )


def _of_a_fold(fit: Fit, fold: Fold) -> _Share | None:
    """It is None where the fit leaves nothing."""
    errors = [own for own in fold.columns if own.values[~own.is_hidden].any()]
    if not errors:
        return None
    if not all(np.isfinite(own.values).all() for own in errors):
        return _Share(common=np.inf)
    columns = [_without_outliers(own, first_fitted=_first_fitted(fit)) for own in errors]
    has_spreads = "floor" in fit.options
    changes_of_covariance = fold.changes.tolist() if has_spreads and fit.spec.is_wide else []
    white, slow, loose = np.sum([_of_the_noise(own, has_spreads) for own in columns], axis=0)
    return _Share(
        common=sum(own.price for own in columns) + _of_shared_noise(columns, changes_of_covariance),
        white=white,
        slow=slow,
        loose=loose,
        charge=sum(own.charge for own in errors),
        memory=max(memory_of(own.values, 1).item() for own in columns),
        columns=len(columns),
    )


def _first_fitted(fit: Fit) -> int:
    """The row after those that serve only as lags."""
    return int(fit.seen.rows[0]) if fit.spec.has_lags and fit.seen.rows is not None else 0


def _of_the_noise(left: _Left, has_spreads: bool) -> tuple[float, float, float]:
    spreads = left.segments if has_spreads else None
    white, slow = of_normal_noise(left.values, spreads), np.inf
    loose = of_any_noise(left.values, left.segments)
    for shocks, charge in autoregressions(left.values, left.starts):
        slow = min(slow, of_normal_noise(shocks, spreads) + charge)
        loose = min(loose, of_any_noise(shocks, left.segments) + charge)
    return white, slow, loose


def _of_rare_changes(fit: Fit, level: float, parameters: int) -> float:
    """Each also pays what noise alone may gain by its further parameters.

    A slope or a spread must be as well founded as a change. A lone value is rather an outlier.
    """
    lengths = np.diff(fit.breakpoints, prepend=0)
    each = level + (parameters - 1) / 2 + sqrt(level * (parameters - 1))
    lags = fit.seen.n_regressors if fit.spec.has_lags else 0
    beyond_a_level = fit.spec.n_parameters - 1
    if fit.spec.is_wide:
        beyond_a_level = fit.seen.n_regressors - lags + ("floor" in fit.options)
    lone = np.count_nonzero(lengths[1:-1] <= _LONGEST_OUTLIER)
    of_the_lags = lags * log(fit.seen.length) / 2  # as in any other description's noise
    return (len(lengths) - 1) * each + (beyond_a_level + int(lone)) * level + of_the_lags


def _come_in_bursts(lengths: Array) -> bool:
    """Whether far more segments are short than changes at random would make."""
    by_chance = np.euler_gamma + 3 * _LOG_LENGTHS_SIGMA / sqrt(len(lengths))
    return bool(np.log(lengths.mean() / lengths).mean() > by_chance)


def _without_outliers(errors: Errors, first_fitted: int) -> _Left:
    """Each pays for its place and its size, whether or not the fit had hidden it.

    The rows before this one have no fit either. Their places are known.
    """
    is_outlier, lags = errors.is_hidden.copy(), int(np.searchsorted(errors.rows, first_fitted))
    if (lone := are_lone(errors.values[~is_outlier])).mean() < _MOST_OUTLIERS:
        is_outlier[~is_outlier] = lone
    count, is_kept = int(is_outlier.sum()) - lags, ~is_outlier
    each = log(len(is_kept) / max(count, 1)) + 1 + log(_SIZES_OF_OUTLIERS)
    scale = max(float(np.abs(errors.values[is_kept]).mean()), TINY)
    units = log(scale) - errors.log_slopes
    sizes = np.maximum(np.log(np.maximum(errors.misses[is_outlier], TINY)), units[is_outlier])
    segments, rows = errors.segments[is_kept], errors.rows[is_kept]
    begins = np.diff(segments) > 0
    seams = np.flatnonzero(np.diff(rows[:-1]) > RUN_OF_A_FOLD)
    begins[seams] = begins[seams + 1] = True  # the second lag reaches across too
    return _Left(
        values=errors.values[is_kept] / scale,
        segments=segments,
        places=errors.places[is_kept],
        starts=np.append(0, np.flatnonzero(begins) + 1),
        price=float(count * each + lags * _OF_A_NORMAL + sizes.sum() + units[is_kept].sum()),
    )


def _of_frequent_changes(fit: Fit) -> float:
    """Their spacings and their sizes each follow a law, which is fitted too."""
    lengths, n = np.diff(fit.edges), int(fit.edges[-1])
    count = len(lengths) - 1
    if count < _FEWEST_FREQUENT or fit.spec.n_parameters > 1 or fit.is_of_moves:
        return np.inf
    price = min(count * (log(n / count) + 1), _of_alike(lengths[:-1], blur=sqrt(1 / 12)))
    rows = sampled_rows(n).ravel()
    columns = fit.seen.at(rows).weighed()[0].reshape(len(rows), -1).T
    segments = np.searchsorted(fit.edges[1:], rows, side="right")
    for levels, values in zip(fit.levels.reshape(len(lengths), -1).T, columns, strict=True):
        if noise := median(np.abs(values - levels[segments])) / MEDIAN_SIZE:
            blurs = noise / np.sqrt(lengths[1:])  # no level need be written down more closely
            of_jumps = _of_alike(np.abs(np.diff(levels)), blurs) + count * log(2)
            price += (
                min(_of_alike(levels[1:], blurs), of_jumps) - np.log(sqrt(2 * pi) * blurs).sum()
            )
    return float(price)


def _of_alike(values: Array, blur: Array | float) -> float:
    sizes = np.hypot(values - median(values), blur)
    return of_heavy_tails(sizes / sizes.mean(), None) + len(sizes) * log(sizes.mean())


def _of_shared_noise(columns: list[_Left], changes: list[int]) -> float:
    """What the columns' correlations save, going by the moves, if that pays for them."""
    if not 1 < len(columns) <= _MOST_COLUMNS:
        return 0.0
    table = np.zeros((max(own.places[-1] for own in columns) + 1, len(columns)))
    for j, own in enumerate(columns):
        table[own.places, j] = np.clip(own.values, -_CLIP, _CLIP)
    table[1:] -= table[:-1] * np.sum(table[1:] * table[:-1], 0) / np.sum(table**2, 0)
    counts = [np.diff(np.searchsorted(own.places, [0, *changes, len(table)])) for own in columns]
    return sum(map(_of_correlations, np.split(table, changes), np.min(counts, axis=0)))


def _of_correlations(table: Array, rows: int) -> float:
    table = table[:, table.any(axis=0)]
    pairs = table.shape[1] * (table.shape[1] - 1) / 2
    if rows <= 2 * table.shape[1]:
        return 0.0
    table /= np.maximum(np.linalg.norm(table, axis=0), TINY)
    logs = np.log(np.maximum(np.linalg.eigvalsh(table.T @ table), 1e-9))
    return min(float(rows * logs.sum() / 2 + pairs), 0.0)
