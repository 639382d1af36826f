"""Which figures a run has, and their captions. Known before anything is drawn."""

from collections.abc import Iterator
from enum import StrEnum, auto
from typing import NamedTuple

from dustbench.study.plan.settings import Settings, has_part
from dustbench.study.plan.study import Study
from dustbench.study.plan.views import view_of

HEADLINE = "headline"
_HEADLINE_STUDY = "time_vs_length"
_HEADLINE_CAPTION = (
    "No change, the hardest case for pruning, on a logarithmic axis. Green marks are ours. A panel "
    "lacks the methods that ran out of time."
)
_COMPARISON_CAPTION = (
    "The paper's comparison of DUST and FPOP, with no change. As raced, they are its R packages. "
    "Like for like, both are ours."
)
_FASTEST_CAPTION = (
    "Each exact method's time over that of the fastest, whose cell has its colour. In brackets, "
    "the 95 % interval doesn't set it apart from the fastest. A dash is a method that didn't "
    "finish, as when it was over budget."
)
_EXCESS_CAPTION = "How far each method's objective is above the optimum, against its time."
_CHANGES_CAPTION = (
    "The first series of each kind with its signal, and under it where each method found changes, "
    "over all the repeats. Dotted lines are that series' true changes."
)
_TRADEOFF_CAPTION = "The mean of one score against that of another, with 95 % intervals."
_EXAMPLES = {
    "duality_gap": "The paper's three-point example. With more constraints than parameters, the "
    "dual's maximum falls short of the constrained minimum.",
    "worst_case_series": "The appendix's constructions, and the candidates that each method keeps.",
    "worst_case_poisson": "The functional cost at the end of the Poisson construction. Rounding "
    "the series to counts hides some of its inner functions.",
    "real_series": "Two public-domain series that statsmodels ships, segmented exactly.",
    "delay": "Medians and quartiles over simulated streams with one jump after 1e4 points. "
    "A change settles when no later data can alter it.",
    "activity": "The paper's application, on a simulated recording of two nights and a day. It "
    "says nothing about the paper's mice.",
}
#: The config's key that asks for it, where that isn't its name.
_KEY_OF = {"activity": "activity_hours"}
#: By view, the captions of its figures.
VIEW_FIGURES = {
    "all_constraints": {
        "all_constraints": "The paper's general decision function at its maximum, beside its rules "
        "and their rivals. Visible functions are counted by geometry, for Gaussian series alone.",
    },
    "false_alarms": {
        "false_alarms": "Each rule for the penalty on simulated correlated noise, with 95 % "
        "intervals. A jump is found if a change lies within 3 % of the length from it, as one of "
        "many false ones may.",
    },
    "spikes": {"spikes": "The same noise and jumps, with outliers."},
    "ordinary": {
        "ordinary": "Simulated series with cycles, trends, skew, spikes and the like. A run is "
        "right if it finds each change and no other. The peers run at their defaults on "
        "standardised values, ruptures with the BIC. Of ours, only the first two columns are told "
        "of weights, exposure or trials.",
        "ordinary_gallery": "The first series of each of those kinds.",
    },
    "labelled": {
        "labelled": "Mean scores on real series that people labelled, with 95 % intervals paired "
        "by series. Hindsight is the best penalty for each series, or the best of a method's own "
        "parameters, which no user could know.",
        "labelled_gallery": "The labelled series, with the annotators' marks and our changes.",
    },
    "speed": {},
    "sweep": {"sweep_time": "", "sweep_growth": ""},
}


class Kind(StrEnum):
    CURVES = auto()
    CANDIDATES = auto()  # of a timing study
    BUDGET = auto()
    HEADLINE = auto()
    COMPARISON = auto()
    FIELD = auto()
    FASTEST = auto()
    EXCESS = auto()
    SCORES = auto()  # of a study of accuracy that has no axis
    CHANGES = auto()
    TRADEOFF = auto()


class StudyFigure(NamedTuple):
    name: str
    study: str
    kind: Kind
    models: list[str]
    caption: str


