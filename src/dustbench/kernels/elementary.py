"""log, log1p and expm1 to within a few ulps, as code that LLVM can inline and vectorise.

The C library's versions are opaque calls, and the searches spend most of their time in them.
"""

from math import factorial, inf
from typing import Any

import numpy as np

from dustbench.kernels.compilation import jit_fused

_LN2_HIGH = 0.6931471803691238  # few enough bits that its multiples are exact
_LN2_LOW = 1.9082149292705877e-10
_SQRT_HALF_BITS = int(np.float64(np.sqrt(0.5)).view(np.int64))
_ATANH = tuple(2 / (2 * k + 3) for k in range(10))
_EXP = tuple(1 / factorial(k + 2) for k in range(12))


@jit_fused
def log(x: float) -> float:
    """For a positive, normal, finite x."""
    exponent = (np.float64(x).view(np.int64) - _SQRT_HALF_BITS) >> 52
    mantissa = np.int64(np.float64(x).view(np.int64) - (exponent << 52)).view(np.float64)
    return _log_from(exponent, mantissa - 1)


@jit_fused
def any_log(x: float) -> float:
    """For any x > 0."""
    is_tiny = x < 1e-300
    value = log(x * 2.0**100 if is_tiny else x) - (100 * (_LN2_HIGH + _LN2_LOW) if is_tiny else 0.0)
    return value if x < inf else inf


@jit_fused
def log1p(x: float) -> float:
    """For a finite x > -1."""
    exponent = (np.float64(1 + x).view(np.int64) - _SQRT_HALF_BITS) >> 52
    scale = _power_of_two(-exponent)
    return _log_from(exponent, x * scale + (scale - 1))


@jit_fused
def _log_from(exponent: Any, fraction: float) -> float:
    """log(2^exponent (1 + fraction)), by the series of atanh."""
    z = fraction / (2 + fraction)
    w = z * z
    w2, c = w * w, _ATANH
    tail = _cubic(c, 4, w, w2) + w2 * w2 * (c[8] + w * c[9])
    series = _cubic(c, 0, w, w2) + w2 * w2 * tail
    return exponent * (_LN2_HIGH + _LN2_LOW) + (2 * z + z * w * series)


@jit_fused
def expm1(x: float) -> float:
    """It stops growing at x = 500, so that products with it stay finite."""
    x = min(x, 500.0) if x > -40 else -40.0
    exponent = np.rint(x * (1 / (_LN2_HIGH + _LN2_LOW)))
    r = x - exponent * _LN2_HIGH - exponent * _LN2_LOW
    r2, c = r * r, _EXP
    tail = _cubic(c, 4, r, r2) + r2 * r2 * _cubic(c, 8, r, r2)
    scale = _power_of_two(int(exponent))
    return scale * (r + r2 * (_cubic(c, 0, r, r2) + r2 * r2 * tail)) + (scale - 1)


@jit_fused
def _cubic(c: tuple[float, ...], first: int, x: float, x2: float) -> float:
    return (c[first] + x * c[first + 1]) + x2 * (c[first + 2] + x * c[first + 3])


@jit_fused
def _power_of_two(exponent: Any) -> float:
    return np.int64((exponent + 1023) << 52).view(np.float64)
