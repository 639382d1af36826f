"""The warnings: the signs with their remedies, and doubts of the penalty and of the model."""

from collections.abc import Iterator
from math import log, sqrt
from typing import Any

import numpy as np

from dustbench.adjust.periodogram import FEWEST_TURNS
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.segmentation.fit import Fit
from dustbench.segmentation.residuals import (
    Residuals,
    has_residuals,
    pearson_residuals,
    residuals_of,
)
from dustbench.segmentation.signs import FEWEST_POINTS, SMOOTH, Sign, keywords_as_text, signs
from dustbench.segmentation.signs.trend import drifts_smoothly

#: A sentence, and whether it holds: of the series, or of each column.
Doubt = tuple[str, Any]

WITH_A_TIME = " with x=range(len(y))"
_CHANCE = 4.0  # standard errors
_NAMED_COLUMNS = 3


def doubts(fit: Fit, penalty: float) -> Iterator[str]:
    if len(fit.seen.y) < FEWEST_POINTS or not has_residuals(fit.model):
        return
    left = residuals_of(fit)
    with np.errstate(all="ignore"):  # what can't be worked out is no sign
        found = [(sign.finding + _advice(fit, sign), sign.shows) for sign in signs(fit)]
        is_explained = bool(found)
        dispersion = _dispersion(fit, left)
        # The penalty over the default, if that allowed for the noise between neighbours.
        strictness = np.divide(penalty, 2 * log(max(left.length, 2)) * dispersion.sum())
        found += _short_segments(fit, strictness, is_explained)
        found += [*_flat_segments(fit), *_off_centre(fit, left), *_few_turns(fit)]
        found += _spread(fit, left, dispersion, strictness)
        if not is_explained:
            found += _trend(fit, left)
        if not (is_explained and fit.automatic):
            found += _correlation(fit, left, strictness)
    for sentence, holds in found:
        if np.any(holds):
            yield _columns(fit, holds) + sentence


def _advice(fit: Fit, sign: Sign) -> str:
    """With whatever else must come or go for the remedy to work."""
    if not sign.remedy:
        return ""
    model = MODELS[sign.remedy.get("model", fit.model)]
    advice = keywords_as_text(sign.remedy)
    if model.takes_x and fit.seen.x is None:
        advice += WITH_A_TIME
    given = {} if fit.asked is None else fit.asked.options
    stale = [
        name
        for name, value in given.items()
        if value is not None
        and (name not in model.options or ("transform" in sign.remedy and name != "threshold"))
    ]
    return f" Try {advice}, without {' or '.join(stale)}." if stale else f" Try {advice}."


def _try_auto(fit: Fit) -> str:
    has_a_count = fit.asked is not None and fit.asked.n_segments is not None
    return 'Try penalty="auto"' + (" in place of n_segments" if has_a_count else "")


def _columns(fit: Fit, holds: Any) -> str:
    if fit.seen.y.ndim == 1 or not np.ndim(holds):
        return ""
    names = [repr(name) for name, own in zip(fit.column_names(), holds, strict=True) if own]
    named = ", ".join(names[:_NAMED_COLUMNS])
    if len(names) > _NAMED_COLUMNS:
        named += f" and {len(names) - _NAMED_COLUMNS} more"
    return f"Columns {named}: " if len(names) > 1 else f"Column {named}: "


