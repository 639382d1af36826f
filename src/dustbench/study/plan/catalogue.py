"""The simulations that a study may name: the config's, the plug-ins' and those that we ship."""

from collections.abc import Mapping

from dustbench.models import MODELS
from dustbench.rivals.recipes import Outline
from dustbench.study.plan.settings import Settings
from dustbench.study.plan.simulate import Simulation
from dustbench.study.simulations import ALTERNATING, SHIPPED, WINDOW
from dustbench.study.simulations.recorded import READING_KEYS, open_recording


class Catalogue:
    """A name of the user's hides the shipped simulation of that name."""

    def __init__(self, settings: Settings, of_plugins: Mapping[str, Outline]) -> None:
        self._settings, self._entries = settings, settings["simulations"]
        for name, entry in self._entries.items():
            _check_entry(name, entry)
            if name in of_plugins:
                raise ValueError(
                    f"Both the config's `simulations` and {of_plugins[name].source} define "
                    f"{name!r}. Rename one."
                )
        shipped = (own.outline for own in SHIPPED.values())
        self._recipes = {own.name: own for own in shipped if own not in (ALTERNATING, WINDOW)}
        self._recipes |= of_plugins
        self._opened: dict[str, Simulation] = {}

    @property
    def names(self) -> list[str]:
        return list(self._entries | self._recipes)

    @property
    def by_default(self) -> list[str]:
        """What a study runs unless it names its own: the config's simulations of one parameter,
        and any other that the top-level `models` names."""
        named = [name for name in self._settings["models"] or () if name in self._recipes]
        simple = [name for name, own in self._entries.items() if MODELS[own["model"]].is_simple]
        return list(dict.fromkeys([*simple, *named]))

    def __getitem__(self, name: str) -> Simulation:
        """A file is read only if a study uses it."""
        if name not in self._opened:
            self._opened[name] = self._open(name)
        return self._opened[name]

    def _open(self, name: str) -> Simulation:
        if name not in self._entries:
            recipe = self._recipes[name]
            return Simulation(model=recipe.model, options=recipe.options, recipe=recipe)
        entry = self._entries[name]
        if "values" in entry:
            return Simulation(**entry)
        try:
            recording = open_recording(entry)
        except (ValueError, OSError) as error:
            raise ValueError(f"Config, simulations.{name}: {error}") from None
        own = {key: entry[key] for key in ("model", "options", "penalty_scale") if key in entry}
        return Simulation(**own, recipe=WINDOW, recording=recording)


def _check_entry(name: str, entry: Settings) -> None:
    where = f"Config, simulations.{name}"
    if "values" in entry and "file" in entry:
        raise ValueError(f"{where}: it has both `values` and `file`. Give the file a new name.")
    if "values" not in entry and "file" not in entry:
        raise ValueError(f"{where}: it needs `values`, or a `file`.")
    if "values" in entry and (unused := [key for key in READING_KEYS if key in entry]):
        raise ValueError(f"{where}: `{unused[0]}` is for a `file`.")
    if "column" in entry and "columns" in entry:
        raise ValueError(f"{where}: give `column` or `columns`, not both.")


def with_values(settings: Settings) -> Settings:
    """The config's entries for the paper's generator."""
    return {name: entry for name, entry in settings["simulations"].items() if "values" in entry}


def to_calibrate(settings: Settings) -> Settings:
    return {
        name: entry
        for name, entry in with_values(settings).items()
        if MODELS[entry["model"]].is_simple and name in (settings["models"] or [name])
    }
