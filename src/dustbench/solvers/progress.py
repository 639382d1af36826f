"""Who is told how far a request has come. One request may take many searches."""

from collections.abc import Callable

from dustbench.kernels.compilation import Array

#: With no way to know how many searches will come, so many count as half the work.
_HALFWAY = 3


class Progress:
    """The driver and the API tell it what happens. This one tells nobody."""

    def expect_several(self) -> None:
        """The request may take more than one search."""

    def begin(self, length: int) -> None:
        """A search of so many points begins."""

    def reach(self, done: int) -> None:
        """That search has done so many. Raising an error here stops it."""

    def finish(self) -> None:
        """The request has its answer."""

    def allowed(self, change: int) -> Array | None:
        """Under `n_segments`: whether this change may lie at each position from 1 on, if known."""
        return None


UNWATCHED = Progress()


class PointsDone(Progress):
    """Calls a function with a number that rises to the series' length, and never falls."""

    def __init__(self, tell: Callable[[int], object], total: int) -> None:
        self._tell, self._total, self._told = tell, total, 0
        self._are_several, self._searches, self._length = False, 0, total

    def expect_several(self) -> None:
        self._are_several = True

    def begin(self, length: int) -> None:
        self._searches += 1
        self._length = length

    def reach(self, done: int) -> None:
        if self._are_several:
            searched = self._searches - 1 + done / self._length
            done = int(self._total * searched / (searched + _HALFWAY))
        self._told = max(self._told, done)
        self._tell(self._told)

    def finish(self) -> None:
        if self._are_several:
            self._tell(self._total)


class TooSlow(Exception):
    pass


class Rationed(Progress):
    """Stops the searches after so many pauses in all. Work is counted, so that answers repeat."""

    def __init__(self, watcher: Progress, pauses: int) -> None:
        self._watcher, self._left = watcher, pauses

    def expect_several(self) -> None:
        self._watcher.expect_several()

    def begin(self, length: int) -> None:
        self._watcher.begin(length)

    def reach(self, done: int) -> None:
        self._watcher.reach(done)
        self._left -= 1
        if self._left < 0:
            raise TooSlow
