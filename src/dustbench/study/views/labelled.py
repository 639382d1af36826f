"""Scores on the labelled series, and their means, with intervals that pair methods by series."""

from pathlib import Path

import numpy as np
import pandas as pd

from dustbench.study.analyse.accuracy import answers
from dustbench.study.analyse.regress import select
from dustbench.study.intervals import mean_within
from dustbench.study.plan.drawn import NAME
from dustbench.study.plan.study import HINDSIGHT, ITS_OWN, Study
from dustbench.study.statuses import OK
from dustbench.study.views.measured import Measured

OURS, NO_CHANGE = "dust-fast", "no change"
DEFAULT, AUTO, AUTO_MODEL, PUBLISHED = "default", "auto", "model auto", "published"
SCORES = ("cover", "f1")
MOST_PICTURED = 48

_COLUMNS = ["series", "columns", "method", "rule", "status", *SCORES, "changepoints"]
_PUBLISHED_COLUMNS = {"series": str, "method": str, "cover": float, "f1": float}
_YARDSTICKS = {"no_change": (NO_CHANGE, DEFAULT), "auto": (OURS, AUTO)}
_WITHOUT_SETTINGS = "ours-default"
#: What the tables call these contenders. The scaled ones count only in hindsight.
_SCALED = {"skchange-pelt-scaled": "skchange.PELT", "ruptures-pelt-scaled": "ruptures.Pelt"}
_NAMES = {"skchange-pelt": "skchange.PELT", "ruptures-pelt": "ruptures.Pelt"}
_NAMES |= _SCALED | {"no-change": NO_CHANGE, _WITHOUT_SETTINGS: OURS}


def labelled(measured: Measured) -> dict[str, pd.DataFrame]:
    scores = _scores(measured)
    published = read_published(Path(measured.more["published"]))
    others = published.merge(scores[["series", "columns"]].drop_duplicates()).dropna()
    if len(others):
        scores = pd.concat([scores, others.assign(rule=PUBLISHED, status=OK)], ignore_index=True)
    return {
        "labelled_scores": scores,
        "labelled": _summary(scores),
        "labelled_gallery": _gallery(measured.study, select(scores, method=OURS, rule=AUTO)),
    }


def _scores(measured: Measured) -> pd.DataFrame:
    study = measured.study
    rows = answers(measured.runs, {study.name: measured.entries[study.name]["scoring"]})
    rows = rows[~rows["method"].isin(_SCALED) | (rows["penalty"] == HINDSIGHT)]
    is_default = (rows["penalty"] == ITS_OWN) | (rows["penalty_factor"] == study.penalties[0])
    rule = rows["penalty"].mask(is_default, DEFAULT)
    files = {
        model: own.recording.files for model, own in study.simulations.items() if own.recording
    }
    return rows.assign(
        series=[Path(files[row.model][row.repeat]).stem for row in rows.itertuples()],
        columns=rows["dimension"],
        method=rows["method"].replace(_NAMES),
        rule=rule.mask(rows["method"] == _WITHOUT_SETTINGS, AUTO_MODEL),
        f1=rows["turing_f1"],
        changepoints=rows["changepoints"].map(_in_words),
    )[_COLUMNS]


def _in_words(changes: object) -> str | None:
    return " ".join(map(str, changes)) if isinstance(changes, np.ndarray) else None


def read_published(file: Path) -> pd.DataFrame:
    """Others' scores, if the folder has any."""
    if not file.is_file():
        return pd.DataFrame(columns=list(_PUBLISHED_COLUMNS))
    try:
        table = pd.read_csv(file, usecols=list(_PUBLISHED_COLUMNS), dtype=_PUBLISHED_COLUMNS)
    except ValueError as error:
        needed = ", ".join(_PUBLISHED_COLUMNS)
        raise ValueError(f"Config, labelled: {file} needs the columns {needed}: {error}") from None
    if table.duplicated(["series", "method"]).any():
        raise ValueError(f"Config, labelled: {file} scores a method twice on one series.")
    return table


def _summary(scores: pd.DataFrame) -> pd.DataFrame:
    """Series with several columns stand apart, as not every method takes them."""
    scores = scores.assign(data=np.where(scores["columns"] == 1, "one column", "several columns"))
    in_order, rows = scores.sort_values("data", kind="stable"), []
    for (data, method, rule), own in in_order.groupby(["data", "method", "rule"], sort=False):
        done = select(own, status=OK).set_index("series")
        row = {"data": data, "method": method, "rule": rule}
        row |= {"series": len(done), "failed": len(own) - len(done)}
        for score in SCORES:
            row[score] = done[score].mean()
            for name, (its_method, its_rule) in _YARDSTICKS.items():
                other = select(scores, method=its_method, rule=its_rule).set_index("series")[score]
                gains = (done[score] - other).dropna()
                base = other[gains.index].mean()
                labels = (f"{score}_over_{name}{end}" for end in ("", "_low", "_high"))
                row |= zip(labels, mean_within(gains, (-base, 1 - base)), strict=True)
        rows.append(row)
    return pd.DataFrame(rows)


def _gallery(study: Study, ours: pd.DataFrame) -> pd.DataFrame:
    found = dict(zip(ours["series"], ours["changepoints"].fillna(""), strict=True))
    rows = []
    for unit in sorted(study.units, key=lambda unit: unit[2])[:MOST_PICTURED]:
        drawn = study.draw(next(study.cells_at(unit, *study.lengths_of(unit))))
        name, columns = drawn.known[NAME], drawn.y.reshape(len(drawn.y), -1).T
        marks = [own[:-1] for own in drawn.marks]
        rows.append([name, list(columns), marks, found.get(name, ""), len(study.units)])
    return pd.DataFrame(rows, columns=["series", "columns", "marks", "found", "of"])
