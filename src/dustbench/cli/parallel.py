"""Share many small jobs among the cores. Most of each is Python, so threads would take turns."""

import multiprocessing
import os
import signal
import sys
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from threading import Thread
from typing import Any, TypeVar

from dustbench.solvers.splicing import available_cores

T = TypeVar("T")

_BATCHES = 16  # for each core
_inherited: Any = None  # the job, in a forked process


def in_parallel(job: Callable[[int], T], count: int) -> list[T]:
    """`job` of each number below `count`. The first runs here, so that kernels compile once."""
    from tqdm import tqdm  # slow to import

    first, workers = job(0), min(available_cores(), count - 1)
    shown = {"total": count, "initial": 1, "unit": " groups", "delay": 1, "disable": None}
    if workers < 2:
        return [first, *tqdm(map(job, range(1, count)), leave=False, **shown)]
    with warnings.catch_warnings():
        # Python distrusts a fork beside threads. Ours are Arrow's, which are idle by now.
        warnings.simplefilter("ignore", DeprecationWarning)
        pool, task = _pool(job, workers)
        results = pool.map(task, range(1, count), chunksize=count // (_BATCHES * workers) + 1)
    try:
        return [first, *tqdm(results, leave=False, **shown)]
    except BrokenProcessPool:
        raise OSError(
            "A process that worked on some groups was killed, perhaps for memory."
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _pool(job: Callable[[int], T], workers: int) -> tuple[Any, Callable[[int], T]]:
    """Only on Linux is it safe to fork, which hands the file's values on without a copy."""
    if sys.platform != "linux":
        return ThreadPoolExecutor(workers), job
    context = multiprocessing.get_context("fork")
    return ProcessPoolExecutor(workers, context, _inherit, (job,)), _run_inherited


def _inherit(job: Callable[[int], Any]) -> None:
    global _inherited
    _inherited = job
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends it at once, and in silence
    Thread(target=_end_with_the_parent, daemon=True).start()


def _end_with_the_parent() -> None:
    """If that is killed, this process would wait for work for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _run_inherited(number: int) -> Any:
    return _inherited(number)
