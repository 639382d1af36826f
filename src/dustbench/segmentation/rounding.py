"""Signs that doubles are too coarse for the data, so that rounding may have chosen the answer."""

from collections.abc import Iterator
from itertools import islice, product

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.segmentation.costs import deviances_of
from dustbench.segmentation.finding import Finding
from dustbench.segmentation.fit import Fit

_PRECISION = 2 * np.finfo(float).eps  # of a cost, after the few roundings that make it
_TIE = 4 * _PRECISION  # between two costs, of which a fitted line may have cancelled some digits
_NEGLIGIBLE = 0.01  # a difference of cost, which is a likelihood ratio of 1.01
_COARSE = 0.25  # a spacing of doubles, in sigmas, that shows in the noise


def rounding_doubts(fit: Fit) -> Iterator[Finding]:
    if not len(fit.seen.y):  # a stream's result doesn't hold the data
        return
    bounds = fit.edges if fit.seen.rows is None else np.append(0, fit.seen.rows[fit.edges[1:]])
    starts, ends = bounds[:-1], bounds[1:]
    for k in _segments_of_coarse_values(fit)[:1]:
        yield Finding(
            cause="coarse values",
            sentence=f"The values from {starts[k]} to {ends[k]} are too large for their noise: "
            "rounding to doubles has changed it. Subtract their level before they are stored as "
            "doubles.",
        )
    for k in islice(_segments_with_doubtful_ends(fit), 1):
        yield Finding(
            cause="far values",
            sentence=f"The values from {starts[k]} to {ends[k]} lie so far apart that rounding may "
            "have chosen that segment's ends: doubles can't tell its cost from others. If it holds "
            "a fill value, set that to NaN.",
            remedy={"missing": "drop"},
        )


def _segments_of_coarse_values(fit: Fit) -> Array:
    """Going by their first and last values. Equal values, such as fill values, had no noise."""
    if not fit.has_sigma:
        return np.empty(0, int)
    y, edges = fit.seen.y.reshape(len(fit.seen.y), -1), fit.edges
    sizes = np.minimum(np.abs(y[edges[:-1]], dtype=float), np.abs(y[edges[1:] - 1], dtype=float))
    are_coarse = np.spacing(sizes) > _COARSE * fit.options["sigma"]
    if are_coarse.any():
        are_coarse &= np.maximum.reduceat(y, edges[:-1]) > np.minimum.reduceat(y, edges[:-1])
    return np.flatnonzero(are_coarse.any(axis=1))


def _segments_with_doubtful_ends(fit: Fit) -> Iterator[int]:
    """A far value costs its square, but only its size decides between the segments that hold it."""
    if _PRECISION * abs(fit.cost) < _NEGLIGIBLE or len(fit.breakpoints) == 1:
        return
    edges = fit.edges
    costs = _deviances(fit, edges)
    are_loud = _PRECISION * costs > _NEGLIGIBLE
    is_lone = are_loud & ~np.append(False, are_loud[:-1]) & ~np.append(are_loud[1:], False)
    has_lost_the_noise = _PRECISION * costs > np.sqrt(np.abs(costs))
    for k in np.flatnonzero(is_lone | has_lost_the_noise).tolist():
        if has_lost_the_noise[k] or _ties_when_moved(fit, edges[k], edges[k + 1], costs[k]):
            yield k


def _ties_when_moved(fit: Fit, start: int, end: int, cost: float) -> bool:
    """Whether a segment that could hold the same far values costs the same."""
    size = fit.min_size
    others = set(product((start - 1, start, start + 1), (end - 1, end, end + 1)))
    if end - start == size:
        others |= {(first, first + size) for first in range(start - size + 1, end)}
    for first, last in others - {(start, end)}:
        if first >= 0 and first + size <= last <= len(fit.seen.y):
            moved = _deviances(fit, np.array([first, last])).item()
            if abs(moved - cost) < _TIE * cost:
                return True
    return False


def _deviances(fit: Fit, edges: Array) -> Array:
    seen = fit.seen.at(np.arange(edges[0], edges[-1]))
    return deviances_of(fit.spec, seen, edges - edges[0], fit.options)
