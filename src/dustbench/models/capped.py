"""What solvers ask of a loss that is capped: min(z², threshold²) / 2, with z = (y - μ) / σ."""

from typing import Protocol

from dustbench.models.family import Fields


class CappedFamily(Fields, Protocol):
    @property
    def sigma(self) -> float:
        """The noise level."""

    @property
    def threshold(self) -> float:
        """In units of sigma."""
