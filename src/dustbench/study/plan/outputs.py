"""Which figures a run has, and their captions. Known before anything is drawn."""

from typing import NamedTuple

from dustbench.study.plan.design import Study
from dustbench.study.plan.settings import Settings

HEADLINE = "headline"
_HEADLINE_STUDY = "time_vs_length"
_HEADLINE_CAPTION = (
    "No change, the hardest case for pruning. Green bars are ours. Each panel has its own scale, "
    "and lacks the methods that ran out of time."
)
_EXAMPLES = {
    "duality_gap": "The paper's three-point example. With more constraints than parameters, the "
    "dual's maximum falls short of the constrained minimum.",
    "worst_case_series": "The appendix's constructions, and the candidates that each method keeps.",
    "worst_case_poisson": "The functional cost at the end of the Poisson construction. Rounding "
    "the series to counts hides some of its inner functions.",
    "real_series": "Two public-domain series that statsmodels ships, segmented exactly.",
    "false_alarms": "Each rule for the penalty on simulated correlated noise, with 95 % intervals. "
    "A jump is found if a change lies within 3 % of the length from it, "
    "as one of many false ones may.",
    "spikes": "The same noise and jumps, with outliers.",
    "delay": "Medians and quartiles over simulated streams with one jump after 1e4 points. "
    "A change settles when no later data can alter it.",
    "activity": "The paper's application, on a simulated recording of two nights and a day. It "
    "says nothing about the paper's mice.",
}
LABELLED_FIGURES = {
    "labelled": "Mean scores on real series that people labelled, with 95 % intervals paired by "
    "series. Hindsight is the best penalty for each series, which no user could know.",
    "labelled_gallery": "The labelled series, with the annotators' marks and our changes.",
}


class StudyFigure(NamedTuple):
    name: str
    models: list[str]
    caption: str


def figures_of(study: Study, settings: Settings) -> list[StudyFigure]:
    """The models that the paper shows, and then all of them."""
    entry, models = settings["studies"][study.name], list(study.simulations)
    caption = entry.get("caption", "")
    if study.metric == "accuracy":
        return []
    if "panels" not in entry:
        return [StudyFigure(name=study.name, models=models, caption=caption)]
    panels = [model for model in entry["panels"] if model in models] or models[:2]
    headline = [StudyFigure(name=HEADLINE, models=panels, caption=_HEADLINE_CAPTION)] * (
        study.name == _HEADLINE_STUDY
    )
    return [
        *headline,
        StudyFigure(name=study.name, models=panels, caption=caption),
        StudyFigure(
            name=f"{study.name}_all_models", models=models, caption="The same, in all models."
        ),
    ]


def recordings(settings: Settings) -> dict[str, Settings]:
    """By the name of their outputs. The first is simulated."""
    own = {f"activity_{name}": entry for name, entry in settings["recordings"].items()}
    return {"activity": {"hours": settings["activity_hours"], "seed": settings["seed"]}} | own


def examples(settings: Settings) -> dict[str, str]:
    """The captions of the figures that belong to no study."""
    own = list(recordings(settings))[1:]
    return _EXAMPLES | dict.fromkeys(own, "A recording that the config lists.")
