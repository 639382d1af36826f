"""A fit in the user's own units. It undoes the steps that came before the search."""

from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np

from dustbench.adjust.observations import Observations
from dustbench.adjust.spikes import far_enough
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.models.model import TINY
from dustbench.models.noise import MEDIAN_SIZE
from dustbench.models.shapes import predicted
from dustbench.segmentation.costs import levels_of
from dustbench.segmentation.fit import Fit

EVERYWHERE = slice(None)


def table_of(fit: Fit) -> dict[str, Array]:
    """Each segment's rows and parameters. With several columns, a name ends in its column's."""
    starts, ends = fit.bounds()
    table, parameters = {"start": starts, "end": ends}, _in_own_units(fit)
    if "mean" not in parameters and (fit.is_model_chosen or fit.series.is_of_moves):
        parameters = {"mean": _means_as_given(fit)} | parameters
    if fit.series.trend is not None and "mean" in parameters:  # a level less its trend says little
        parameters = {**parameters, "mean": _means_as_given(fit)}
        parameters.pop("geometric_mean", None)
    for name, values in parameters.items():
        if values.ndim == 1:
            table[name] = values
        else:
            by_ending = values.reshape(len(values), -1).T
            table.update(zip(_names(fit, name), by_ending, strict=True))
    return table


def _names(fit: Fit, parameter: str) -> list[str]:
    """Of one that has several values in a segment. Numbers stand in for names that would clash."""
    columns, regressors = fit.column_names(), fit.regressor_names()
    for names in ((columns, regressors), (range(len(columns)), range(len(regressors)))):
        own = ["_".join(map(str, [parameter, *end])) for end in _endings(fit, parameter, *names)]
        if len(set(own)) == len(own):
            break
    return own


def _endings(fit: Fit, parameter: str, columns: Any, regressors: Any) -> Any:
    if fit.spec.has_lags:
        return product(range(1, len(regressors) + 1))
    if fit.spec.is_wide and parameter.endswith("correlation"):
        return combinations(columns, 2)
    if fit.spec.is_wide and parameter in ("slope", "growth_rate"):
        return product(*(names for names in (regressors, columns) if len(names) > 1))
    return product(columns)


def around_changes(table: dict[str, Array]) -> dict[str, Array]:
    """The parameters in a table of segments, before and after each change."""
    return {
        f"{name}_{side}": values[rows]
        for name, values in table.items()
        if name not in ("start", "end")
        for side, rows in (("before", slice(-1)), ("after", slice(1, None)))
    }


def described(fit: Fit) -> Observations:
    """The rows that the table and the fitted curves describe."""
    return fit.series.plain


def edges_of(fit: Fit) -> Array:
    """0 and the result's ends, among the rows that the table describes."""
    return fit.series.plain.edges(fit.breakpoints)


def _levels(fit: Fit) -> Array:
    plain = fit.series.plain
    return fit.levels if plain is fit.seen else levels_of(fit.spec, plain, edges_of(fit))


def _in_own_units(fit: Fit) -> dict[str, Array]:
    model, series = fit.spec, fit.series
    if series.is_of_moves:
        return _of_the_moves(fit)
    levels = _levels(fit) / series.given.unit if model.takes_exposure else _levels(fit)
    own = model.parameters(levels, **fit.options)
    if series.cycle is not None and series.cycle.is_scaled:
        own = {"mean": own["intercept"], "amplitude": own["slope"]}
    return _from_logarithms(fit, own) if series.is_logarithm else own


def _of_the_moves(fit: Fit) -> dict[str, Array]:
    """Of each segment's last moves, which follow any leap that it begins with."""
    last = np.searchsorted(fit.edges[1:], fit.seen.edges(fit.breakpoints)[1:])
    own = fit.spec.parameters(fit.levels[last], **fit.options)
    mean = "growth_rate" if fit.series.is_logarithm else "drift"
    return {mean if name == "mean" else f"move_{name}": values for name, values in own.items()}


def _from_logarithms(fit: Fit, own: dict[str, Array]) -> dict[str, Array]:
    edges, plain, swings = edges_of(fit), fit.series.plain, fit.series.swings
    if fit.spec.has_lags:  # it has no other form
        return own
    if "slope" in own and plain.x is not None:
        first, last = (band_of(fit, at).mean for at in (edges[:-1], edges[1:] - 1))
        return {
            "growth_rate": own["slope"],
            "start_value": np.exp(first),
            "end_value": np.exp(last),
        }
    parameters = {}
    if "mean" in own:
        logs, weights = plain.weighed()
        parameters["mean"] = _means(np.exp(logs), weights, edges)
        if swings is not None and "amplitude" not in own:
            parameters["mean"] *= np.exp(swings).mean(axis=0)
        parameters["geometric_mean"] = np.exp(own["mean"])
    if "sigma" in own:
        parameters["geometric_sigma"] = np.exp(own["sigma"])
    return parameters | {name: own[name] for name in own.keys() & {"amplitude", "correlation"}}


