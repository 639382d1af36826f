"""The loop of `dustbench stream`: read, print and save, until the input ends or a signal comes."""

import sys
from io import BufferedIOBase
from pathlib import Path
from time import monotonic
from typing import cast
from warnings import warn

from dustbench.cli.stopping import can_read, can_write
from dustbench.files.lines import MAX_LINE, LineBuffer
from dustbench.files.rows import Batch
from dustbench.files.table import Hints
from dustbench.stream.feed import Feed
from dustbench.stream.replay import ADVICE, Replay

_QUIET = 0.2  # seconds without input. It is also the longest that a wait delays a signal.
_QUICK_SAVE = 0.05  # seconds
_SLOW_SAVES_APART = 10  # times their own length, while input keeps coming


def say(text: str) -> None:
    print(f"dustbench: {text}", file=sys.stderr, flush=True)


class Follower:
    def __init__(
        self, feed: Feed, state: Path | None, from_start: bool, signals: list[int], hints: Hints
    ) -> None:
        """`signals` gains an entry when it is time to stop."""
        self._feed, self._state, self._from_start, self._signals = feed, state, from_start, signals
        self._replay = Replay(feed) if from_start and feed.rows else None
        self._lines = LineBuffer(hints.encoding)
        self._reader = feed.reader(
            position=0 if from_start else feed.rows, delimiter=hints.delimiter
        )
        self._may_repeat = bool(feed.reading.first_time) and not from_start
        self._is_saved, self._next_save = False, 0.0
        self._has_told_of_wait = False

    def run(self) -> None:
        try:
            self._print_and_save()  # a state that can't be saved shows before any row is read
            self._read_to_the_end()
            self._take_last_line()
            self._take([], are_last=True)
        except (ValueError, OSError):  # as for a bad line or a closed pipe. The feed is whole.
            self._print_and_save()
            raise
        self._print_and_save()
        if self._replay and not self._signals:
            raise ValueError(
                f"The input ends after {self._replay.repeated} rows, and the state holds "
                f"{self._feed.rows}. {ADVICE}"
            )

    def _read_to_the_end(self) -> None:
        source = sys.stdin.buffer
        is_last = False
        while not is_last:
            # After a signal, one more read empties the pipe of rows that were already sent.
            is_last = bool(self._signals)
            if not can_read(source, seconds=0 if is_last else _QUIET):
                self._rest()
            elif block := cast(BufferedIOBase, source).read1(MAX_LINE):
                self._take(self._lines.finished_by(block))
            else:
                break
        self._take(self._lines.finished_by(b""))

    def _take_last_line(self) -> None:
        """Its writer may be halfway through, and 12 may be the start of 12.5."""
        line = self._lines.unfinished
        if not line.strip():
            return
        is_held = self._replay is not None  # then it is only compared
        if not self._signals and (is_held or not self._from_start):
            self._take([line])
        else:
            say(f"The last line has no end, and is not counted: {line[:60]!r}")

    def _take(self, lines: list[str], are_last: bool = False) -> None:
        for batch in self._reader.batches(lines, are_last):
            if self._replay:
                batch = self._replay.rest_of(batch)
                if not self._replay.is_done():
                    continue
                self._replay = None
            self._warn_of_repeat(batch)
            self._is_saved = False
            self._feed.take(batch)
        self._print()
        if monotonic() >= self._next_save:
            self._save()

    def _warn_of_repeat(self, batch: Batch) -> None:
        if self._may_repeat and batch.times:
            self._may_repeat = False
            if batch.times[0] == self._feed.reading.first_time:
                warn(
                    f"The input starts at {batch.times[0]!r}, as the state does. If it repeats "
                    "those rows, they now count twice: that needs --from-start."
                )

    def _rest(self) -> None:
        self._save()
        if self._replay and not self._has_told_of_wait:
            self._has_told_of_wait = True
            say(f"Waiting for the input to repeat them. It has given {self._replay.repeated}.")

    def _print_and_save(self) -> None:
        """In this order, so a kill can repeat a change and can't lose one."""
        try:
            self._print()
        finally:
            self._save()

    def _print(self) -> None:
        unprinted = self._feed.unprinted
        while unprinted and not self._replay:
            if can_write(sys.stdout, seconds=_QUIET):
                print(unprinted[0], flush=True)
                unprinted.popleft()
                self._is_saved = False
            elif self._signals:  # a reader that has stalled must not hold up the save
                return

    def _save(self) -> None:
        if self._state is None or self._is_saved or self._replay:
            return
        start = monotonic()
        self._feed.save(self._state)
        taken = monotonic() - start
        self._is_saved = True
        self._next_save = start + _SLOW_SAVES_APART * taken if taken > _QUICK_SAVE else 0.0
