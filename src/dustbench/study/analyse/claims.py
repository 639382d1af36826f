"""Judge the paper's claims by the rule that config/claims.yaml states."""

from collections.abc import Iterator
from math import inf, isclose, isnan, nan
from typing import Any

import pandas as pd

from dustbench.study.analyse import evidence
from dustbench.study.analyse.evidence import Evidence, NotMeasured, Tables
from dustbench.study.intervals import Estimate

HOLDS, DIFFERS, NOT_TESTED = "holds", "differs", "not tested at this scale"


def verdict(estimate: Estimate, low: float, high: float) -> str:
    if low <= estimate.low and estimate.high <= high:
        return HOLDS
    return DIFFERS if estimate.high < low or estimate.low > high else NOT_TESTED


def judge(claims: dict[str, Any], tolerance: float, tables: Tables) -> pd.DataFrame:
    rows = [_row(name, claim, tolerance, tables) for name, claim in _each_model(claims)]
    return pd.DataFrame(rows)


def _each_model(claims: dict[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    for name, claim in claims.items():
        paper = claim["paper"]
        by_model = (
            paper if isinstance(paper, dict) else dict.fromkeys(claim.get("models", []), paper)
        )
        if not by_model:
            yield name, claim
        for model, value in by_model.items():
            arguments = claim.get("of", {}) | {"model": model}
            own = {"text": f"{claim['text']} ({model})", "paper": value, "of": arguments}
            yield f"{name}-{model}", claim | own


def _row(name: str, claim: dict[str, Any], tolerance: float, tables: Tables) -> dict[str, Any]:
    paper, arguments = claim["paper"], claim.get("of", {})
    low, high = claim.get("accept") or (paper * (1 - tolerance), paper * (1 + tolerance))
    try:
        found: Evidence = getattr(evidence, claim["measure"])(tables, **arguments)
    except NotMeasured:
        found = Evidence(Estimate(nan))
    estimate, outcome, reason = found.estimate, verdict(found.estimate, low, high), ""
    if isnan(estimate.value):
        reason = "not measured in this run"
    elif found.length and not isclose(found.length, arguments["length"], rel_tol=0.01):
        outcome, reason = NOT_TESTED, f"measured at n = {found.length:,.0f} only"
    elif outcome == NOT_TESTED:
        reason = (
            "too few runs for an interval"
            if isnan(estimate.low)
            else "the interval straddles the range's end"
        )
    accepted = f"{low:.7g} to {high:.7g}"
    if inf in (-low, high):
        accepted = f"above {low:g}" if high == inf else f"below {high:g}"
    return {
        "claim": claim["text"],
        "paper": paper if isinstance(paper, str) else f"{paper:.10g}",
        "measured": estimate.value,
        "ci_low": estimate.low,
        "ci_high": estimate.high,
        "verdict": outcome,
        "accepted": accepted,
        "note": "; ".join(filter(None, [reason, found.note])),
        "id": name,
    }
