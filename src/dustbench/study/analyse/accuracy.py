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
    """Means over the `repeats` that finished, and a `note` on any that didn't. `excess_cost` and
    `optimal` are over the `compared` ones, which an exact method finished too."""
    rows = select(runs, metric="accuracy")
    finished = rows["status"] == OK
    excess = excess_cost(rows[finished])
    rows = rows.assign(
        excess_cost=excess, optimal=(excess <= 0).astype(float).where(excess.notna())
    )
    keys = [rows[key] for key in (*_CELL, "method")]
    scores = rows.reindex(columns=_SCORES).astype(float).where(finished, axis="index")
    groups = scores.groupby(keys, sort=False)
    table = groups.mean().assign(
        repeats=finished.groupby(keys).sum(),
        compared=groups["excess_cost"].count(),
        note=rows["status"].groupby(keys).agg(lambda own: "; ".join(own[own != OK].unique())),
    )
    return table.reset_index().sort_values(_CELL, kind="stable")
