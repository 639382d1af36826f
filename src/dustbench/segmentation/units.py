"""A fit in the user's own units, whatever was done to the series before the search."""

import numpy as np

from dustbench.adjust.transforms import LOG
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.models.model import TINY
from dustbench.segmentation.fit import Fit


def table_of(fit: Fit) -> dict[str, Array]:
    """Each segment's rows and parameters. With several columns, a name ends in its column's."""
    starts, ends = fit.bounds()
    table = {"start": starts, "end": ends}
    is_of_logarithms = fit.adjustment is not None and fit.adjustment.transform == LOG
    for name, values in (_from_logarithms(fit) if is_of_logarithms else _parameters(fit)).items():
        if values.ndim == 1:
            table[name] = values
        else:
            labels = (f"{name}_{column}" for column in fit.column_names())
            table.update(zip(labels, values.T, strict=True))
    return table


def _levels(fit: Fit) -> Array:
    adjustment = fit.adjustment
    return fit.levels if adjustment is None or adjustment.levels is None else adjustment.levels


def _parameters(fit: Fit) -> dict[str, Array]:
    model, levels = MODELS[fit.model], _levels(fit)
    if fit.adjustment is not None and model.takes_exposure:
        levels = levels / fit.adjustment.unit
    return model.parameters(levels, **fit.options)


def _from_logarithms(fit: Fit) -> dict[str, Array]:
    own, edges, x = _parameters(fit), fit.edges(), fit.seen.x
    if x is not None:
        first, last = (
            own["intercept"] + own["slope"] * x[at] for at in (edges[:-1], edges[1:] - 1)
        )
        return {
            "growth_rate": own["slope"],
            "start_value": np.exp(first),
            "end_value": np.exp(last),
        }
    parameters = {}
    if "mean" in own:
        logs, weights = fit.seen.weighed()
        sums, masses = (np.add.reduceat(v, edges[:-1]) for v in (weights * np.exp(logs), weights))
        parameters["mean"] = np.where(masses > 0, sums / np.maximum(masses, TINY), np.nan)
        if fit.adjustment is not None and fit.adjustment.cycle is not None:
            parameters["mean"] *= np.exp(fit.adjustment.cycle).mean(axis=0)
        parameters["geometric_mean"] = np.exp(own["mean"])
    if "sigma" in own:
        parameters["geometric_sigma"] = np.exp(own["sigma"])
    return parameters


def fitted_at(fit: Fit) -> Array:
    """The mean at each row that was kept, without the cycle. Where none was fitted, it is 0."""
    return np.nan_to_num(_bands(fit, np.arange(len(fit.seen.y)))[0])


def _bands(fit: Fit, at: Array) -> tuple[Array, Array | None]:
    """The mean at these of the kept rows; and the standard deviation, where that is fitted."""
    segments = np.searchsorted(fit.edges()[1:], at, side="right")
    levels = _levels(fit)
    own = MODELS[fit.model].parameters(levels, **fit.options)
    if "sigma" in own:
        return own.get("mean", np.zeros_like(own["sigma"]))[segments], own["sigma"][segments]
    if fit.seen.x is not None:
        return own["intercept"][segments] + own["slope"][segments] * fit.seen.x[at], None
    return levels[segments], None


def fitted_curves(fit: Fit, at: Array) -> list[Array]:
    """The mean with its cycle, or two standard deviations around it where those are fitted."""
    mean, sigma = _bands(fit, at)
    curves = [mean] if sigma is None else [mean - 2 * sigma, mean + 2 * sigma]
    if (adjustment := fit.adjustment) is None:
        return curves
    cycle = 0.0 if adjustment.cycle is None else adjustment.cycle[at]
    if adjustment.transform == LOG:
        return [np.exp(curve + cycle) for curve in curves]
    if MODELS[fit.model].takes_exposure:
        return [curve * np.exp(cycle) / adjustment.unit for curve in curves]
    return [curve / adjustment.unit + cycle for curve in curves]
