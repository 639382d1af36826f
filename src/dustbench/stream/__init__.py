"""`Stream`: exact segmentation of data that keeps arriving (docs/stream.md)."""

from pathlib import Path
from typing import Any, Self

import numpy as np

from dustbench.api.segment import segment
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.segmentation import Segmentation
from dustbench.segmentation.fit import Fit, Observations
from dustbench.solvers.problem import MAX_LENGTH
from dustbench.stream import storage
from dustbench.stream.intake import Settings, checked_rows, checked_settings
from dustbench.stream.segments import Segments
from dustbench.stream.state import State


class Stream:
    """Append data, and at any time get the optimum of `segment` on all of it.

    The penalty must be a number, and all the model's options are required: `sigma`, `floor`,
    `trials` or `successes`. `len(stream)` is the number of rows so far.
    """

    def __init__(
        self,
        model: str = "gauss",
        *,
        penalty: float | None = None,
        min_size: int | None = None,
        **options: Any,
    ) -> None:
        self._settings = checked_settings(model, penalty, min_size, options)
        # It is only ever replaced whole, so an error or Ctrl-C leaves the stream as it was.
        self._state: State | None = None

    def __len__(self) -> int:
        return self._state.searched + self._state.n_waiting if self._state else 0

    def __bool__(self) -> bool:
        return True  # an empty stream is still one

    def __repr__(self) -> str:
        return f"<Stream: {len(self):,} rows of model {self._settings.model!r}>"

    def append(self, values: Any, x: Any = None) -> None:
        """Add one value or many; with several columns, one row or many. `x` is of regression."""
        state = self._state
        if not state or (rows := state.intake.plain_rows(values, x)) is None:
            rows, intake = checked_rows(self._settings, state.intake if state else None, values, x)
            if not (len(rows) and intake):
                return
            state = state._replace(intake=intake) if state else State.new(intake)
        if len(self) + len(rows) > MAX_LENGTH:
            raise ValueError(f"This would pass a stream's limit of {MAX_LENGTH:,} rows.")
        self._state = state.with_rows(rows)

    @property
    def settled(self) -> list[int]:
        """The change points that no later data can alter."""
        state = self._caught_up()
        return state.settled_segments().ends.tolist() if state else []

    def result(self) -> Segmentation:
        """The best segmentation of all rows so far. It doesn't hold the data."""
        if not (state := self._caught_up()):
            raise ValueError("The stream is empty: there is nothing to segment.")
        model, penalty, min_size, options = self._settings
        if not state.searched:
            y, x = self._as_appended(state.waiting[: state.n_waiting].copy())
            return segment(y, model, penalty=penalty, min_size=min_size, x=x, **options)
        problem, old, new = state.intake.problem, state.settled_segments(), state.search.unsettled()
        ends, cost = [*old.ends.tolist(), *new.ends.astype(int).tolist()], old.cost + new.cost
        seen = Observations(self._as_appended(problem.y[:0])[0], None, None)
        levels, min_size = np.concatenate([old.levels, new.levels]), problem.min_size
        fit = Fit(model, ends, min_size, problem.options, levels, seen, None, None, cost)
        cost += penalty * len(ends)
        return Segmentation(ends, cost, model, "dust-fast", True, penalty, min_size, None, fit)

    def _caught_up(self) -> State | None:
        self._state = self._state and self._state.caught_up()
        return self._state

    def _as_appended(self, rows: Array) -> tuple[Array, Array | None]:
        return (rows[:, 1], rows[:, 0]) if MODELS[self._settings.model].takes_x else (rows, None)

    def save(self, path: str | Path) -> None:
        """Write the stream to a file, whole or not at all."""
        header, arrays = {"settings": self._settings._asdict()}, {}
        if state := self._caught_up():
            ends, levels, cost = state.settled_segments()
            header["progress"] = {"searched": state.searched, "settled_cost": cost}
            arrays = {"first": state.intake.problem.y, "recent": state.intake.recent}
            arrays |= {"ends": ends, "levels": levels, "waiting": state.waiting[: state.n_waiting]}
            arrays |= state.search.stored()
        storage.write(path, header, arrays)

    @classmethod
    def load(cls, path: str | Path) -> Self:
        """The stream that `save` wrote."""
        with storage.reading(path) as (header, arrays):
            model, penalty, min_size, options = Settings(**header["settings"])
            stream = cls(model, penalty=penalty, min_size=min_size, **options)
            if "progress" in header:
                stream._restore(arrays, **header["progress"])
            return stream

    def _restore(self, arrays: dict[str, Array], searched: int, settled_cost: float) -> None:
        intake = checked_rows(self._settings, None, *self._as_appended(arrays["first"]))[1]
        if intake is None:
            raise ValueError("it has no first row")
        ends, state = arrays["ends"], State.new(intake._replace(recent=arrays["recent"]))
        search = state.search.restored(arrays, int(ends[-1]) if len(ends) else 0, searched)
        state = state.with_settled(Segments(ends, arrays["levels"], settled_cost))
        self._state = state._replace(search=search, searched=searched).with_rows(arrays["waiting"])


def settings_of(stream: Stream) -> dict[str, Any]:
    """By the names of its arguments."""
    model, penalty, min_size, options = stream._settings  # noqa: SLF001
    min_size = min_size or MODELS[model].min_size
    return {"model": model, "penalty": penalty, "min_size": min_size, **options}
