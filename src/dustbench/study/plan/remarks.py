"""What the settings ask for and the run won't do, so that nobody finds out from an absence."""

from collections.abc import Iterable, Iterator

from dustbench.rivals.discovery import Rival
from dustbench.rivals.sharing import MODEL, SHARED
from dustbench.study.plan import views
from dustbench.study.plan.cell import MIN_SIZE
from dustbench.study.plan.design import is_chosen, joins_unasked, members, past_the_file, solvers_of
from dustbench.study.plan.settings import Settings, is_asked
from dustbench.study.plan.study import Study


def unused_rivals(
    settings: Settings, studies: dict[str, Study], rivals: dict[str, Rival]
) -> dict[str, str]:
    """For each that is in no study, why."""
    used = {name for study in studies.values() for name in solvers_of(study)}
    return {name: _why(name, rival, settings) for name, rival in rivals.items() if name not in used}


def _why(name: str, rival: Rival, settings: Settings) -> str:
    if rival.missing:
        return f"it needs {rival.missing}"
    if not is_chosen(name, settings, {name: rival}):
        return "the config's `methods` leaves it out"
    chosen = [
        entry
        for study, entry in settings["studies"].items()
        if views.is_wanted(study, settings) and views.is_in_the_run(study, settings)
    ]
    open_to_it = [
        entry
        for entry in chosen
        if name in members(entry["methods"], {name: rival})
        or joins_unasked(name, rival, entry, settings)
    ]
    if not open_to_it:
        return "no chosen study names it, or is open to all rivals"
    if "trace" not in rival.takes and all(entry["metric"] == "candidates" for entry in open_to_it):
        return "the chosen studies count candidates, and it reports none"
    columns = "one column or several" if rival.cases[1] else "one column"
    return (
        f"it takes {', '.join(rival.cases[0]) or 'no model'} with {columns}, and no study that "
        "could measure it has such a series"
    )


def unused_simulations(studies: dict[str, Study], of_plugins: Iterable[str]) -> Iterator[str]:
    used = {own.recipe.name for study in studies.values() for own in study.simulations.values()}
    for name in of_plugins:
        if name not in used:
            yield f"The simulation {name} is in no study. List it under a study's `models`."
    used = {own.model for study in studies.values() for own in study.simulations.values()}
    used |= {
        own.keywords.get("model", "")
        for study in studies.values()
        for own in study.contenders.values()
    }
    for name in (name for kind, name in SHARED if kind == MODEL and name not in used):
        yield f"The model {name} is in no study. List it under a study's `models`."


def left_out(settings: Settings, studies: dict[str, Study]) -> Iterator[str]:
    yield from _narrowed_away(settings, studies)
    yield from missing_regimes(studies)
    for name, study in studies.items():
        for note in past_the_file(settings, study).values():
            yield f"{name}: {note}."


def _narrowed_away(settings: Settings, studies: dict[str, Study]) -> Iterator[str]:
    asked = [name for name in settings["studies"] if is_asked(settings, "studies", name)]
    for name in settings["only"] or asked:
        if name not in studies and views.view_of(name, settings) not in views.BENCHMARK:
            yield (
                f"The study {name} is left out: `models`, `methods` and `max_length` leave it "
                "nothing to run, or its methods are not installed."
            )
    for name, study in studies.items():
        if settings["models"] and is_asked(settings, "studies", name, "methods"):
            for method in settings["studies"][name]["methods"]:
                if method not in _names_in(study) and method in (settings["methods"] or [method]):
                    yield f"{name} leaves out {method}, which can run none of its `models`."
    used = {
        "models": {name for own in studies.values() for name in own.simulations},
        "methods": {name for own in studies.values() for name in _names_in(own)},
    }
    for key, names in used.items():
        for name in settings[key] or ():
            if name not in names:
                yield f"The config's `{key}` has {name}, which none of its studies can run."


def _names_in(study: Study) -> set[str]:
    """Those by which a config may name its methods."""
    return {*study.methods, *(study.method(name).family for name in study.methods)}


def missing_regimes(studies: dict[str, Study]) -> Iterator[str]:
    for name, study in studies.items():
        longest = study.longest
        for changes in study.changes:
            if 2 * changes >= longest:
                yield f"{name} leaves out {changes} changes, which need over {2 * changes} points."
        asks_for_changes = any(study.changes) or any(n < longest for n in study.segment_lengths)
        for model, simulation in study.simulations.items():
            if asks_for_changes and not simulation.can_change:
                yield f"{name} leaves out the changes of {model}, whose `values` are all equal."
            if asks_for_changes and simulation.files and not simulation.follows_the_study:
                yield f"{name} runs {model} as it is: the study's changes don't apply to it."
        for model, simulation in study.simulations.items():
            if simulation.recording and simulation.is_whole:
                lengths = simulation.recording.lengths
                if skipped := sum(length not in study.lengths[model] for length in lengths):
                    yield f"{name} leaves out {skipped} files of {model}, for `max_length`."
        for model, jumps in study.impossible_jumps.items():
            listed = ", ".join(map(str, jumps))
            yield f"{name} leaves out jump = {listed} in {model}, as that is past its range."
        yield from _on_min_size(study)


def _on_min_size(study: Study) -> Iterator[str]:
    largest = max(map(int, study.parameters.get(MIN_SIZE, [1])))
    if largest > study.longest:
        yield f"{study.name} leaves out each min_size that is past a series' length."
    for method in study.methods if largest > 1 else ():
        if MIN_SIZE not in study.method(method).takes:
            yield f"{study.name} leaves out {method} past min_size = 1, as it takes none."
