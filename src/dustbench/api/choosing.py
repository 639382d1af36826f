"""The model "auto": follow the warnings' remedies, one at a time, until none is left."""

from typing import Any, NamedTuple

import numpy as np

from dustbench.api.adjusting import checked
from dustbench.api.auto import solve_at_own_penalty
from dustbench.api.names import unknown
from dustbench.api.task import Task, progress_of
from dustbench.api.validation import as_series
from dustbench.models import MODELS
from dustbench.segmentation import Segmentation, fit_of
from dustbench.segmentation.settings import AUTO, Settings, is_auto
from dustbench.segmentation.signs import DRIFT, keywords_as_text, signs

_FIRST_MODEL = "gauss"
_MOST_REMEDIES = 8


class Choice(NamedTuple):
    task: Task
    #: Of whatever was left to be chosen.
    explanation: str = ""
    #: At the automatic penalty, if that search has been made.
    found: Segmentation | None = None


def choose_for(y: Any, settings: Settings) -> Choice:
    if not isinstance(settings.model, str) or settings.model not in MODELS:
        if is_auto(settings.model):
            return _by_the_signs(y, _with_one_progress(y, settings))
        raise unknown("model", settings.model, [*MODELS, AUTO])
    task = checked(y, settings)
    return Choice(task=task, explanation=_of_the_period(task) if is_auto(settings.period) else "")


def _with_one_progress(y: Any, settings: Settings) -> Settings:
    """Many tasks then count as one request."""
    if settings.progress is None:
        return settings
    progress = progress_of(settings.progress, len(as_series(y)))
    progress.expect_several()
    return settings._replace(progress=progress)


def _of_the_period(task: Task) -> str:
    period = task.settings.period
    return "Found no cycle." if period is None else f"Found a cycle, and took period={period}."


def _by_the_signs(y: Any, asked: Settings) -> Choice:
    model, clue = _implied_model(asked)
    first = asked._replace(model=model, period=None if is_auto(asked.period) else asked.period)
    fixed = {name for name in ("period", "transform") if getattr(first, name) is not None}
    fixed |= {"model"} if clue else set()
    causes = {"model": clue or "changes of level"}
    end = _follow(y, first.for_scouting(), causes, fixed)
    if end.drifts and not clue:
        # No model describes it, so nothing speaks for another model or scale than the user's.
        kept = {name: cause for name, cause in end.causes.items() if name != "transform"}
        plain = end.task.settings._replace(model=model, x=None, transform=first.transform)
        kept["model"] = "the largest changes in a drift that lines don't describe"
        end = _follow(y, plain, kept, fixed | {"model", "transform"})
    task = end.task
    if not asked.is_for_scouting():
        task = checked(y, task.settings.with_the_search_of(asked))
    parts = [
        f"{keywords_as_text({name: getattr(task.settings, name)})} for {cause}"
        for name, cause in end.causes.items()
    ]
    return Choice(task=task, explanation=f"Chose {', '.join(parts)}.", found=end.found)


class _End(NamedTuple):
    task: Task
    found: Segmentation
    causes: dict[str, str]  # by keyword
    drifts: bool


def _follow(y: Any, trial: Settings, causes: dict[str, str], fixed: set[str]) -> _End:
    """Apply the gravest remedy that changes no fixed keyword, and look again."""
    tried: list[dict[str, Any]] = []
    while True:
        task = checked(y, trial)
        found, drifts = solve_at_own_penalty(task), False
        for sign in signs(fit_of(found)):
            drifts |= sign.cause == DRIFT
            is_open = sign.remedy and sign.remedy not in tried and not fixed & sign.remedy.keys()
            if is_open and len(tried) < _MOST_REMEDIES:
                break
        else:
            return _End(task=task, found=found, causes=causes, drifts=drifts)
        tried.append(sign.remedy)
        causes = causes | dict.fromkeys(sign.remedy, sign.cause)
        trial = trial.updated(sign.remedy)
        if MODELS[trial.model].takes_x and trial.x is None:
            trial = trial._replace(x=_time_as_x(task))


def _implied_model(asked: Settings) -> tuple[str, str]:
    """The one model that takes what the caller knows, and why; or else the first to try."""
    takers = {
        name: [own for own in MODELS.values() if name in own.options]
        for name, value in asked.options.items()
        if value is not None
    }
    if asked.x is not None:
        takers["x"] = [own for own in MODELS.values() if own.takes_x]
    if asked.exposure is not None:
        takers["exposure"] = [own for own in MODELS.values() if own.takes_exposure]
    for name, models in takers.items():
        if len(models) > 1:
            raise ValueError(
                f'What {name} means depends on the model, so model="auto" can\'t take it. '
                f"Leave it out, or choose from: {', '.join(own.name for own in models)}."
            )
    for name, (model,) in takers.items():
        return model.name, f"the {name} given"
    return _FIRST_MODEL, ""


def _time_as_x(task: Task) -> Any:
    times = task.settings.times
    if times is not None and np.isfinite(as_series(times.instants, "x", times=True)).all():
        return times.as_index()
    return range(len(task.seen.y) if task.seen.rows is None else int(task.seen.rows[-1]))
