"""How well the methods recover the true changes, and what an approximate one gives up."""

from collections.abc import Iterator, Mapping
from math import nan
from typing import Any

import numpy as np
import pandas as pd

from dustbench.rivals.scoring import HIGHER
from dustbench.study.analyse.regress import select
from dustbench.study.intervals import mean
from dustbench.study.numbers import number
from dustbench.study.plan.study import HINDSIGHT, ITS_OWN
from dustbench.study.statuses import OK

#: By study, as plan/scoring.py has them.
Scorings = Mapping[str, Mapping[str, Any]]

#: A kind of series; and on it, one row of the table.
BLOCK = ["study", "model", "dimension", "length", "regime"]
ROW = ["penalty_factor", "method", "penalty"]
#: The shares of runs by the changes found less the true ones. The ends take all beyond them.
K_SHARES = ["k_minus_3", "k_minus_2", "k_minus_1", "k_0", "k_plus_1", "k_plus_2", "k_plus_3"]
BEST, TIED = "best", "tied"

_MEANS = ["changes_found", "excess_cost", "optimal", *K_SHARES]
#: The tables of earlier releases lack these.
_TEXTS = {"penalty_rule": "", "objective_key": "", "remark": ""}
_RELEASED = ["precision", "recall", "hausdorff", "rand_index", "f1"]


def excess_cost(rows: pd.DataFrame) -> pd.Series:
    """Each run's objective above that of the exact methods with the same one, if any ran."""
    exact_cost = rows["cost"].where(rows["exact"].fillna(False))
    keys = [rows[key] for key in (*BLOCK, "penalty_factor", "objective_key", "repeat")]
    return (rows["cost"] - exact_cost.groupby(keys).transform("min")).round(6)


def answers(runs: pd.DataFrame, scorings: Scorings) -> pd.DataFrame:
    """A row for each series and each row of the table. Its `penalty` is in words."""
    rows = select(runs, metric="accuracy")
    rows = rows.reindex(columns=rows.columns.union([*_TEXTS, *_RELEASED], sort=False))
    rows = rows.astype(dict.fromkeys(_TEXTS, object)).fillna(_TEXTS)
    finished, rule = rows["status"] == OK, rows["penalty_rule"]
    excess = excess_cost(rows[finished]).reindex(rows.index).mask(rule == ITS_OWN)
    surplus = (rows["changes_found"] + 1 - rows["segments"]).clip(-3, 3).where(finished)
    in_logs = [f"{number(own)} log n" for own in rows["penalty"] / np.log(rows["length"])]
    rows = rows.assign(
        excess_cost=excess,
        optimal=(excess <= 0).astype(float).where(excess.notna()),
        penalty=rule.where(rule != "", np.array(in_logs, object)),
        penalty_factor=rows["penalty_factor"].where(rule == ""),
        **{
            name: (surplus == value).astype(float).where(finished)
            for value, name in enumerate(K_SHARES, start=-3)
        },
    )
    parts = [rows[rule != HINDSIGHT]]
    for study, own in rows.groupby("study"):
        parts += _in_hindsight(own, scorings.get(study, {}))
    rows = pd.concat(parts, ignore_index=True)
    whole = [(study, model) for study, own in scorings.items() for model in own["whole"]]
    is_whole = pd.MultiIndex.from_frame(rows[["study", "model"]]).isin(whole)
    return rows.assign(length=rows["length"].mask(is_whole))


def _in_hindsight(rows: pd.DataFrame, scoring: Mapping[str, Any]) -> Iterator[pd.DataFrame]:
    """Each score has its own best, so no one answer belongs to such a row."""
    pools = rows["method"].map(scoring.get("hindsight", {}))
    if pools.notna().any():
        best = {
            name: "max" if own["better"] == HIGHER else "min"
            for name, own in scoring["scores"].items()
            if name in rows
        }
        rest: dict[str, Any] = {"status": lambda own: next(iter(own[own != OK]), OK)}
        rest |= dict.fromkeys(rows.columns.intersection(["series_name", "remark"]), "first")
        groups = rows.assign(method=pools).groupby([*BLOCK, "repeat", "method"], sort=False)
        yield (
            groups.agg(best | rest).reset_index().assign(penalty=HINDSIGHT, penalty_rule=HINDSIGHT)
        )


def accuracy_table(rows: pd.DataFrame, scorings: Scorings) -> pd.DataFrame:
    """Of `answers`: means over the `repeats` that finished, and a `note` on any that didn't.
    `excess_cost` and `optimal` are over the `compared` ones, which an exact method finished too."""
    named = (name for own in scorings.values() for name in own["scores"])
    scores = list(dict.fromkeys([*_RELEASED, *named]))
    table = []
    for key, own in rows.groupby([*BLOCK, *ROW], sort=False, dropna=False):
        done = select(own, status=OK).reindex(columns=[*_MEANS, *scores]).astype(float)
        row = dict(zip([*BLOCK, *ROW], key, strict=True)) | done.mean().to_dict()
        row |= done[scores].sem().add_suffix("_se").to_dict()
        row |= {"repeats": len(done), "compared": done["excess_cost"].count()}
        table.append(row | {"note": "; ".join(_notes(own, done[scores]))})
    with_errors = [f"{name}{end}" for name in scores for end in ("", "_se")]
    columns = [*BLOCK, *ROW, *_MEANS, *with_errors, "repeats", "compared", "note"]
    found = pd.DataFrame(table, columns=columns)
    place = found.groupby(BLOCK, sort=False, dropna=False).ngroup()
    return found.iloc[np.argsort(place, kind="stable")]


def _notes(rows: pd.DataFrame, scores: pd.DataFrame) -> Iterator[str]:
    for status, runs in rows.loc[rows["status"] != OK, "status"].value_counts().items():
        yield status if runs == len(rows) else f"{runs} of {len(rows)} runs {status}"
    for name, values in scores.count().items():
        if 0 < values < len(scores):
            yield f"{name} has a value in only {values} runs"
    yield from filter(None, rows["remark"].dropna().unique())


def marks(rows: pd.DataFrame, column: str, better: str) -> dict[tuple[str, str], str]:
    """Among one block's `answers`, by method and penalty: the best mean, and those that a paired
    t-test at 5 % can't tell from it. Hindsight takes no part, as no user has it."""
    rows = rows[(rows["status"] == OK) & (rows["penalty"] != HINDSIGHT)].dropna(subset=column)
    if rows.empty:
        return {}
    by_series = rows.pivot_table(column, index="repeat", columns=["method", "penalty"])
    by_series = by_series if better == HIGHER else -by_series
    means = by_series.mean()
    found = {}
    for key, own in by_series.items():
        gaps = (by_series[means.idxmax()] - own).dropna()
        low = mean(gaps).low if len(gaps) else nan
        if np.isclose(means[key], means.max(), rtol=1e-12, atol=0):
            found[key] = BEST
        elif not low > 0:
            found[key] = TIED
    return found if len(means) > 1 else {}
