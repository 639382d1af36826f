"""How well the methods recover the true changes, and what an approximate one gives up."""

import pandas as pd

from dustbench.study.analyse.regress import select
from dustbench.study.statuses import OK

_CELL = ["study", "model", "dimension", "length", "regime", "penalty_factor"]
_SCORES = [
    "changes_found",
    "precision",
    "recall",
    "hausdorff",
    "rand_index",
    "excess_cost",
    "optimal",
    "f1",
]


def excess_cost(rows: pd.DataFrame) -> pd.Series:
    """Each run's objective above that of the exact methods on its series, if any ran."""
    exact_cost = rows["cost"].where(rows["exact"].fillna(False))
    optimum = exact_cost.groupby([rows[key] for key in (*_CELL, "repeat")]).transform("min")
    return (rows["cost"] - optimum).round(6)


def accuracy_table(runs: pd.DataFrame) -> pd.DataFrame:
    """Means over the repeats. `excess_cost` is over the exact methods' objective."""
    rows = select(runs, metric="accuracy", status=OK)
    excess = excess_cost(rows)
    rows = rows.assign(
        excess_cost=excess, optimal=(excess <= 0).astype(float).where(excess.notna())
    )
    groups = rows.reindex(columns=[*_CELL, "method", *_SCORES]).groupby(
        [*_CELL, "method"], sort=False
    )
    return (
        groups.mean().assign(repeats=groups.size()).reset_index().sort_values(_CELL, kind="stable")
    )
