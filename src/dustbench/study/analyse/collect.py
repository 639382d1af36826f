"""Join the jobs' measurements, and check that the exact methods agreed."""

from math import inf

import pandas as pd

from dustbench.rivals.discovery import Rival
from dustbench.study.measure.trial import OK, OVER_BUDGET
from dustbench.study.tables import COORDINATES

NOT_INSTALLED = "not installed"
_SERIES = ["study", "model", "dimension", "length", "regime", "penalty_factor", "repeat"]
_TRACE = ["trace_time", "trace_candidates"]
_ALWAYS = [
    "exact",
    "cost",
    "changes_found",
    "seconds",
    "search_seconds",
    "candidates",
    "work",
    *_TRACE,
]


def collect(parts: list[pd.DataFrame], outside: list[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The measurements, a row a run, and the traces, a row for each time that was kept."""
    runs = pd.concat([part for part in parts if len(part)], ignore_index=True)
    runs = runs.reindex(columns=runs.columns.union(_ALWAYS, sort=False))
    runs["exact"] = runs["exact"].astype("boolean")
    runs["missed_by"] = _missed_by(runs)
    _refuse_misses(runs[~runs["method"].isin(outside)])

    # Where only the lucky repeats finished, keeping them would flatter the method.
    cell = [runs[key] for key in ("study", "model", "method", *COORDINATES)]
    stopped = runs["status"].where(runs["status"] != OK).groupby(cell).transform("first")
    runs["status"] = stopped.fillna(OK)

    keys = ["study", "model", "method", *COORDINATES, "repeat"]
    traced = runs.loc[runs["trace_time"].notna() & (runs["status"] == OK), keys + _TRACE]
    traces = traced.explode(_TRACE).astype(dict.fromkeys(_TRACE, "int64"))
    traces = traces.rename(columns=lambda name: name.removeprefix("trace_"))
    return runs.drop(columns=_TRACE), traces.reset_index(drop=True)


def failures(runs: pd.DataFrame, broken_plugins: dict[str, str]) -> pd.DataFrame:
    """Plug-ins that didn't load, and rivals that raised, crashed or hung."""
    failed = runs.loc[~runs["status"].isin([OK, OVER_BUDGET]), ["method", "study", "status"]]
    unloaded = [(file, "all", reason) for file, reason in broken_plugins.items()]
    return pd.DataFrame([*unloaded, *failed.drop_duplicates().to_numpy()], columns=failed.columns)


def rivals_table(runs: pd.DataFrame, rivals: dict[str, Rival]) -> pd.DataFrame:
    """Whether each is installed, and how often it missed what another exact method found."""
    rows = []
    for name, rival in rivals.items():
        own = runs[runs["method"] == name]
        status = NOT_INSTALLED if rival.missing else "ran" if len(own) else "in no study"
        versions = ", ".join(map(" ".join, rival.libraries.items()))
        missed = own["missed_by"].dropna()
        models = " ".join(own.loc[own["missed_by"] > 0, "model"].unique())
        checked = len(missed), (missed > 0).sum(), missed.max(), models
        rows.append([name, status, rival.missing, versions, *checked])
    columns = ["method", "status", "needs", "libraries", "checked", "misses", "worst_miss"]
    return pd.DataFrame(rows, columns=[*columns, "missed_in"])


def _missed_by(runs: pd.DataFrame) -> pd.Series:
    """An exact method's objective above the best on that series. Missing where it ran alone."""
    exact = runs[(runs["status"] == OK) & runs["exact"].fillna(False)]
    costs = exact.groupby(_SERIES)["cost"]
    best = costs.transform("min")
    excess = (exact["cost"] - best).fillna(inf)
    excess = excess.mask(excess <= 1e-6 + 1e-11 * best.abs(), 0.0)
    return excess.where((costs.transform("size") > 1) | (excess > 0))


def _refuse_misses(runs: pd.DataFrame) -> None:
    wrong = runs[runs["missed_by"] > 0]
    if len(wrong):
        raise ValueError(
            f"Exact methods disagree on the objective: {', '.join(wrong['method'].unique())} "
            f"missed the best one in {len(wrong)} runs. Try `dustbench check` on it. The first:\n"
            + wrong[[*_SERIES, "method", "missed_by"]].head(10).to_string(index=False)
        )
