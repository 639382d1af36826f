"""Each cell's measurement in a form that carries over between machines."""

import numpy as np
import pandas as pd

from dustbench.study.analyse.regress import select
from dustbench.study.analyse.timing import time_ratios
from dustbench.study.statuses import OK
from dustbench.study.tables import COORDINATES

#: A time is taken relative to the first of these, itself apart, that ran on the same series.
_BASELINES = ("fpop", "pelt", "op", "dust")
CELL = ["study", "model", "method", "metric", "baseline", *COORDINATES]


def levels(runs: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Geometric means over the repeats: of time over a baseline's, or of mean candidates. And how
    far each run's logarithm lies from its cell's."""
    counted = select(runs, metric="candidates", status=OK)
    parts = [counted.assign(baseline="none", ratio=counted["work"] / counted["length"])]
    for _, rows in select(runs, metric="seconds").groupby(["study", "model", "dimension"]):
        for method, own in rows.groupby("method"):
            others = [name for name in _BASELINES if name in {*rows["method"]} - {method}]
            for baseline in others[:1]:
                pairs = time_ratios(own, select(rows, method=baseline))
                parts.append(pairs.assign(baseline=baseline))
    table = pd.concat(parts, ignore_index=True)
    table = table[table["ratio"] > 0]
    logs = np.log(table["ratio"].astype(float))
    cells = logs.groupby([table[key] for key in CELL], sort=False)
    means = {"level": np.exp(cells.mean()), "log_sd": cells.std().round(6), "repeats": cells.size()}
    deviations = table[[*CELL, "repeat", "process", "cost"]].assign(
        deviation=(logs - cells.transform("mean")).astype("float32")
    )
    return pd.DataFrame(means).reset_index(), deviations
