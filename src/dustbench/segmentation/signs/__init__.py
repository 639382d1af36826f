"""Signs that the data needs describing otherwise, each with the settings that may mend it.

The model "auto" tries every remedy, and keeps one only if it lowers the price. Under a model of
the user's, the clear signs become warnings. docs/signs.md has the tests.
"""

from collections.abc import Iterator

import numpy as np

from dustbench.adjust.batches import batch_starts
from dustbench.adjust.periodogram import FEWEST_TURNS
from dustbench.adjust.transforms import DIFFERENCE, LOG, LOG_DIFFERENCE, RANK, WHITEN
from dustbench.models import MODELS
from dustbench.segmentation.finding import TIME, Finding
from dustbench.segmentation.fit import Fit
from dustbench.segmentation.signs import noise, windows
from dustbench.segmentation.signs.cycles import changes_its_height, missed_period
from dustbench.segmentation.signs.sample import CLEAR, Sample
from dustbench.segmentation.signs.trend import has_a_trend, wanders

_FEWEST_POINTS, _MOST_COLUMNS = 8, 32
_OF_LEVELS = ("gauss", "robust")  # the models whose segments are levels in a steady noise


def signs_of_copies(fit: Fit) -> Iterator[Finding]:
    """Of rows that are no new data. A price can't judge these, as they change what is priced."""
    asked, seen = fit.asked, fit.given.seen
    if asked is None or not MODELS[fit.model].is_real:
        return
    if asked.batches is None and batch_starts(seen) is not None:
        yield Finding(
            cause="rows that share their noise",
            sentence="The rows come in short batches that share their noise, as repeated runs and "
            "held values do. Each batch can pass for a segment.",
            remedy={"batches": "average"},
        )
    elif asked.missing != "filled" and any(shows := noise.have_filled_runs(seen)):
        yield Finding(
            cause="values filled forward",
            sentence="A value repeats for many rows, as where a gap was filled forward. "
            "Such runs need weights of 0.",
            remedy={"missing": "filled"},
            shows=shows,
        )


def signs(sample: Sample) -> Iterator[Finding]:
    """Those that would pass for others come first."""
    if sample.length < _FEWEST_POINTS or sample.model.has_lags:  # which take in any shape
        return
    for test in _TESTS:
        yield from test(sample)


def few_turns(fit: Fit) -> Iterator[Finding]:
    if (cycle := Sample(fit).cycle) is not None:
        yield Finding(
            cause="few turns",
            sentence="With under three turns of the cycle, a change in one can pass for the "
            "opposite change in the other. Check the plot, or give a longer series.",
            shows=len(fit.breakpoints) > 1 and cycle.turns < FEWEST_TURNS,
        )


def _cycle(sample: Sample) -> Iterator[Finding]:
    if period := missed_period(sample):
        periods = period if isinstance(period, tuple) else (period,)
        length = " and ".join(own if isinstance(own, str) else f"{own:g} rows" for own in periods)
        yield Finding(
            cause="a cycle",
            sentence=f"The values follow a cycle of {length}, which can pass for changes or "
            "hide them.",
            remedy={"period": period},
        )


def _height(sample: Sample) -> Iterator[Finding]:
    if sample.model.is_real and (evidence := changes_its_height(sample)):
        yield Finding(
            cause="a cycle whose height changes",
            sentence="The cycle's height changes along the series.",
            remedy={"model": "regression", "amplitude": "free"},
            is_clear=evidence == CLEAR and sample.fit.seen.x is None,
        )


def _two_modes(sample: Sample) -> Iterator[Finding]:
    if sample.fit.model in _OF_LEVELS and sample.has_levels and sample.mostly(noise.has_two_modes):
        yield Finding(
            cause="noise with two modes",
            sentence="The noise has two modes, and jumps between them at random.",
            remedy={"transform": RANK},
        )


def _scale(sample: Sample) -> Iterator[Finding]:
    if not sample.model.is_real or sample.transform not in (None, DIFFERENCE):
        return
    counts = sample.may_be_counts and sample.mostly(noise.is_that_of_counts)
    if counts:
        is_binary = sample.fit.seen.y.max() == 1 and not sample.period
        yield Finding(
            cause="counts",
            sentence="The values are counts, whose noise is skewed and grows with their level.",
            remedy={"model": "bernoulli" if is_binary else "poisson"},
            is_clear=counts == CLEAR,
        )
    if sample.is_nearly_positive and (evidence := sample.mostly(noise.is_proportional)):
        remedy = {"transform": LOG_DIFFERENCE if sample.transform else LOG}
        yield Finding(
            cause="skewed or proportional noise",
            sentence="The noise is skewed, or grows with the level.",
            remedy=remedy if sample.is_positive else remedy | {"spikes": "drop"},
            is_clear=evidence == CLEAR and counts != CLEAR and sample.fit.model != "meanvar",
        )


