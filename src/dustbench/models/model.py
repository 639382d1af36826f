"""What the API needs to know about a model."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cache
from typing import Any, NamedTuple, Self

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.models.capped import CappedFamily
from dustbench.models.family import Family
from dustbench.models.joint import JointModelFamily
from dustbench.models.noise import noise_level, residual_noise_level
from dustbench.models.options import Option, examples_of

MAX_MAGNITUDE = 1e100  # squares, and sums of squares, stay finite
MAX_COUNT = 1e12  # sums of thousands of differences stay exact
TINY = 1e-300  # stands for 0 where a logarithm or an inverse must be finite
#: These estimates of σ take weights.
NOISE_LEVELS = (noise_level, residual_noise_level)


class BadEntry(ValueError):
    """A value that can't be segmented. Callers that rearranged the data can say where it was."""

    def __init__(self, array: str, position: tuple[int, ...], complaint: str) -> None:
        super().__init__(array, position, complaint)
        self.array, self.position, self.complaint = array, position, complaint

    def __str__(self) -> str:
        return f"{self.array}[{', '.join(map(str, self.position))}] {self.complaint}"

    def at(self, position: tuple[int, ...]) -> Self:
        return type(self)(self.array, position, self.complaint)


class MissingEntry(BadEntry):
    """A NaN."""


class Support(NamedTuple):
    """The values that a model takes, with both ends.

    >>> import dustbench
    >>> dustbench.Support(low=0, whole=True)  # counts
    Support(low=0, high=1e+100, whole=True)
    """

    low: float = -MAX_MAGNITUDE
    high: float = MAX_MAGNITUDE
    whole: bool = False


class Kind(Enum):
    """The kinds of problem. A method has a solver for each kind that it takes."""

    SINGLE = auto()  # a `Family`, on one column
    COLUMNS = auto()  # a `Family` for each of several columns, which make a `JointFamily`
    JOINT = auto()  # a `JointModelFamily`
    LINEAR = auto()  # a `Linear`, which is one of those without a dual
    WEIGHTED = auto()  # `WeightedColumns`, of one column or more
    CAPPED = auto()  # a `CappedFamily`


_PROTOCOLS = {Kind.SINGLE: Family, Kind.JOINT: JointModelFamily, Kind.CAPPED: CappedFamily}


@cache
def lacking(family: type, kind: Kind) -> list[str]:
    """What this class of family doesn't supply, of all that its kind asks for."""
    wanted = [name for name in dir(_PROTOCOLS[kind]) if not name.startswith("_")]
    return [name for name in wanted if name not in dir(family)]


@dataclass(frozen=True)
class Model:
    """What `@model` makes of a class. The callables take its options as keyword arguments."""

    name: str
    #: Builds the family, given one column of data.
    family: Callable[..., Family | JointModelFamily | CappedFamily]
    support: Callable[..., Support]
    #: Segments' fitted levels -> their parameters in the usual form, by name.
    parameters: Callable[..., dict[str, Array]]
    #: (generator, parameter at each time) -> a simulated series.
    sample: Callable[..., Array]
    options: Mapping[str, Option] = field(default_factory=dict)
    #: The parameter at each time -> the mean of y.
    signal: Callable[..., Array] | None = None
    #: Of a plug-in's: the parameters that the paper's generator alternates between; the file that
    #: defines it; and what else it rests on, as for `competitor`.
    values: Sequence[Any] = ()
    file: str = ""
    depends: Any = ()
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
    #: (y, the fit at each point) -> whether each is an outlier, in a model that has any.
    outliers: Callable[..., Array] | None = None
    #: Else its loss is capped.
    is_exponential: bool = True
    #: It takes numbers of any sign, so that they may be transformed, or lose a cycle.
    is_real: bool = False
    #: Its mean may be a rate times an exposure.
    takes_exposure: bool = False
    #: With several parameters: its updates suit `Weighted`.
    has_weighted_updates: bool = False
    #: It takes several columns, and any regressors, by the family `Linear` (shapes.py).
    is_linear: bool = False
    #: It has been given such a shape. Its parameters are then those of all its columns.
    is_wide: bool = False
    #: Its regressors are the series' own earlier values.
    has_lags: bool = False

    def kind(self, columns: int = 1, is_weighted: bool = False) -> Kind:
        if not self.is_exponential:
            return Kind.CAPPED
        if self.is_wide or (self.is_linear and columns > 1):
            return Kind.LINEAR
        if self.n_parameters > 1:
            return Kind.JOINT
        if is_weighted:
            return Kind.WEIGHTED
        return Kind.SINGLE if columns == 1 else Kind.COLUMNS

    def parameters_in(self, columns: int) -> int:
        """Of a segment."""
        return self.n_parameters if self.is_wide else columns * self.n_parameters

    @property
    def takes_columns(self) -> bool:
        return self.is_simple or (self.is_linear and not self.has_lags)

    @property
    def is_simple(self) -> bool:
        """An exponential family of one parameter, which may have many columns."""
        return self.kind() is Kind.SINGLE

    @property
    def has_sigma(self) -> bool:
        """Its option `sigma` is the noise level of y, and not just named so."""
        return "sigma" in self.options and self.options["sigma"].default in NOISE_LEVELS

    @property
    def examples(self) -> dict[str, Any]:
        return examples_of(self.options)

    def sample_at(self, values: Sequence[Any], each: int, options: Mapping[str, Any]) -> Array:
        """So many points at each of these parameters, and always the same."""
        parameter = np.repeat(np.array(values, float), each, axis=0)
        return self.sample(np.random.default_rng(0), parameter, **options)

    @property
    def takes_weights(self) -> bool:
        return self.is_simple or self.has_weighted_updates

    @property
    def takes_period(self) -> bool:
        return self.is_real or self.takes_exposure


MODELS: dict[str, Model] = {}


def is_option(name: str) -> bool:
    """Of any model."""
    return any(name in model.options for model in MODELS.values())
