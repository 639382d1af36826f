"""Each change between two runs, with its standard error. Levels change in their logarithm."""

from collections.abc import Iterator
from math import nan
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dustbench.study.analyse.levels import CELL
from dustbench.study.analyse.regress import select
from dustbench.study.tables import COORDINATES, read, read_provenance

CURVE = ["study", "model", "method", "metric"]
POOLED = "(all)"  # no study or model can have this name
_LEVEL = [*CURVE, "baseline", "dimension"]
_SIDES = ("_old", "_new")


class Run(NamedTuple):
    slopes: pd.DataFrame
    levels: pd.DataFrame
    #: None for a folder without that table. Its repeats then shared one process.
    deviations: pd.DataFrame | None
    #: What decides the series.
    seed: int | None
    simulations: Any

    @staticmethod
    def read(folder: Path) -> "Run":
        config, file = read_provenance(folder).get("config", {}), folder / "deviations.parquet"
        slopes, levels = (read(folder / f"{name}.csv") for name in ("slopes", "levels"))
        deviations = _keyed(read(file)) if file.exists() else None
        return Run(
            slopes=slopes,
            levels=_keyed(levels),
            deviations=deviations,
            seed=config.get("seed"),
            simulations=config.get("simulations"),
        )


class Change(NamedTuple):
    study: str
    model: str
    method: str
    metric: str
    at: str
    quantity: str
    old: float
    new: float
    change: float
    error: float = nan
    df: float = nan
    #: Whether the error covers all that varies between two runs of the same code.
    trusted: bool = False
    #: Counts on the very same series have no error, and their cells are judged one by one.
    paired: bool = False
    #: It covers all the timings of its method.
    whole: bool = False
    least: float = nan
    most: float = nan


def _keyed(table: pd.DataFrame) -> pd.DataFrame:
    """So that a penalty is equal to itself, whether read from CSV or from Parquet."""
    return table.assign(penalty_factor=table["penalty_factor"].astype(float).round(9))


def slope_changes(old: Run, new: Run) -> Iterator[Change]:
    """Slopes fitted over different ranges are shown, but not tested."""
    sides = [
        run.slopes.dropna(subset="slope")
        .astype(dict.fromkeys(COORDINATES, object))
        .assign(df=lambda table: table.get("df", table["n_points"] - 2))
        for run in (old, new)
    ]
    both = sides[0].merge(sides[1], on=[*CURVE, "against", *COORDINATES], suffixes=_SIDES)
    for row, at in zip(both.to_dict("records"), _place(both, COORDINATES), strict=True):
        error, df = _welch([(row[f"std_error{s}"] ** 2, row[f"df{s}"]) for s in _SIDES])
        if any(row[f"{end}_old"] != row[f"{end}_new"] for end in ("fit_from", "fit_to")):
            error = nan
        before, after = row["slope_old"], row["slope_new"]
        yield Change(
            study=row["study"],
            model=row["model"],
            method=row["method"],
            metric=row["metric"],
            at=at,
            quantity="slope",
            old=before,
            new=after,
            change=after - before,
            error=error,
            df=df,
        )


def count_changes(old: Run, new: Run) -> Iterator[Change]:
    cells = _common_cells(old, new, "candidates")
    for _, curve in _paired(cells, old, new).groupby(_LEVEL, sort=False):
        paired = curve.dropna(subset="paired_old")
        if len(paired):
            paired = paired.assign(log_old=paired["paired_old"], log_new=paired["paired_new"])
            steps = paired["log_new"] - paired["log_old"]
            found = _change(paired.assign(weight=1 / len(paired)), "candidates")
            yield found._replace(paired=True, least=steps.min(), most=steps.max())
        else:
            curve = curve.assign(weight=1 / len(curve))
            error, df = _welch([_independent(curve, side) for side in _SIDES])
            yield _change(curve, "candidates")._replace(error=error, df=df)


