"""Evidence from counts of candidates. Each series is one observation."""

from math import inf
from typing import Any

import numpy as np
import pandas as pd

from dustbench.study.analyse.evidence.sources import (
    Evidence,
    NotMeasured,
    Tables,
    rows_of,
    runs_near,
    some,
)
from dustbench.study.intervals import (
    FEWEST_TO_RESAMPLE,
    Estimate,
    bootstrap,
    geometric_mean,
    mean,
    median,
)
from dustbench.study.numbers import number


def slope(tables: Tables, length: float, method: str = "dust", **values: Any) -> Evidence:
    """Of counts or of times."""
    row = rows_of(tables, "slopes", method=method, **values).iloc[0]
    note = ""
    if pd.notna(row["describes"]):
        misfits = (number(100 * row[name], 2) for name in ("misfit", "log_misfit"))
        note = "n^α misses the counts by {} %, and a + b log n by {} %".format(*misfits)
    return Evidence(
        estimate=Estimate(*row[["slope", "ci_low", "ci_high"]]),
        length=min(row["fit_to"], length),
        note=note,
    )


def candidates_left(tables: Tables, length: float, method: str = "dust", **values: Any) -> Evidence:
    rows = runs_near(tables, length, method=method, **values)
    n, counts = rows["length"].iloc[0], rows["candidates"].to_numpy()
    if len(rows) >= FEWEST_TO_RESAMPLE:
        return Evidence(bootstrap(np.median, counts), n)
    return Evidence(
        estimate=geometric_mean(counts),
        length=n,
        note=f"geometric mean of {len(rows)} runs" if len(rows) > 1 else "",
    )


def share_left(tables: Tables, length: float, method: str = "dust", **values: Any) -> Evidence:
    """In per cent of the indices. The paper's is a mean."""
    rows = runs_near(tables, length, method=method, **values)
    return Evidence(mean(100 * rows["candidates"] / rows["length"]), rows["length"].iloc[0])


def share_pruned(tables: Tables, length: float, **values: Any) -> Evidence:
    """In per cent of the indices."""
    rows = runs_near(tables, length, **values)
    pruned = rows.filter(like="pruned_").sum(axis="columns")
    return Evidence(mean(100 * pruned / rows["length"]), rows["length"].iloc[0])


def _ratio(column: str, over: pd.DataFrame, under: pd.DataFrame) -> Evidence:
    pairs = some(over.merge(under, on=["length", "repeat"], suffixes=("", "_under")))
    ratios = pairs[column] / pairs[f"{column}_under"]
    return Evidence(geometric_mean(ratios), pairs["length"].iloc[0])


def work_saved(tables: Tables, length: float, method: str = "dust", **values: Any) -> Evidence:
    """PELT's candidates over the method's, each summed over time."""
    pelt, own = (runs_near(tables, length, method=name, **values) for name in ("pelt", method))
    return _ratio("work", pelt, own)


def kept_over(tables: Tables, length: float, rival: str, **values: Any) -> Evidence:
    """DUST's candidates over the rival's, each summed over time."""
    own, other = (runs_near(tables, length, method=name, **values) for name in ("dust", rival))
    return _ratio("work", own, other)


def pruning_share(tables: Tables, length: float, test: str, **values: Any) -> Evidence:
    """In per cent of all prunings. A candidate counts for the first test that prunes it."""
    rows = runs_near(tables, length, **values)
    shares = 100 * rows[f"pruned_{test}"] / rows.filter(like="pruned_").sum(axis="columns")
    return Evidence(mean(shares), rows["length"].iloc[0])


def _by_penalty(tables: Tables, column: str, length: float, **values: Any) -> tuple[Any, float]:
    rows = runs_near(tables, length, method="dust", **values)
    table = rows.pivot(index="repeat", columns="penalty_factor", values=column)
    return table, rows["length"].iloc[0]


def most_left(tables: Tables, length: float, **values: Any) -> Evidence:
    counts, n = _by_penalty(tables, "candidates", length, **values)
    note = f"over {counts.shape[1]} penalties"
    if len(counts) >= FEWEST_TO_RESAMPLE:
        most = bootstrap(lambda rows: np.median(rows, axis=0).max(), counts.to_numpy())
        return Evidence(estimate=most, length=n, note=note)
    most = max(geometric_mean(counts[factor]) for factor in counts)
    return Evidence(estimate=most, length=n, note=f"geometric mean of {len(counts)} runs, {note}")


def trend_in_penalty(
    tables: Tables, length: float, between: list[float], **values: Any
) -> Evidence:
    """Candidates gained for a tenfold penalty, over the factors `between` two."""
    counts, n = _by_penalty(tables, "candidates", length, **values)
    counts = counts.loc[:, between[0] : between[1]]
    if counts.shape[1] < 2:
        raise NotMeasured
    slopes = np.polyfit(np.log10(counts.columns), counts.to_numpy(float).T, 1)[0]
    if np.allclose(slopes, 0):  # which would pass for a rise, and for a fall
        return Evidence(
            estimate=Estimate(value=0.0, low=-inf, high=inf),
            length=n,
            note="the penalty changed no count",
        )
    return Evidence(mean(slopes), n)


def quiet_penalty(tables: Tables, length: float, **values: Any) -> Evidence:
    """The median, over the series, of the first factor that finds no change."""
    changes, n = _by_penalty(tables, "changes_found", length, **values)
    factors = changes.columns.to_numpy()
    value, low, high = median([min(factors[row == 0], default=inf) for row in changes.to_numpy()])
    if not np.isnan(low):  # the threshold lies somewhere below the first factor that passes
        low, high = max(factors[factors < low], default=0.0), high * (1 - 1e-9)
    return Evidence(
        estimate=Estimate(value=value, low=low, high=high),
        length=n,
        note=f"of the {len(factors)} factors tried",
    )


MEASURES = (
    *(slope, candidates_left, share_left, share_pruned, work_saved, kept_over, pruning_share),
    *(most_left, trend_in_penalty, quiet_penalty),
)
