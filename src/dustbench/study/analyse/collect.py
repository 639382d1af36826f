"""Join the jobs' measurements, and check that the exact methods agreed."""

import pandas as pd

from dustbench.study.measure.trial import OK, OVER_BUDGET
from dustbench.study.tables import COORDINATES

_SERIES = ["study", "model", "dimension", "length", "regime", "penalty_factor", "repeat"]
_TRACE = ["trace_time", "trace_candidates"]
_ALWAYS = ["exact", "cost", "changes_found", "seconds", "candidates", "work", *_TRACE]


def collect(parts: list[pd.DataFrame]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The measurements, a row a run, and the traces, a row for each time that was kept."""
    runs = pd.concat([part for part in parts if len(part)], ignore_index=True)
    runs = runs.reindex(columns=runs.columns.union(_ALWAYS, sort=False))
    runs["exact"] = runs["exact"].astype("boolean")
    check_agreement(runs)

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


def check_agreement(runs: pd.DataFrame) -> None:
    exact = runs[(runs["status"] == OK) & runs["exact"].fillna(False)]
    best = exact.groupby(_SERIES)["cost"].transform("min")
    excess = exact["cost"] - best
    wrong = exact.assign(excess=excess)[~(excess <= 1e-6 + 1e-11 * best.abs())]
    if len(wrong):
        raise ValueError(
            f"Exact methods disagree on the objective: {', '.join(wrong['method'].unique())} "
            f"missed the best one in {len(wrong)} runs. Try `dustbench check` on it. The first:\n"
            + wrong[[*_SERIES, "method", "excess"]].head(10).to_string(index=False)
        )
