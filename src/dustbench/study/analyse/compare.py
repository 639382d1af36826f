"""What changed between two runs: each slope, and each curve's level."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from dustbench.study.analyse.levels import CELL
from dustbench.study.tables import COORDINATES, read, read_provenance

REGRESSION, IMPROVEMENT = "regression", "improvement"
_CURVE = ["study", "model", "method", "metric"]
_SIDES = ("_old", "_new")


class Thresholds(NamedTuple):
    seconds: float  # factors
    candidates: float
    slope: float  # a difference


def compare(old: Path, new: Path, limits: Thresholds) -> pd.DataFrame:
    """A change counts if it is past its threshold at the 5 % level, over all rows together."""
    for folder in (old, new):
        read_provenance(folder)
    slopes = _slopes(*(read(folder / "slopes.csv") for folder in (old, new)))
    ratios = _ratios(*(read(folder / "levels.csv") for folder in (old, new)))
    table = pd.concat([slopes, ratios], ignore_index=True)
    if table.empty:
        raise ValueError(f"{old} and {new} have no measurement in common.")

    is_slope = table["quantity"] == "slope"
    change, error, df = (table[name].astype(float) for name in ("change", "error", "df"))
    factor = table["metric"].map(limits._asdict())
    limit = np.where(is_slope, limits.slope, np.log(factor))
    margin = stats.t.isf(0.05 / len(table), df) * error  # Bonferroni's correction
    half = stats.t.isf(0.025, df) * error
    p_value = np.where(change == 0, 1.0, 2 * stats.t.sf(change.abs() / error, df))
    verdict = np.select(
        [margin.isna(), change - margin > limit, change + margin < -limit],
        ["untested", REGRESSION, IMPROVEMENT],
        "",
    )
    shown = {"change": change, "ci_low": change - half, "ci_high": change + half}
    shown = {name: value.where(is_slope, np.exp(value)) for name, value in shown.items()}
    table = table[[*_CURVE, "at", "quantity", "old", "new"]]
    table = table.assign(**shown, p_value=p_value, verdict=verdict)
    return table.sort_values(_CURVE[:3], kind="stable").drop(columns="metric")


def _slopes(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """Welch's test. Slopes fitted over different ranges are shown, but not tested."""
    old, new = (
        t.dropna(subset="slope").astype(dict.fromkeys(COORDINATES, object)) for t in (old, new)
    )
    both = old.merge(new, on=[*_CURVE, "against", *COORDINATES], suffixes=_SIDES)
    variances = both[["std_error_old", "std_error_new"]].to_numpy(float) ** 2 + 1e-30
    dfs = both[["n_points_old", "n_points_new"]].to_numpy(float) - 2
    same_range = (both["fit_from_old"] == both["fit_from_new"]) & (
        both["fit_to_old"] == both["fit_to_new"]
    )
    return both[_CURVE].assign(
        at=_place(both, COORDINATES),
        quantity="slope",
        old=both["slope_old"],
        new=both["slope_new"],
        change=both["slope_new"] - both["slope_old"],
        error=np.where(same_range, np.sqrt(variances.sum(axis=1)), np.nan),
        df=variances.sum(axis=1) ** 2 / (variances**2 / dfs).sum(axis=1),
    )


def _ratios(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """The mean change of the logarithm over the cells that both runs have."""
    both, rows = old.merge(new, on=CELL, suffixes=_SIDES), []
    keys = [*_CURVE, "baseline", "dimension"]
    for key, cells in both.groupby(keys, sort=False):
        before, after = (np.log(cells[f"level{side}"]) for side in _SIDES)
        repeats = cells[[f"repeats{side}" for side in _SIDES]].to_numpy(float)
        variances = cells[[f"log_sd{side}" for side in _SIDES]].to_numpy(float) ** 2 / repeats
        error = np.sqrt(variances.sum()) / len(cells)
        row = dict(zip(keys, key, strict=True))
        is_time = row["metric"] == "seconds"
        rows.append(
            row
            | {"quantity": f"time / {row['baseline']}" if is_time else "candidates"}
            | {"old": np.exp(before.mean()), "new": np.exp(after.mean())}
            | {"change": (after - before).mean(), "error": error, "df": (repeats - 1).sum()}
        )
    table = pd.DataFrame(rows, columns=[*keys, "quantity", "old", "new", "change", "error", "df"])
    return table.assign(at=_place(table, ["dimension"]))


def _place(table: pd.DataFrame, coordinates: list[str]) -> list[str]:
    """The coordinates that tell a curve from the others of its study."""
    varies = table.groupby("study")[coordinates].transform("nunique") > 1
    return [
        " ".join(f"{name}={table.at[i, name]}" for name in coordinates if varies.at[i, name])
        for i in table.index
    ]
