"""The speed benchmark's table, and the sweep's (docs/speed.md)."""

import json
from fnmatch import fnmatchcase
from math import nan
from typing import Any

import pandas as pd

from dustbench.api.methods import DEFAULT
from dustbench.study.analyse.regress import select
from dustbench.study.intervals import across_processes
from dustbench.study.numbers import in_full
from dustbench.study.plan.cell import AS_SIMULATED
from dustbench.study.plan.study import UNIT_PEER, Study
from dustbench.study.statuses import OK, OVER_BUDGET
from dustbench.study.tables import FORMAT_VERSION, ORIGIN
from dustbench.study.views.measured import Measured

MEASURED, STOPPED, SKIPPED = "measured", "stopped at the cap", "skipped, as a shorter was stopped"
#: As a race's peer: the unit of time; and the same method at the study's next shorter length.
_UNIT, _SHORTER = "unit", "shorter"
_SERIES = ["model", "dimension", "length", "regime", "penalty_factor", "repeat"]
_TIMES = ["seconds", "peer_seconds", "ns_per_point", "passes"]
_QUESTIONS = {"default-penalty": "default", "auto-penalty": "auto", "penalty-path": "path"}


def speed(measured: Measured) -> dict[str, pd.DataFrame]:
    """`speed` is the peer's time over ours. Its interval rests on one value from each process."""
    length, scripted = measured.more["length"], pd.concat(measured.more["scripted"])
    races = [
        _race(select(measured.runs, study=name, metric="seconds"), study, race, length)
        for name, study in measured.studies.items()
        for race in measured.entries[name]["races"]
    ]
    pairs = pd.concat([*races, scripted], ignore_index=True)
    is_one_pass = (pairs["length"] == length) & (pairs["dimension"] == 1)
    pairs = pairs.assign(
        speed=pairs["peer_seconds"] / pairs["seconds"],
        ns_per_point=1e9 * pairs["seconds"] / pairs["length"],
        passes=pairs["seconds"].where(is_one_pass) / scripted["pass_seconds"].median(),
    )
    rows = [_row(own) for _, own in pairs.groupby(["group", "case"], sort=False)]
    stamp = {
        "length": length,
        "vectors": scripted["vectors"].iloc[0],
        "format_version": FORMAT_VERSION,
        **_origin(measured.runs),
    }
    return {"speed": pd.DataFrame(rows).assign(**stamp)}


def _race(runs: pd.DataFrame, study: Study, race: dict[str, Any], length: int) -> pd.DataFrame:
    """Our runs, each with the peer's time in the same process."""
    peer, methods = race["peer"], race.get("methods") or {*study.methods} - {race["peer"]}
    ours = runs[
        runs["method"].isin(methods) & runs["model"].isin(race.get("models", runs["model"]))
    ]
    ours = ours.assign(seconds=ours["seconds"].where(ours["status"] == OK))
    if peer == _UNIT:
        pairs = ours.assign(peer=f"{UNIT_PEER} on noise", peer_seconds=ours["unit_seconds"])
    elif peer == _SHORTER:
        curves = ours.groupby(["method", "model", "regime", "repeat"])
        pairs = ours.assign(peer="a tenth of the series", peer_seconds=curves["seconds"].shift())
        pairs = pairs[curves.cumcount() > 0]
    elif peer in study.methods:
        pairs = _beside(ours, select(runs, method=peer, status=OK), study, race).assign(peer=peer)
    else:  # it is not installed
        return pd.DataFrame()
    cases = [_case(run, study, race, length) for run in pairs.itertuples()]
    return pairs.assign(
        group=race["group"], case=cases, target=[_target(own, race) for own in cases]
    )


