"""What a view is made from."""

from typing import Any, NamedTuple

import pandas as pd

from dustbench.study.analyse.regress import Entries
from dustbench.study.plan.study import Study


class Measured(NamedTuple):
    #: With their scores.
    runs: pd.DataFrame
    studies: dict[str, Study]
    entries: Entries
    #: What only this view needs.
    more: dict[str, Any]

    @property
    def study(self) -> Study:
        """Only the speed benchmark has several."""
        return next(iter(self.studies.values()))
