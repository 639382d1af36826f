"""The rule that turns an interval and an accepted range into a verdict."""

from collections.abc import Iterable
from math import isnan

from dustbench.study.intervals import Estimate

HOLDS, DIFFERS, INCONCLUSIVE = "holds", "differs", "inconclusive"
OPEN_TO_READING, NOT_TESTED = "depends on the reading", "not tested at this scale"
#: Whose a row of claims.csv is. Only the paper's count in the tally.
PAPER, OURS, READING = "paper", "ours", "reading"
AS_RACED, LIKE_FOR_LIKE, LATER_PACKAGE = "as raced", "like for like", "later package"
UNSETTLED = (INCONCLUSIVE, NOT_TESTED)


def verdict(estimate: Estimate, low: float, high: float) -> str:
    if isnan(estimate.low):
        return NOT_TESTED
    if low <= estimate.low and estimate.high <= high:
        return HOLDS
    return DIFFERS if estimate.high < low or estimate.low > high else INCONCLUSIVE


def over_readings(verdicts: Iterable[str]) -> str:
    """A claim differs only if it does however it is read."""
    tested = set(verdicts) - {NOT_TESTED}
    if len(tested) < 2:
        return next(iter(tested), NOT_TESTED)
    return OPEN_TO_READING if HOLDS in tested else INCONCLUSIVE
