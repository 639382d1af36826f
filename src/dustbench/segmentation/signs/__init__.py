"""Signs that the data needs describing otherwise, each with the settings that mend it.

A warning prints a sign's remedy, and the model "auto" applies it. docs/signs.md has the tests.
"""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from dustbench.adjust.transforms import LOG, RANK, WHITEN
from dustbench.segmentation.fit import Fit
from dustbench.segmentation.signs import noise
from dustbench.segmentation.signs.cycles import missed_period
from dustbench.segmentation.signs.sample import Sample
from dustbench.segmentation.signs.trend import (
    drifts_smoothly,
    has_a_trend,
    only_follow_a_drift,
    wanders_at_every_scale,
)

FEWEST_POINTS = 30
#: The cause that no model describes.
DRIFT = "a drift"
SMOOTH = "The series drifts so smoothly that it hides all but the largest changes."
_OF_LEVELS = ("gauss", "robust")  # the models whose segments are levels in a steady noise


class Sign(NamedTuple):
    #: A few words, and a sentence.
    cause: str
    finding: str
    #: Keywords of `segment`, if any help.
    remedy: dict[str, Any]
    #: Of each column, whether it shows; or True, if it is a matter of the whole series.
    shows: Any = True


def keywords_as_text(keywords: Mapping[str, Any]) -> str:
    return ", ".join(
        f'{name}="{value}"' if isinstance(value, str) else f"{name}={value}"
        for name, value in keywords.items()
    )


def signs(fit: Fit) -> Iterator[Sign]:
    """The gravest first. One that would pass for others is the last, until it is mended."""
    sample = Sample(fit)
    if sample.length < FEWEST_POINTS:
        return
    for grave in (_filled, _cycle, _two_modes):
        if sign := grave(sample):
            yield sign
            return
    scale, trend = _scale(sample), _trend(sample)
    yield from filter(None, (scale, trend))
    if not scale:
        spread = None if trend else _spread(sample)
        yield from filter(None, [_skew(sample) or spread or _spikes(sample)])
    yield from filter(None, [_shared_noise(sample)])


def _filled(sample: Sample) -> Sign | None:
    if sample.asked.missing == "filled":
        return None
    shows = [noise.has_filled_runs(column) for column in sample.columns]
    if not any(shows):
        return None
    return Sign(
        cause="values filled forward",
        finding="A value repeats for many rows, as where a gap was filled forward. "
        "Such runs need weights of 0.",
        remedy={"missing": "filled"},
        shows=shows,
    )


def _cycle(sample: Sample) -> Sign | None:
    if not (period := missed_period(sample)):
        return None
    return Sign(
        cause="a cycle",
        finding=f"The values follow a cycle of {period:g} rows, which can pass for changes or "
        "hide them.",
        remedy={"period": period},
    )


def _two_modes(sample: Sample) -> Sign | None:
    if sample.fit.model not in _OF_LEVELS or sample.transform in (RANK, WHITEN):
        return None
    if not sample.mostly(noise.has_two_modes):
        return None
    return Sign(
        cause="noise with two modes",
        finding="The noise has two modes, and jumps between them at random.",
        remedy={"transform": RANK},
    )


def _scale(sample: Sample) -> Sign | None:
    if sample.fit.model not in (*_OF_LEVELS, "regression") or sample.transform:
        return None
    if sample.may_be_counts and sample.mostly(noise.is_that_of_counts):
        is_binary = sample.fit.seen.y.max() == 1 and not sample.period
        return Sign(
            cause="counts",
            finding="The values are counts, whose noise is skewed and grows with their level.",
            remedy={"model": "bernoulli" if is_binary else "poisson"},
        )
    if sample.is_positive and sample.mostly(noise.is_proportional):
        return Sign(
            cause="skewed or proportional noise",
            finding="The noise is skewed, or grows with the level.",
            remedy={"transform": LOG},
        )
    return None


def _trend(sample: Sample) -> Sign | None:
    fit = sample.fit
    if fit.model not in (*_OF_LEVELS, "meanvar", "regression") or fit.seen.y.ndim > 1:
        return None
    (column,) = sample.columns
    is_smooth = fit.automatic and drifts_smoothly(column.correlation, sample.length)
    if fit.model == "regression":
        if is_smooth:
            return Sign(cause=DRIFT, finding=SMOOTH, remedy={})
        if fit.automatic and only_follow_a_drift(column):
            finding = "The lines may only follow a random drift or a smooth curve, with no change."
            return Sign(cause=DRIFT, finding=finding, remedy={})
        return None
    is_sloped = has_a_trend(column)
    if not is_sloped and not is_smooth:
        return None
    if fit.automatic and wanders_at_every_scale(column):
        return Sign(cause=DRIFT, finding=SMOOTH, remedy={})
    finding = "The series has a trend, which passes for steps or hides them."
    if not is_sloped:
        finding = f"{SMOOTH} That may be a trend."
    return Sign(cause="a trend", finding=finding, remedy={"model": "regression"})


def _skew(sample: Sample) -> Sign | None:
    if sample.fit.model not in (*_OF_LEVELS, "meanvar") or sample.transform in (RANK, WHITEN):
        return None
    if not sample.mostly(noise.is_skewed):
        return None
    return Sign(
        cause="skewed noise",
        finding="The noise is skewed: it has a long tail on one side.",
        remedy={"transform": RANK},
    )


def _spikes(sample: Sample) -> Sign | None:
    if sample.model.outliers or sample.asked.spikes or sample.transform == RANK:
        return None
    shows = [noise.has_spikes(column) for column in sample.columns]
    if not any(shows):
        return None
    return Sign(
        cause="spikes",
        finding="There are spikes: lone outliers, which pass for changes or hide them.",
        remedy={"spikes": "drop"},
        shows=shows,
    )


def _spread(sample: Sample) -> Sign | None:
    if sample.fit.model not in _OF_LEVELS or sample.fit.seen.y.ndim > 1:
        return None
    if sample.transform == RANK or not noise.changes_its_spread(sample.columns[0]):
        return None
    return Sign(
        cause="a change of spread",
        finding="The spread of the noise changes along the series.",
        remedy={"model": "meanvar"},
    )


def _shared_noise(sample: Sample) -> Sign | None:
    if sample.fit.model != "gauss" or sample.transform or not noise.is_shared(sample):
        return None
    return Sign(
        cause="shared noise",
        finding="The columns have shared noise, which can hide a change in a few of them.",
        remedy={"transform": WHITEN},
    )
