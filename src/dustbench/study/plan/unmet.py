"""Refuse a study that names what it can't run, unless the user's own narrowing is the cause."""

from dustbench.api.methods import BUILT_IN
from dustbench.study.plan.settings import Settings, is_asked
from dustbench.study.plan.study import Study

_OF_THE_SERIES = ("models", "dimensions")


def is_inherited(study: Study, settings: Settings, key: str, changed: tuple[str, ...]) -> bool:
    """Whoever gives one of our studies other models needn't take back its methods, and so on."""
    is_changed = any(is_asked(settings, "studies", study.name, other) for other in changed)
    return is_changed and not is_asked(settings, "studies", study.name, key)


def check_methods(study: Study, names: list[str], settings: Settings) -> None:
    """`study` has all the rivals. One that is not installed is listed as such, and passes."""
    may_lack_series = settings["models"] or is_inherited(study, settings, "methods", _OF_THE_SERIES)
    for name in names:
        if study.contender(name).solver not in BUILT_IN and name not in study.rivals:
            if is_asked(settings, "studies", study.name, "methods"):
                raise ValueError(f"{name} is not loaded. List examples/r under `peers`.")
        elif study.method(name).missing:
            continue
        elif study.metric == "candidates" and "trace" not in study.method(name).takes:
            raise ValueError(
                f"it counts candidates, and {name} has no such count. Take it out of `methods`, "
                "or use another metric."
            )
        elif not (may_lack_series or any(study.applies(name, *case) for case in study.cases)):
            raise ValueError(
                f"{name} takes none of its series, which are {_in_words(study.cases)}. Take it "
                "out of `methods`, or see `dustbench methods`."
            )


def check_series(study: Study, settings: Settings, too_short: dict[str, str]) -> None:
    """`too_short` has a note for each file that lacks the rows for some length."""
    entry = settings["studies"][study.name]
    if settings["methods"] or not study.simulations:
        return
    for place, key in enumerate(_OF_THE_SERIES):
        if is_inherited(study, settings, key, changed=("methods",)):
            continue
        for value in entry.get(key, ()):
            cases = [case for case in study.cases if case[place] == value]
            if cases and not any(study.turns(*case) for case in cases):
                raise ValueError(f"none of its methods takes {_in_words(cases)}.")
    if not (study.has_cells or settings["max_length"] or settings["models"]):
        cause = "each length is too short for its changes or its min_size"
        raise ValueError(f"it has no series to run: {next(iter(too_short.values()), cause)}.")


def _in_words(cases: list[tuple[str, int]]) -> str:
    return ", ".join(model if d == 1 else f"{model} in {d} columns" for model, d in cases)
