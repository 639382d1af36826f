"""What the settings ask for and the run won't do, so that nobody finds out from an absence."""

from collections.abc import Iterator

from dustbench.rivals.discovery import Rival
from dustbench.study.plan.design import PAPER_RIVALS, Study
from dustbench.study.plan.settings import Settings


def unused_rivals(
    settings: Settings, studies: dict[str, Study], rivals: dict[str, Rival]
) -> dict[str, str]:
    """For each that is in no study, why."""
    used = {name for study in studies.values() for name in study.rivals}
    return {name: _why(name, rival, settings) for name, rival in rivals.items() if name not in used}


def _why(name: str, rival: Rival, settings: Settings) -> str:
    if rival.missing:
        return f"it needs {rival.missing}"
    if name not in (settings.get("methods") or [name]):
        return "the config's `methods` leaves it out"
    chosen = [settings["studies"][study] for study in settings.get("only") or settings["studies"]]
    joins_unasked = name not in PAPER_RIVALS
    open_to_it = [
        entry
        for entry in chosen
        if name in entry["methods"] or (joins_unasked and entry.get("rivals", True))
    ]
    if not open_to_it:
        return "no chosen study names it, or is open to all rivals"
    if "trace" not in rival.takes and all(entry["metric"] == "candidates" for entry in open_to_it):
        return "the chosen studies count candidates, and only a pruning rule has those"
    columns = "one column or several" if rival.cases[1] else "one column"
    return (
        f"it takes {', '.join(rival.cases[0]) or 'no model'} with {columns}, and no study that "
        "could measure it has such a series"
    )


def missing_regimes(studies: dict[str, Study]) -> Iterator[str]:
    for name, study in studies.items():
        longest = max(study.lengths)
        for changes in study.changes:
            if 2 * changes >= longest:
                yield f"{name} leaves out {changes} changes, which need over {2 * changes} points."
        asks_for_changes = any(study.changes) or any(n < longest for n in study.segment_lengths)
        for model, simulation in study.simulations.items():
            if asks_for_changes and not simulation.can_change:
                yield f"{name} leaves out the changes of {model}, whose `values` are all equal."