def _means(values: Array, weights: Array, edges: Array) -> Array:
    sums, masses = (np.add.reduceat(part, edges[:-1]) for part in (weights * values, weights))
    return np.where(masses > 0, sums / np.maximum(masses, TINY), np.nan)


def _means_as_given(fit: Fit) -> Array:
    """Of the values that count. Where they have an exposure, it is their rate."""
    plain = fit.series.plain
    given = fit.given.seen
    rows = np.searchsorted(given.positions(), plain.positions())
    values, weights = (part[rows] for part in given.weighed())
    weights = weights if plain.weights is None else weights * (plain.weights > 0)
    return _means(values, weights, edges_of(fit)) / fit.given.unit


class Band(NamedTuple):
    mean: Array
    #: Where it is fitted.
    sigma: Array | None = None


def band_of(fit: Fit, at: Array | slice) -> Band:
    """At these rising rows of the table's, before the cycle and the logarithms are undone."""
    plain, edges = fit.series.plain, edges_of(fit)
    if isinstance(at, slice):
        segments: Array = np.repeat(np.arange(len(edges) - 1, dtype=np.int32), np.diff(edges))[at]
    else:
        segments = np.searchsorted(edges[1:], at, side="right")
    if fit.series.is_of_moves:  # a walk has no level, so a chord joins each segment's ends
        first, last, rows = edges[:-1][segments], edges[1:][segments] - 1, plain.positions()
        along = (rows[at] - rows[first]) / np.maximum(rows[last] - rows[first], 1)
        return Band(mean=plain.y[first] + ((plain.y[last] - plain.y[first]).T * along).T)
    levels = _levels(fit)
    own = fit.spec.parameters(levels, **fit.options)
    sigma = own["sigma"][segments] if "sigma" in own else None
    if plain.x is not None:
        x = plain.x if len(segments) == len(plain.x) else plain.x[at]  # lags are no copy yet
        means = predicted(levels, segments, x, plain.n_columns)
        return Band(mean=means.reshape(len(segments), *plain.y.shape[1:]), sigma=sigma)
    if sigma is not None:
        return Band(mean=own.get("mean", np.zeros_like(own["sigma"]))[segments], sigma=sigma)
    return Band(mean=own.get("mean", levels)[segments])


def fitted_curves(fit: Fit, at: Array) -> list[Array]:
    """The mean with its cycle, or two standard deviations around it where those are fitted."""
    mean, sigma = band_of(fit, at)
    curves = [mean] if sigma is None or fit.spec.has_lags else [mean - 2 * sigma, mean + 2 * sigma]
    return [fit.series.undone(curve, at) for curve in curves]


def outliers_of(fit: Fit) -> Array:
    """The original positions of the spikes that were hidden, and of what the fit leaves far off."""
    plain, are_outliers = fit.series.plain, MODELS[fit.model].outliers
    if are_outliers is not None:
        fitted = np.repeat(fit.levels, np.diff(fit.edges), axis=0)
        own = fit.seen.positions()[are_outliers(fit.seen.y, fitted, **fit.options)]
    elif fit.automatic and MODELS[fit.model].is_real and not fit.series.is_of_moves:
        own = plain.positions()[_are_far_off(fit)]
    else:
        return fit.series.spikes
    return np.union1d(fit.series.spikes, own)


def _are_far_off(fit: Fit) -> Array:
    """Twice as far as a spike must be, since a long tail is no row of outliers."""
    values, weights = fit.series.plain.weighed()
    mean, sigma = band_of(fit, EVERYWHERE)
    sizes = np.abs(values - mean) * np.sqrt(weights) / (1.0 if sigma is None else sigma)
    sizes = np.nan_to_num(sizes).reshape(len(sizes), -1)
    noise = np.quantile(sizes, 0.5, axis=0) / MEDIAN_SIZE
    if fit.has_sigma and fit.series.plain is fit.seen:
        noise = np.maximum(noise, fit.options["sigma"])
    return np.any((sizes > 2 * far_enough(sizes.size) * noise) & (noise > 0), axis=1)
