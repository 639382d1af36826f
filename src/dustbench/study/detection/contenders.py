"""Score one method on labelled series: by each rule for its penalty, and in hindsight."""

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from importlib.util import find_spec
from itertools import count
from math import log
from typing import Any

import numpy as np
import pandas as pd

from dustbench.api.segment import segment
from dustbench.kernels.compilation import Array
from dustbench.rivals.discovery import Rival
from dustbench.rivals.worker import Failure
from dustbench.study import statuses
from dustbench.study.detection.labelled import Labelled
from dustbench.study.detection.scores import cover, f1
from dustbench.study.measure.apart import Apart
from dustbench.study.measure.hangs import HANGS, MOST_TIMEOUTS
from dustbench.study.plan.design import PAPER_RIVALS, members
from dustbench.study.plan.parts import with_conditions
from dustbench.study.plan.settings import Settings
from dustbench.study.statuses import OK

#: (y, a rule's name or a multiple of the paper's penalty) -> the change points.
Finder = Callable[[Array, str | float], list[int]]

OURS, ROBUST, NO_CHANGE = "dust-fast", "dust-fast-robust", "no change"
DEFAULT, AUTO, HINDSIGHT = "default", "auto", "hindsight"
RULES = (DEFAULT, "bic", AUTO)
AUTO_MODEL = "model auto"
COLUMNS = ["series", "columns", "method", "rule", "status", "cover", "f1", "changepoints"]
_LEAST_FACTOR, _FACTOR_STEP, _LARGEST_FACTOR = 1 / 16, 2**0.5, 1e30


def _standardised(y: Array) -> Array:
    """As in the published benchmark, since these peers take σ to be 1."""
    return (y - y.mean(axis=0)) / np.where(y.std(axis=0) > 0, y.std(axis=0), 1)


def _skchange(y: Array, factor: Any) -> list[int]:
    from skchange.detectors import PELT

    scale = 1.0 if factor == DEFAULT else factor
    return list(PELT(penalty_scale=scale).fit_predict(_standardised(y)))


def _ruptures(y: Array, factor: Any) -> list[int]:
    """It has no default penalty, and gets the BIC."""
    from ruptures import Pelt

    scale = 1.0 if factor == DEFAULT else factor
    return Pelt().fit_predict(_standardised(y), scale * (y.shape[1] + 1) * log(len(y)))[:-1]


_PEERS: dict[str, Finder] = {"skchange.PELT": _skchange, "ruptures.Pelt": _ruptures}


def installed_peers() -> dict[str, Finder]:
    return {name: find for name, find in _PEERS.items() if find_spec(name.partition(".")[0])}


def _by_segment(method: str, y: Array, rule: str | float) -> list[int]:
    if rule == AUTO_MODEL:
        return segment(y, "auto").changepoints
    penalty = rule if isinstance(rule, str) else rule * 2 * y.shape[1] * log(len(y))
    settings: dict[str, Any] = {"penalty": "paper" if rule == DEFAULT else penalty}
    model = "robust" if method == ROBUST else "gauss"
    return segment(y, model, method=solver_of(method), **settings).changepoints


def solver_of(contender: str) -> str:
    return OURS if contender == ROBUST else contender


def contenders(settings: Settings, rivals: dict[str, Rival]) -> list[str]:
    """One of our exact methods stands for them all."""
    joining = [n for n, own in rivals.items() if n not in PAPER_RIVALS and own.handles("gauss", 1)]
    names = ["binseg", *joining]
    chosen = [name for name in names if name in members(settings["methods"] or names, rivals)]
    return [OURS, ROBUST, *chosen, *installed_peers()]


def score(
    method: str,
    collection: list[Labelled],
    rival: Rival | None,
    timeout: float,
    earlier: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """`earlier` holds its scores under a shorter timeout. What finished there is not run again."""
    find: Finder = _PEERS.get(method) or partial(_by_segment, method)
    rules = [DEFAULT] if method in _PEERS else list(RULES)
    rules += [AUTO_MODEL] if method == OURS else []
    finished = {}
    if earlier is not None:
        kept = earlier[~earlier["status"].map(statuses.may_pass_with_time)]
        finished = {(row["series"], row["rule"]): row for row in kept.to_dict("records")}
    if method == ROBUST:
        collection = [one for one in collection if one.y.shape[1] == 1]
    rows: dict[tuple[str, str], dict[str, Any]] = {}
    loaded = {}
    with ExitStack() as stack:
        if rival:
            apart = stack.enter_context(Apart(method, rival, timeout))
            find, loaded = partial(apart.call, find), {method: apart.loaded}
            collection = [one for one in collection if rival.handles("gauss", one.y.shape[1])]
        # The shortest come first, so that a rival that answers none of them can be given up.
        for series in sorted(collection, key=lambda one: len(one.y)):
            for rule in (*rules, HINDSIGHT):
                if (row := finished.get((series.name, rule))) is None:
                    row = _key(series, method, rule) | _outcome(series, rule, find, rows)
                rows[series.name, rule] = row
    in_order = [rows[series.name, rule] for series in collection for rule in (*rules, HINDSIGHT)]
    return with_conditions(pd.DataFrame(in_order, columns=COLUMNS), timeout, loaded, earlier)


def _outcome(
    series: Labelled, rule: str, find: Finder, before: dict[tuple[str, str], dict[str, Any]]
) -> dict[str, Any]:
    unanswered = [statuses.may_pass_with_time(row["status"]) for row in before.values()]
    if len(unanswered) >= MOST_TIMEOUTS and all(unanswered):
        return {"status": HANGS}
    whole = np.flatnonzero(np.isfinite(series.y).all(axis=1))

    def attempt(rule: str | float) -> dict[str, Any]:
        return scored(series, whole[np.array(find(series.y[whole], rule), int)].tolist())

    try:
        if rule != HINDSIGHT:
            return attempt(rule)
        own = (before.get((series.name, rule)) for rule in RULES)
        tried = [row for row in own if row and row["status"] == OK]
        for step in count():
            tried.append(attempt(factor := _LEAST_FACTOR * _FACTOR_STEP**step))
            if not tried[-1]["changepoints"] or factor > _LARGEST_FACTOR:
                break
    except Failure as failure:
        return {"status": str(failure)}
    # Each score has its own best penalty, so no one list of changes belongs to this row.
    return {"status": OK} | {name: max(row[name] for row in tried) for name in ("cover", "f1")}


def scored(series: Labelled, found: list[int]) -> dict[str, Any]:
    scores = {"cover": cover(series.marks, found, len(series.y)), "f1": f1(series.marks, found)}
    return {"status": OK, **scores, "changepoints": " ".join(map(str, found))}


def _key(series: Labelled, method: str, rule: str) -> dict[str, Any]:
    return {"series": series.name, "columns": series.y.shape[1], "method": method, "rule": rule}


def baselines(collection: list[Labelled], published: pd.DataFrame) -> pd.DataFrame:
    """Reporting no change at all, and the published scores on the same series."""
    rows = [_key(series, NO_CHANGE, DEFAULT) | scored(series, []) for series in collection]
    nothing = pd.DataFrame(rows)
    others = published.merge(nothing[["series", "columns"]]).dropna()
    return pd.concat(
        [nothing, others.assign(rule="published", status=OK)] if len(others) else [nothing]
    )
