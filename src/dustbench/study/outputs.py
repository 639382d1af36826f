"""Which figures a run has, and their captions. Known before anything is drawn."""

from typing import NamedTuple

from dustbench.study.design import Study
from dustbench.study.settings import Settings

EXAMPLES = {
    "duality_gap": "The paper's three-point example. With more constraints than parameters, the "
    "dual's maximum falls short of the constrained minimum.",
    "worst_case_series": "The appendix's constructions, and the candidates that each method keeps.",
    "worst_case_poisson": "The functional cost at the end of the Poisson construction. Rounding "
    "the series to counts hides some of its inner functions.",
    "real_series": "Two public-domain series that statsmodels ships, segmented exactly.",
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
        return [StudyFigure(study.name, models, caption)]
    panels = [model for model in entry["panels"] if model in models] or models[:2]
    return [
        StudyFigure(study.name, panels, caption),
        StudyFigure(f"{study.name}_all_models", models, "The same, in all models."),
    ]
