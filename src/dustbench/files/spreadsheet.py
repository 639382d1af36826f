"""Keep text from becoming a formula when a CSV file is opened in a spreadsheet."""

from typing import Any

import pandas as pd


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    """The table, with an apostrophe before any text that a spreadsheet would evaluate."""
    safe = table.rename(columns=_quoted)
    for place, dtype in enumerate(safe.dtypes):
        if dtype.kind == "O":
            safe.isetitem(place, safe.iloc[:, place].map(_quoted))
    return safe


def _quoted(value: Any) -> Any:
    risky = isinstance(value, str) and value.lstrip(" ").startswith(
        ("=", "+", "-", "@", "\t", "\r")
    )
    return f"'{value}" if risky else value
