"""False alarms and power of each rule for the penalty, under simulated AR(1) noise."""

from itertools import product
from math import sqrt

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from dustbench.api.segment import segment
from dustbench.kernels.compilation import Array
from dustbench.study.detection.contenders import AUTO, DEFAULT, RULES
from dustbench.study.detection.shares import share_of
from dustbench.study.measure.agreement import matches

CLEAR, FAINT = 1.2, 0.25  # jumps, in long-run σ
_CORRELATIONS = (0, 0.3, 0.5, 0.7, 0.8, 0.9)
_SIGNALS = ((0, 0), (1, CLEAR), (12, CLEAR), (1, FAINT))  # the number of jumps, and their size
_MARGIN = 0.03  # of the length
SPIKE_SHARE, SPIKE_SIZE = 0.01, 10
#: By name, the model and the penalty.
_RULES = {rule: ("gauss", "paper" if rule == DEFAULT else rule) for rule in RULES}
_RULES |= {"robust": ("robust", "paper"), "robust, auto": ("robust", AUTO)}


def correlated_series(
    rng: np.random.Generator, length: int, rho: float, changes: int, jump: float = CLEAR
) -> Array:
    """Equally spaced jumps, in stationary noise whose long-run σ is 1."""
    shocks = rng.normal(size=length)
    shocks[0] /= sqrt(1 - rho**2)
    return jump * (_segment_numbers(length, changes) % 2) + lfilter([1 - rho], [1, -rho], shocks)


def _segment_numbers(length: int, changes: int) -> Array:
    return np.arange(length) * (changes + 1) // length


def false_alarms(seed: int, length: int, repeats: int, spiky: bool = False) -> pd.DataFrame:
    """Shares of the runs, with Wilson's intervals. All rules get the same series."""
    rows = []
    for (place, rho), (changes, jump) in product(enumerate(_CORRELATIONS), _SIGNALS):
        rng = np.random.default_rng([seed, place, changes])
        series = [correlated_series(rng, length, rho, changes, jump) for _ in range(repeats)]
        if spiky:
            odds = [SPIKE_SHARE / 2, 1 - SPIKE_SHARE, SPIKE_SHARE / 2]
            series = [y + SPIKE_SIZE * rng.choice([-1, 0, 1], length, p=odds) for y in series]
        truth = (np.flatnonzero(np.diff(_segment_numbers(length, changes))) + 1).tolist()
        for rule, (model, penalty) in _RULES.items():
            found = [segment(y, model, penalty=penalty).changepoints for y in series]
            counts = np.array([len(own) for own in found])
            hits = np.array([matches(truth, own, _MARGIN * length) for own in found])
            row = {"rho": rho, "changes": changes, "jump": jump, "rule": rule, "length": length}
            row |= {"repeats": repeats, "mean_found": counts.mean()}
            events = {"right_count": counts == changes, "false_alarm": counts > hits}
            for name, runs in (events | ({"power": hits == changes} if changes else {})).items():
                row |= share_of(name, runs)
            rows.append(row)
    return pd.DataFrame(rows)
