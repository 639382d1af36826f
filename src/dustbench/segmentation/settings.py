"""All that a caller can ask for beside the series and the penalty, not yet checked."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, Self

from dustbench.adjust.times import Times
from dustbench.models.model import is_option
from dustbench.solvers.progress import Progress

AUTO, PAPER = "auto", "paper"


class Settings(NamedTuple):
    """The arguments of `segment`, with its defaults but for the model."""

    model: str = "gauss"
    #: The model's own, such as sigma. They may be None.
    options: Mapping[str, Any] = {}
    method: str = AUTO
    min_size: int | None = None
    x: Any = None
    trace: bool = False
    seed: int = 0
    missing: str = "refuse"
    constraints: int | tuple[int, int] | str | None = None
    constraint_choice: str = "nearest"
    n_segments: int | None = None
    objective: str | None = None
    weights: Any = None
    exposure: Any = None
    batches: str | None = None
    period: Any = None
    amplitude: str | None = None
    trend: str | None = None
    transform: str | None = None
    spikes: str | None = None
    progress: Callable[[int], object] | Progress | None = None
    workers: int | None = None
    #: Of each row, from a file's time column. In Python they come from y's index.
    times: Times | None = None

    def updated(self, keywords: Mapping[str, Any]) -> Self:
        """With these of `segment`'s keywords, among which are the model's options."""
        options = {name: keywords[name] for name in keywords if is_option(name)}
        others = {name: keywords[name] for name in keywords if not is_option(name)}
        for name in others:
            if name not in _KEYWORDS:
                raise TypeError(f"There is no keyword argument {name!r}.")
        return self._replace(options={**self.options, **options}, **others)

    def for_scouting(self) -> Self:
        """The same description of the data, for the fastest search at any penalty."""
        return self.with_the_search_of(type(self)())

    def with_the_search_of(self, other: Self) -> Self:
        return self._replace(**{name: getattr(other, name) for name in _OF_THE_SEARCH})

    def is_for_scouting(self) -> bool:
        return all(getattr(self, name) == self._field_defaults[name] for name in _OF_THE_SEARCH)

    def as_keywords(self) -> dict[str, Any]:
        """The model, and whatever else differs from its default and bears on the result."""
        keywords = {"model": self.model}
        keywords |= {name: value for name, value in self.options.items() if value is not None}
        for name in _KEYWORDS - {"progress", "workers"}:
            value, default = getattr(self, name), self._field_defaults[name]
            if value is not default and (default is None or value != default):
                keywords[name] = value
        return dict(sorted(keywords.items(), key=lambda item: (item[0] != "model", item[0])))


_OF_THE_SEARCH = (
    "method",
    "trace",
    "seed",
    "constraints",
    "constraint_choice",
    "n_segments",
    "objective",
)
_KEYWORDS = {*Settings._fields} - {"options", "times"}


def is_auto(value: Any) -> bool:
    return isinstance(value, str) and value.lower() == AUTO
