"""Turn a caller's data and options into a model's family, with every check on the way."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from dustbench.adjust.observations import Observations
from dustbench.adjust.steps import Adjusted, with_lags
from dustbench.api.validation import (
    DROP_THEM,
    as_series,
    check_support,
    finite_range,
    number,
    whole_number,
)
from dustbench.kernels.arrays import columns_of, read_only
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.models.columns import stacked
from dustbench.models.family import centred
from dustbench.models.linear import Linear
from dustbench.models.model import NOISE_LEVELS, BadEntry, Model
from dustbench.models.noise import is_flat
from dustbench.models.shapes import MAX_REGRESSORS, MAX_RESPONSES
from dustbench.models.weighted import weighted
from dustbench.names import shown


class Prepared(NamedTuple):
    #: What solvers work on: y, after any regressors.
    data: Array
    family: Any
    #: As used. For several columns, each is an array.
    options: dict[str, Any]
    #: The columns that aren't constant, and so could change.
    varying: list[int]


def observations(model: Model, y: Any, x: Any) -> Observations:
    y = as_series(y)
    if y.ndim > 1 and not model.takes_columns:
        able = [other.name for other in MODELS.values() if other.takes_columns]
        raise ValueError(
            f"Model {model.name!r} takes y of shape (n,), not {y.shape}. "
            f"Models for several columns: {', '.join(able)}."
        )
    if model.is_linear and y.ndim > 1 and y.shape[1] > MAX_RESPONSES:
        raise ValueError(
            f"Model {model.name!r} takes at most {MAX_RESPONSES} columns, and y has "
            f"{y.shape[1]:,}. Time must run down the rows."
        )
    if model.takes_x:
        if x is None:
            raise ValueError(f"Model {model.name!r} needs x. For a trend, pass x=range(len(y)).")
        x = as_series(x, "x", times=True)
        if len(x) != len(y):
            raise ValueError(f"x must have the {len(y):,} rows of y, and has shape {x.shape}.")
        if x.ndim > 1 and x.shape[1] > (most := MAX_REGRESSORS if model.is_linear else 1):
            raise ValueError(f"x has {x.shape[1]:,} regressors, and the limit is {most}.")
    elif x is not None:
        raise unused(model, "x", lambda other: other.takes_x)
    return Observations(y=y, x=x, rows=None)


def check_values(model: Model, seen: Observations) -> None:
    """What the adjustments rely on. `prepare` checks all else, in what they leave."""
    _check_regressors(seen, DROP_THEM)
    for j, (_, column) in enumerate(seen.columns()):
        try:
            extent = finite_range(column.y)
            if model.takes_exposure:
                check_support(column.y, extent, model.support(), model.name)
        except BadEntry as error:
            row = int(column.positions()[error.position[0]])
            raise error.at((row, j)[: seen.y.ndim]) from None


def _check_regressors(seen: Observations, if_missing: str) -> None:
    if seen.x is None:
        return
    for j, regressor in enumerate(seen.x.reshape(len(seen.x), -1).T):
        try:
            finite_range(regressor, "x", if_missing)
        except BadEntry as error:
            raise error.at((int(seen.positions()[error.position[0]]), j)[: seen.x.ndim]) from None


def checked_options(model: Model, given: dict[str, Any]) -> dict[str, Any]:
    """Before there is any data: each as a number, or a list with one for each column."""
    _refuse_unused(model, given)
    sizes = [np.asarray(value, object).size for value in given.values()]
    columns = max([1, *sizes]) if model.is_simple else 1
    each = [_of_column(given, j, columns) for j in range(columns)]
    lists = {name: [checked_option(model, name, own[name]) for own in each] for name in each[0]}
    return {name: values if columns > 1 else values[0] for name, values in lists.items()}


def checked_option(model: Model, name: str, value: Any) -> float:
    option = model.options[name]
    check = whole_number if option.whole else number
    return check(name, value, option.low, option.high)


def _refuse_unused(model: Model, given: Mapping[str, Any]) -> None:
    for name, value in given.items():
        if value is not None and name not in model.options:
            raise unused(model, name, partial(_has_option, name))


def prepare(
    model: Model,
    seen: Observations,
    min_size: int,
    given: Mapping[str, Any],
    if_missing: str = DROP_THEM,
) -> Prepared:
    _refuse_unused(model, given)
    if seen.is_weighted and not model.takes_weights:
        raise unused(model, "weights", lambda other: other.takes_weights)
    _check_regressors(seen, if_missing)
    y, column = seen.y, ()
    try:
        if y.ndim == 1:
            one = _prepare_one(model, seen, min_size, _of_column(given, 0, 1), if_missing)
            return _with_its_weights(one, seen) if seen.is_weighted else one
        families, options, varying = [], [], []
        for j, values in enumerate(columns_of(y)):
            column = (j,)  # type: ignore[assignment]
            weights = None if seen.weights is None else seen.weights[:, j]
            alone = Observations(y=values, x=seen.x, rows=None, weights=weights)
            own = _of_column(given, j, y.shape[1])
            one = _prepare_one(model, alone, min_size, own, if_missing)
            if not model.is_wide:
                families.append(centred(one.family, float(y[0, j])))
            options.append(one.options)
            if one.varying:
                varying.append(j)
    except BadEntry as error:
        row = error.position[0] if seen.rows is None else int(seen.rows[error.position[0]])
        if seen.weights is not None:  # the first rows may only copy a later one
            visible = np.flatnonzero(seen.weights[(slice(None), *column)])
            row = max(row, int(seen.positions()[visible[0]]))
        raise error.at((row, *column)) from None
    by_name = {name: np.array([own[name] for own in options]) for name in model.options}
    data = seen.table()
    family = model.family(data, **by_name) if model.is_wide else stacked(families)
    all_columns = Prepared(data=data, family=family, options=by_name, varying=varying)
    return _with_its_weights(all_columns, seen) if seen.is_weighted else all_columns


def _with_its_weights(plain: Prepared, seen: Observations) -> Prepared:
    (values, weights), varying = seen.weighed(), plain.varying
    if seen.exposure is not None:  # equal counts may be different rates
        varying = np.flatnonzero(np.ptp(values, axis=0)).tolist()
    if isinstance(plain.family, Linear) and weights.ndim > 1:  # its rows are whole
        weights = weights[:, 0]
    family, data = weighted(plain.family, values if seen.x is None else plain.data, weights)
    return plain._replace(data=data, family=family, varying=varying)


def _prepare_one(
    model: Model, seen: Observations, min_size: int, given: dict[str, Any], if_missing: str
) -> Prepared:
    y, data, extent = seen.y, seen.table(), finite_range(seen.y, "y", if_missing)
    options: dict[str, Any] = {}
    for name, option in model.options.items():
        if name in given:
            options[name] = checked_option(model, name, given[name])
        elif option.default is None:
            raise ValueError(f"Model {model.name!r} needs {name}.")
        elif seen.weights is None:
            options[name] = option.default_for(data)
        else:
            options[name] = _weighted_default(option.default, data, seen.weights)
    check_support(y, extent, model.support(**options), model.name)
    if model.check:
        model.check(y, min_size, **options)
    if options.get("floor") == 0 and seen.weights is not None and not seen.weights.all():
        raise ValueError("Beside hidden values, floor=0 has no finite cost. Give a positive floor.")
    is_one_of_several = model.is_wide and data.ndim == 1
    family = None if is_one_of_several else model.family(data, **options)
    return Prepared(
        data=data, family=family, options=options, varying=[] if is_flat(*extent) else [0]
    )


def with_its_lags(model: Model, series: Adjusted) -> tuple[Adjusted, dict[str, Any]]:
    """Also its options, whose defaults follow from the series itself."""
    seen, given = series.seen, series.given.options
    check_values(model, seen)
    if seen.is_weighted:
        raise unused(model, "weights", lambda other: other.takes_weights)
    options = {
        name: own.default_for(seen.y)
        for name, own in model.options.items()
        if given.get(name) is None
    }
    options = {**given, **options}
    return with_lags(series, int(checked_option(model, "order", options["order"]))), options


def _weighted_default(default: Any, data: Array, weights: Array) -> float:
    """From the visible values. Only a noise level depends on their weights."""
    if not callable(default):
        return default
    if not weights.all():
        data, weights = data[weights > 0], weights[weights > 0]
    return default(data, weights) if default in NOISE_LEVELS else default(read_only(data))


def _of_column(given: Mapping[str, Any], j: int, columns: int) -> dict[str, Any]:
    return {
        name: _for_column(name, value, j, columns)
        for name, value in given.items()
        if value is not None
    }


def _for_column(name: str, value: Any, j: int, columns: int) -> Any:
    if type(value) in (int, float):
        return value
    values = np.asarray(value, object)
    if values.shape not in ((), (columns,)):
        each = f", or {columns}: one for each column" if columns > 1 else ""
        raise ValueError(f"{name} must be one number{each}. It is {shown(value)}.")
    return values.item(j if values.ndim else 0)


def _has_option(name: str, model: Model) -> bool:
    return name in model.options


def unused(model: Model, option: str, takes_it: Callable[[Model], bool]) -> ValueError:
    users = [other.name for other in MODELS.values() if takes_it(other)]
    return ValueError(f"Model {model.name!r} doesn't use {option}. It is for: {', '.join(users)}.")
