"""Join the jobs' measurements, and check that the exact methods agreed."""

from math import inf
from typing import Any

import pandas as pd

from dustbench.rivals.discovery import Rival
from dustbench.study.analyse.machines import with_a_process_for_each
from dustbench.study.analyse.own_word import by_their_own_word
from dustbench.study.measure.screening import MISSED, table_of
from dustbench.study.numbers import in_full
from dustbench.study.plan.cell import NOT_SIMULATED
from dustbench.study.provenance import OF_A_PLUGIN, RIVAL, plugins_in
from dustbench.study.statuses import (
    DISTURBED,
    FAILED,
    LEFT_OUT,
    NO_FAULT,
    NOT_TRIED,
    OK,
    is_failure,
)
from dustbench.study.tables import COORDINATES

NOT_INSTALLED = "not installed"
_SERIES = ["study", "metric", "model", "dimension", "length", "regime", "penalty_factor", "repeat"]
_SERIES += ["objective_key"]
_RIVAL_COLUMNS = ["method", "status", "needs", "libraries", "checked", "misses", "worst_miss"]
_RIVAL_COLUMNS += ["missed_in", "note", *OF_A_PLUGIN]
_NO_CHECKS = table_of({})
_TRACE = ["trace_time", "trace_candidates"]
_ALWAYS = [
    "exact",
    "cost",
    "changes_found",
    "seconds",
    "search_seconds",
    "reported_seconds",
    "self_reported",
    "busy_cores",
    "waited_share",
    "other_load",
    "plugins",
    "candidates",
    "work",
    "bytes",
    "gauge",
    "f1",
    "changepoints",
    "intervals",
    "objective_key",
    *_TRACE,
]


def collect(parts: list[pd.DataFrame], outside: list[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The measurements, a row a run, and the traces, a row for each time that was kept."""
    runs = pd.concat([part for part in parts if len(part)], ignore_index=True)
    runs = runs.reindex(columns=runs.columns.union(_ALWAYS, sort=False))
    runs["exact"] = runs["exact"].astype("boolean")
    runs = with_a_process_for_each(by_their_own_word(runs))
    runs["missed_by"] = _missed_by(runs)
    _refuse_misses(runs[~runs["base_method"].isin(outside)])
    runs = without_lucky_repeats(runs)
    keys = ["study", "model", "method", *COORDINATES, "repeat"]
    traced = runs.loc[runs["trace_time"].notna() & (runs["status"] == OK), keys + _TRACE]
    traces = traced.explode(_TRACE).astype(dict.fromkeys(_TRACE, "int64"))
    traces = traces.rename(columns=lambda name: name.removeprefix("trace_"))
    return runs.drop(columns=_TRACE), traces.reset_index(drop=True)


def without_lucky_repeats(runs: pd.DataFrame) -> pd.DataFrame:
    """Where only some repeats of a cell finished, keeping them would flatter the method."""
    cell = [runs[k] for k in ("study", "metric", "model", "method", "penalty_rule", *COORDINATES)]
    cell.append(runs["processor"].where(runs["metric"] == "seconds", ""))
    finished = runs["status"] == OK
    harmless = finished | (runs["status"] == DISTURBED) | _stands_alone(runs)
    is_lucky = finished & ~harmless.groupby(cell).transform("all")
    return runs.assign(status=runs["status"].mask(is_lucky, LEFT_OUT))


def _stands_alone(runs: pd.DataFrame) -> pd.Series:
    """A refusal to answer, or any end on a labelled series, voids no other run. Tables count it."""
    is_alone = runs["status"].str.startswith(FAILED) | (runs["regime"] == NOT_SIMULATED)
    return is_alone & (runs["metric"] == "accuracy")


def failures(runs: pd.DataFrame) -> pd.DataFrame:
    """Methods that raised, crashed or hung.

    `not_tried` counts the runs of that method and study that were skipped for a failure.
    """
    rows: list[list[Any]] = []
    for (method, study), own in runs.groupby(["method", "study"], sort=False):
        skipped = own["status"].str.startswith(NOT_TRIED).sum()
        for status, failed in own[own["status"].map(is_failure)].groupby("status", sort=False):
            first = failed.iloc[0]
            where = (
                f"{first['model']}, d = {first['dimension']}, n = {in_full(first['length'])}, "
                f"{first['regime']}, a = {in_full(first['penalty_factor'])}"
            )
            rows.append([method, study, status, len(failed), skipped, where, first["log"]])
    columns = ["method", "study", "status", "runs", "not_tried", "first_at", "log"]
    return pd.DataFrame(rows, columns=columns)


def rivals_table(
    runs: pd.DataFrame,
    rivals: dict[str, Rival],
    checks: pd.DataFrame = _NO_CHECKS,
    unused: dict[str, str] | None = None,
) -> pd.DataFrame:
    """Whether each ran, and how often it missed the optimum: the best of another exact method on a
    study's series, or the exhaustive search's in the check."""
    rows = []
    for name, rival in rivals.items():
        own, own_checks = runs[runs["base_method"] == name], checks[checks["method"] == name]
        in_check = own_checks[own_checks["outcome"] == MISSED]
        compared = own.dropna(subset="missed_by")
        shortfalls = pd.Series([*compared["missed_by"], *in_check["shortfall"]], dtype=float)
        models = [*compared.loc[compared["missed_by"] > 0, "model"], *in_check["model"]]
        rows.append(
            {
                "method": name,
                "status": _status_of(rival, own),
                "needs": rival.missing,
                "libraries": ", ".join(map(" ".join, rival.libraries.items())),
                "checked": len(shortfalls),
                "misses": (shortfalls > 0).sum(),
                "worst_miss": shortfalls.max(),
                "missed_in": " ".join(dict.fromkeys(models)),
                "note": (unused or {}).get(name) or on_checks(own_checks),
                **_code_of(name, own),
            }
        )
    return pd.DataFrame(rows, columns=_RIVAL_COLUMNS)


def _code_of(name: str, runs: pd.DataFrame) -> dict[str, Any]:
    """Where its runs differ, all values are listed."""
    stamps = [own for own in plugins_in(runs) if (own["kind"], own["name"]) == (RIVAL, name)]
    values = {key: dict.fromkeys(own[key] for own in stamps) for key in OF_A_PLUGIN}
    return {
        key: ", ".join(str(value) for value in own if value is not None)
        for key, own in values.items()
    }


def _status_of(rival: Rival, runs: pd.DataFrame) -> str:
    if rival.missing:
        return NOT_INSTALLED
    if runs.empty:
        return "in no study"
    return "ran" if runs["status"].isin(NO_FAULT).any() else "failed"


def on_checks(checks: pd.DataFrame) -> str:
    """What one method's check has to say, beyond a clean pass."""
    noted = checks.dropna(subset="note").groupby("outcome", sort=False)
    return "; ".join(
        f"{outcome} in {', '.join(own['model'].unique())}: {own['note'].iloc[0]}"
        for outcome, own in noted
    )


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
