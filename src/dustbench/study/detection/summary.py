"""Mean scores on the labelled series, with intervals that pair the methods by series."""

import numpy as np
import pandas as pd

from dustbench.study import intervals
from dustbench.study.detection.contenders import AUTO, DEFAULT, NO_CHANGE, OURS
from dustbench.study.statuses import OK

SCORES = ("cover", "f1")
ONE_COLUMN = "one column"
_YARDSTICKS = {"no_change": (NO_CHANGE, DEFAULT), "auto": (OURS, AUTO)}


def summarise(scores: pd.DataFrame) -> pd.DataFrame:
    """Series with several columns stand apart, as not every method takes them."""
    scores = scores.assign(data=np.where(scores["columns"] == 1, ONE_COLUMN, "several columns"))
    groups = scores.sort_values("data", kind="stable").groupby(
        ["data", "method", "rule"], sort=False
    )
    rows = []
    for (data, method, rule), own in groups:
        done = own[own["status"] == OK].set_index("series")
        row = {"data": data, "method": method, "rule": rule}
        row |= {"series": len(done), "failed": len(own) - len(done)}
        for score in SCORES if len(done) else ():
            row[score] = done[score].mean()
            for name, yardstick in _YARDSTICKS.items():
                other = groups.get_group((data, *yardstick)).set_index("series")
                gain = intervals.mean((done[score] - other[score]).dropna())
                labels = (f"{score}_over_{name}{end}" for end in ("", "_low", "_high"))
                row |= zip(labels, gain, strict=True)
        rows.append(row)
    return pd.DataFrame(rows)
