"""Put a question to a file's series, or to each of its groups, and write the answer."""

from argparse import Namespace
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple
from warnings import warn

import numpy as np

from dustbench.adjust.times import Times
from dustbench.api.methods import METHODS
from dustbench.cli.modelling import Request, in_flags, request_of
from dustbench.cli.parallel import in_parallel
from dustbench.cli.writing import MOST_PANELS, as_records, write_panels, write_plot, write_result
from dustbench.files.columns import beside
from dustbench.kernels.compilation import Array
from dustbench.models import BUILT_IN_MODELS, MODELS
from dustbench.models.model import BadEntry
from dustbench.segmentation import Segmentation, fit_of
from dustbench.segmentation.changes import LABELS
from dustbench.segmentation.settings import Settings

if TYPE_CHECKING:
    import pandas as pd

    from dustbench.files.series import Series

_NAMED_GROUPS = 5
_ALL_ROWS = slice(None)
_NO_CHANGE, _GAIN_DECIMALS = "-", 1
_ADJUSTMENTS = ("batches", "period", "amplitude", "trend", "transform", "spikes")


class Report(NamedTuple):
    #: The settings that were used.
    stated: dict[str, Any]
    #: By column.
    table: dict[str, Any]
    #: What only JSON shows.
    more: dict[str, Any]
    explanation: str
    #: What is drawn.
    result: Any
    #: A row for each change, by column.
    changes: dict[str, Any] | None = None


class Question(NamedTuple):
    #: Of the table, in JSON.
    name: str
    ask: Callable[[Any, Settings], Report]
    #: (the result, the series with its names and times, the axes)
    draw: Callable[[Any, "pd.DataFrame", Any], object]


def stated_of(result: Segmentation, names: tuple[str, ...]) -> dict[str, Any]:
    """These attributes, and then whatever else shaped the result."""
    asked = fit_of(result).asked
    assert asked is not None
    others = {name: getattr(asked, name) for name in _ADJUSTMENTS}
    others |= {
        "threshold": result.threshold,
        "order": result.order,
        "objective": METHODS[result.method].objective or asked.objective,
    }
    if result.model not in BUILT_IN_MODELS:
        others |= fit_of(result).options
    stated = {name: getattr(result, name) for name in names}
    return stated | {name: value for name, value in others.items() if value is not None}


def answer(arguments: Namespace, question: Question) -> int:
    request = request_of(arguments)
    if arguments.plot and len(request.series.times) > 1:
        warn("Day or month may come first, so the plot shows positions. Pass --date-order.")
    (_for_each_group if arguments.by else _for_the_whole)(arguments, question, request)
    return 0


def _asked(question: Question, request: Request, rows: Array | slice, progress: Any) -> Report:
    """Its errors name the file's rows, and the command's flags."""
    import pandas as pd

    series, (y, settings) = request.series, request.of_rows(rows)
    named = y if len(series.names) == 1 else pd.DataFrame(y, columns=series.names, copy=False)
    try:
        report = question.ask(named, settings._replace(progress=progress))
    except BadEntry as error:
        row, *column = error.position
        at = (row if isinstance(rows, slice) else int(rows[row]), *column)
        raise ValueError(in_flags(series.in_file_terms(error.at(at)))) from None
    except ValueError as error:
        raise ValueError(in_flags(error)) from None
    has_an_x = MODELS[report.stated["model"]].takes_x and "amplitude" not in report.stated
    if has_an_x and settings.x is None:  # "auto" chose it
        has_times = settings.times is not None and not pd.isna(settings.times.instants).any()
        report.stated["x"] = series.time_name if has_times else "position"
    return report


