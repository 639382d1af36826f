"""What `dustbench slopes` and `dustbench table` share."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from dustbench.names import lookup
from dustbench.study.numbers import in_full
from dustbench.study.plan.cell import NOT_SIMULATED

#: By column, the values to keep, if not all.
Wanted = Mapping[str, list[str] | None]
HEADINGS = {"dimension": "d", "length": "n", "penalty_factor": "a"}


def narrowed(rows: pd.DataFrame, wanted: Wanted, look: Mapping[str, Any]) -> pd.DataFrame:
    """Less what the run's figures hide, unless it is asked for."""
    for key, names in wanted.items():
        for name in names or ():
            lookup(key, name, dict.fromkeys(rows[key]))
    for key, names in wanted.items():
        rows = rows[rows[key].isin(names)] if names else rows
    return rows if wanted.get("method") else rows[~rows["method"].isin(look.get("hide", []))]


def with_labels(rows: pd.DataFrame, look: Mapping[str, Any]) -> pd.DataFrame:
    labels = look.get("labels", {})
    return rows.assign(**{key: rows[key].replace(labels) for key in ("model", "method")})


def cell(value: Any) -> str:
    return value if isinstance(value, str) else in_full(value)


def kind_of_data(are_real: list[bool]) -> str:
    if not any(are_real):
        return "simulated series"
    return f"your data, {NOT_SIMULATED}" if all(are_real) else "simulated series and your data"
