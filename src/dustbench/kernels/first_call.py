"""What happens when a kernel is not on disk, and must be compiled."""

import sys
from math import inf
from time import monotonic
from typing import Any

from numba.core import event

from dustbench.kernels.cache import remove_stale

_SAME_WAIT = 5.0  # seconds. One call compiles several kernels, and gets one notice.


class _Listener(event.Listener):
    def __init__(self) -> None:
        self.kernels: list[Any] = []
        self._finished = -inf

    def on_start(self, compiling: Any) -> None:
        if (kernel := compiling.data["dispatcher"]) not in self.kernels:
            return
        if monotonic() - self._finished > _SAME_WAIT and sys.stderr and sys.stderr.isatty():
            print("dustbench: compiling for a first call, which takes seconds", file=sys.stderr)
        if folder := kernel.stats.cache_path:
            remove_stale(folder)

    def on_end(self, compiling: Any) -> None:
        if compiling.data["dispatcher"] in self.kernels:
            self._finished = monotonic()


_LISTENER = _Listener()
event.register("numba:compile", _LISTENER)


def watched(kernel: Any) -> Any:
    """When it compiles, tell a person at a terminal, and clear out what is stale."""
    _LISTENER.kernels.append(kernel)
    return kernel
