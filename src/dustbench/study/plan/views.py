"""Our own studies with a `view`, which is a table and figures of their own.

Top-level keys of the config size them, and say whether they run.
"""

from pathlib import Path

from dustbench.models import MODELS
from dustbench.study.plan.catalogue import with_values
from dustbench.study.plan.settings import Settings, has_part, is_asked
from dustbench.study.provenance import widest_vectors

SPEED, SWEEP, LABELLED = "speed", "sweep", "labelled"
#: They are targets of their own, and stand apart from the run.
BENCHMARK = (SPEED, SWEEP)
#: The config's key that asks for it, where that isn't its name.
_KEY_OF = {"spikes": "false_alarms"}
_NARROWING = ("models", "methods", "max_length")
_SHORTEST = 100


def view_of(name: str, settings: Settings) -> str:
    return str(settings["studies"][name].get("view", ""))


def named_views(settings: Settings) -> set[str]:
    """Those that `only` names a study of."""
    named = (name for name in settings["only"] or () if name in settings["studies"])
    return {view_of(name, settings) for name in named} - {""}


def is_wanted(name: str, settings: Settings) -> bool:
    """`only` leaves the views alone, unless it names one."""
    view, named = view_of(name, settings), named_views(settings)
    if not view:
        return name in (settings["only"] or [name])
    if "NUMBA_CPU_NAME" in settings["studies"][name].get("environment", ()):
        return widest_vectors() == "avx512f"  # else there is nothing to narrow
    if view in BENCHMARK or view in named:
        return True
    if view == LABELLED:
        return bool(settings[LABELLED])
    return not named and has_part(settings, _KEY_OF.get(view, view))


def is_narrowed(name: str, settings: Settings) -> bool:
    """Whether `models`, `methods` and `max_length` apply to it."""
    view = view_of(name, settings)
    return not view or view in named_views(settings) - {LABELLED}


def is_in_the_run(name: str, settings: Settings) -> bool:
    """Whether its runs are among the measurements. A narrowed run has only what it names."""
    is_whole = not any(settings[key] for key in ("only", *_NARROWING))
    view = view_of(name, settings)
    return view not in BENCHMARK and (is_whole or view in {"", *named_views(settings)})


def is_open(name: str, settings: Settings) -> bool:
    """Rivals are kept out of what only runs beside a narrowed run, and wasn't asked for."""
    view = view_of(name, settings)
    is_own_target = view in (*BENCHMARK, LABELLED) or is_asked(settings, _KEY_OF.get(view, view))
    return is_own_target or is_in_the_run(name, settings)


def settings_for(name: str, settings: Settings) -> Settings:
    """As this study sees them: with its sizes, and narrowed only if it is asked to be."""
    entry, view = settings["studies"][name], view_of(name, settings)
    if not view:
        return settings
    own = settings | {"studies": settings["studies"] | {name: _sizes(entry, settings) | entry}}
    return own if is_narrowed(name, settings) else own | dict.fromkeys(_NARROWING)


def _sizes(entry: Settings, settings: Settings) -> Settings:
    view: str = entry["view"]
    size = settings[_KEY_OF.get(view, view)]
    if view == LABELLED:
        if not size:
            raise ValueError("it needs a folder of series. Give that as the key `labelled`.")
        folder = {"file": str(Path(size).expanduser()), "model": "gauss"}
        return {"simulations": {LABELLED: folder | {"truth": "truth", "missing": "drop"}}}
    if view == SWEEP:
        models = [form.replace(" ", "-") for form in size["models"]]
        grid = {"models": models, "shards": len(models), "lengths": size["lengths"]}
        return grid | {"unit": max(size["lengths"]), "budget": {"default": size["cap"]}}
    if view == SPEED:
        shares = entry.get("shares_of_length", [1])
        lengths = [max(round(share * size["length"]), _SHORTEST) for share in shares]
        sizes = {"lengths": lengths, "repeats": size["rounds"]}
        if any(race["peer"] == "unit" for race in entry["races"]):
            sizes["unit"] = size["length"]
        if "simulations" not in entry:
            entries = with_values(settings).items()
            sizes["models"] = [name for name, own in entries if MODELS[own["model"]].is_simple]
        return sizes
    return {"repeats": size["repeats"]} | (
        {"lengths": [size["length"]]} if "length" in size else {}
    )
