"""The claims as the page shows them: by section and figure, each with a small picture."""

from math import inf, isclose, isfinite
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dustbench.study.analyse import verdicts
from dustbench.study.numbers import digits_apart, number
from dustbench.study.tables import read, read_provenance

Row = dict[str, Any]
_TEXT = ["paper", "accepted", "note", "comparison", "methods", "direction", "for_dust"]
_PLACES = ["part_of", "section", "figure", "stand_in"]


class Group(NamedTuple):
    section: str
    figure: str
    of_the_paper: list[Row]
    ours: list[Row]


class Strip(NamedTuple):
    """In per cent of its width."""

    accepted: tuple[float, float]
    interval: tuple[float, float] | None
    value: float


class Reference(NamedTuple):
    """The stored run, whose verdicts stand beside those that a run leaves open."""

    claims: pd.DataFrame
    provenance: dict[str, Any]

    @staticmethod
    def read(folder: Path) -> "Reference | None":
        if not (folder / "claims.csv").is_file():
            return None
        return Reference(claims=read(folder / "claims.csv"), provenance=read_provenance(folder))


def groups(claims: pd.DataFrame, reference: Reference | None = None) -> list[Group]:
    """A like-for-like row, and a reading, stand under the row that they are part of."""
    rows, stored = _by_id(claims), _by_id(reference.claims) if reference else {}
    for name, row in rows.items():
        is_open = row["verdict"] in verdicts.UNSETTLED
        if is_open and name in stored and _has_the_same_range(row, stored[name]):
            row["reference"] = stored[name]
    found: dict[tuple[str, str], Group] = {}
    for row in rows.values():
        if row["part_of"]:
            part = "readings" if row["source"] == verdicts.READING else "twins"
            rows[row["part_of"]][part].append(row)
        else:
            section, figure = row["section"] or "Other claims", row["figure"]
            empty = Group(section=section, figure=figure, of_the_paper=[], ours=[])
            group = found.setdefault((section, figure), empty)
            (group.of_the_paper if row["source"] == verdicts.PAPER else group.ours).append(row)
    sections = list(dict.fromkeys(section for section, _ in found))
    return sorted(found.values(), key=lambda group: sections.index(group.section))


def _by_id(claims: pd.DataFrame) -> dict[str, Row]:
    blanks = dict.fromkeys(_TEXT + _PLACES, "")
    claims = claims.reindex(columns=claims.columns.union(list(blanks)))
    claims = claims.astype(dict.fromkeys(blanks, object)).fillna(blanks)
    return {row["id"]: _shown(row) for row in claims.to_dict("records")}


def _has_the_same_range(row: Row, other: Row) -> bool:
    """A user's config may have changed the claim."""
    return all(isclose(row[end], other[end]) for end in ("accept_low", "accept_high"))


def _shown(row: Row) -> Row:
    estimate = row["measured"], row["ci_low"], row["ci_high"]
    bounds = row["accept_low"], row["accept_high"]
    digits = digits_apart(estimate, bounds)
    value, low, high = (number(x, digits) for x in estimate)
    label = row["verdict"].removesuffix(" at this scale")
    if row["direction"]:
        label += f": {row['direction']}"
    if row["for_dust"] in ("better", "worse"):
        label += f", {row['for_dust']} than claimed"
    return row | {
        "here": value if low == high else f"{value} ({low} to {high})",
        "label": label,
        "look": "better" if row["for_dust"] == "better" else row["verdict"].split()[0],
        "strip": _strip(estimate, bounds) if value else None,
        "twins": [],
        "readings": [],
    }


def _strip(estimate: tuple[float, ...], bounds: tuple[float, float]) -> Strip:
    """On a log axis, where all is positive. What is infinite lies on the edge."""
    finite = [x for x in (*estimate, *bounds) if isfinite(x)] or [0.0]
    scale: Any = np.log if min(finite) > 0 else float
    first, last = scale(min(finite)), scale(max(finite))

    def place(x: float) -> float:
        if abs(x) == inf:
            return 98.0 if x > 0 else 2.0
        return round(15 + 70 * (scale(x) - first) / (last - first), 1) if last > first else 50.0

    value, low, high = estimate
    interval = None if np.isnan(low) else (place(low), place(high))
    return Strip(
        accepted=(place(bounds[0]), place(bounds[1])), interval=interval, value=place(value)
    )
