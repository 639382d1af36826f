"""A study's entry in the config, with what the fits and figures must also know of its design."""

from collections.abc import Mapping

from dustbench.rivals.grid import method_name
from dustbench.rivals.scoring import Score
from dustbench.study.plan.cell import in_words
from dustbench.study.plan.design import past_the_file
from dustbench.study.plan.scoring import all_scores, scoring_of
from dustbench.study.plan.settings import Settings
from dustbench.study.plan.study import Study

_ANY_CHANGES = "any changes"


def entry_of(
    study: Study, settings: Settings, scores: Mapping[str, Score] | None = None
) -> Settings:
    """`scores` are those of plug-ins."""
    entry = settings["studies"][study.name]
    axis = entry.get("against", "length")
    if study.metric == "accuracy":
        entry = entry | {"scoring": scoring_of(study, entry, all_scores(scores or {}))}
    return entry | {
        "parameters": study.parameters,
        "recorded": [model for model, own in study.simulations.items() if own.recording],
        "own_rivals": [name for name, rival in study.rivals.items() if not rival.is_peer],
        "notes": past_the_file(settings, study),
        "curve_of_method": _curves_of_methods(study, axis),
        "curve_of_regime": _curves_of_regimes(study, axis),
    }


def _curves_of_methods(study: Study, axis: str) -> dict[str, str]:
    """Along a rival's parameter, the methods of its values make one curve."""
    return {
        name: method_name(rival.family, _without(rival.parameters, axis))
        for name, rival in study.rivals.items()
        if axis in rival.parameters
    }


def _curves_of_regimes(study: Study, axis: str) -> dict[str, str]:
    """Each regime's name, less what the axis varies."""
    curves = {}
    for model in study.simulations if study.parameters else ():
        for regime in study.regimes(model, max(study.lengths[model], default=1)):
            name = _ANY_CHANGES if axis == "segments" and regime.segments else regime.name
            for parameters in study.combinations(model):
                whole = in_words(regime.name, parameters)
                curves[whole] = in_words(name, _without(parameters, axis))
    return curves


def _without(parameters: Settings, axis: str) -> Settings:
    return {name: value for name, value in parameters.items() if name != axis}
