"""How often each way of asking gets the ordinary kinds of series right."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from dustbench.api.segment import segment
from dustbench.segmentation import Segmentation, fit_of
from dustbench.segmentation.units import described, fitted_curves
from dustbench.study.detection.contenders import DEFAULT, Finder, installed_peers
from dustbench.study.detection.shares import share_of
from dustbench.study.simulations.ordinary import KINDS, MOVED, Case

EXPERT, AUTO_MODEL = "expert's settings", 'model "auto"'


def _by_the_auto_model(case: Case) -> Segmentation:
    known = {name: value for name, value in case.known.items() if name != "model"}
    return segment(case.y, "auto", **known)


_OURS: dict[str, Callable[[Case], Segmentation]] = {
    EXPERT: lambda case: segment(case.y, **{"model": "gauss", **case.expert, **case.known}),
    AUTO_MODEL: _by_the_auto_model,
    'penalty "auto"': lambda case: segment(case.y, "gauss"),
    'penalty "paper"': lambda case: segment(case.y, penalty="paper"),
}


def _cases(name: str, seed: int, repeats: int) -> list[Case]:
    kind, rng = KINDS[name], np.random.default_rng([seed, *name.encode()])
    return [kind.make(rng, kind.length) for _ in range(repeats)]


def _by_us(ask: Callable[[Case], Segmentation], case: Case) -> tuple[list[int], bool]:
    """The changes, and whether there is a warning."""
    found = ask(case)
    return found.changepoints, bool(found.warnings)


def _by_a_peer(find: Finder, case: Case) -> tuple[list[int], bool]:
    return find(case.y.reshape(len(case.y), -1).astype(float), DEFAULT), False


def is_right(found: list[int], changes: list[int], margin: int) -> bool:
    """Each change is found, and no other."""
    return len(found) == len(changes) and np.allclose(found, changes, rtol=0, atol=margin)


def ordinary(seed: int, repeats: int) -> pd.DataFrame:
    """Shares of the runs, with Wilson's interval. `silent` ones are wrong, and have no warning."""
    ways = {name: partial(_by_us, ask) for name, ask in _OURS.items()}
    ways |= {name: partial(_by_a_peer, find) for name, find in installed_peers().items()}
    rows = []
    for name, kind in KINDS.items():
        cases = _cases(name, seed, repeats)
        for way, answer in ways.items():
            found, warned = zip(*map(answer, cases), strict=True)
            pairs = zip(found, cases, strict=True)
            right = np.array([is_right(own, case.changes, kind.margin) for own, case in pairs])
            row = {"kind": name, "way": way, "repeats": repeats, **share_of("right", right)}
            rows.append(row | {"silent": np.mean(~right & ~np.array(warned))})
    return pd.DataFrame(rows)


def gallery(seed: int) -> pd.DataFrame:
    """The first series of each kind, a row a value, with what the model "auto" makes of it."""
    tables = []
    for name in KINDS:
        (case,) = _cases(name, seed, repeats=1)
        found, rows = _OURS[AUTO_MODEL](case), np.arange(len(case.y))
        fit = fit_of(found)
        values = fit.given.original
        fitted = np.full(values.shape, np.nan)
        kept = described(fit).positions()
        fitted[kept] = np.mean(fitted_curves(fit, np.arange(len(kept))), axis=0)
        shown = ("model", "period", "transform", "spikes", "missing")
        table = {
            "kind": name,
            "chosen": ", ".join(
                _named(key, found.settings[key]) for key in shown if key in found.settings
            ),
            "value": values.reshape(len(rows), -1)[:, MOVED].astype(float),
            "fitted": fitted.reshape(len(rows), -1)[:, MOVED],
            "is_change": np.isin(rows, case.changes),
            "is_found": np.isin(rows, found.changepoints),
        }
        tables.append(pd.DataFrame(table))
    return pd.concat(tables, ignore_index=True)


def _named(keyword: str, value: object) -> str:
    return {"period": f"period {value}", "spikes": "spikes"}.get(keyword, str(value))
