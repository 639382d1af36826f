"""One long-lived R process that runs a rival's `solve`. serve.R is its other end."""

import os
import subprocess
import threading
from contextlib import suppress
from math import isnan, nan
from pathlib import Path
from typing import Any

import numpy as np

from dustbench.api.methods import Stopwatch
from dustbench.kernels.compilation import Array
from dustbench.rivals.answer import Answer
from dustbench.rivals.r.installation import missing

SERVER = Path(__file__).with_name("serve.R")
#: The codes of what to do with a request, and of the kinds of its values.
_TIME, _HOLD, _WEIGH = range(3)
_NUMBERS, _LOGICAL, _TEXT = range(3)
_CLOCKS = 5  # readings of each call
_SEEDS = 2**31 - 1  # R takes an integer


class RError(RuntimeError):
    pass


def _as_an_answer(numbers: Array) -> Answer:
    seconds, (n_segments, n_limits) = numbers[0], numbers[1:3].astype(int)
    breakpoints, limits, candidates = np.split(numbers[3:], [n_segments, n_segments + n_limits])
    return Answer(
        breakpoints=breakpoints,
        candidates=candidates if len(candidates) else None,
        intervals=limits.reshape(2, -1).T if len(limits) else None,
        seconds=None if isnan(seconds) else seconds,
    )


class Bridge:
    """A `solve` for `competitor`. R starts at the first call, and again after a crash.

    R ends when its pipe closes. Inside a Worker, it is also killed with that.
    """

    def __init__(self, file: Path, packages: list[str]) -> None:
        self.stopwatch = Stopwatch()
        self._file, self._packages = file, packages
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()

    def __call__(self, model: str, seed: int, **arguments: Any) -> Answer:
        with self._lock:
            process = self._process or self._start()
            is_held = self.stopwatch.to_hold > 0
            self.stopwatch.to_hold -= is_held
            try:
                self._send_text(model)
                task = _HOLD if is_held else _WEIGH if self.stopwatch.weighs else _TIME
                self._send(task, seed % _SEEDS, len(arguments))
                for name, value in arguments.items():
                    self._send_text(name)
                    self._send_value(value)
                self._requests.flush()
                failed, calls, size = self._receive(3)
                readings, answer = self._receive(int(calls)), self._read(int(size))
            except (EOFError, BrokenPipeError):
                with suppress(subprocess.TimeoutExpired):
                    process.wait(5)
                self._stop(process)
                raise RError(f"R crashed with exit code {process.returncode}") from None
            except BaseException:  # such as Ctrl-C, after which the two ends are out of step
                self._stop(process)
                raise
            if failed:
                message, _, trace = answer.decode(errors="replace").rpartition("\f")
                error = RError(message)
                error.add_note(f"R's calls, the latest last:\n{trace}")
                raise error
            if task == _WEIGH:
                self.stopwatch.peaks = tuple(readings)
            else:
                self.stopwatch.readings = tuple(map(tuple, np.reshape(readings, (-1, _CLOCKS))))
            return _as_an_answer(np.frombuffer(answer))

    def _start(self) -> "subprocess.Popen[bytes]":
        if absent := missing(self._packages):
            raise ValueError(f"{self._file.name} can't run. Not installed: {absent}.")
        (their_end, requests), (answers, their_other_end) = os.pipe(), os.pipe()
        self._requests, self._answers = os.fdopen(requests, "wb"), os.fdopen(answers, "rb")
        theirs = their_end, their_other_end
        # Not as arguments: Rscript rewrites those that have spaces or look like its flags.
        environment = {"DUSTBENCH_RIVAL": str(self._file), "DUSTBENCH_SERVER": str(SERVER)}
        try:
            self._process = subprocess.Popen(
                ["Rscript", "-e", "source(Sys.getenv('DUSTBENCH_SERVER'))", *map(str, theirs)],
                stdin=subprocess.DEVNULL,
                stdout=2,  # what a rival prints is no result
                pass_fds=theirs,
                env=os.environ | environment,
            )
        finally:
            for descriptor in theirs:
                os.close(descriptor)
        return self._process

    def _stop(self, process: "subprocess.Popen[bytes]") -> None:
        process.kill()
        process.wait()
        self._process = None
        self._answers.close()
        with suppress(BrokenPipeError):
            self._requests.close()

    def _send(self, *numbers: float) -> None:
        self._requests.write(np.array(numbers, float).data)

    def _send_text(self, text: str) -> None:
        self._send(len(encoded := text.encode()))
        self._requests.write(encoded)

    def _send_value(self, value: Any) -> None:
        if isinstance(value, str):
            self._send(_TEXT)
            self._send_text(value)
        else:
            self._send(_LOGICAL if isinstance(value, bool) else _NUMBERS)
            self._send_array(value)

    def _send_array(self, value: Any) -> None:
        """Column by column, as R stores it. None has no entries."""
        values = np.asarray([] if value is None else value, float)
        self._send(values.size, values.shape[1] if values.ndim == 2 else nan)
        self._requests.write(values.ravel("F").data)

    def _receive(self, count: int) -> Array:
        return np.frombuffer(self._read(8 * count))

    def _read(self, size: int) -> bytes:
        if len(data := self._answers.read(size)) < size:
            raise EOFError
        return data
