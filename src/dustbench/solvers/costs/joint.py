"""The costs of given segments, for joint families that need no centre."""

import numpy as np

from dustbench.kernels.arrays import aligned
from dustbench.kernels.compilation import Array, kernel
from dustbench.kernels.lanes import WIDTH
from dustbench.models.joint import OWN, JointFamily, JointModelFamily, describe
from dustbench.solvers.joint.table import SEGMENTS, VALUE, add_point, append


def fit(family: JointModelFamily, y: Array, bounds: Array) -> tuple[float, Array]:
    costs, fits = _costs_and_fits(family, y, bounds)
    return float(costs.sum()), fits


def deviances(family: JointModelFamily, y: Array, bounds: Array) -> Array:
    """These costs have no large part that every split shares."""
    return _costs_and_fits(family, y, bounds)[0]


def _costs_and_fits(family: JointModelFamily, y: Array, bounds: Array) -> tuple[Array, Array]:
    costs, fits = np.empty(len(bounds) - 1), np.empty((len(bounds) - 1, family.n_statistics()))
    kernel(_fit, family, y)(family, y, bounds, _one_candidate(family), costs, fits)
    return costs, fits


def _fit(
    family: JointModelFamily, y: Array, bounds: Array, table: Array, costs: Array, fits: Array
) -> None:
    for k in range(len(fits)):
        append(family, y, bounds[k], 0.0, table, 0)
        for t in range(bounds[k], bounds[k + 1]):
            add_point(family, y, t, table, 1)
        costs[k] = table[VALUE, 0]
        describe(family, table[SEGMENTS:], fits[k])


def running_costs(family: JointFamily, y: Array, forward: Array, backward: Array) -> None:
    kernel(_running_costs, family, y)(family, y, _one_candidate(family), forward, backward)


def _running_costs(
    family: JointFamily, y: Array, table: Array, forward: Array, backward: Array
) -> None:
    for costs, first, direction in ((forward, 0, 1), (backward, len(y) - 1, -1)):
        append(family, y, first, 0.0, table, 0)
        for i in range(len(y)):
            add_point(family, y, first + direction * i, table, 1)
            costs[i] = table[VALUE, 0]


def _one_candidate(family: JointFamily) -> Array:
    return aligned((SEGMENTS + OWN + family.n_rows(), WIDTH))
