"""The rows' times: how far apart they are, what the local clock shows, and their order."""

from datetime import timezone
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from dustbench.kernels.compilation import Array

if TYPE_CHECKING:
    import pandas as pd

#: That of a time of day without a date, here and in pandas.
DAY_OF_A_BARE_CLOCK = np.datetime64("1900-01-01", "us")
#: A row is misplaced if it lies this share of the series from its place in time. So many of the
#: rows may be. Either is at least a few rows.
_FAR, _MOST_MISPLACED, _FEW_ROWS = 0.05, 0.1, 5
_SHUFFLED = 0.4  # the share of steps that go back. In a random order it is a half.
_AUTUMN = np.timedelta64(1, "h")


class Times(NamedTuple):
    #: Dates, durations or numbers. With a zone, the dates are in UTC.
    instants: Array
    #: A time zone or its name, or each row's offset from UTC.
    zone: Any = None

    def local(self) -> Array:
        if self.zone is None:
            return self.instants
        if isinstance(self.zone, np.ndarray):
            return self.instants + self.zone
        return self.as_index().tz_localize(None).to_numpy()

    def as_index(self) -> "pd.Index":
        """An index has one zone, so the first of several offsets stands for all."""
        import pandas as pd  # slow to import

        if self.zone is None:
            return pd.Index(self.instants)
        zone = timezone(self.zone[0].item()) if isinstance(self.zone, np.ndarray) else self.zone
        return pd.DatetimeIndex(self.instants, tz="UTC").tz_convert(zone)

    def of_rows(self, rows: Array | slice) -> Self:
        zone = self.zone[rows] if isinstance(self.zone, np.ndarray) else self.zone
        return self._replace(instants=self.instants[rows], zone=zone)


def are_far_from_order(times: Array) -> bool:
    """From both the oldest first and the newest first."""
    if np.all(times[1:] >= times[:-1]) or np.all(times[1:] <= times[:-1]):
        return False
    known = times[times == times]
    return (
        len(known) > _FEW_ROWS and _are_far_from_rising(known) and _are_far_from_rising(known[::-1])
    )


def _are_far_from_rising(times: Array) -> bool:
    if times.dtype.kind == "M" and _is_the_clocks_doing(times):
        return False
    n = len(times)
    moves = np.abs(np.argsort(times, kind="stable") - np.arange(n))
    misplaced = np.count_nonzero(moves > max(_FAR * n, _FEW_ROWS))
    return bool(misplaced > max(_MOST_MISPLACED * n, _FEW_ROWS))


def _is_the_clocks_doing(times: Array) -> bool:
    """A local clock repeats an hour in autumn, and one without dates starts anew each day."""
    steps = np.diff(times)
    back = steps[times[1:] < times[:-1]]
    if len(back) == 1 and -_AUTUMN <= back[0] <= steps.max() - _AUTUMN:
        return True
    is_bare = times.min().astype("M8[D]") == DAY_OF_A_BARE_CLOCK
    if is_bare and len(np.unique(times)) == 2:  # every other step then goes back
        return True
    return bool(is_bare and len(back) < _SHUFFLED * np.count_nonzero(steps))
