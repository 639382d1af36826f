"""Let a command that waits on pipes choose the moment at which a signal stops it."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from select import select
from threading import current_thread, main_thread
from typing import IO, Any

_STOPPING = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
]


@contextmanager
def deferred_signals() -> Iterator[list[int]]:
    """Those that come are only listed. The first takes its usual course at the end.

    So it can't land in the middle of a step, and a supervisor still sees what ended the process.
    """
    received: list[int] = []
    before = {}
    if current_thread() is main_thread():
        for number in _STOPPING:
            if signal.getsignal(number) not in (signal.SIG_IGN, None):  # as under nohup
                before[number] = signal.signal(number, lambda own, frame: received.append(own))
    try:
        yield received
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
    if received:
        signal.raise_signal(received[0])


def can_read(file: IO[Any], seconds: float) -> bool:
    return _is_ready([file], [], seconds)


def can_write(file: IO[Any], seconds: float) -> bool:
    return _is_ready([], [file], seconds)


def _is_ready(to_read: list[IO[Any]], to_write: list[IO[Any]], seconds: float) -> bool:
    try:
        return any(select(to_read, to_write, [], seconds))
    except (OSError, ValueError, TypeError):  # a file in memory; or Windows, which can't tell
        return True
