"""What a solver is given and what it gives back."""

from typing import Any, Generic, NamedTuple

from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.models.family import AnyFamily
from dustbench.models.model import Kind, Model
from dustbench.models.shapes import shaped
from dustbench.solvers.objective import Objective
from dustbench.solvers.progress import UNWATCHED, Progress

MAX_LENGTH = 2**31 - 2  # positions are stored in 32 bits
MAX_COLUMNS, MAX_CONSTRAINTS = 10_000, 32
NEAREST_BELOW = (1, 0)


class Problem(NamedTuple, Generic[AnyFamily]):
    y: Array
    model: str
    options: dict[str, Any]
    family: AnyFamily
    columns: int
    penalty: float
    min_size: int
    regressors: int = 0
    trace: bool = False
    seed: int = 0
    constraints: tuple[int, int] = NEAREST_BELOW  # from below and from above
    random_constraint: bool = False
    all_constraints: bool = False  # every live index is one
    n_segments: int | None = None
    is_weighted: bool = False  # then y holds the weights too (models/weighted.py)
    objective: Objective | None = None
    progress: Progress = UNWATCHED
    workers: int = 1  # threads, which only `splicing.py` uses

    @property
    def spec(self) -> Model:
        return shaped(self.model, self.regressors, self.columns)

    @property
    def kind(self) -> Kind:
        return self.spec.kind(self.columns, self.is_weighted)

    @property
    def has_sigma(self) -> bool:
        return MODELS[self.model].has_sigma


class Solution(NamedTuple):
    breakpoints: Array
    candidates: Array | None = None
    #: With several parameters, how many candidates each test pruned.
    prunings: Array | None = None
    #: What a competitor took, without our checks and costs around it.
    seconds: float | None = None
    #: And what it says that it took.
    reported_seconds: float | None = None
    #: A competitor's own, as a pair of positions for each change.
    intervals: Array | None = None
