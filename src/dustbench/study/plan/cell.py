"""The cells of a study's grid."""

from typing import NamedTuple

from dustbench.rivals.grid import Combination, Value, as_text

#: The one parameter of a study that goes to its methods, and not to its simulations.
MIN_SIZE = "min_size"
#: The regimes of series whose changes the study doesn't place.
AS_SIMULATED, NOT_SIMULATED = "as simulated", "not simulated"
#: A simulation, a dimension and a repeat.
Unit = tuple[str, int, int]


class Regime(NamedTuple):
    name: str
    segment_length: int  # the longest
    segments: int  # 0 where the study doesn't decide it


class Cell(NamedTuple):
    """One series, and the penalty to segment it with."""

    model: str
    dimension: int
    repeat: int
    #: Its changes and its parameters in words, such as "4 changes, df = 3".
    regime: str
    penalty_factor: float
    length: int
    segment_length: int
    segments: int
    parameters: tuple[tuple[str, Value], ...] = ()

    @property
    def ladder(self) -> tuple[str, int, int, str, float]:
        """What it shares with the longer and shorter series of its curve and repeat."""
        return self.model, self.dimension, self.repeat, self.regime, self.penalty_factor

    @property
    def min_size(self) -> int:
        """0 leaves it to the model."""
        return int(dict(self.parameters).get(MIN_SIZE, 0))


def in_words(regime: str, parameters: Combination) -> str:
    values = [f"{name} = {as_text(value)}" for name, value in parameters.items()]
    return ", ".join(values if values and regime == AS_SIMULATED else [regime, *values])