def _for_the_whole(arguments: Namespace, question: Question, request: Request) -> None:
    import pandas as pd

    from dustbench.cli.bar import progress_bar  # slow to import

    series = request.series
    with progress_bar(len(series.y)) as bar:
        report = _asked(question, request, _ALL_ROWS, bar)
    for doubt in report.more.get("warnings", ()):
        warn(doubt)
    if arguments.plot:
        write_plot(arguments.plot, _drawing(question, series, report, _ALL_ROWS))
    table = pd.DataFrame(report.table)
    if "start" in table:
        _add_labels(table, series, table["start"].to_numpy(), table["end"].to_numpy() - 1)
    if arguments.format == "table":
        _add_intervals(table, series, [(report, np.arange(len(series.y)))])
    write_result(
        arguments.format,
        request.stated | report.stated,
        question.name,
        table,
        notes=[report.explanation] if report.explanation else [],
        **_for_json(arguments, report, series, _ALL_ROWS),
    )


def _for_json(
    arguments: Namespace, report: Report, series: "Series", rows: Array | slice
) -> dict[str, Any]:
    more = report.more | ({"explanation": report.explanation} if report.explanation else {})
    if report.changes is not None and arguments.format == "json":
        changes = dict(report.changes)
        if series.labels is not None:
            for name, label in LABELS.items():
                at = changes[name] if isinstance(rows, slice) else rows[changes[name]]
                changes[label] = series.label(at) if len(at) else []
        more["changes"] = as_records(changes)
    return more


def _add_intervals(
    table: "pd.DataFrame", series: "Series", reports: list[tuple[Report, Array]]
) -> None:
    """Of each segment's start. A report comes with its rows of the file."""
    of_each = [(own.changes, rows) for own, rows in reports if own.changes is not None]
    if not any(len(changes["position"]) for changes, _ in of_each):
        return
    is_change, cells = table["start"].to_numpy() > 0, {}
    for name in ("low", "high", "gain"):
        cells[name] = np.concatenate([changes[name] for changes, _ in of_each]).tolist()
    cells["gain"] = np.round(cells["gain"], _GAIN_DECIMALS).tolist()
    for name in ("low", "high") if series.labels is not None else ():
        at = np.concatenate([rows[changes[name]] for changes, rows in of_each])
        cells[LABELS[name]] = series.label(at)
    for name, values in zip(beside(list(cells), taken=table), cells.values(), strict=True):
        column = np.full(len(table), _NO_CHANGE, object)
        column[is_change] = values
        table[name] = column


def _add_labels(table: "pd.DataFrame", series: "Series", firsts: Array, lasts: Array) -> None:
    """Before the count of outliers, which is the last column."""
    if series.labels is not None:
        place = len(table.columns) - ("outliers" in table)
        labels = np.array(series.label(np.append(firsts, lasts)), object)
        table.insert(place, "start_label", labels[: len(firsts)])
        table.insert(place + 1, "end_label", labels[len(firsts) :])


def _drawing(
    question: Question, series: "Series", report: Report, rows: Array | slice
) -> Callable[[Any], object]:
    import pandas as pd

    clear, times = series.clear_times(), None
    if clear is not None:
        own = Times(instants=clear, zone=series.zone).of_rows(rows)
        times = own.as_index().rename(series.time_name)
    return partial(question.draw, report.result, pd.DataFrame(series.y[rows], times, series.names))


