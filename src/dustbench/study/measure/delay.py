"""How long a stream takes to find a simulated jump, and to settle it."""

from math import inf, log

import numpy as np
import pandas as pd

from dustbench.stream import Stream

JUMPS = (0.25, 0.5, 1.0, 2.0, 4.0, 8.0)  # in σ
BEFORE, AFTER = 10_000, 1_000_000
PENALTY = 2 * log(BEFORE + AFTER)
_LOOKS = np.unique(np.geomspace(1, AFTER, 150).round().astype(int))  # 10 % apart


def delays(rng: np.random.Generator, jump: float) -> tuple[float, float]:
    """Points after the jump until the result has a change, and until one settles; or inf."""
    stream, found = Stream(penalty=PENALTY, sigma=1), inf
    stream.append(rng.normal(size=BEFORE))
    for delay in _LOOKS.tolist():
        stream.append(rng.normal(jump, size=BEFORE + delay - len(stream)))
        if found == inf and stream.result().changepoints:
            found = delay
        if stream.settled:
            return found, delay
    return found, inf


def delay(seed: int, repeats: int) -> pd.DataFrame:
    """Quartiles of the runs. One that lies past the end of the series is missing."""
    rows = []
    for place, jump in enumerate(JUMPS):
        rng = np.random.default_rng([seed, place])
        runs = np.array([delays(rng, jump) for _ in range(repeats)])
        for event, own in zip(("found", "settled"), runs.T, strict=True):
            quartiles = np.quantile(own, [0.25, 0.5, 0.75], method="inverted_cdf")
            row = {"jump": jump, "event": event, "repeats": repeats, "reached": np.mean(own < inf)}
            rows.append(row | dict(zip(("lower", "median", "upper"), quartiles, strict=True)))
    return pd.DataFrame(rows).replace(inf, np.nan)
