"""The progress bar. It shows on a terminal, once a command has taken a second."""

from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

from dustbench.solvers.progress import Progress


class Bar(Progress):
    """It fills once for each search, and names the search where there may be several."""

    def __init__(self, shown: tqdm) -> None:
        self._shown, self._searches, self._are_several = shown, 0, False

    def expect_several(self) -> None:
        self._are_several = True

    def begin(self, length: int) -> None:
        self._searches += 1
        if self._are_several:
            self._shown.set_description(f"search {self._searches}", refresh=False)
        self._shown.total = length
        self.reach(0)

    def reach(self, done: int) -> None:
        self._shown.update(done - self._shown.n)


@contextmanager
def progress_bar(length: int) -> Iterator[Bar]:
    with tqdm(
        total=length,
        unit=" points",
        unit_scale=True,
        delay=1,
        miniters=0,
        disable=None,
        leave=False,
    ) as shown:
        yield Bar(shown)
