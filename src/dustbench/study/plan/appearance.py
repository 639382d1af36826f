"""The config's `figures`, checked, and with a rival's name spread over its methods."""

import re
from collections.abc import Mapping

from dustbench.rivals.discovery import Rival
from dustbench.study.plan.design import members, method_names
from dustbench.study.plan.settings import Settings, check_names
from dustbench.study.tables import AXES, COLUMN_OF


def appearance(
    settings: Settings,
    rivals: Mapping[str, Rival],
    entries: Mapping[str, Settings],
    simulations: list[str],
) -> Settings:
    """`entries` are those of entries.py."""
    given = settings["figures"]
    labels, colours = given.get("labels", {}), given.get("colours", {})
    curves = {
        curve: method
        for entry in entries.values()
        for method, curve in entry["curve_of_method"].items()
    }
    methods = [*method_names(rivals), *curves, *settings["contenders"]]
    methods += [name for entry in entries.values() for name in entry.get("contenders", ())]
    simulations = [
        *simulations,
        *(n for own in entries.values() for n in own.get("simulations", ())),
    ]
    axes = [*AXES, *COLUMN_OF.values(), "excess_cost", "segments_found"]
    axes += [entry["against"] for entry in settings["studies"].values() if "against" in entry]
    axes += [name for own in entries.values() for name in own.get("scoring", {}).get("scores", ())]
    check_names("method", given.get("hide"), methods, "figures, hide")
    check_names("method", colours, methods, "figures, colours")
    check_names("name", labels, [*methods, *simulations, *axes], "figures, labels")
    _check_colours(colours)
    # By each method or curve of a rival with parameters, the name that the rival was given.
    families = {name: rival.family for name, rival in rivals.items() if rival.parameters}
    families |= {curve: families[method] for curve, method in curves.items()}
    own_labels = {
        name: labels[family] + _values_in(name.removeprefix(family))
        for name, family in families.items()
        if family in labels
    }
    own_colours = {name: colours[family] for name, family in families.items() if family in colours}
    hidden = given.get("hide", [])
    hidden_curves = [curve for curve in curves if families[curve] in hidden]
    return given | {
        "labels": own_labels | labels,
        "colours": own_colours | colours,
        "hide": [*members(hidden, rivals), *hidden_curves],
    }


def _values_in(suffix: str) -> str:
    """-steps-8 becomes ", steps = 8"."""
    return re.sub(r"-([A-Za-z_]\w*)-", r", \1 = ", suffix)


def _check_colours(colours: Mapping[str, str]) -> None:
    if not colours:
        return
    from matplotlib.colors import is_color_like  # slow to import

    for method, colour in colours.items():
        if not is_color_like(colour):
            raise ValueError(
                f"Config, figures, colours: {colour!r}, for {method}, is no colour. Give a name, "
                "or a quoted code such as '#0072B2'."
            )
