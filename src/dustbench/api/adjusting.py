"""From a series and its settings to a task: skip, transform, and take the cycle off, in turn.

docs/adjust.md has the order, and its reasons.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from dustbench.adjust.clock import clock_of
from dustbench.adjust.cycle import Cycle
from dustbench.adjust.filled import are_filled
from dustbench.adjust.observations import Adjustment, Observations
from dustbench.adjust.periodogram import period_in
from dustbench.adjust.spikes import are_spikes
from dustbench.adjust.transforms import LOG, MAX_WHITENED, RANK, WHITEN, logarithms, ranks, whitened
from dustbench.api.names import lookup, unknown
from dustbench.api.periods import steps_in
from dustbench.api.request import observations, prepare, unused
from dustbench.api.task import Task, task_of
from dustbench.api.times import times_of
from dustbench.api.weighing import DROP, FILLED, HIDE, REFUSE, has_trials_by_row, known
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.models.model import Model
from dustbench.segmentation.settings import Settings, is_auto

#: Whether each needs more than rows dropped.
_MISSING = {REFUSE: False, DROP: False, HIDE: True, FILLED: True}
#: These come after the cycle is taken off, and logarithms before.
_LAST_STEPS = {RANK: ranks, WHITEN: whitened}


def checked(y: Any, settings: Settings) -> Task:
    model = MODELS[settings.model]
    labelled = y if hasattr(y, "iloc") else None  # pandas is slow to import
    if settings.times is None and (labelled is not None or settings.x is not None):
        settings = settings._replace(times=times_of(y, settings.x))
    if _has_adjustments(y, settings):
        return _adjusted(model, y, settings)._replace(labelled=labelled)
    seen = observations(model, y, settings.x, drop_missing=settings.missing == DROP)
    return task_of(seen, settings, labelled)


def _has_adjustments(y: Any, settings: Settings) -> bool:
    return (
        lookup("missing", settings.missing, _MISSING)
        or settings.weights is not None
        or settings.exposure is not None
        or settings.period is not None
        or settings.transform is not None
        or settings.spikes is not None
        or has_trials_by_row(y, settings)
    )


def _adjusted(model: Model, y: Any, asked: Settings) -> Task:
    seen, original, unit, options = known(model, y, asked)
    _check_keywords(model, asked, columns=seen.y.size // len(seen.y))
    prepare(model, seen, model.min_size, options)  # each step relies on valid values
    if asked.missing == FILLED:
        seen = seen.skipping(_in_each_column(seen, lambda column: are_filled(column.y)))
    if asked.transform == LOG:
        seen = logarithms(seen)
    clock = clock_of(None if asked.period is None else asked.times, len(original))
    if is_auto(asked.period):
        asked = asked._replace(period=period_in(seen, clock, of_counts=model.takes_exposure))
    cycle = None
    if asked.period is not None:
        period = steps_in(asked.period, clock)
        cycle = Cycle(clock=clock, period=period, multiplies=model.takes_exposure)
    spikes = np.zeros(0, int)
    if asked.spikes is not None:
        cells = _spikes(model, seen, cycle)
        spikes = seen.positions()[cells.reshape(len(cells), -1).any(axis=1)]
        seen = seen.skipping(cells)

    record = Adjustment(
        original=original, unit=unit, plain=seen, spikes=spikes, transform=asked.transform
    )
    if cycle is not None:
        fitted = _beside_spikes(model, seen, cycle) if model.outliers else cycle.fitted_to(seen)
        record = record._replace(
            plain=cycle.taken_from(seen, fitted),
            period=cycle.period,
            turns=clock.span / cycle.period,
            slots=cycle.slots(seen),
            cycle=fitted,
        )
    used = asked._replace(options=options)
    if asked.transform not in _LAST_STEPS:
        return task_of(record.plain, used)._replace(settings=asked, adjustment=record)
    task = task_of(_LAST_STEPS[asked.transform](record.plain), used)
    plain = task_of(record.plain, Settings(model=model.name)).problem
    return task._replace(settings=asked, adjustment=record, plain=plain)


def _check_keywords(model: Model, asked: Settings, columns: int) -> None:
    if asked.spikes is not None:
        lookup("spikes", asked.spikes, {DROP: True})
    if asked.period is not None and not model.takes_period:
        raise unused(model, "period", lambda other: other.takes_period)
    if asked.transform is None:
        return
    if not isinstance(asked.transform, str) or asked.transform not in (LOG, *_LAST_STEPS):
        raise unknown("transform", asked.transform, (LOG, *_LAST_STEPS))
    if not model.is_real:
        raise unused(model, "transform", lambda other: other.is_real)
    if model.name == "variance" and asked.transform == RANK:
        raise ValueError('Ranks are not centred on 0, as "variance" needs. Try model="meanvar".')
    if asked.transform == WHITEN and not 1 < columns <= MAX_WHITENED:
        raise ValueError(
            f'transform="whiten" takes 2 to {MAX_WHITENED:,} columns, and y has {columns:,}. '
            "Leave it out."
        )


def _in_each_column(seen: Observations, pick: Callable[[Observations], Array]) -> Array:
    """The values that `pick` chooses among each column's visible ones."""
    cells = np.zeros(seen.y.shape, bool)
    for j, (visible, column) in enumerate(seen.columns()):
        cells.reshape(len(cells), -1)[visible, j] = pick(column)
    return cells


def _spikes(model: Model, seen: Observations, cycle: Cycle | None = None) -> Array:
    """A peak that comes in every turn of the cycle is none."""
    if cycle is not None:
        seen = cycle.taken_from(seen, _beside_spikes(model, seen, cycle))
    return _in_each_column(seen, lambda column: are_spikes(model, column, seen.y.size))


def _beside_spikes(model: Model, seen: Observations, cycle: Cycle) -> Array:
    """The cycle, fitted without whatever may be a spike."""
    return cycle.fitted_to(seen.hiding(_spikes(model, cycle.roughly_taken_from(seen))))
