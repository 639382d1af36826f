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


def table_of(rows: list[dict[str, Any]], column: str) -> pd.DataFrame:
    """If no run finished it has this column alone, as a CSV file needs one."""
    return pd.DataFrame(rows) if rows else pd.DataFrame(columns=[column])
