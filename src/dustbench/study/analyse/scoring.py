"""Score the stored answers. Each series is drawn again, from its seed."""

from collections.abc import Callable, Iterator, Mapping
from math import nan
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from dustbench.kernels.arrays import read_only
from dustbench.names import describe_error, shown
from dustbench.rivals.discovery import function_of
from dustbench.rivals.scoring import Score
from dustbench.study.analyse.regress import Entries, select
from dustbench.study.plan.cell import Cell
from dustbench.study.plan.drawn import Drawn, as_arguments
from dustbench.study.plan.study import Study
from dustbench.study.scores import SHIPPED, margin_for
from dustbench.study.statuses import OK

KIND = ["model", "dimension", "length", "regime"]
#: Of each study's kinds of series, so many are drawn, with up to so many points.
MOST_KINDS, _MOST_POINTS = 16, 2500


def with_scores(
    runs: pd.DataFrame, studies: Mapping[str, Study], entries: Entries, scores: Mapping[str, Score]
) -> pd.DataFrame:
    """`scores` has those of plug-ins."""
    scored: dict[Any, dict[str, float]] = {}
    columns: dict[str, Any] = {}
    for name, study in studies.items():
        if study.metric != "accuracy":
            continue
        entry = entries[name]
        names = entry["scoring"]["scores"]
        columns |= names
        own_scores = [scores[own] if own in scores else SHIPPED[own].outline for own in names]
        for cell, rows in _by_series(study, select(runs, study=name, status=OK)):
            offered = _offered(study, cell, entry)
            for row in rows.itertuples():
                found = [*np.asarray(row.changepoints, int).tolist(), cell.length]
                pairs = np.reshape(row.intervals, (-1, 2)) if np.ndim(row.intervals) else None
                answer = {"found": found, "warned": row.warned, "intervals": pairs}
                answers = [own | answer for own in offered]
                scored[row.Index] = {own.name: _value(own, answers, row) for own in own_scores}
    table = pd.DataFrame.from_dict(scored, orient="index").reindex(columns=list(columns))
    return runs.assign(**{name: table[name] for name in table})


def _by_series(study: Study, rows: pd.DataFrame) -> Iterator[tuple[Cell, pd.DataFrame]]:
    keys = [*KIND, "repeat"]
    by_key = {tuple(getattr(cell, key) for key in keys): cell for cell in study.all_cells()}
    for key, own in rows.groupby(keys, sort=False):
        if not study.simulations[key[0]].follows_the_penalty:
            yield by_key[key], own
            continue
        for factor, at_one_penalty in own.groupby("penalty_factor"):
            yield by_key[key]._replace(penalty_factor=factor), at_one_penalty


def _offered(study: Study, cell: Cell, entry: dict[str, Any]) -> list[dict[str, Any]]:
    """To a score, beside the answer: once for each annotator."""
    drawn, margin = study.draw(cell), entry.get("margin")
    if isinstance(margin, dict):
        margin = margin.get(cell.model, margin.get("default"))
    if margin is not None and margin < 1:
        margin *= cell.length
    common = {"y": read_only(_values(study, cell, drawn)), "marks": drawn.marks}
    common["signal"] = None if drawn.signal is None else read_only(drawn.signal)
    return [
        common | {"truth": truth, "margin": margin_for(truth) if margin is None else margin}
        for truth in drawn.marks
    ]


def _values(study: Study, cell: Cell, drawn: Drawn) -> Any:
    return as_arguments(study.simulations[cell.model].model, drawn.y)["y"]


def _value(score: Score, answers: list[dict[str, Any]], run: Any) -> float:
    """The mean over the annotators. It is missing where there is no signal or interval to take."""
    if any(answers[0][name] is None for name in {"signal", "intervals"} & {*score.takes}):
        return nan
    function = function_of(score) if score.source else SHIPPED[score.name].make
    distinct = answers if "truth" in score.takes else answers[:1]
    try:
        return sum(_called(function, score, answer) for answer in distinct) / len(distinct)
    except Exception as error:
        raise ValueError(
            f"The score {score.name!r} fails on the answer of {run.method} for {run.model}, "
            f"n = {run.length}, repeat {run.repeat}: {describe_error(error)}"
        ) from error


def _called(function: Callable[..., Any], score: Score, answer: dict[str, Any]) -> float:
    given = {name: answer[name] for name in score.takes}
    # Lists are copied, so that no score can change what the next one gets.
    value = function(**{k: list(own) if isinstance(own, list) else own for k, own in given.items()})
    if not isinstance(value, Real | np.bool_):
        raise TypeError(f"it returns {shown(value)}, which is not a number.")
    if score.bounds and (float(value) < score.bounds[0] or float(value) > score.bounds[1]):
        raise ValueError(f"it returns {value}, which is outside its bounds.")
    return float(value)


def first_series(studies: Mapping[str, Study]) -> pd.DataFrame:
    """Of the first kinds in each study of accuracy, for its figure. Of columns, the first."""
    rows = []
    for name, study in studies.items():
        for cell in _first_cells(study)[:MOST_KINDS] if study.metric == "accuracy" else ():
            drawn = study.draw(cell)
            places = np.arange(0, cell.length, -(-cell.length // _MOST_POINTS))
            y = _values(study, cell, drawn)
            signal = np.full(y.shape, nan) if drawn.signal is None else drawn.signal
            thinned = (own.reshape(cell.length, -1)[places, 0] for own in (y, signal))
            kind = (getattr(cell, key) for key in KIND)
            rows.append([name, *kind, cell.repeat, places, *thinned, drawn.breakpoints[:-1]])
    return pd.DataFrame(rows, columns=["study", *KIND, "repeat", "places", "y", "signal", "truth"])


def _first_cells(study: Study) -> list[Cell]:
    """Each labelled file is a kind of its own."""
    units = [own for own in study.units if not own[2] or study.simulations[own[0]].is_whole]
    cells = (
        cell for own in units for n in study.lengths_of(own) for cell in study.cells_at(own, n)
    )
    return [cell for cell in cells if cell.penalty_factor == study.penalties[0]]
