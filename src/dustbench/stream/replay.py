"""Skip the rows that a state holds, and check that the input repeats them."""

import numpy as np

from dustbench.files.rows import Batch
from dustbench.stream import contents_of, layout
from dustbench.stream.feed import Feed
from dustbench.stream.fingerprint import Fingerprint
from dustbench.stream.origins import Origins

ADVICE = (
    "Give it the whole input from its first row; or leave out --from-start, if these rows are "
    "new; or use another state file."
)


class Replay:
    """For a feed that has rows.

    Those that came by `Stream.append` have no fingerprint. They are compared with the few that the
    stream still has. If no others follow them, their fingerprint and times are learnt on the way.
    """

    def __init__(self, feed: Feed) -> None:
        self._feed, self._contents = feed, contents_of(feed.stream)
        self._length, self.repeated = feed.rows, 0
        self._learns = feed.fingerprint.start == feed.fingerprint.end
        start = 0 if self._learns else feed.fingerprint.start
        self._fingerprint = Fingerprint(start=start, end=start)
        self._origins = Origins.none()

    def is_done(self) -> bool:
        return self.repeated == self._length

    def rest_of(self, batch: Batch) -> Batch:
        """The rows that the state doesn't hold."""
        due = self._length - self.repeated
        old = batch.part(0, due)
        if not len(old.rows):
            return batch
        self._compare_rows(old.part(0, max(self._feed.fingerprint.start - self.repeated, 0)))
        covered = old.part(max(self._fingerprint.start - self.repeated, 0))
        self._fingerprint = self._fingerprint.after(covered)
        if self._learns:
            self._learn(old)
        elif not self._fingerprint.may_lead_to(self._feed.fingerprint):
            raise _other_input(f"It differs by row {self._rows_to_blame()}")
        self.repeated += len(old.rows)
        return batch.part(due)

    def _rows_to_blame(self) -> int:
        ours, stored = self._fingerprint, self._feed.fingerprint
        for k, (one, other) in enumerate(zip(ours.milestones, stored.milestones, strict=False)):
            if one != other:
                return stored.start + 2**k
        return stored.end

    def _compare_rows(self, batch: Batch) -> None:
        if not len(batch.rows):
            return
        first = self._contents.arrays["first"]
        if batch.rows.shape[1] != first.size:
            raise _other_input(f"Its rows have width {batch.rows.shape[1]}, not {first.size}")
        differs = np.isnan(batch.rows.sum(axis=1))  # none of those rows was dropped
        for indices, rows in ((np.zeros(1, int), first), layout.known_rows(self._contents)):
            places = indices - self.repeated
            is_here = (places >= 0) & (places < len(batch.rows))
            known = rows[is_here].reshape(-1, first.size)
            differs[places[is_here]] |= (batch.rows[places[is_here]] != known).any(axis=1)
        if differs.any():
            raise _other_input(f"Line {batch.lines[differs.argmax()]} differs")

    def _learn(self, batch: Batch) -> None:
        if batch.times:
            indices = self.repeated + np.arange(len(batch.rows))
            new = Origins.of(indices, positions=indices, times=batch.times)
            self._origins = self._origins.followed_by(new.only(layout.open_indices(self._contents)))
        if self._fingerprint.end == self._length:
            self._feed.fingerprint, self._feed.origins = self._fingerprint, self._origins


def _other_input(sign: str) -> ValueError:
    return ValueError(f"The input is not the one that the state holds. {sign}. {ADVICE}")
