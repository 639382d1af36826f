"""What a measure returns, and how it finds its rows."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dustbench.study.analyse.regress import select
from dustbench.study.intervals import Estimate
from dustbench.study.statuses import OK

Tables = Mapping[str, pd.DataFrame]


class Evidence(NamedTuple):
    estimate: Estimate
    #: The length of series that it rests on, where the claim is about one.
    length: float | None = None
    note: str = ""
    #: No verdict rests on such a value.
    extrapolated: bool = False


class NotMeasured(Exception):
    """It may say why."""


def rows_of(tables: Tables, table: str, **values: Any) -> pd.DataFrame:
    return some(select(tables[table], **values))


def some(rows: pd.DataFrame) -> pd.DataFrame:
    if rows.empty:
        raise NotMeasured
    return rows


def nearest(rows: pd.DataFrame, length: float) -> pd.DataFrame:
    distance = np.log(some(rows)["length"] / length).abs()
    return rows[distance == distance.min()]


def first_of(rows: pd.DataFrame, *coordinates: str) -> pd.DataFrame:
    """Where a user's study has several values of these, a claim is about the first."""
    return select(rows, **{name: some(rows)[name].iloc[0] for name in coordinates})


def runs_near(tables: Tables, length: float, **values: Any) -> pd.DataFrame:
    """The finished runs at the measured length nearest to `length`."""
    rows = nearest(rows_of(tables, "measurements", status=OK, **values), length)
    return first_of(rows, "regime", "dimension")
