"""A change in mean under the capped squared loss (Fearnhead and Rigaill, 2019).

A point costs min(z², threshold²) / 2, with z = (y - μ) / σ. It is no exponential family.
"""

from typing import NamedTuple

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.models.gauss import standardised_support
from dustbench.models.model import Model
from dustbench.models.noise import noise_level

_DEFAULT_THRESHOLD = 3.0  # Gaussian noise passes it at 0.3 % of its points


class Robust(NamedTuple):
    sigma: float
    threshold: float


def _residuals(y: Array, fit: Array, sigma: float, threshold: float) -> Array:
    """An outlier counts as no more than it costs."""
    return np.clip((y - fit) / sigma, -threshold, threshold)[:, None]


def _outliers(y: Array, fit: Array, sigma: float, threshold: float) -> Array:
    return np.abs(y - fit) > threshold * sigma


MODELS = [
    Model(
        "robust",
        family=lambda y, sigma, threshold: Robust(sigma=sigma, threshold=threshold),
        support=lambda sigma, threshold: standardised_support(sigma),
        parameters=lambda level, sigma, threshold: {"mean": level},
        sample=lambda rng, mean, sigma, threshold=None: rng.normal(mean, sigma),
        options={"sigma": noise_level, "threshold": lambda y: _DEFAULT_THRESHOLD},
        rank=11,
        residuals=_residuals,
        outliers=_outliers,
        is_exponential=False,
        is_real=True,
    )
]
