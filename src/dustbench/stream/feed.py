"""A stream that the command feeds, with what it must remember of the input."""

from collections import deque
from pathlib import Path
from typing import Self

import numpy as np

from dustbench.files.rows import Batch, Reading, RowReader
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.models.model import BadEntry
from dustbench.stream import Stream, contents_of, layout, settings_of, storage, stream_from
from dustbench.stream.fingerprint import Fingerprint
from dustbench.stream.origins import Origins
from dustbench.stream.storage import Contents
from dustbench.stream.stored_reading import are_texts, restored_reading, stored_reading

_MISSING = "is missing. Fill it in, or skip such rows with --missing drop."


class Feed:
    """A change is given as a line: its position in the input, and then any time after a tab."""

    def __init__(self, stream: Stream) -> None:
        self.stream = stream
        self.reading = Reading()
        self.fingerprint = Fingerprint(start=len(stream), end=len(stream))
        self.origins = Origins.none()
        #: Settled changes. They are saved too, so that a closed pipe loses none.
        self.unprinted: deque[str] = deque()
        self._n_settled = len(stream.settled)
        self._takes_x = MODELS[settings_of(stream)["model"]].takes_x

    @property
    def rows(self) -> int:
        """Of the input so far, with those that were dropped."""
        return self.fingerprint.end

    @property
    def dropped(self) -> int:
        return self.rows - len(self.stream)

    def reader(self, position: int, delimiter: str | None = None) -> RowReader:
        """For input that starts at this row."""
        return RowReader(
            self.reading, position, takes_x=self._takes_x, width=self._width(), delimiter=delimiter
        )

    def _width(self) -> int | None:
        if self._takes_x:
            return 2
        if len(self.stream):
            return contents_of(self.stream).arrays["first"].size
        for value in settings_of(self.stream).values():
            if isinstance(value, list):  # one for each column
                return len(value)
        return None

    def take(self, batch: Batch) -> None:
        """The rows before a bad one are kept."""
        is_missing = np.isnan(batch.rows).any(axis=-1)
        if not len(batch.rows):
            self.reading = batch.reading
        elif batch.reading.drops_from is None and is_missing.any():
            raise self._refusal(batch, int(is_missing.argmax()), _MISSING)
        else:
            self._append(batch, kept=np.flatnonzero(~is_missing))

    def _append(self, batch: Batch, kept: Array) -> None:
        rows, length = batch.rows[kept], len(self.stream)
        try:
            if self._takes_x:
                self.stream.append(rows[:, 1], x=rows[:, 0])
            else:
                self.stream.append(rows)
        except BadEntry as error:
            raise self._refusal(batch, kept[error.position[0]], error.complaint) from None
        positions = self.rows + kept
        self.reading, self.fingerprint = batch.reading, self.fingerprint.after(batch)
        if batch.times or self.dropped:
            times = [batch.times[row] for row in kept.tolist()] if batch.times else []
            new = Origins.of(length + np.arange(len(kept)), positions, times)
            self.origins = self.origins.followed_by(new)
        settled = self.stream.settled[self._n_settled :]
        self.unprinted.extend(map(self._line, settled))
        self._n_settled += len(settled)
        if len(self.origins.indices):
            self.origins = self.origins.only(layout.open_indices(contents_of(self.stream)))

    def _refusal(self, batch: Batch, row: int, complaint: str) -> ValueError:
        """Take the rows before this one, and word the error."""
        if row:
            self.take(batch.part(0, row))
        return ValueError(f"A value on line {batch.lines[row]} {complaint}")

    def unsettled(self) -> list[str]:
        """The other changes of the best segmentation so far."""
        return list(map(self._line, self.stream.result().changepoints[self._n_settled :]))

    def _line(self, index: int) -> str:
        position, time = self.origins.find(index)
        # A control character in a time must not reach the terminal.
        time = "".join(c if c.isprintable() else repr(c)[1:-1] for c in time)
        return f"{position}\t{time}" if time else str(position)

    def save(self, path: Path) -> None:
        header, arrays = contents_of(self.stream)
        header[layout.INPUT] = {
            **stored_reading(self.reading),
            "fingerprint": self.fingerprint._asdict(),
            "dropped": self.dropped,
            "unprinted": list(self.unprinted),
        }
        storage.write(path, Contents(header, arrays | self.origins.stored()))

    @classmethod
    def load(cls, path: Path) -> Self:
        with storage.reading(path) as contents:
            feed = cls(stream_from(contents))
            if layout.has_input(contents):
                feed._restore(contents)
            return feed

    def _restore(self, contents: Contents) -> None:
        stored = contents.header[layout.INPUT]
        self.reading = restored_reading(stored)
        self.fingerprint = Fingerprint.restored(stored["fingerprint"])
        layout.require(0 <= self.dropped == stored["dropped"], "length")
        self.origins = Origins.restored(contents.arrays, len(self.stream), self.dropped)
        layout.require(are_texts(stored["unprinted"]), "changes")
        self.unprinted.extend(stored["unprinted"])
