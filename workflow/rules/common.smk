import json
from pathlib import Path

from snakemake.exceptions import WorkflowError

from dustbench.study import settings
from dustbench.study.design import design, one_parameter_models
from dustbench.study.outputs import EXAMPLES, figures_of
from dustbench.study.sources import fingerprint

ROOT = Path(workflow.basedir)
try:
    SETTINGS = settings.load(ROOT, config)
    STUDIES = design(SETTINGS)
except ValueError as error:
    raise WorkflowError(str(error)) from None

RESULTS = f"results/{SETTINGS['scale']}"
FIGURES = f"figures/{SETTINGS['scale']}"
LOGS = f"{RESULTS}/logs"
ENTRIES = {name: SETTINGS["studies"][name] for name in STUDIES}
STUDY_FIGURES = {name: figures_of(study, SETTINGS) for name, study in STUDIES.items()}
CAPTIONS = {
    figure.name: figure.caption for figures in STUDY_FIGURES.values() for figure in figures
} | EXAMPLES


wildcard_constraints:
    study="[^/]+",
    method="[^/]+",
    shard=r"\d+",


def csv(*names):
    return {name: f"{RESULTS}/{name}.csv" for name in names}


def parquet(*names):
    return {name: f"{RESULTS}/{name}.parquet" for name in names}


def pictures(*names):
    return [f"{FIGURES}/{name}.{suffix}" for name in names for suffix in ("png", "pdf")]


def study_of(wildcards):
    """What a measuring job runs: all of a study's methods, or the one in its name."""
    study = STUDIES[wildcards.study]
    return study.of_method(wildcards.method) if wildcards.get("method") else study


def measuring_code(wildcards):
    return fingerprint("study.measure", methods=tuple(study_of(wildcards).methods))


def measuring_memory(wildcards):
    study = study_of(wildcards)
    return 1000 + 40 * max(study.lengths) * max(study.dimensions) // 10**6


def parts():
    for name, study in STUDIES.items():
        for shard in range(study.shards):
            if study.metric == "seconds":
                yield f"{RESULTS}/timings/{name}/{shard}.parquet"
            else:
                for method in study.methods:
                    yield f"{RESULTS}/counts/{name}/{method}/{shard}.parquet"
