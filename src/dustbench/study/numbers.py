"""One style for the numbers that people read: 0.00123, 1230, 1.23e4."""

from collections.abc import Iterable, Sequence
from math import inf, isnan

_MOST_DIGITS = 7


def number(value: float, digits: int = 3) -> str:
    """Whole numbers below 1e4 keep all their digits."""
    if isnan(value):
        return ""
    if abs(value) == inf:
        return "∞" if value > 0 else "-∞"
    rounded = float(f"{value:.{digits}g}")
    if abs(value) < 1e4 and value == round(value):
        return str(round(value))
    if 1e-3 <= abs(rounded) < 1e4:
        return f"{rounded:.15g}"
    mantissa, exponent = f"{rounded:.{digits}e}".split("e")
    return f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}"


def in_full(value: float) -> str:
    return number(value, _MOST_DIGITS)


def digits_apart(values: Sequence[float], bounds: Iterable[float]) -> int:
    """The fewest digits, from three on, that show which side of each bound a value is on."""
    pairs = [(value, bound) for bound in bounds for value in values if value != bound]
    for digits in range(3, _MOST_DIGITS):
        if all(number(value, digits) != number(bound, digits) for value, bound in pairs):
            return digits
    return _MOST_DIGITS
