"""The table of a paper on accuracy: how many changes were found, and the scores."""

from collections.abc import Iterator, Mapping
from itertools import chain
from math import floor, isfinite, isnan, log10
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from dustbench.figures import typeset
from dustbench.figures.printing import HEADINGS, Wanted, cell, kind_of_data, narrowed, with_labels
from dustbench.files.spreadsheet import as_text
from dustbench.rivals.scoring import HIGHER
from dustbench.study import tables
from dustbench.study.analyse import accuracy
from dustbench.study.analyse.accuracy import BEST, BLOCK, K_SHARES, TIED
from dustbench.study.numbers import number
from dustbench.study.plan.cell import AS_SIMULATED, NOT_SIMULATED
from dustbench.study.scores import SHIPPED, SHOWN

_K_HEADINGS = ["≤ -3", "-2", "-1", "0", "1", "2", "≥ 3"]
_RIGHT_COUNT = "k_0"
_SIGNS = {BEST: "*", TIED: "†"}
_MOST_DECIMALS, _LARGE = 5, 1e4
_HOW_TO_READ = [
    "Under ≤ -3 to ≥ 3: the per cent of runs by the changes found less the true ones. In brackets "
    "is each mean's Monte Carlo standard error.",
    "* The best on those series. † A paired t-test at 5 % can't tell it from the best.",
]
_UNMARKED = "This folder has no measurements.parquet, and so no paired tests to mark the best by."


class Scores(NamedTuple):
    #: As in accuracy.csv, and with NAME_mark where the runs are at hand.
    rows: pd.DataFrame
    #: By study, its scores and which way each is better.
    better: dict[str, dict[str, str]]


def read(folder: Path, wanted: Wanted) -> Scores:
    """The best are those among the wanted rows."""
    config = tables.read_provenance(folder).get("config", {})
    if (folder / "measurements.parquet").exists():
        scores = of_runs(tables.read(folder / "measurements.parquet"), config, wanted)
    else:
        look, rows = config.get("figures", {}), tables.read(folder / "accuracy.csv")
        rows = with_labels(narrowed(rows, wanted, look), look)
        scores = Scores(rows=rows, better=_better(rows, config))
    if scores.rows.empty:
        raise ValueError(f"{folder} has no study of accuracy{' of these' * any(wanted.values())}.")
    return scores


def of_runs(runs: pd.DataFrame, config: Mapping[str, Any], wanted: Wanted) -> Scores:
    scorings, look = config.get("scoring", {}), config.get("figures", {})
    if not (runs["metric"] == "accuracy").any():
        return Scores(rows=pd.DataFrame(columns=BLOCK), better={})
    answers = narrowed(accuracy.answers(runs, scorings), wanted, look)
    better, blocks = _better(answers, config), []
    for (study, *_), own in answers.groupby(BLOCK, sort=False, dropna=False):
        rows = accuracy.accuracy_table(own, scorings)
        for name, way in ({_RIGHT_COUNT: HIGHER} | better[study]).items():
            marks = accuracy.marks(own, name, way)
            keys = zip(rows["method"], rows["penalty"], strict=True)
            rows[f"{name}_mark"] = [marks.get(key, "") for key in keys]
        blocks.append(rows)
    rows = pd.concat(blocks, ignore_index=True) if blocks else answers
    return Scores(rows=with_labels(rows, look), better=better)


def _better(rows: pd.DataFrame, config: Mapping[str, Any]) -> dict[str, dict[str, str]]:
    """Less those that have no value. An earlier release didn't list its scores."""
    by_default = {"shown": SHOWN, "scores": {n: vars(SHIPPED[n].outline) for n in SHOWN}}
    better = {}
    for study, own in rows.groupby("study", sort=False):
        scoring = config.get("scoring", {}).get(study, by_default)
        shown = [name for name in scoring["shown"] if name in own and own[name].notna().any()]
        better[study] = {name: scoring["scores"][name]["better"] for name in shown}
    return better


def written(scores: Scores, form: str) -> str:
    if form != "csv":
        return "\n\n".join(map(typeset.WRITERS[form], tables_of(scores)))
    names = dict.fromkeys(chain(*scores.better.values()))
    columns = [*BLOCK, "method", "penalty", "repeats", *K_SHARES, f"{_RIGHT_COUNT}_mark"]
    columns += [f"{name}{end}" for name in names for end in ("", "_se", "_mark")]
    rows = as_text(scores.rows.reindex(columns=[*columns, "note"]))
    return rows.to_csv(index=False, float_format="%.6g", lineterminator="\n").rstrip()


def tables_of(scores: Scores) -> Iterator[typeset.Table]:
    """One for each study. Its notes are numbered, and stand under it."""
    for study, rows in scores.rows.groupby("study", sort=False):
        names = list(scores.better[study])
        varying = [
            key for key in ("dimension", "length") if rows.groupby("model")[key].nunique().max() > 1
        ]
        regimes = set(rows["regime"])
        varying += ["regime"] if regimes - {AS_SIMULATED} else []
        remarks = rows["note"].fillna("").map(lambda note: list(filter(None, note.split("; "))))
        notes = list(dict.fromkeys(chain(*remarks)))
        body = []
        for _, block in rows.groupby(BLOCK, sort=False, dropna=False):
            decimals = {name: _decimals(block, name) for name in names}
            for place, row in block.iterrows():
                cells = [cell(row[key]) for key in ("model", *varying, "method")]
                cells += [row.get("penalty", ""), *(_per_cent(row, name) for name in K_SHARES)]
                cells += [_mean(row, name, decimals[name]) for name in names]
                numbers = " ".join(f"({notes.index(own) + 1})" for own in remarks[place])
                body.append([*cells, str(row["repeats"]), *[numbers] * bool(notes)])
        columns = ["series", *(HEADINGS.get(key, key) for key in varying), "method", "penalty"]
        data = kind_of_data([regime.startswith(NOT_SIMULATED) for regime in regimes])
        is_marked = f"{_RIGHT_COUNT}_mark" in rows
        yield typeset.Table(
            heading=f"{study}: accuracy on {data}",
            columns=[*columns, *_K_HEADINGS, *names, "runs", *["note"] * bool(notes)],
            rows=body,
            notes=[
                *(_HOW_TO_READ if is_marked else [_HOW_TO_READ[0], _UNMARKED]),
                *(f"({place}) {note}" for place, note in enumerate(notes, start=1)),
            ],
        )


def _decimals(block: pd.DataFrame, name: str) -> int:
    """So that each standard error has a digit."""
    errors = [own for own in block.get(f"{name}_se", ()) if isfinite(own) and own > 0]
    return max(-floor(log10(min(errors))), 0) if errors else 2


def _per_cent(row: pd.Series, name: str) -> str:
    share = row.get(name, float("nan"))
    return "–" if isnan(share) else _marked(number(round(100 * share, 1)), row, name)


def _mean(row: pd.Series, name: str, decimals: int) -> str:
    value, error = row[name], row.get(f"{name}_se", float("nan"))
    if isnan(value):
        return "–"
    if decimals > _MOST_DECIMALS or abs(value) >= _LARGE:
        texts = number(value), number(error, 2)
    else:
        texts = f"{value:z.{decimals}f}", f"{error:.{decimals}f}"
    return _marked(texts[0] if isnan(error) else "{} ({})".format(*texts), row, name)


def _marked(text: str, row: pd.Series, name: str) -> str:
    mark = row.get(f"{name}_mark")
    text += _SIGNS.get(mark, "")
    return typeset.Strong(text) if mark == BEST else text
