"""The activity application in the workflow: on a simulated recording, and on users' own."""

from typing import Any

import numpy as np
import pandas as pd

from dustbench.activity.bouts import Period, find_activity, outline, summarise
from dustbench.activity.recording import periods_of, sampling_rate, warn_of_drift, window_of
from dustbench.files.series import read_series
from dustbench.files.table import Hints
from dustbench.kernels.compilation import Array
from dustbench.models.model import BadEntry
from dustbench.study.scores import precision, recall

_RATE, _SENSORS = 10, 4
#: The mean seconds of rest and of activity in each period.
_BOUT_SECONDS = {"night 1": (900, 600), "day": (2700, 240), "night 2": (900, 600)}


def simulate_recording(hours: float, seed: int) -> tuple[Array, Array, list[Period]]:
    """Four sensors that round, under bouts whose vigour varies; the true bouts; the periods."""
    rng, size = np.random.default_rng(seed), round(hours * 3600 * _RATE)
    periods = [
        Period(name=name, start=i * size, end=(i + 1) * size)
        for i, name in enumerate(_BOUT_SECONDS)
    ]
    noise, bouts, t = np.full(3 * size, 0.02), [], 0
    while t < len(noise):
        means = _BOUT_SECONDS[periods[t // size].name]
        rest, active = (
            5 * _RATE + round(rng.exponential(mean * _RATE * hours / 12)) for mean in means
        )
        start, t = t + rest, min(t + rest + active, len(noise))
        if start < t:
            bouts.append((start, t))
            for spell in np.array_split(noise[start:t], 3):
                spell *= rng.uniform(3, 15)
    sensors = rng.normal(6.0, noise[:, None], (len(noise), _SENSORS)).round(2)
    return sensors, np.array(bouts, int).reshape(-1, 2), periods


def simulated_activity(hours: float, seed: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The outline to draw, and the table, with the known values and scores beside ours."""
    sensors, truth, periods = simulate_recording(hours, seed)
    activity = find_activity(sensors)
    known = summarise(truth, periods, _RATE).iloc[:, 2:].add_prefix("true_")
    scores = pd.DataFrame([_scores(activity.bouts, truth, period) for period in periods])
    table = pd.concat([summarise(activity.bouts, periods, _RATE), known, scores], axis="columns")
    table.insert(0, "recording", "simulated")
    return outline(activity, periods, _RATE), table


def _scores(found: Array, truth: Array, period: Period) -> dict[str, float]:
    """The share of samples in the right state, and of switches found less than a second away."""
    rows = np.arange(period.start, period.end)
    states = [np.searchsorted(bouts.ravel(), rows, side="right") % 2 for bouts in (truth, found)]
    scores = {"samples_right": float(np.mean(states[0] == states[1]))}
    true, ours = ([*np.flatnonzero(np.diff(state)) + 1, len(rows)] for state in states)
    answer: dict[str, Any] = {"found": ours, "truth": true, "margin": _RATE - 1}
    return scores | {"precision": precision(**answer), "recall": recall(**answer)}


def recorded_activity(name: str, entry: dict[str, Any]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The same for an entry of the config's `recordings`."""
    hints = Hints(**{key: entry.get(key) for key in Hints.__annotations__})
    columns, groups = list(map(str, entry.get("columns", []))), entry.get("period_column")
    series = read_series(entry["file"], hints, columns, groups=groups, all_by_default=True)
    rate = sampling_rate(series, entry.get("rate"))
    spans = [(key, str(start), str(end)) for key, (start, end) in entry.get("periods", {}).items()]
    periods = periods_of(series, rate, spans)
    settings = {key: entry[key] for key in ("threshold", "penalty", "missing") if key in entry}
    seconds = entry.get("level_window")
    try:
        activity = find_activity(series.y, window=window_of(seconds, rate), **settings)
    except BadEntry as error:
        raise series.in_file_terms(error) from None
    warn_of_drift(activity, rate, seconds, option="level_window: ")
    table = summarise(activity.bouts, periods, rate)
    table.insert(0, "recording", name)
    return outline(activity, periods, rate), table
