"""From a checked series and its settings to a task: apply the steps, and prepare once."""

from typing import Any

import numpy as np

from dustbench.adjust import steps
from dustbench.adjust.cycle import MAX_PERIODS, Cycle
from dustbench.adjust.observations import Given
from dustbench.adjust.period import period_in
from dustbench.adjust.steps import Adjusted
from dustbench.adjust.transforms import (
    LAST_STEPS,
    MAX_WHITENED,
    OF_LOGARITHMS,
    OF_MOVES,
    RANK,
    TRANSFORMS,
    WHITEN,
)
from dustbench.api.checking import DROP, FILLED, checked
from dustbench.api.request import check_values, unused
from dustbench.api.task import Task, task_of
from dustbench.kernels.arrays import read_only
from dustbench.models import MODELS
from dustbench.models.model import Model
from dustbench.names import lookup, unknown
from dustbench.segmentation.settings import Settings, is_auto

FREE, AVERAGE = "free", "average"


def task_from(y: Any, settings: Settings) -> Task:
    return task_for(checked(y, settings), settings)


def task_for(given: Given, asked: Settings) -> Task:
    """Its settings have the period that was found, if that was asked for."""
    adjustments = (
        asked.batches,
        asked.period,
        asked.amplitude,
        asked.trend,
        asked.transform,
        asked.spikes,
    )
    if asked.missing != FILLED and all(own is None for own in adjustments):
        return task_of(Adjusted.not_yet(given), asked)
    model, seen = MODELS[asked.model], given.seen
    _check_keywords(model, asked, columns=seen.n_columns, regressors=seen.n_regressors)
    check_values(model, seen)
    if asked.missing == FILLED:
        given = steps.without_filled_runs(given)
    if asked.batches is not None:
        given = steps.in_batches(given)
    in_doubles = given.seen._replace(y=read_only(np.asarray(given.seen.y, float)))
    series = Adjusted.not_yet(given).seeing(in_doubles)
    if asked.transform in OF_LOGARITHMS:
        series = steps.in_logarithms(series, drops_spikes=asked.spikes is not None)
    if is_auto(asked.period):
        found = period_in(series.seen, given.clock, of_counts=model.takes_exposure)
        asked = asked._replace(period=found and given.clock.period_of(found))
    cycle = _cycle(model, given, asked)
    if asked.spikes is not None:
        series = steps.without_spikes(series, model, cycle)
    if cycle is not None:
        series = steps.without_its_cycle(series, model, cycle)
    if asked.trend is not None:
        series = steps.without_its_trend(series)
    if asked.transform in LAST_STEPS:
        last = LAST_STEPS[asked.transform](series.seen)
        series = series._replace(seen=last, is_of_moves=asked.transform in OF_MOVES)
    return task_of(series, asked)


def _cycle(model: Model, given: Given, asked: Settings) -> Cycle | None:
    if asked.period is None:
        if asked.amplitude is not None:
            raise ValueError(
                'amplitude="free" is that of a cycle, and there is none. Give a period.'
            )
        return None
    are_several = isinstance(asked.period, tuple | list) and 0 < len(asked.period) <= MAX_PERIODS
    periods = asked.period if are_several else [asked.period]
    return Cycle(
        clock=given.clock,
        periods=tuple(sorted(map(given.clock.steps_in, periods))),
        multiplies=model.takes_exposure,
        is_scaled=asked.amplitude is not None,
    )


def _check_keywords(model: Model, asked: Settings, columns: int, regressors: int) -> None:
    if asked.batches is not None:
        lookup("batches", asked.batches, {AVERAGE: True})
        if not model.is_real:
            raise unused(model, "batches", lambda other: other.is_real)
    if asked.trend is not None:
        lookup("trend", asked.trend, {DROP: True})
        if not model.is_real or model.takes_x:
            raise unused(model, "trend", lambda other: other.is_real and not other.takes_x)
    if asked.spikes is not None:
        lookup("spikes", asked.spikes, {DROP: True})
    if asked.period is not None and not model.takes_period:
        raise unused(model, "period", lambda other: other.takes_period)
    if asked.period is not None and regressors > 1:
        raise ValueError("period takes one regressor. Add the cycle to x instead, as dummies.")
    if asked.amplitude is not None:
        lookup("amplitude", asked.amplitude, {FREE: True})
        if not model.takes_x:
            raise unused(model, "amplitude", lambda other: other.takes_x)
        if columns > 1:
            raise ValueError(f'amplitude="free" takes one column, and y has {columns:,}.')
    if asked.transform is None:
        return
    if not isinstance(asked.transform, str) or asked.transform not in TRANSFORMS:
        raise unknown("transform", asked.transform, TRANSFORMS)
    if not model.is_real:
        raise unused(model, "transform", lambda other: other.is_real)
    if asked.amplitude is not None and asked.transform in LAST_STEPS:
        raise ValueError(f'amplitude="free" can\'t go with transform="{asked.transform}".')
    if model.takes_x and asked.transform in OF_MOVES:
        raise ValueError(
            f'Model {model.name!r} doesn\'t take transform="{asked.transform}". Try model="gauss".'
        )
    if model.has_lags and asked.transform in LAST_STEPS:
        raise ValueError(f'Model {model.name!r} doesn\'t take transform="{asked.transform}".')
    if model.name == "variance" and asked.transform == RANK:
        raise ValueError('Ranks are not centred on 0, as "variance" needs. Try model="meanvar".')
    if asked.transform == WHITEN and not 1 < columns <= MAX_WHITENED:
        raise ValueError(
            f'transform="whiten" takes 2 to {MAX_WHITENED:,} columns, and y has {columns:,}. '
            "Leave it out."
        )
