"""Segment many series at once. The kernels release the GIL, so threads use every core."""

from collections.abc import Iterable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from threading import Event
from typing import Any

from dustbench.api.segment import segment
from dustbench.api.task import checked_workers
from dustbench.segmentation import Segmentation


def segment_many(
    series: Iterable[Any], model: str | None = None, *, workers: int | None = None, **settings: Any
) -> list[Segmentation]:
    """`segment` on each series, in order. An array gives its rows, and a DataFrame its columns.

    Args:
        series: Any number of series, which may differ in length.
        model: As in `segment`.
        workers: The number of threads. By default there is one for each core. A series gets one.
        settings: As in `segment`, but for `progress`.

    Example:
        >>> import dustbench
        >>> counts = [[1, 0, 2, 1, 9, 12, 8, 11], [3, 4, 3, 2, 4]]
        >>> [found.changepoints for found in dustbench.segment_many(counts, "poisson")]
        [[4], []]
    """
    if hasattr(series, "columns") and hasattr(series, "items"):
        series = [column for _, column in series.items()]
    workers = checked_workers(workers)
    if "progress" in settings:
        raise ValueError("segment_many doesn't take progress.")
    stopping = Event()

    def give_up_if_stopping(done: int) -> None:
        if stopping.is_set():
            raise CancelledError

    def run(place: int, y: Any) -> Segmentation:
        try:
            return segment(y, model, progress=give_up_if_stopping, workers=1, **settings)
        except ValueError as error:
            raise ValueError(f"Series {place}: {error}") from None

    pool = ThreadPoolExecutor(workers)
    try:
        futures = [pool.submit(run, *numbered) for numbered in enumerate(series)]
        return [future.result() for future in futures]
    finally:  # after an error or Ctrl-C, the other series stop too
        stopping.set()
        pool.shutdown(cancel_futures=True)
