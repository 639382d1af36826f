"""Which of the authors' packages a speed claim is judged on."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dustbench.study.analyse.regress import select
from dustbench.study.statuses import OK

#: The arguments of a claim's measure.
Race = dict[str, Any]


class Races(NamedTuple):
    first: Race  # it gives the verdict
    ran: bool
    later: list[Race]  # the others that ran
    note: str = ""


def races_run(claim: dict[str, Any], runs: pd.DataFrame) -> Races:
    listed = _listed(claim)
    finished = _finished(runs, claim["of"])
    ran = [race for race in listed if set(methods_of(race)) <= finished]
    if not ran:  # one whose package is there lacks only its rival, and its row then says so
        first = next((race for race in listed if methods_of(race)[0] in finished), listed[0])
        return Races(first=first, ran=False, later=[])
    note = "" if ran[0] is listed[0] else f"a later package, as {listed[0]['method']} didn't run"
    return Races(first=ran[0], ran=True, later=ran[1:], note=note)


def methods_of(race: Race) -> list[str]:
    return list(filter(None, [race.get("method", "dust"), race.get("rival")]))


def _listed(claim: dict[str, Any]) -> list[Race]:
    swaps = {
        key: value.get(claim["of"].get("model"), "") if isinstance(value, dict) else value
        for key, value in claim["raced"].items()
    }
    if isinstance(methods := swaps.get("method"), list):
        return [claim["of"] | swaps | {"method": method} for method in methods]
    return [claim["of"] | swaps]


def _finished(runs: pd.DataFrame, race: Race) -> set[str]:
    """The methods that finished a run in its study and model."""
    runs = select(runs, status=OK)
    for key in race.keys() & {"study", "model"}:
        runs = runs[runs[key].isin(np.atleast_1d(race[key]))]
    return set(runs["method"])