def _trend(sample: Sample) -> Iterator[Finding]:
    """Lines take a few columns, with one spread each. Any series can lose a common slope."""
    fit = sample.fit
    if fit.seen.x is not None or not sample.has_means or sample.asked.trend:
        return
    columns = [own for own in sample.columns if own.has_noise]
    evidence = [has_a_trend(column) for column in columns[:_MOST_COLUMNS]]
    if CLEAR in evidence or 2 * sum(evidence) > len(evidence):
        lines = {"model": "regression", "x": TIME} if sample.may_be_linear else {}
        slope = {"trend": "drop"} if fit.seen.y.ndim > 1 or fit.model == "meanvar" else {}
        yield Finding(
            cause="a trend",
            sentence="The series has a trend, which passes for steps or hides them.",
            remedy=slope or lines,
            or_else=slope and lines,
            is_clear=CLEAR in evidence and sample.model.is_real,
        )


def _walk(sample: Sample) -> Iterator[Finding]:
    if sample.has_means and (evidence := sample.mostly(wanders)):
        remedy = {"transform": LOG_DIFFERENCE if sample.transform == LOG else DIFFERENCE}
        yield Finding(
            cause="a series that wanders",
            sentence="The series drifts as a random walk or a running total does, which passes for "
            "changes or hides them.",
            remedy=remedy if sample.fit.model == "gauss" else {"model": "gauss"} | remedy,
            is_clear=evidence == CLEAR and sample.model.is_real,
        )


def _skew(sample: Sample) -> Iterator[Finding]:
    is_of_levels = sample.fit.model in (*_OF_LEVELS, "meanvar") and sample.has_levels
    if is_of_levels and sample.mostly(noise.is_skewed):
        yield Finding(
            cause="skewed noise",
            sentence="The noise is skewed: it has a long tail on one side.",
            remedy={"transform": RANK},
            or_else={"model": "robust"} if sample.may_be_robust else {},
        )


def _spread(sample: Sample) -> Iterator[Finding]:
    fit = sample.fit
    if not fit.has_sigma or sample.transform == RANK:
        return
    shows = [windows.changes_its_spread(column) for column in sample.columns[:_MOST_COLUMNS]]
    if any(shows):
        sentence, remedy = "The spread of the noise changes along the series.", {"model": "meanvar"}
        if not sample.may_be_linear:
            sentence, remedy = f"{sentence} To find where, segment a column alone.", {}
        elif fit.seen.x is not None:
            is_in_time = fit.seen.x.ndim == 1 and np.all(np.diff(fit.seen.x) >= 0)
            remedy = remedy | {"trend": "drop"} if is_in_time else {}
        yield Finding(
            cause="a change of spread",
            sentence=sentence,
            remedy=remedy,
            shows=shows + [False] * (len(sample.columns) - len(shows)),
        )


def _correlation(sample: Sample) -> Iterator[Finding]:
    if sample.fit.model != "gauss" or sample.transform in (RANK, WHITEN):
        return
    has_pairs = sample.fit.seen.y.ndim > 1 and sample.may_be_linear
    if has_pairs and (evidence := windows.changes_its_correlation(sample)):
        yield Finding(
            cause="a change of correlation",
            sentence="The correlation between the columns changes along the series.",
            remedy={"model": "meanvar"},
            is_clear=evidence == CLEAR,
        )


def _rhythm(sample: Sample) -> Iterator[Finding]:
    seen = sample.fit.seen
    if not (sample.model.is_real and sample.has_means) or seen.y.ndim > 1 or seen.x is not None:
        return
    if not seen.is_weighted and (evidence := sample.mostly(windows.changes_its_rhythm)):
        yield Finding(
            cause="a change of rhythm",
            sentence="The rhythm changes along the series: how each value follows from the last.",
            remedy={"model": "ar"},
            is_clear=evidence == CLEAR,
        )


def _spikes(sample: Sample) -> Iterator[Finding]:
    if sample.model.outliers or sample.asked.spikes or sample.transform == RANK:
        return
    evidence = [noise.has_spikes(column) for column in sample.columns]
    is_whole = len(sample.rows) == len(sample.fit.seen.y)
    if CLEAR in evidence or sample.has_lone_segments or (is_whole and any(evidence)):
        yield Finding(
            cause="spikes",
            sentence="There are spikes: lone outliers, which pass for changes or hide them.",
            remedy={"spikes": "drop"},
            or_else={"model": "robust"} if sample.may_be_robust else {},
            shows=[own == CLEAR for own in evidence],
            is_clear=CLEAR in evidence and not sample.is_of_moves,
        )


def _shared_noise(sample: Sample) -> Iterator[Finding]:
    if sample.fit.model == "gauss" and not sample.transform and noise.is_shared(sample):
        yield Finding(
            cause="shared noise",
            sentence="The columns have shared noise, which can hide a change in a few of them.",
            remedy={"transform": WHITEN},
        )


_TESTS = (
    _cycle,
    _height,
    _two_modes,
    _scale,
    _walk,
    _skew,
    _rhythm,
    _spread,
    _correlation,
    _spikes,
    _trend,
    _shared_noise,
)
