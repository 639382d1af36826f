"""Fit the descriptions that the signs propose, and keep the cheapest. docs/signs.md has why."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from math import inf, isnan, log
from typing import Any

import numpy as np

from dustbench.api.appraisal import Appraisal
from dustbench.api.auto import solve_at_own_penalty
from dustbench.api.descriptions import Description
from dustbench.api.task import Task
from dustbench.segmentation import Segmentation, fit_of
from dustbench.segmentation.finding import Finding
from dustbench.segmentation.price import Price
from dustbench.segmentation.signs import signs
from dustbench.segmentation.signs.cycles import is_in_even_steps
from dustbench.segmentation.signs.sample import Sample
from dustbench.solvers.progress import Rationed, TooSlow

_MOST_TRIALS = 48
_PAUSES, _VALUES_A_PAUSE = 300, 2000  # a rival may search for so long
_LONG = 1 << 16  # rows. In so many, any sign that matters is clear.
#: With these fixed, the segments stay levels on the user's own scale.
_OF_LEVELS = frozenset({"model", "transform", "trend"})
_LONGEST_SPIKE = 2  # rows


@dataclass(eq=False)
class Trial:
    description: Description
    task: Task
    answer: Appraisal

    @property
    def found(self) -> Segmentation:
        return self.answer.found

    @cached_property
    def price(self) -> Price:
        price = self.answer.price
        total = price.total + self.description.guesses * log(self.task.given.seen.length)
        # A rhythm that never changes is only noise with a long memory, which would hide steps.
        is_void = self.task.problem.spec.has_lags and not self.found.changepoints
        return price._replace(total=inf if isnan(total) or is_void else total)

    @property
    def is_long(self) -> bool:
        return len(self.task.seen.y) > _LONG

    @cached_property
    def sample(self) -> Sample:
        return Sample(fit_of(self.found))

    @cached_property
    def signs(self) -> list[Finding]:
        return list(signs(self.sample))

    @property
    def proposals(self) -> list[Finding]:
        """A sign for each remedy."""
        found = self.signs
        if self.is_long:  # the signs then read a sample, which misses spikes
            found = [sign for sign in found if sign.is_clear or "spikes" in sign.remedy]
        others = [sign._replace(remedy=sign.or_else, is_clear=False) for sign in found]
        return [sign for sign in (*found, *others) if sign.remedy]

    @property
    def is_in_even_steps(self) -> bool:
        return is_in_even_steps(self.sample)

    def shows_more_than(self, other: "Trial") -> bool:
        """A cycle or a drift hides other signs. So those are read even from a trial that loses."""
        has_new_cycle = self.task.settings.period not in (None, other.task.settings.period)
        return has_new_cycle or self.task.series.is_of_moves > other.task.series.is_of_moves

    @property
    def is_telling(self) -> bool:
        """Of a series that drifts, a rough description says little, however cheap it is."""
        series = self.task.series
        if not series.is_of_moves:
            return not self.price.drifts
        return self.price.is_exact and (self.found.model == "gauss" or not series.is_logarithm)


class Comparison:
    """`task_of` must be able to fit the first description. Any other may fail, and just loses."""

    def __init__(self, task_of: Callable[[Description], Task], first: Description) -> None:
        self._task_of = task_of
        task = task_of(first)
        self.first = Trial(description=first, task=task, answer=solve_at_own_penalty(task))
        self._tried: dict[Any, Trial | None] = {first.key: self.first}

    @property
    def had_rivals(self) -> bool:
        return len(self._tried) > 1

    def trials(self) -> Iterator[Trial]:
        return filter(None, self._tried.values())

    def trial(self, description: Description) -> Trial | None:
        if description.key not in self._tried and len(self._tried) < _MOST_TRIALS:
            self._tried[description.key] = None
            with suppress(ValueError, TooSlow):
                self._tried[description.key] = self._fitted(description)
        return self._tried.get(description.key)

    def _fitted(self, description: Description) -> Trial:
        """A search is slow where its model misfits, as lines do a wave. So that one loses too.

        It keeps to one core, or its count of pauses, and so the winner, would depend on the cores.
        """
        task = self._task_of(description)
        pauses = _PAUSES + task.seen.y.size // _VALUES_A_PAUSE
        problem = task.problem._replace(progress=Rationed(task.problem.progress, pauses), workers=1)
        answer = solve_at_own_penalty(task._replace(problem=problem))
        return Trial(description=description, task=task, answer=answer)

    def winner(self, start: Trial, fixed: frozenset[str]) -> Trial:
        """Even steps are a cycle too, and would be cheaper as one. They stay steps."""
        fixed |= {"period"} if start.is_in_even_steps else set()
        best = self._descend(start, fixed)
        if "period" in best.description.parts:
            steps = self.trial(best.description.without("period"))
            if steps and steps.is_in_even_steps:
                return self.winner(steps, fixed)
        if not self.had_rivals or best.is_telling:
            return best
        return self._of_a_drift(self._descend(start, fixed | _OF_LEVELS))

    def _of_a_drift(self, levels: Trial) -> Trial:
        """Nothing describes it exactly. Its largest steps come first, and then a walk's changes."""
        if not levels.found.changepoints:  # it may be cheaper only by taking the steps for a drift
            unhidden = self.trial(levels.description.without("spikes"))
            if unhidden and np.all(np.diff(unhidden.found.changepoints) > _LONGEST_SPIKE):
                levels = unhidden
        walks = [own for own in self.trials() if own.task.series.is_of_moves]
        walks = [own for own in walks if not own.price.drifts]
        if not walks or not levels.found.changepoints:
            return cheapest(walks or [levels])
        plain = [own for own in walks if own.found.model == levels.found.model]
        walk = cheapest([levels, *(own for own in plain if not own.task.series.is_logarithm)])
        return walk if walk.found.changepoints else levels

    def _descend(self, best: Trial, fixed: frozenset[str]) -> Trial:
        """Try every remedy so far on the best description so far, until none lowers its price."""
        if best.is_long:
            return self._descend_in_haste(best, fixed)
        proposals: list[Finding] = []
        while True:
            proposals += best.proposals
            simpler = map(self.trial, best.description.simpler())
            rivals = [*self._rivals(best, proposals, fixed), *filter(None, simpler)]
            if not rivals or (rival := cheapest([best, *rivals])) is best:
                return best
            best = rival

    def _descend_in_haste(self, best: Trial, fixed: frozenset[str]) -> Trial:
        """Trials are dear, and signs are sure. So the first remedy that pays is taken."""
        for rival in self._rivals(best, best.proposals, fixed):
            if rival.price.total < best.price.total:
                return self._descend_in_haste(rival, fixed)
        return best

    def _rivals(
        self, best: Trial, proposals: list[Finding], fixed: frozenset[str]
    ) -> Iterator[Trial]:
        for rival in self._around(best, proposals, fixed):
            yield rival
            if rival.shows_more_than(best):
                yield from self._around(rival, rival.proposals, fixed)

    def _around(
        self, trial: Trial, proposals: list[Finding], fixed: frozenset[str]
    ) -> Iterator[Trial]:
        allowed = [own for own in proposals if not fixed & own.remedy.keys()]
        rivals = map(self.trial, trial.description.remedied(allowed))
        return (rival for rival in rivals if rival is not None and rival is not trial)


def cheapest(trials: list[Trial]) -> Trial:
    return min(trials, key=lambda trial: trial.price.total)
