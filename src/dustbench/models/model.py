"""What the API needs to know about a model."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from dustbench.kernels.compilation import Array

MAX_MAGNITUDE = 1e100  # squares, and sums of squares, stay finite
MAX_COUNT = 1e12  # sums of thousands of differences stay exact


class BadEntry(ValueError):
    """A value that can't be segmented. Callers that rearranged the data can say where it was."""

    def __init__(self, array: str, position: tuple[int, ...], complaint: str) -> None:
        super().__init__(array, position, complaint)
        self.array, self.position, self.complaint = array, position, complaint

    def __str__(self) -> str:
        return f"{self.array}[{', '.join(map(str, self.position))}] {self.complaint}"


class Support(NamedTuple):
    low: float = -MAX_MAGNITUDE
    high: float = MAX_MAGNITUDE
    whole: bool = False


@dataclass(frozen=True)
class Model:
    """A named model. The callables take its options as keyword arguments."""

    name: str
    #: Builds the family, given one column of data. It is joint if there are several parameters.
    family: Callable[..., Any]
    support: Callable[..., Support]
    #: Segments' fitted levels -> their parameters in the usual form, by name.
    parameters: Callable[..., dict[str, Array]]
    #: (generator, parameter at each time) -> a simulated series.
    sample: Callable[..., Array]
    #: Each option's default as a function of the data, or None where it must be given.
    options: Mapping[str, Callable[..., float] | None] = field(default_factory=dict)
    #: (y, min_size) -> raises if some segment would have no finite cost.
    check: Callable[..., None] | None = None
    #: y -> the costs of y[:1], y[:2], ..., for a model that `exhaustive.COSTS` lacks.
    textbook_costs: Callable[..., Array] | None = None
    n_parameters: int = 1
    min_size: int = 1
    #: If so, its data has the columns x and y.
    takes_x: bool = False
    #: Place in tables and figures.
    rank: int = 100
    #: (rows of data, the fit at each) -> for each parameter, a column of residuals whose mean
    #: shifts when it does, with variance 1 under the model. A family of one parameter needs none.
    residuals: Callable[..., Array] | None = None
    #: Else it takes one column, and only the methods that have a solver for it.
    is_exponential: bool = True

    @property
    def is_simple(self) -> bool:
        """An exponential family of one parameter, which may have many columns."""
        return self.is_exponential and self.n_parameters == 1