def _for_each_group(arguments: Namespace, question: Question, request: Request) -> None:
    series = request.series
    assert series.by is not None
    names, rows = list(map(_alone_or_all, series.by.names)), series.by.rows()

    def of_group(k: int) -> Report | str:
        """Or else its fault."""
        if k in series.faults:
            return series.faults[k]
        try:
            report = _asked(question, request, rows[k], progress=None)
        except ValueError as error:
            return str(error)
        return report if arguments.plot and k < 2 * MOST_PANELS else report._replace(result=None)

    outcomes = list(enumerate(in_parallel(of_group, len(names))))
    reports = {k: own for k, own in outcomes if isinstance(own, Report)}
    faults = {k: own for k, own in outcomes if isinstance(own, str)}
    if not reports:
        raise ValueError(f"No group has a result. Group {names[0]!r}: {faults[0]}")
    for k, fault in faults.items():
        warn(f"Group {names[k]!r}, of length {len(rows[k]):,}, has no result. {fault}")
    for k, report in reports.items():
        if len(rows[k]) < 2 * report.stated["min_size"]:
            warn(f"Group {names[k]!r} is too short to hold a change: its length is {len(rows[k])}.")
    doubts = {names[k]: report.more.get("warnings", ()) for k, report in reports.items()}
    for sentence in _merged(doubts):
        warn(sentence)

    if arguments.plot:
        shown = [k for k, report in reports.items() if report.result is not None][:MOST_PANELS]
        panels = [
            (", ".join(series.by.names[k]), _drawing(question, series, reports[k], rows[k]))
            for k in shown
        ]
        write_panels(arguments.plot, panels, total=len(names))
    columns = beside(series.by_names, taken={*_columns(reports), "start_label", "end_label"})
    table = _joined(reports, series, rows, columns)
    if arguments.format == "table":
        _add_intervals(table, series, [(own, rows[k]) for k, own in reports.items()])
    write_result(
        arguments.format,
        request.stated | {"by": _alone_or_all(columns)} | _shared(reports),
        question.name,
        table,
        notes=_merged(
            {names[k]: [own.explanation] for k, own in reports.items() if own.explanation}
        ),
        groups=[
            {"group": names[k], **own.stated, **_for_json(arguments, own, series, rows[k])}
            for k, own in reports.items()
        ],
        failed=[{"group": names[k], "error": fault} for k, fault in faults.items()],
    )


def _alone_or_all(names: Sequence[str]) -> str | tuple[str, ...]:
    return names[0] if len(names) == 1 else tuple(names)


def _merged(sentences: dict[Any, Any]) -> list[str]:
    """Each sentence once, with the groups that it is about."""
    groups = defaultdict(list)
    for name, own in sentences.items():
        for sentence in own:
            groups[sentence].append(repr(name))
    lines = []
    for sentence, names in groups.items():
        more = f" and {len(names) - _NAMED_GROUPS} more" if len(names) > _NAMED_GROUPS else ""
        lines.append(
            f"Group{'s' * (len(names) > 1)} {', '.join(names[:_NAMED_GROUPS])}{more}: {sentence}"
        )
    return lines


def _shared(reports: dict[int, Report]) -> dict[str, Any]:
    """The settings that are the same in all groups."""
    first, *others = (report.stated for report in reports.values())
    return {
        name: value
        for name, value in first.items()
        if name != "cost"
        and all(name in own and np.array_equal(own[name], value) for own in others)
    }


def _columns(reports: dict[int, Report]) -> list[str]:
    """Of the tables, which differ where the models do."""
    names = dict.fromkeys(name for report in reports.values() for name in report.table)
    return sorted(names, key=lambda name: name == "outliers")


def _joined(
    reports: dict[int, Report], series: "Series", rows: list[Array], columns: list[str]
) -> "pd.DataFrame":
    import pandas as pd

    assert series.by is not None
    sizes = {k: len(next(iter(report.table.values()))) for k, report in reports.items()}
    names = [series.by.names[k] for k, size in sizes.items() for _ in range(size)]
    cells: dict[str, Any] = dict(zip(columns, zip(*names, strict=True), strict=True))
    for name in _columns(reports):
        absent = 0 if name == "outliers" else np.nan
        parts = (own.table.get(name, [absent] * sizes[k]) for k, own in reports.items())
        cells[name] = [cell for part in parts for cell in part]
    table = pd.DataFrame(cells)
    if "start" in table:
        firsts = np.concatenate([rows[k][own.table["start"]] for k, own in reports.items()])
        lasts = np.concatenate([rows[k][own.table["end"] - 1] for k, own in reports.items()])
        _add_labels(table, series, firsts, lasts)
    return table
