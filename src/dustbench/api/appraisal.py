"""An optimum with what it leaves and what it costs, each worked out once."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from dustbench.api.optimum import Optimum
from dustbench.api.task import Task
from dustbench.kernels.compilation import Array
from dustbench.segmentation import Segmentation, fit_of, repriced
from dustbench.segmentation.price import Price, price_of
from dustbench.segmentation.residuals import Residuals, residuals_of


@dataclass(eq=False)
class Appraisal:
    task: Task
    found: Segmentation

    @classmethod
    def at(cls, task: Task, penalty: float) -> Self:
        return cls(task=task, found=task.solve(penalty))

    @classmethod
    def unsplit(cls, task: Task, penalty: float = 0.0) -> Self:
        return cls(task=task, found=Optimum.unsplit(task).fitted(penalty))

    def reprice(self, penalty: float, automatic: bool = False) -> None:
        """To another penalty that gives the same segments."""
        self.found = repriced(self.found, penalty, automatic)

    @property
    def penalty(self) -> float:
        return self.found.penalty

    @property
    def lengths(self) -> Array:
        """Of the segments, in the rows that the search saw."""
        return np.diff(fit_of(self.found).edges)

    @property
    def has_changes(self) -> bool:
        return len(self.found.breakpoints) > 1

    @cached_property
    def left(self) -> Residuals:
        return residuals_of(fit_of(self.found)).of_columns(used_parameters(self.task))

    @cached_property
    def price(self) -> Price:
        return price_of(fit_of(self.found))


def used_parameters(task: Task) -> Array:
    """The parameters of the columns that vary."""
    if task.problem.columns > 1 and not task.problem.spec.is_wide:
        return np.array(task.varying or [0])
    return np.arange(task.parameters)
