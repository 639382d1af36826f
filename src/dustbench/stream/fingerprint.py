"""Checksums by which a later run can tell whether its input is the same."""

from typing import Any, NamedTuple, Self
from zlib import crc32

from dustbench.files.rows import Batch
from dustbench.stream.layout import is_count, require


class Fingerprint(NamedTuple):
    """It doesn't depend on how the rows came in batches, or on how their numbers were written."""

    #: The rows that it covers. Those before came by another way than the command.
    start: int = 0
    end: int = 0
    of_values: int = 0
    of_times: int = 0
    #: Those two as one number, after 1, 2, 4, ... rows. Other input then shows early.
    milestones: tuple[int, ...] = ()

    def after(self, batch: Batch) -> Self:
        end, of_values, of_times = self.end, self.of_values, self.of_times
        milestones = list(self.milestones)
        while len(batch.rows):
            next_milestone = self.start + 2 ** len(milestones)
            part, batch = batch.part(0, next_milestone - end), batch.part(next_milestone - end)
            of_values = crc32(part.rows.astype("<f8").tobytes(), of_values)
            of_times = crc32("\n".join([*part.times, ""]).encode(), of_times)
            end += len(part.rows)
            if end == next_milestone:
                milestones.append(of_values << 32 | of_times)
        return self._replace(
            end=end, of_values=of_values, of_times=of_times, milestones=tuple(milestones)
        )

    def may_lead_to(self, later: Self) -> bool:
        if self.end == later.end:
            return self == later
        return self.milestones == later.milestones[: len(self.milestones)]

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> Self:
        milestones = tuple(stored["milestones"])
        start, end, of_values, of_times = numbers = [stored[name] for name in cls._fields[:-1]]
        require(all(map(is_count, [*numbers, *milestones])), "checksums")
        require(start <= end and len(milestones) == (end - start).bit_length(), "checksums")
        return cls(start, end, of_values=of_values, of_times=of_times, milestones=milestones)
