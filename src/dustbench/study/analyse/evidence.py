"""Our value for each kind of claim. Each function here can be a claim's `measure`."""

from collections.abc import Mapping
from math import inf
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dustbench.study.analyse.regress import select
from dustbench.study.analyse.timing import time_ratios
from dustbench.study.intervals import Estimate, bootstrap, certain, geometric_mean, mean
from dustbench.study.measure.trial import OK

Tables = Mapping[str, pd.DataFrame]


class Evidence(NamedTuple):
    estimate: Estimate
    #: The length of series that it rests on, where the claim is about one.
    length: float | None = None
    note: str = ""


class NotMeasured(Exception):
    pass


def _rows(tables: Tables, table: str, **values: Any) -> pd.DataFrame:
    rows = select(tables[table], **values)
    if rows.empty:
        raise NotMeasured
    return rows


def _runs_near(tables: Tables, length: float, **values: Any) -> pd.DataFrame:
    """The finished runs at the measured length nearest to `length`."""
    rows = _rows(tables, "measurements", status=OK, **values)
    distance = np.log(rows["length"] / length).abs()
    rows = rows[distance == distance.min()]
    return select(rows, regime=rows["regime"].iloc[0], dimension=rows["dimension"].iloc[0])


def _estimate(row: pd.Series, name: str) -> Estimate:
    return Estimate(row[name], row[f"{name}_low"], row[f"{name}_high"])


def slope(tables: Tables, length: float, method: str = "dust", **values: Any) -> Evidence:
    row = _rows(tables, "slopes", method=method, **values).iloc[0]
    return Evidence(Estimate(*row[["slope", "ci_low", "ci_high"]]), min(row["fit_to"], length))


def candidates_left(tables: Tables, length: float, method: str = "dust", **values: Any) -> Evidence:
    rows = _runs_near(tables, length, method=method, **values)
    n, counts = rows["length"].iloc[0], rows["candidates"].to_numpy()
    if len(rows) > 1:
        return Evidence(bootstrap(np.median, counts), n)
    trace = _rows(tables, "traces", method=method, length=n, **values)
    late = trace.loc[trace["time"] >= n / 3, "candidates"]
    note = "one run; the interval is its range from n/3 on"
    return Evidence(Estimate(counts[0], late.min(), late.max()), n, note)


def share_left(tables: Tables, length: float, **values: Any) -> Evidence:
    """In per cent of the indices."""
    found = candidates_left(tables, length, **values)
    estimate = Estimate(*(100 * np.array(found.estimate) / found.length))
    return found._replace(estimate=estimate)


def work_saved(tables: Tables, length: float, method: str = "dust", **values: Any) -> Evidence:
    """PELT's candidates over the method's, each summed over time."""
    own, pelt = (_runs_near(tables, length, method=name, **values) for name in (method, "pelt"))
    pairs = own.merge(pelt, on=["length", "repeat"], suffixes=("", "_pelt"))
    if pairs.empty:
        raise NotMeasured
    return Evidence(geometric_mean(pairs["work_pelt"] / pairs["work"]), pairs["length"].iloc[0])


def pruning_share(tables: Tables, length: float, test: str, **values: Any) -> Evidence:
    """In per cent of all prunings. A candidate counts for the first test that prunes it."""
    rows = _runs_near(tables, length, **values)
    shares = 100 * rows[f"pruned_{test}"] / rows.filter(like="pruned_").sum(axis="columns")
    return Evidence(mean(shares), rows["length"].iloc[0])


def _by_penalty(tables: Tables, column: str, length: float, **values: Any) -> tuple[Any, float]:
    rows = _runs_near(tables, length, method="dust", **values)
    table = rows.pivot(index="repeat", columns="penalty_factor", values=column)
    return table, rows["length"].iloc[0]


def most_left(tables: Tables, length: float, **values: Any) -> Evidence:
    counts, n = _by_penalty(tables, "candidates", length, **values)
    return Evidence(bootstrap(lambda rows: np.median(rows, axis=0).max(), counts.to_numpy()), n)


def quiet_penalty(tables: Tables, length: float, **values: Any) -> Evidence:
    changes, n = _by_penalty(tables, "changes_found", length, **values)
    factors = changes.columns.to_numpy()

    def smallest(rows: Any) -> float:
        return min(factors[np.mean(rows == 0, axis=0) > 0.5], default=inf)

    value, low, high = bootstrap(smallest, changes.to_numpy())
    # The threshold lies somewhere below the first factor of the grid that passes.
    return Evidence(Estimate(value, max(factors[factors < low], default=0.0), high), n)


def speed_ratio(tables: Tables, length: float, rival: str, **values: Any) -> Evidence:
    dust = _rows(tables, "measurements", method="dust", **values)
    pairs = time_ratios(_runs_near(tables, length, method=rival, **values), dust)
    if pairs.empty:
        raise NotMeasured
    return Evidence(geometric_mean(pairs["ratio"]), pairs["length"].iloc[0])


def break_even(tables: Tables, length: float, rival: str, **values: Any) -> Evidence:
    row = _rows(tables, "against_dust", method=rival, **values).iloc[0]
    note = "DUST is behind at the longest length" if row["break_even"] == inf else ""
    return Evidence(_estimate(row, "break_even"), min(row["longest"], length), note)


def slope_difference(tables: Tables, length: float, rival: str, **values: Any) -> Evidence:
    row = _rows(tables, "against_dust", method=rival, **values).iloc[0]
    note = f"interaction p = {row['p_value']:.2g}"
    return Evidence(_estimate(row, "slope_difference"), min(row["longest"], length), note)


def longest(tables: Tables, length: float, method: str = "dust", **values: Any) -> Evidence:
    row = _rows(tables, "longest_series", method=method, **values).iloc[0]
    note = f"extrapolated from n = {row['measured_to']:,}" if row["extrapolated"] else ""
    return Evidence(_estimate(row, "length"), min(row["measured_to"], length), note)


def penalty_scale(tables: Tables, model: str) -> Evidence:
    row = _rows(tables, "penalty_factors", model=model).iloc[0]
    return Evidence(Estimate(*row[["factor", "ci_low", "ci_high"]]))


def kept(tables: Tables, series: str) -> Evidence:
    rows = _rows(tables, "worst_case_series", series=series, method="dust")
    return Evidence(certain(rows["candidates"].iloc[-1]))


def visible(tables: Tables) -> Evidence:
    return Evidence(certain(_rows(tables, "worst_case_poisson", lowest=True)["s"].nunique()))


def duality_gap(tables: Tables, value: str) -> Evidence:
    return Evidence(certain(tables["duality_gap"][value].iloc[0]))