def _paired(cells: pd.DataFrame, old: Run, new: Run) -> pd.DataFrame:
    """Adds each side's mean logarithm over the series that both have, where there are any."""
    if old.deviations is None or new.deviations is None:
        same_data = (old.seed, old.simulations) == (new.seed, new.simulations)
        same = (cells["repeats_old"] == cells["repeats_new"]) & same_data
        return cells.assign(**{f"paired{s}": cells[f"log{s}"].where(same) for s in _SIDES})
    runs = old.deviations.merge(new.deviations, on=[*CELL, "repeat"], suffixes=_SIDES)
    # An equal seed isn't enough: a simulation, or numpy's way to draw it, may have changed.
    equal = np.isclose(runs["cost_old"], runs["cost_new"], rtol=1e-10, atol=0)
    runs = runs[equal & (old.seed == new.seed)]
    shifts = runs.groupby(CELL, as_index=False)[["deviation_old", "deviation_new"]].mean()
    cells = cells.merge(shifts, on=CELL, how="left")
    return cells.assign(**{f"paired{s}": cells[f"log{s}"] + cells[f"deviation{s}"] for s in _SIDES})


def time_changes(old: Run, new: Run) -> Iterator[Change]:
    """Of each curve, and of all of a method's together, where each curve weighs the same."""
    cells = _common_cells(old, new, "seconds")
    trusted = old.deviations is not None and new.deviations is not None

    def of(own: pd.DataFrame, quantity: str) -> Change:
        repeated = own[(own["repeats_old"] > 1) & (own["repeats_new"] > 1)]
        own = repeated if len(repeated) else own
        weight = 1 / own.groupby(_LEVEL)["log_old"].transform("size")
        own = own.assign(weight=weight / weight.sum())
        error, df = _welch(
            [
                _independent(part, side) if run.deviations is None else _by_process(part, side, run)
                for _, part in own.groupby("study")
                for side, run in zip(_SIDES, (old, new), strict=True)
            ]
        )
        return _change(own, quantity)._replace(error=error, df=df, trusted=trusted)

    for _, own in cells.groupby("method", sort=False):
        curves = [curve for _, curve in own.groupby(_LEVEL, sort=False)]
        for curve in curves:
            yield of(curve, f"time / {curve['baseline'].iloc[0]}")._replace(whole=len(curves) == 1)
        if len(curves) > 1:
            at = f"{len(curves)} curves"
            yield of(own, "time")._replace(study=POOLED, model=POOLED, at=at, whole=True)


def _common_cells(old: Run, new: Run, metric: str) -> pd.DataFrame:
    both = select(old.levels.merge(new.levels, on=CELL, suffixes=_SIDES), metric=metric)
    logs = {f"log{side}": np.log(both[f"level{side}"].astype(float)) for side in _SIDES}
    return both.assign(at=_place(both, ["dimension"]), **logs)


def _change(cells: pd.DataFrame, quantity: str) -> Change:
    before, after = (cells["weight"] @ cells[f"log{side}"] for side in _SIDES)
    key = cells.iloc[0][[*CURVE, "at"]].to_dict()
    return Change(
        **key, quantity=quantity, old=np.exp(before), new=np.exp(after), change=after - before
    )


def _independent(cells: pd.DataFrame, side: str) -> tuple[float, float]:
    """A weighted mean's variance and its degrees of freedom, if no two runs share anything."""
    repeats = cells[f"repeats{side}"]
    variances = (cells["weight"] * cells[f"log_sd{side}"]) ** 2 / repeats
    return variances.sum(skipna=False), (repeats - 1).sum()


def _by_process(cells: pd.DataFrame, side: str, run: Run) -> tuple[float, float]:
    """The same for one study, where the runs of a process move together."""
    rows = cells.merge(run.deviations, on=CELL)
    repeats = rows[f"repeats{side}"]
    shares = rows["weight"] * rows["deviation"] / np.sqrt(repeats * (repeats - 1))
    variance = (shares.groupby(rows["process"]).sum(min_count=1) ** 2).sum(min_count=1)
    return variance, min(repeats.min(), rows["process"].nunique()) - 1


def _welch(parts: list[tuple[float, float]]) -> tuple[float, float]:
    """The standard error of a sum, and Satterthwaite's degrees of freedom."""
    variances, dfs = np.array(parts, float).T
    if not np.all(dfs > 0):
        return nan, nan
    variances = variances + 1e-30
    return np.sqrt(variances.sum()), variances.sum() ** 2 / (variances**2 / dfs).sum()


def _place(table: pd.DataFrame, coordinates: list[str]) -> list[str]:
    """The coordinates that tell a curve from the others of its study."""
    varies = table.groupby("study")[coordinates].transform("nunique") > 1
    return [
        " ".join(f"{name}={table.at[i, name]}" for name in coordinates if varies.at[i, name])
        for i in table.index
    ]
