"""slopes.csv, cut down to what a paper prints."""

from itertools import chain
from math import isnan
from pathlib import Path

import pandas as pd

from dustbench.figures import typeset
from dustbench.figures.printing import HEADINGS, Wanted, cell, narrowed, with_labels
from dustbench.files.spreadsheet import as_text
from dustbench.study import tables
from dustbench.study.analyse.notes import briefly
from dustbench.study.numbers import number

_SLOPE, _GROWTH = ["slope", "ci_low", "ci_high"], ["growth", "growth_low", "growth_high"]
#: Two decimals, or three where the interval is narrower than this.
_NARROW = 0.02
_TABLE = ["study", "metric", "against"]


def read(folder: Path, wanted: Wanted) -> pd.DataFrame:
    """The wanted rows, as the run's figures show them: with its labels, and less what it hides."""
    look = tables.read_provenance(folder).get("config", {}).get("figures", {})
    slopes = tables.read(folder / "slopes.csv")
    slopes = slopes.reindex(columns=slopes.columns.union(_GROWTH, sort=False))
    slopes = narrowed(slopes, wanted, look)
    if slopes.empty:
        raise ValueError(f"{folder} has no slopes{' of these' if any(wanted.values()) else ''}.")
    return with_labels(slopes, look)


def written(slopes: pd.DataFrame, form: str) -> str:
    if form == "csv":
        return as_text(_rounded(slopes)).to_csv(index=False, lineterminator="\n").rstrip()
    groups = slopes.groupby(_TABLE, sort=False)
    return "\n\n".join(typeset.WRITERS[form](_table(rows)) for _, rows in groups)


def _varying(slopes: pd.DataFrame) -> list[str]:
    return [name for name in tables.COORDINATES if slopes[name].nunique() > 1]


def _rounded(slopes: pd.DataFrame) -> pd.DataFrame:
    numbers = [*_SLOPE, *(_GROWTH if slopes["growth"].notna().any() else [])]
    names = ["study", "model", "method", *_varying(slopes), "metric", "against"]
    short = slopes[[*names, *numbers, "fit_from", "fit_to", "note"]]
    return short.round(dict.fromkeys(numbers, 3)).convert_dtypes()


def _table(rows: pd.DataFrame) -> typeset.Table:
    """Of one study and metric. Its notes are numbered, and stand under it."""
    varying, remarks = _varying(rows), [briefly(note) for note in rows["note"].fillna("")]
    notes = list(dict.fromkeys(chain(*remarks)))
    has_growth = rows["growth"].notna().any()
    body = []
    for row, own in zip(rows.to_dict("records"), remarks, strict=True):
        cells = [row["model"], *(cell(row[name]) for name in varying), row["method"]]
        cells.append(with_interval(*(row[name] for name in _SLOPE)))
        if has_growth:
            cells.append(with_interval(*(row[name] for name in _GROWTH)))
        is_fitted = not isnan(row["fit_from"])
        cells.append(f"{number(row['fit_from'])} to {number(row['fit_to'])}" if is_fitted else "")
        if notes:
            cells.append(" ".join(f"({notes.index(remark) + 1})" for remark in own))
        body.append(list(map(str, cells)))
    columns = ["model", *(HEADINGS.get(name, name) for name in varying), "method", "slope"]
    columns += [*(["growth"] if has_growth else []), "fitted on", *(["note"] if notes else [])]
    study, metric, axis = rows[_TABLE].iloc[0]
    return typeset.Table(
        heading=f"{study}: {metric} against {axis}, with 95 % intervals",
        columns=columns,
        rows=body,
        notes=[f"({place}) {note}" for place, note in enumerate(notes, start=1)],
    )


def with_interval(value: float, low: float, high: float) -> str:
    if isnan(value):
        return "–"
    decimals = 3 if high - low < _NARROW else 2
    text, *ends = (f"{number:z.{decimals}f}" for number in (value, low, high))
    return text if isnan(low) else f"{text} [{', '.join(ends)}]"
