"""The warnings: the signs with their remedies, and doubts of the penalty and of the model."""

from collections.abc import Iterator
from itertools import chain
from math import log, sqrt
from typing import Any

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.segmentation.finding import Finding
from dustbench.segmentation.fit import Fit
from dustbench.segmentation.residuals import (
    Residuals,
    has_residuals,
    is_worth_few_points,
    pearson_residuals,
    residuals_of,
)
from dustbench.segmentation.rounding import rounding_doubts
from dustbench.segmentation.settings import AUTO
from dustbench.segmentation.signs import few_turns, signs, signs_of_copies
from dustbench.segmentation.signs.sample import CHANCE, Sample

_FEWEST_POINTS = 30
_NAMED_COLUMNS = 3
_OWN_PENALTY = {"penalty": AUTO}
DRIFT = Finding(
    cause="a drift",
    sentence="The series drifts so smoothly that it hides all but the largest changes.",
)


def findings_of(fit: Fit, penalty: float) -> list[Finding]:
    """The warnings. Where the model was chosen, each remedy has had its trial already."""
    found = [*fit.ambiguities]
    if len(fit.seen.y) and has_residuals(fit.spec):
        with np.errstate(all="ignore"):  # what can't be worked out is no sign
            if len(fit.seen.y) >= _FEWEST_POINTS and not (fit.is_model_chosen and fit.automatic):
                found += _doubts(fit, penalty)
            found += few_turns(fit)
    found = [
        own._replace(sentence=_columns(fit, own.shows) + own.sentence, without=_stale(fit, own))
        for own in found
        if np.any(own.shows)
    ]
    return [*found, *rounding_doubts(fit)]


def _doubts(fit: Fit, penalty: float) -> Iterator[Finding]:
    """Of the signs only the gravest, as it would pass for the others."""
    clear = (own for own in chain(signs_of_copies(fit), signs(Sample(fit))) if own.is_clear)
    gravest = None if fit.is_model_chosen else next(clear, None)
    if gravest:
        yield gravest
    left = residuals_of(fit)
    dispersion = _dispersion(fit, left)
    # The penalty over the paper's, if that allowed for the noise between neighbours.
    strictness = np.divide(penalty, 2 * log(max(left.length, 2)) * dispersion.sum())
    yield from _short_segments(fit, strictness, is_explained=bool(gravest))
    yield from (*_flat_segments(fit), *_off_centre(fit, left))
    yield from _spread(fit, left, dispersion, strictness)
    if not (gravest and fit.automatic):
        yield _correlation(fit, left, strictness)


def _stale(fit: Fit, finding: Finding) -> tuple[str, ...]:
    """What the caller gave, and must take back for the remedy to work."""
    asked, remedy = fit.asked, finding.remedy
    if asked is None or not remedy:
        return ()
    model = MODELS[remedy.get("model", fit.model)]
    stale = [
        name
        for name, value in asked.options.items()
        if value is not None
        and (name not in model.options or ("transform" in remedy and name != "threshold"))
    ]
    stale += ["x"] if asked.x is not None and not model.takes_x and not fit.is_model_chosen else []
    if "penalty" in remedy:
        stale += [name for name in ("n_segments", "objective") if getattr(asked, name)]
    return tuple(stale)


def _columns(fit: Fit, holds: Any) -> str:
    if fit.seen.y.ndim == 1 or np.shape(holds) != (fit.seen.n_columns,):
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


def _short_segments(fit: Fit, strictness: float, is_explained: bool) -> Iterator[Finding]:
    lengths = np.diff(fit.edges)
    if len(lengths) >= 6 and lengths.mean() < max(10, 2 * fit.min_size) and strictness < 0.6:
        yield Finding(
            cause="a small penalty",
            sentence=f"There is a change every {lengths.mean():.1f} points on average, and the "
            "penalty is small for this noise.",
            remedy=_OWN_PENALTY,
            shows=not fit.automatic,
        )
    elif not is_explained and not fit.is_of_moves:
        shortest = max(2, fit.spec.min_size)
        count = np.count_nonzero(lengths <= shortest)
        yield Finding(
            cause="very short segments",
            sentence=f"Very short segments, of {shortest} points or fewer, make {count} of the "
            f"{len(lengths)}. They may be outliers.",
            remedy={} if fit.asked and fit.asked.spikes else {"spikes": "drop"},
            shows=10 * count >= len(lengths) and lengths.mean() > 2 * shortest,
        )


def _flat_segments(fit: Fit) -> Iterator[Finding]:
    if "floor" in fit.options:
        y, edges = fit.seen.y, fit.edges
        flat = np.maximum.reduceat(y, edges[:-1]) == np.minimum.reduceat(y, edges[:-1])
        yield Finding(
            cause="ties",
            sentence=f"Runs of equal values make segments of their own, as model {fit.model!r} "
            "expects no ties. If such runs are ordinary, it needs a larger floor.",
            remedy={"model": "gauss"},
            shows=flat[np.diff(edges) > 1].sum(axis=0) >= 3,
        )


def _off_centre(fit: Fit, left: Residuals) -> Iterator[Finding]:
    if fit.model == "variance":
        y = fit.seen.y[left.rows] / np.sqrt(fit.levels[left.segments])
        yield Finding(
            cause="values off 0",
            sentence="The values are not centred on 0, unless you subtract their mean.",
            remedy={"model": "meanvar"},
            shows=abs(np.nanmean(y, axis=0)) > max(0.4, CHANCE / sqrt(len(y))),
        )


def _spread(fit: Fit, left: Residuals, dispersion: Array, strictness: float) -> Iterator[Finding]:
    if len(fit.breakpoints) > 1 and strictness < 0.8 and not fit.automatic:
        yield Finding(
            cause="overdispersion",
            sentence="The values are overdispersed: more spread, or heavier-tailed, than model "
            f"{fit.model!r} allows. That gives false changes"
            + (", so check sigma." if fit.has_sigma else "."),
            remedy=_OWN_PENALTY,
            or_else={"model": "negbin"} if fit.model == "poisson" else {},
            shows=dispersion > max(2, 1 + 4 * CHANCE / sqrt(len(left.rows))),
        )


def _correlation(fit: Fit, left: Residuals, strictness: float) -> Finding:
    rho, chance = left.correlation(), CHANCE / sqrt(len(left.rows))
    if fit.automatic:
        return DRIFT._replace(shows=is_worth_few_points(rho, left.length))
    if len(fit.breakpoints) > 1 and strictness < 2:
        return Finding(
            cause="slow noise",
            sentence="Neighbouring residuals are strongly correlated, as with slow noise or a "
            "running total, which can give false changes.",
            remedy=_OWN_PENALTY,
            shows=rho > max(0.3, 0.8 * chance),
        )
    return Finding(  # the penalty may as well be too large as too small
        cause="correlated residuals",
        sentence="Neighbouring residuals are correlated: changes were missed, or the noise is "
        "slow.",
        remedy=_OWN_PENALTY,
        shows=rho > max(0.15 if strictness >= 2 else 0.3, chance),
    )