def _dispersion(fit: Fit, left: Residuals) -> Array:
    """The variance between neighbours over the model's."""
    within = left.short_run_variance()
    if not MODELS[fit.model].is_simple or fit.seen.is_weighted:
        return within
    # False changes soak up that variance, so it is also taken from pairs, without the fit.
    rows = np.arange(len(left.rows) // 2 * 2)
    edges = np.arange(0, len(rows) + 1, 2)
    pairs = pearson_residuals(fit, fit.seen.y[left.rows], None, edges, rows)
    squares = np.sort(2 * pairs[::2] ** 2, axis=0)
    straddling = np.clip(2 * len(fit.breakpoints) / left.length, 0.02, 0.25)
    return np.maximum(within, squares[: int((1 - straddling) * len(squares))].mean(axis=0))


def _short_segments(fit: Fit, strictness: float, is_explained: bool) -> Iterator[Doubt]:
    lengths = np.diff(fit.edges())
    if len(lengths) >= 6 and lengths.mean() < max(10, 2 * fit.min_size) and strictness < 0.6:
        yield (
            f"There is a change every {lengths.mean():.1f} points on average, and the penalty is "
            f"small for this noise. {_try_auto(fit)}.",
            not fit.automatic,
        )
        return
    if is_explained:
        return
    shortest = max(2, MODELS[fit.model].min_size)
    count = np.count_nonzero(lengths <= shortest)
    advice = 'set them to NaN and pass missing="drop"'
    if fit.model == "gauss" and fit.seen.y.ndim == 1 and not fit.seen.is_weighted:
        advice = f'try model="robust", or {advice}'
    yield (
        f"Very short segments, of {shortest} points or fewer, make {count} of the {len(lengths)}. "
        f"If they are outliers, {advice}.",
        10 * count >= len(lengths) and lengths.mean() > 2 * shortest,
    )


def _flat_segments(fit: Fit) -> Iterator[Doubt]:
    if "floor" in fit.options:
        y, edges = fit.seen.y, fit.edges()
        flat = np.maximum.reduceat(y, edges[:-1]) == np.minimum.reduceat(y, edges[:-1])
        yield (
            f"Runs of equal values make segments of their own, as model {fit.model!r} expects no "
            f'ties. If such runs are ordinary, try a larger floor, or model="gauss" with '
            'penalty="auto".',
            flat[np.diff(edges) > 1].sum(axis=0) >= 3,
        )


def _few_turns(fit: Fit) -> Iterator[Doubt]:
    if fit.adjustment is not None and fit.adjustment.period is not None:
        yield (
            "With under three turns of the cycle, a change in one can pass for the opposite change "
            "in the other. Check the plot, or give a longer series.",
            len(fit.breakpoints) > 1 and fit.adjustment.turns < FEWEST_TURNS,
        )


def _off_centre(fit: Fit, left: Residuals) -> Iterator[Doubt]:
    if fit.model == "variance":
        y = fit.seen.y[left.rows] / np.sqrt(fit.levels[left.segments])
        yield (
            'The values are not centred on 0. Subtract their mean, or try model="meanvar".',
            abs(np.nanmean(y, axis=0)) > max(0.4, _CHANCE / sqrt(len(y))),
        )


def _spread(fit: Fit, left: Residuals, dispersion: Array, strictness: float) -> Iterator[Doubt]:
    if len(fit.breakpoints) > 1 and strictness < 0.8 and not fit.automatic:
        also = ', or model="negbin"' if fit.model == "poisson" else ""
        if "sigma" in fit.options:
            also += ", or check sigma"
        yield (
            f"The values are overdispersed: more spread, or heavier-tailed, than model "
            f"{fit.model!r} allows. That gives false changes. {_try_auto(fit)}{also}.",
            dispersion > max(2, 1 + 4 * _CHANCE / sqrt(len(left.rows))),
        )


def _trend(fit: Fit, left: Residuals) -> Iterator[Doubt]:
    """Unlike a staircase, a trend also climbs within each segment."""
    if MODELS[fit.model].n_parameters == 1 and len(fit.breakpoints) > 5:
        edges = fit.edges()
        time = left.rows - (edges[:-1] + edges[1:] - 1)[left.segments] / 2
        climb = time @ left.values / np.sqrt(time @ time * left.variance())
        way = np.sign(np.diff(fit.levels, axis=0)).mean(axis=0)
        yield (
            "The changes nearly all go one way, as steps on a trend.",
            (abs(way) > 0.9) & (np.sign(way) * climb > _CHANCE),
        )


def _correlation(fit: Fit, left: Residuals, strictness: float) -> Iterator[Doubt]:
    rho, chance = left.correlation(), _CHANCE / sqrt(len(left.rows))
    if fit.automatic:
        yield (
            SMOOTH,
            drifts_smoothly(rho, left.length),
        )
    elif len(fit.breakpoints) > 1 and strictness < 2:
        yield (
            "Neighbouring residuals are strongly correlated, as with slow noise or a running "
            f"total, which can give false changes. {_try_auto(fit)}.",
            rho > max(0.3, 0.8 * chance),
        )
    else:  # the penalty may as well be too large as too small
        yield (
            "Neighbouring residuals are correlated: changes were missed, or the noise is slow. "
            f"{_try_auto(fit)}, which tells these apart.",
            rho > max(0.15 if strictness >= 2 else 0.3, chance),
        )
