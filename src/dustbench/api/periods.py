"""`period`: read a number of rows, or a duration, as steps of the clock."""

from numbers import Real
from typing import Any

import numpy as np

from dustbench.adjust.clock import Clock, seconds_in, steps_in_duration, steps_in_rows
from dustbench.api.names import shown


def steps_in(period: Any, clock: Clock) -> float:
    """Of a number of rows, or of a duration."""
    if (seconds := seconds_in(period)) is not None:
        if clock.seconds is None:
            raise ValueError(
                f"The period {shown(period)} is a duration, and the rows have no dates or clock "
                "times. Give it as a number of rows, or give the series such an index or column."
            )
        steps = steps_in_duration(seconds, clock)
        named = f"{shown(period)}, or {steps:g} rows,"
    elif isinstance(period, Real) and not isinstance(period, bool) and np.isfinite(float(period)):
        steps = float(period) if period < 2 else steps_in_rows(float(period), clock)
        named = f"{period:g} rows"
    else:
        raise ValueError(
            'period must be a number of rows, "auto", or a duration such as "1d", in ms, s, min, '
            f"h, d, w, mo or y. It is {shown(period)}."
        )
    if steps < 2:
        raise ValueError(
            f"A period of {named} is too short to show: it needs 2 rows at least. Leave it out."
        )
    if 2 * steps > clock.span:
        raise ValueError(
            f"A period of {named} is longer than half the series, which spans {clock.span:,.0f}. "
            "One turn can't be told from changes. Give a longer series, or leave the period out."
        )
    return steps
