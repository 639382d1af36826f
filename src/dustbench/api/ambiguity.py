"""Where the data can't decide between the chosen answer and another, the result says so."""

import numpy as np

from dustbench.api.appraisal import Appraisal
from dustbench.api.comparing import Comparison, Trial, cheapest
from dustbench.segmentation.diagnostics import DRIFT
from dustbench.segmentation.finding import Finding
from dustbench.segmentation.price import CLEARLY

_LONGEST_SHORT = 300  # points. In a longer series, slow noise shows for what it is.
_NEAR = 0.05  # of the series: changes so far apart are the same
_LISTED = 5


def left_open(best: Trial, comparison: Comparison) -> tuple[Finding, ...]:
    """A close call, and the signs that nothing mends."""
    unmended = [sign for sign in best.signs if sign.is_clear and not sign.remedy]
    return (*_ambiguity(best, comparison), *unmended)


def _ambiguity(best: Trial, comparison: Comparison) -> tuple[Finding, ...]:
    if best.answer.has_changes and not best.answer.left.values.any():
        return ()  # there is no noise to doubt
    if _may_be_slow_noise(best):
        sentence = (
            "This is ambiguous: slow noise with no change describes the series about as well. "
            "It is too short to tell them apart."
        )
        return (Finding(cause="slow noise", sentence=sentence),)
    if comparison.had_rivals and best.price.drifts:
        return (DRIFT,)
    others = [own for own in comparison.trials() if _tells_another_story(own, best)]
    if not others or (rival := cheapest(others)).price.total > best.price.total + CLEARLY:
        return ()
    changes = rival.found.changepoints
    listed = f"changes at {changes}" if len(changes) <= _LISTED else f"{len(changes):,} changes"
    story = " and ".join(choice.cause for choice in rival.description.choices())
    sentence = (
        f"This is ambiguous: allowing for {story} describes the series about as well, and gives "
        f"{listed if changes else 'no change'}."
    )
    return (Finding(cause="a close rival", sentence=sentence, remedy=rival.description.keywords()),)


def _may_be_slow_noise(best: Trial) -> bool:
    if not best.found.changepoints or best.task.seen.length > _LONGEST_SHORT:
        return False
    unsplit = Appraisal.unsplit(best.task).price
    return not unsplit.is_exact and unsplit.total < best.answer.price.total + CLEARLY / 2


def _tells_another_story(trial: Trial, best: Trial) -> bool:
    """Of the same rows: prices with and without copies don't compare."""
    if trial is best or len(trial.task.given.seen.y) != len(best.task.given.seen.y):
        return False
    ours, theirs = (np.array([0, *own.found.breakpoints]) for own in (best, trial))
    if len(ours) == len(theirs):
        return bool(np.abs(ours - theirs).max() > _NEAR * ours[-1])
    return abs(len(ours) - len(theirs)) > _NEAR * len(ours)