def study_figures(studies: dict[str, Study], settings: Settings) -> list[StudyFigure]:
    views = {name: view_of(name, settings) for name in studies}
    plain = [study for name, study in studies.items() if not views[name]]
    figures = [figure for study in plain for figure in _figures_of(study, settings)]
    names = {
        *examples(settings),
        *(name for view in views.values() for name in VIEW_FIGURES.get(view, ())),
    }
    for figure in figures:
        if figure.name in names:
            raise ValueError(f"Config: two figures would be named {figure.name}. Rename a study.")
        names.add(figure.name)
    return figures


def _figures_of(study: Study, settings: Settings) -> Iterator[StudyFigure]:
    entry, name = settings["studies"][study.name], study.name
    kind = Kind.BUDGET if "target_seconds" in entry else Kind.CURVES
    if study.metric == "accuracy" and not _has_an_axis(study, entry):
        kind = Kind.SCORES
    whole = StudyFigure(
        name=name,
        study=name,
        kind=kind,
        models=list(study.simulations),
        caption=entry.get("caption", ""),
    )
    if entry.get("map"):
        yield whole._replace(name=f"{name}_map", kind=Kind.FASTEST, caption=_FASTEST_CAPTION)
    if "panels" in entry:  # the models that the paper shows, and then all of them
        panels = [model for model in entry["panels"] if model in whole.models] or whole.models[:2]
        main = whole._replace(models=panels)
        if name == _HEADLINE_STUDY and study.metric == "seconds":
            yield main._replace(name=HEADLINE, kind=Kind.HEADLINE, caption=_HEADLINE_CAPTION)
            if main.kind == Kind.CURVES and entry.get("against", "length") == "length":
                yield main._replace(kind=Kind.COMPARISON, caption=_COMPARISON_CAPTION)
                main = main._replace(name=f"{name}_field", kind=Kind.FIELD)
        yield main
        if set(panels) != set(whole.models):
            caption = "The same, in all models."
            yield main._replace(name=f"{name}_all_models", models=whole.models, caption=caption)
    else:
        yield whole
    if study.metric == "accuracy":
        yield whole._replace(name=f"{name}_changes", kind=Kind.CHANGES, caption=_CHANGES_CAPTION)
    if "tradeoff" in entry:
        yield whole._replace(name=f"{name}_tradeoff", kind=Kind.TRADEOFF, caption=_TRADEOFF_CAPTION)
    if study.with_candidates:
        caption = "Candidates left at the end of the series that were timed."
        yield whole._replace(name=f"{name}_candidates", kind=Kind.CANDIDATES, caption=caption)
    if study.metric == "seconds" and len({study.method(own).exact for own in study.methods}) > 1:
        yield whole._replace(name=f"{name}_excess", kind=Kind.EXCESS, caption=_EXCESS_CAPTION)


def _has_an_axis(study: Study, entry: Settings) -> bool:
    """One along which something varies."""
    axis, models = entry.get("against", "length"), study.simulations
    if axis == "length":
        return any(len(study.lengths[name]) > 1 and not models[name].is_whole for name in models)
    of_rivals = {own.parameters[axis] for own in study.rivals.values() if axis in own.parameters}
    values: Settings = {
        "penalty_factor": study.penalties,
        "dimension": study.dimensions,
        "constraints": study.constraints,
        "segments": [*study.changes, *study.segment_lengths],
    }
    return len(of_rivals or (values | study.parameters).get(axis, ())) > 1


def recordings(settings: Settings) -> dict[str, Settings]:
    """By the name of their outputs. The paper's run also has a simulated one."""
    own = {f"activity_{name}": entry for name, entry in settings["recordings"].items()}
    if not has_part(settings, "activity_hours"):
        return own
    return {"activity": {"hours": settings["activity_hours"], "seed": settings["seed"]}} | own


def examples(settings: Settings) -> dict[str, str]:
    """The captions of the figures that belong to no study."""
    of_the_paper = {
        name: text
        for name, text in _EXAMPLES.items()
        if has_part(settings, _KEY_OF.get(name, name))
    }
    return of_the_paper | {
        f"activity_{name}": "A recording that the config lists." for name in settings["recordings"]
    }