def _beside(ours: pd.DataFrame, theirs: pd.DataFrame, study: Study, race: Any) -> pd.DataFrame:
    """A peer is not charged for our checks and costs around its call."""
    is_outside = study.method(race["peer"]).is_competitor
    seconds = (
        theirs["search_seconds"].fillna(theirs["seconds"]) if is_outside else theirs["seconds"]
    )
    theirs = theirs.assign(peer_seconds=seconds, peer_cost=theirs["cost"], on=theirs["model"])
    keys = _SERIES[1:] if "series" in race else _SERIES
    theirs = select(theirs, model=race["series"]) if "series" in race else theirs
    pairs = ours.merge(theirs[[*keys, "peer_seconds", "peer_cost", "on"]], on=keys)
    excess = (pairs["peer_cost"] - pairs["cost"]).round(6)
    return pairs.assign(peer_excess=excess.where(is_outside & (pairs["model"] == pairs["on"])))


def _case(run: Any, study: Study, race: dict[str, Any], length: int) -> str:
    parts: list[Any] = [
        run.model,
        run.regime != AS_SIMULATED and run.regime,
        len(study.dimensions) > 1 and f"d = {run.dimension}",
        len(study.penalties) > 1 and f"a = {run.penalty_factor:g}",
        run.length != length and f"n = {in_full(run.length)}",
        run.method != DEFAULT and run.method,
        race.get("names_its_peer") and race["peer"],
    ]
    return ", ".join(filter(None, parts))


def _target(case: str, race: dict[str, Any]) -> float:
    """The least speed. The first pattern that fits the case decides."""
    speeds = race.get("at_least", {}) | {
        key: 1 / most for key, most in race.get("at_most", {}).items()
    }
    return next((own for pattern, own in speeds.items() if fnmatchcase(case, pattern)), nan)


def _row(pairs: pd.DataFrame) -> dict[str, Any]:
    """Where two studies have the same case, the first stands."""
    pairs = pairs[pairs["study"] == pairs["study"].iloc[0]]
    first, found = pairs.iloc[0], across_processes(pairs, "speed")
    if pd.notna(first["bytes_per_point"]):
        met = first["bytes_per_point"] <= first["target"]
    elif pd.isna(first["target"]) or pd.isna(found.value):
        met = None
    else:
        met = found.value >= first["target"]
    return {
        **first[["group", "case", "peer"]],
        **dict(zip(("speed", "ci_low", "ci_high"), found, strict=True)),
        "peer_excess": pairs["peer_excess"].max(),
        "target": first["target"],
        "met": met,
        **pairs[_TIMES].astype(float).median(),
        "bytes_per_point": first["bytes_per_point"],
        "processes": pairs["process"].nunique(),
    }


def _origin(runs: pd.DataFrame) -> dict[str, Any]:
    """That of the last run, with the versions of all the peers."""
    versions = {k: own for text in runs["versions"].unique() for k, own in json.loads(text).items()}
    return {**runs.sort_values("measured").iloc[-1][ORIGIN], "versions": json.dumps(versions)}


def sweep(measured: Measured) -> dict[str, pd.DataFrame]:
    study, runs = measured.study, measured.runs
    runs = runs.reindex(columns=runs.columns.union(["unit_seconds"], sort=False))
    caps = [study.budget(run.method, run.model) for run in runs.itertuples()]
    units = runs["seconds"] / runs["unit_seconds"]
    status = (
        runs["status"].mask(units > caps, OVER_BUDGET).replace({OK: MEASURED, OVER_BUDGET: STOPPED})
    )
    status = status.mask((status == STOPPED) & ~runs["tried"], SKIPPED)
    is_ours = runs["method"].isin(measured.entries[study.name]["contenders"])
    table = {
        "form": runs["model"].replace({"3-columns": "3 columns"}),
        "shape": runs["shape"],
        "question": runs["method"].mask(
            is_ours, runs["method"].replace(_QUESTIONS).str.replace("-", " ")
        ),
        "length": runs["length"],
        "seconds": runs["seconds"].where(status == MEASURED),
        "units": units.where(status == MEASURED),
        "status": status,
        "cap": caps,
        "format_version": FORMAT_VERSION,
    }
    return {"sweep": pd.DataFrame(table).join(runs[ORIGIN])}
