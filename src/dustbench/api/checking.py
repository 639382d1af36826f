"""Check a series once, with what the user knows of each value: weight, exposure and trials."""

from dataclasses import replace
from typing import Any

import numpy as np

from dustbench.adjust.observations import Given, Observations
from dustbench.api.arrays import as_numbers
from dustbench.api.request import observations, unused
from dustbench.api.times import times_of
from dustbench.api.validation import DROP_THEM
from dustbench.kernels.arrays import read_only
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.models.binomial import TRIALS
from dustbench.models.model import MAX_COUNT, BadEntry, MissingEntry, Model
from dustbench.names import lookup
from dustbench.segmentation.settings import Settings

REFUSE, DROP, HIDE, FILLED = "refuse", "drop", "hide", "filled"
#: Whether each needs more than rows dropped.
_MISSING = {REFUSE: False, DROP: False, HIDE: True, FILLED: True}
MAX_WEIGHT = 1e30  # times a squared value, it stays finite
_LEAST_WEIGHT = 1e-100  # a smaller one counts as 0, as its inverse must be summed


def checked(y: Any, settings: Settings) -> Given:
    """Its values are checked against a model when they are adjusted, or else prepared."""
    labelled = y if hasattr(y, "iloc") else None  # pandas is slow to import
    times = settings.times
    if times is None and (labelled is not None or settings.x is not None):
        times = times_of(y, settings.x)
    if settings.amplitude is not None and settings.x is not None:
        raise ValueError('With amplitude="free" the cycle is the x. Leave out either.')
    model = MODELS["gauss" if settings.amplitude is not None else settings.model]
    whole = observations(model, y, settings.x)
    labels: dict[str, Any] = {
        "times": times,
        "labelled": labelled,
        "x_names": tuple(getattr(settings.x, "columns", ())),
    }
    if (
        lookup("missing", settings.missing, _MISSING)
        or settings.weights is not None
        or settings.exposure is not None
        or _has_trials_by_row(whole.y, settings)
    ):
        return replace(_with_what_is_known(model, y, whole, settings), **labels)
    return Given(
        seen=_without_missing(whole) if settings.missing == DROP else whole,
        original=whole.y,
        options=settings.options,
        **labels,
    )


def _without_missing(whole: Observations) -> Observations:
    absent = _absent({"y": whole.y, "x": whole.x}, np.zeros(whole.y.shape, bool), DROP)
    return whole.skipping(absent) if absent.any() else whole


def _has_trials_by_row(y: Array, settings: Settings) -> bool:
    """One number for each column keeps that meaning, even if there are as many rows."""
    trials = settings.options.get("trials")
    if trials is None or type(trials) is int:
        return False
    return np.asarray(trials, object).shape not in ((), (*y.shape[1:], 1)[:1])


def _with_what_is_known(model: Model, y: Any, whole: Observations, settings: Settings) -> Given:
    whole = whole._replace(y=read_only(np.asarray(whole.y, float)))
    options, given = dict(settings.options), {}
    if settings.weights is not None:
        given["weights"] = _for_each_value("weights", settings.weights, y, whole, MAX_WEIGHT)
    if settings.exposure is not None:
        if not model.takes_exposure:
            raise unused(model, "exposure", lambda other: other.takes_exposure)
        given["exposure"] = _for_each_value("exposure", settings.exposure, y, whole, MAX_WEIGHT)
    if model.options.get("trials") is TRIALS and _has_trials_by_row(whole.y, settings):
        given["trials"] = _for_each_value("trials", options["trials"], y, whole, MAX_COUNT)

    is_hidden = np.zeros(whole.y.shape, bool)
    if "weights" in given:
        is_hidden = given["weights"] < _LEAST_WEIGHT
    sizes = given.get("exposure", given.get("trials"))
    if sizes is not None:
        _check_counts(whole.y, sizes, is_hidden, of_trials="trials" in given)
        is_hidden = is_hidden | (sizes == 0)
    absent = _absent({"y": whole.y, "x": whole.x, **given}, is_hidden, settings.missing)

    seen = whole._replace(exposure=sizes)
    if "weights" in given or is_hidden.any():
        seen = seen._replace(weights=np.where(is_hidden, 0.0, given.get("weights", 1.0)))
    seen = seen.skipping(absent)
    if seen.exposure is None or sizes is None:
        return Given(seen=seen, original=whole.y, options=options)
    unit = seen.exposure.max(axis=0)
    if "trials" in given:
        options["trials"] = unit
    return Given(
        seen=seen._replace(exposure=read_only(seen.exposure / unit)),
        original=whole.y / np.where(sizes > 0, sizes, np.nan),
        unit=unit,
        options=options,
    )


def _for_each_value(name: str, data: Any, y: Any, whole: Observations, high: float) -> Array:
    """An array of the shape of y. It may hold NaN."""
    values, shape = as_numbers(data, name).astype(float, copy=False), whole.y.shape
    if values.shape == (len(whole.y), 1):
        values = values[:, 0]
    if values.shape not in (shape[:1], shape):
        each = f", or {shape}: one for each value" if len(shape) > 1 else ""
        raise ValueError(
            f"{name} must have shape {shape[:1]}: one for each row{each}. It has {values.shape}."
        )
    if hasattr(data, "iloc") and hasattr(y, "iloc") and _is_reordered(data.index, y.index):
        raise ValueError(f"{name} has y's labels in another order. Pass {name}.loc[y.index].")
    if (is_bad := (values < 0) | (values > high)).any():
        position = _first(is_bad)
        raise BadEntry(name, position, f"is {values[position]:g}. It must be from 0 to {high:g}.")
    return values if values.shape == shape else np.repeat(values[:, None], shape[1], axis=1)


def _is_reordered(index: Any, other: Any) -> bool:
    return not index.equals(other) and index.is_unique and index.isin(other).all()


def _first(cells: Array) -> tuple[int, ...]:
    return tuple(map(int, np.unravel_index(cells.argmax(), cells.shape)))


def _check_counts(y: Array, sizes: Array, is_hidden: Array, of_trials: bool) -> None:
    if of_trials and (is_bad := (sizes % 1 > 0) & ~is_hidden).any():
        at = _first(is_bad)
        raise BadEntry("trials", at, f"is {sizes[at]:g}, which is not a whole number.")
    too_many = y > sizes if of_trials else (y > 0) & (sizes == 0)
    if (is_bad := too_many & ~is_hidden).any():
        at = _first(is_bad)
        limit = f"{sizes[at]:.15g} trials" if of_trials else "exposure of 0"
        raise BadEntry("y", at, f"is {y[at]:.15g}, which its {limit} can't give. Check both.")


def _absent(parts: dict[str, Array | None], is_hidden: Array, missing: str) -> Array:
    """The values to skip, for a NaN in any of these."""
    absent = np.zeros(is_hidden.shape, bool)
    for name, part in parts.items():
        if part is None:
            continue
        is_needed = ~is_hidden if name != "x" else ~is_hidden.reshape(len(part), -1).all(axis=1)
        own = (np.isnan(part).T & is_needed.T).T
        if own.any() and missing == REFUSE:
            complaint = f"is NaN. Fill the missing values, or {DROP_THEM}."
            raise MissingEntry(name, _first(own), complaint)
        absent[own if name != "x" else own.reshape(len(own), -1).any(axis=1)] = True
    if missing == DROP and absent.ndim > 1:
        absent[absent.any(axis=1)] = True
    return absent
