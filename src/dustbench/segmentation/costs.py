"""A model's costs of given segments, outside any search."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from dustbench.adjust.observations import Observations
from dustbench.kernels.arrays import read_only
from dustbench.kernels.compilation import Array
from dustbench.models.model import Model
from dustbench.models.weighted import weighted
from dustbench.solvers.costs import COSTS, Costs


class Part(NamedTuple):
    """A column with parameters of its own; or all columns, where they share theirs."""

    costs: Costs
    family: Any
    data: Array


def parts_of(model: Model, seen: Observations, options: Mapping[str, Any]) -> Iterator[Part]:
    """Their costs add up."""
    costs = COSTS[model.kind(is_weighted=seen.is_weighted)]
    y, weights = seen.weighed() if seen.is_weighted else (seen.y, None)
    for j in range(1 if model.is_wide else seen.n_columns):
        if model.is_wide:
            data, own = seen.table(), options
        else:
            column = read_only(np.ascontiguousarray(y.reshape(len(y), -1)[:, j], float))
            data = seen._replace(y=column).table()
            own = {name: np.ravel(value)[j].item() for name, value in options.items()}
        family: Any = model.family(data, **own)
        if weights is not None:
            family, data = weighted(family, data, weights.reshape(len(y), -1)[:, j])
        yield Part(costs=costs, family=family, data=data)


def deviances_of(
    model: Model, seen: Observations, edges: Array, options: Mapping[str, Any]
) -> Array:
    bounds, parts = edges.astype(np.int32), parts_of(model, seen, options)
    return np.sum([costs.deviances(family, data, bounds) for costs, family, data in parts], axis=0)


def levels_of(model: Model, seen: Observations, edges: Array) -> Array:
    """What is fitted to each segment, at the model's default options."""
    bounds, parts = edges.astype(np.int32), parts_of(model, seen, _defaults(model, seen))
    each = [costs.fit(family, data, bounds)[1] for costs, family, data in parts]
    return each[0] if len(each) == 1 else np.column_stack(each)


def _defaults(model: Model, seen: Observations) -> dict[str, Array]:
    tables = [column.table() for _, column in seen.columns()]
    return {
        name: np.array([option.default_for(data) for data in tables])
        for name, option in model.options.items()
    }
