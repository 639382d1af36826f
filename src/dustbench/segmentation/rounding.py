"""Signs that doubles are too coarse for the data, so that rounding may have chosen the answer."""

from collections.abc import Iterator

import numpy as np

from dustbench.kernels.arrays import read_only
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.segmentation.fit import Fit
from dustbench.solvers.costs import COSTS

_PRECISION = 2 * np.finfo(float).eps  # of a cost, after the few roundings that make it
_NEGLIGIBLE = 0.01  # a difference of cost, which is a likelihood ratio of 1.01
_COARSE = 0.25  # a spacing of doubles, in sigmas, that shows in the noise
_IF_A_FILL_VALUE = 'If it holds a fill value, set that to NaN and pass missing="drop".'


def rounding_doubts(fit: Fit) -> Iterator[str]:
    if not len(fit.seen.y):  # a stream's result doesn't hold the data
        return
    starts, ends = fit.bounds()
    for k in _segments_of_coarse_values(fit)[:1]:
        yield (
            f"The values from {starts[k]} to {ends[k]} are too large for their noise: rounding to "
            "doubles has changed it. Subtract their level before they are stored as doubles."
        )
    for k in _segments_with_doubtful_ends(fit)[:1]:
        yield (
            f"The values from {starts[k]} to {ends[k]} lie so far apart that rounding may have "
            f"chosen that segment's ends: doubles can't tell its cost from others. "
            + _IF_A_FILL_VALUE
        )


def _segments_of_coarse_values(fit: Fit) -> Array:
    """Going by their first and last values. Equal values, such as fill values, had no noise."""
    if "sigma" not in fit.options:
        return np.empty(0, int)
    y, edges = fit.seen.y.reshape(len(fit.seen.y), -1), fit.edges()
    sizes = np.minimum(np.abs(y[edges[:-1]], dtype=float), np.abs(y[edges[1:] - 1], dtype=float))
    are_coarse = np.spacing(sizes) > _COARSE * fit.options["sigma"]
    if are_coarse.any():
        are_coarse &= np.maximum.reduceat(y, edges[:-1]) > np.minimum.reduceat(y, edges[:-1])
    return np.flatnonzero(are_coarse.any(axis=1))


def _segments_with_doubtful_ends(fit: Fit) -> list[int]:
    """A far value costs its square, but only its size decides between the segments that hold it."""
    if _PRECISION * abs(fit.cost) < _NEGLIGIBLE or len(fit.breakpoints) == 1:
        return []
    edges = fit.edges()
    costs = _deviances(fit, edges)
    are_loud = _PRECISION * costs > _NEGLIGIBLE
    is_lone = are_loud & ~np.append(False, are_loud[:-1]) & ~np.append(are_loud[1:], False)
    is_forced = is_lone & (np.diff(edges) == fit.min_size)
    has_lost_the_noise = _PRECISION * costs > np.sqrt(np.abs(costs))
    return [
        k
        for k in np.flatnonzero(is_forced | has_lost_the_noise).tolist()
        if has_lost_the_noise[k] or _ties_when_moved(fit, edges[k], costs[k])
    ]


def _ties_when_moved(fit: Fit, start: int, cost: float) -> bool:
    """Whether another segment of min_size that overlaps the one at `start` costs the same."""
    size, last = fit.min_size, len(fit.seen.y) - fit.min_size
    for other in range(max(start - size + 1, 0), min(start + size - 1, last) + 1):
        moved = _deviances(fit, np.array([other, other + size])).item()
        if other != start and abs(moved - cost) < _PRECISION * cost:
            return True
    return False


def _deviances(fit: Fit, edges: Array) -> Array:
    model, (y, x, _) = MODELS[fit.model], fit.seen
    rows, bounds = slice(edges[0], edges[-1]), (edges - edges[0]).astype(np.int32)
    total = np.zeros(len(edges) - 1)
    for j, column in enumerate(y.reshape(len(y), -1)[rows].T):
        data = column if x is None else np.column_stack([x[rows], column])
        data = read_only(np.ascontiguousarray(data, float))
        family = model.family(data, **fit.options_of_column(j))
        total += COSTS[model.kind()].deviances(family, data, bounds)
    return total
