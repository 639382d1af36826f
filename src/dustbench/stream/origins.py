"""Where in the input a stream's rows came from, for those at which a change may yet settle."""

from typing import NamedTuple, Self

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.stream.layout import INPUT, require, rises, typed


class Origins(NamedTuple):
    """A row that isn't listed has no known time, and no dropped row before it."""

    indices: Array  # in the stream, in order
    positions: Array  # in the input, where dropped rows count
    times: Array  # of strings, which are empty where there is no time

    @classmethod
    def of(cls, indices: Array, positions: Array, times: list[str]) -> Self:
        return cls(indices, positions, np.array(times or [""] * len(indices), object))

    @classmethod
    def none(cls) -> Self:
        return cls.of(np.empty(0, np.int64), np.empty(0, np.int64), [])

    def followed_by(self, later: Self) -> Self:
        return self._replace(
            indices=np.concatenate([self.indices, later.indices]),
            positions=np.concatenate([self.positions, later.positions]),
            times=np.concatenate([self.times, later.times]),
        )

    def only(self, indices: Array) -> Self:
        stays = np.isin(self.indices, indices)
        return self._replace(
            indices=self.indices[stays], positions=self.positions[stays], times=self.times[stays]
        )

    def find(self, index: int) -> tuple[int, str]:
        """The position and the time."""
        place = self.indices.searchsorted(index)
        if place == len(self.indices) or self.indices[place] != index:
            return index, ""
        return int(self.positions[place]), self.times[place]

    def stored(self) -> dict[str, Array]:
        text = "\n".join([*self.times, ""])
        return {
            f"{INPUT}_indices": self.indices,
            f"{INPUT}_positions": self.positions,
            f"{INPUT}_times": np.frombuffer(text.encode(), np.uint8),
        }

    @classmethod
    def restored(cls, arrays: dict[str, Array], kept: int, dropped: int) -> Self:
        indices = typed(arrays, f"{INPUT}_indices", np.int64, None)
        positions = typed(arrays, f"{INPUT}_positions", np.int64, len(indices))
        *times, _ = typed(arrays, f"{INPUT}_times", np.uint8, None).tobytes().decode().split("\n")
        require(len(times) == len(indices), "times")
        require(rises(indices) and ((indices >= 0) & (indices < kept)).all(), "positions")
        require(rises(positions), "positions")
        require(((indices <= positions) & (positions <= indices + dropped)).all(), "positions")
        return cls.of(indices, positions, times)
