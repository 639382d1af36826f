"""The linear models at every shape of data: so many regressors, and so many responses.

One line, or one mean with its variance, has a family of its own. Those are faster than `Linear`,
and have DUST's dual.
"""

from dataclasses import replace
from functools import cache, partial
from math import sqrt
from typing import Any

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.models.linear import linear
from dustbench.models.model import MODELS, TINY, Model

#: An update takes time, and a candidate memory, as the square of their sum.
MAX_REGRESSORS, MAX_RESPONSES = 32, 16
#: A segment of barely more rows than columns fits so well by chance that it would pass for a
#: change. With so many rows for each column, that chance is nearly a long segment's.
_ROWS_A_COLUMN = 4
_NO_SPREAD = 1e-12  # a share of a variance that is only rounding


def shaped(name: str, regressors: int, columns: int) -> Model:
    """The model of this name, as it is for such data."""
    model = MODELS[name]
    is_narrow = columns == 1 and regressors <= 1 and not model.has_lags
    return _wide(name, regressors, columns) if model.is_linear and not is_narrow else model


@cache
def _wide(name: str, q: int, d: int) -> Model:
    model = MODELS[name]
    of_the_noise = 0 if model.has_sigma else d * (d + 1) // 2
    return replace(
        model,
        is_wide=True,
        n_parameters=d * (q + 1) + of_the_noise,
        min_size=q + 2 if model.has_sigma else _ROWS_A_COLUMN * (q + d),
        family=partial(_family, q),
        check=None,
        parameters=partial(_parameters, model, q, d),
        residuals=partial(_residuals, q, d),
    )


def _family(q: int, data: Array, sigma: Any = None, floor: Any = None, **others: Any) -> Any:
    return linear(data, regressors=q, sigma=sigma, floor=floor)


def _coefficients(fits: Array, q: int, d: int) -> Array:
    """By fit, response and regressor. The intercept comes last."""
    return fits[:, : d * (q + 1)].reshape(len(fits), d, q + 1)


def _covariances(fits: Array, d: int) -> Array:
    return fits[:, -d * d :].reshape(len(fits), d, d)


def predicted(fits: Array, which: Array | slice, x: Array, d: int) -> Array:
    """The mean of each of d responses at each row of x, under `fits[which]`."""
    regressors = x.reshape(len(x), -1).T
    own = _coefficients(fits, len(regressors), d)
    means = np.array(own[which, :, -1])
    for j, regressor in enumerate(regressors):
        means += own[which, :, j] * regressor[:, None]
    return means


def _parameters(model: Model, q: int, d: int, fits: Array, **options: Any) -> dict[str, Array]:
    """After the segments, their axes run over any regressors, and then over any responses."""
    own = _coefficients(fits, q, d).transpose(0, 2, 1)
    if model.has_sigma:
        own = own if d > 1 else own[..., 0]
        return {"slope": own[:, :q] if q > 1 else own[:, 0], "intercept": own[:, q]}
    covariances = _covariances(fits, d)
    variances = np.diagonal(covariances, axis1=1, axis2=2)
    sigmas = np.sqrt(variances)
    if model.has_lags:
        spread = {"variance": variances[:, 0], "sigma": sigmas[:, 0]}
        return {"intercept": own[:, q, 0], "lag": own[:, q - 1 :: -1, 0], **spread}
    one, other = np.triu_indices(d, 1)
    return {
        "mean": own[:, q],
        "variance": variances,
        "sigma": sigmas,
        "correlation": covariances[:, one, other] / sigmas[:, one] / sigmas[:, other],
    }


def _residuals(q: int, d: int, data: Array, fits: Array, sigma: Any = None, **others: Any) -> Array:
    """The scores: each error times each regressor, and then the errors' products."""
    fits = np.nan_to_num(fits)  # a segment of hidden rows has none
    x = data[:, :q]
    errors = data[:, q:] - (predicted(fits, slice(None), x, d) if q else fits[:, :d])
    factors = np.column_stack([np.ones(len(x)), uncorrelated(x)])
    errors, products = _whitened(errors, fits) if sigma is None else (errors / sigma, x[:, :0])
    scores = errors[:, :, None] * factors[:, None, :]
    return np.column_stack([scores.reshape(len(x), -1), products])


def uncorrelated(x: Array) -> Array:
    """Mixes of the columns, each of variance 1. Where none is left, a column of ones."""
    if not x.size:
        return x
    x = x - x[0]
    x = x / np.maximum(np.abs(x).max(axis=0), TINY)
    x -= x.mean(axis=0)
    variances, axes = np.linalg.eigh(x.T @ x / len(x))
    varies = variances > _NO_SPREAD * variances[-1]
    return np.where(varies, x @ axes / np.sqrt(np.where(varies, variances, 1)), 1.0)


def _whitened(errors: Array, fits: Array) -> tuple[Array, Array]:
    """By each segment's covariance. Also their products, less those products' means."""
    d, is_first = errors.shape[1], np.append(True, np.any(fits[1:] != fits[:-1], axis=1))
    firsts, segments = np.flatnonzero(is_first), np.cumsum(is_first) - 1
    covariances = _covariances(fits[firsts], d)
    sigmas = np.sqrt(np.maximum(np.diagonal(covariances, axis1=1, axis2=2), TINY))
    variances, axes = np.linalg.eigh(covariances / sigmas[:, :, None] / sigmas[:, None, :])
    roots = axes / np.sqrt(np.maximum(variances, _NO_SPREAD))[:, None, :] @ axes.transpose(0, 2, 1)
    white = np.einsum("ij,ijk->ik", errors / sigmas[segments], roots[segments])
    one, other = np.triu_indices(d)
    products = white[:, one] * white[:, other] / np.where(one == other, sqrt(2), 1)
    means = np.add.reduceat(products, firsts) / np.bincount(segments)[:, None]
    return white, products - means[segments]
