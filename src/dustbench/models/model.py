"""What the API needs to know about a model."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from dustbench.compilation import Array

MAX_MAGNITUDE = 1e100  # squares, and sums of squares, stay finite
MAX_COUNT = 1e12  # sums of thousands of differences stay exact


class Support(NamedTuple):
    low: float = -MAX_MAGNITUDE
    high: float = MAX_MAGNITUDE
    whole: bool = False


@dataclass(frozen=True)
class Model:
    """A named model. The callables take its options as keyword arguments."""

    name: str
    #: Builds the family, given one column of data.
    family: Callable[..., Any]
    support: Callable[..., Support]
    #: Segments' fitted levels -> their parameters in the usual form, by name.
    parameters: Callable[..., dict[str, Array]]
    #: (generator, parameter at each time) -> a simulated series.
    sample: Callable[..., Array]
    #: Each option's default as a function of the data, or None where it must be given.
    options: Mapping[str, Callable[..., float] | None] = field(default_factory=dict)
    n_parameters: int = 1
    #: Place in tables and figures.
    rank: int = 100
