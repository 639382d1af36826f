"""Run code that may crash or hang in a process of its own."""

import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from tempfile import TemporaryDirectory
from typing import Any, Self


class Failure(Exception):
    """The call raised, crashed or timed out. The text says which."""


class TimedOut(Failure):
    pass


class Worker:
    """A process that starts at the first call, and again after a crash.

    Functions go by name, so they must be importable. `prepare` runs first in each process.
    """

    def __init__(self, timeout: float, prepare: Callable[[], object] | None = None) -> None:
        if not hasattr(os, "killpg"):
            raise ValueError(
                "Rivals and `dustbench check` run in process groups, which Windows lacks. Use WSL. "
                "The workflow runs without them if the config has `peers: []` and no plug-ins."
            )
        self._timeout, self._prepare = timeout, prepare
        self._process: subprocess.Popen[bytes] | None = None

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        process = self._process or self._start()
        try:
            self._pipe.send((self._prepare, function, arguments))
            if not self._pipe.poll(self._timeout):
                self.close()
                raise TimedOut(f"timed out after {self._timeout:g} s")
            error, result = self._pipe.recv()
        except (EOFError, OSError):
            self.close()
            raise Failure(f"crashed with exit code {process.returncode}") from None
        if error:
            raise Failure(error)
        return result

    def _start(self) -> "subprocess.Popen[bytes]":
        self._pipe, theirs = Pipe()
        program = f"from {__name__} import _serve; _serve({theirs.fileno()}, {os.getpid()})"
        self._scratch = TemporaryDirectory(ignore_cleanup_errors=True)  # a killed R leaves its own
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", program],
                stdin=subprocess.DEVNULL,
                stdout=2,  # what a plug-in prints is no result
                pass_fds=[theirs.fileno()],
                process_group=0,
                env=os.environ | {"TMPDIR": self._scratch.name},
            )
        return self._process

    def kill(self) -> None:
        """End the process, and any program that it started. Any thread may call this."""
        if process := self._process:
            # macOS refuses where the group has only a process that has died and is not reaped.
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)

    def close(self) -> None:
        self.kill()
        if self._process:
            self._process.wait()
            self._pipe.close()
            self._scratch.cleanup()
            self._process = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()


def describe_error(error: BaseException) -> str:
    """In one short line, without the path of any file."""
    lines = [line.strip() for line in str(error).splitlines() if line.strip()]
    # numba's first line only says that compiling failed.
    cause = next((line for line in lines if not line.startswith("Failed in nopython")), "")
    return f"{type(error).__name__}: {cause.split(' (/')[0]}"[:300]


def _serve(descriptor: int, parent: int) -> None:
    os.set_inheritable(descriptor, False)
    threading.Thread(target=_die_with, args=(parent,), daemon=True).start()
    pipe, prepared = Connection(descriptor), False
    with suppress(EOFError):
        while True:
            prepare, function, arguments = pipe.recv()
            try:
                if prepare and not prepared:
                    prepare()
                    prepared = True
                pipe.send((None, function(*arguments)))
            except (Exception, SystemExit) as error:
                pipe.send((f"failed: {describe_error(error)}", None))


def _die_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(1)
    os.killpg(0, signal.SIGKILL)
