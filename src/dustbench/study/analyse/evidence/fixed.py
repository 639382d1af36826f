"""Evidence that no study measures: the worked examples, and Table 1."""

from dustbench.study.analyse.evidence.sources import Evidence, NotMeasured, Tables, rows_of
from dustbench.study.intervals import Estimate, certain


def penalty_scale(tables: Tables, model: str, reading: str = "median") -> Evidence:
    row = rows_of(tables, "penalty_readings", model=model, reading=reading).iloc[0]
    return Evidence(Estimate(*row[["factor", "ci_low", "ci_high"]]))


def kept(tables: Tables, series: str) -> Evidence:
    rows = rows_of(tables, "worst_case_series", series=series, method="dust")
    return Evidence(certain(rows["candidates"].iloc[-1]))


def visible(tables: Tables, reading: str = "ceiling") -> Evidence:
    rows = rows_of(tables, "visible_functions", reading=reading)
    return Evidence(certain(rows["visible"].iloc[0]))


def duality_gap(tables: Tables, value: str) -> Evidence:
    return Evidence(certain(tables["duality_gap"][value].iloc[0]))


def out_of_reach(tables: Tables, because: str) -> Evidence:
    raise NotMeasured(because)


MEASURES = (penalty_scale, kept, visible, duality_gap, out_of_reach)
