import json
import shlex
import sys
from dataclasses import asdict
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.rules import Rule

from dustbench.rivals.discovery import find_rivals
from dustbench.study.detection.contenders import contenders, solver_of
from dustbench.study.detection.labelled import files_of, read_labelled, read_published
from dustbench.study.measure import bracket
from dustbench.study.plan import settings
from dustbench.study.plan.design import design, one_parameter_models
from dustbench.study.plan.kernels import compile_up_front
from dustbench.study.plan.outputs import LABELLED_FIGURES, examples, figures_of, recordings
from dustbench.study.plan.sources import fingerprint

ROOT = Path(workflow.basedir)
try:
    SETTINGS = settings.load(ROOT, config)
    PEERS = [ROOT / file for file in SETTINGS["peers"]]
    PLUGINS = [Path(file) for file in SETTINGS["plugins"]]
    RIVALS, BROKEN_PLUGINS = find_rivals(PLUGINS, SETTINGS["timeout"], PEERS)
    STUDIES = design(SETTINGS, RIVALS, bool(BROKEN_PLUGINS))
    if LABELLED := SETTINGS["labelled"] and Path(SETTINGS["labelled"]).expanduser():
        LABELLED_FILES = files_of(LABELLED)
        read_labelled(LABELLED), read_published(LABELLED)  # a bad file stops the run at once
except ValueError as error:
    raise WorkflowError(str(error)) from None

# Snakemake puts this path into shell commands unquoted, which fails if it has a space.
PYTHON = sys.executable
if Path(PYTHON).exists():
    sys.executable = shlex.quote(sys.executable)

RESULTS = f"results/{SETTINGS['scale']}"
FIGURES = f"figures/{SETTINGS['scale']}"
LOGS = f"{RESULTS}/logs"
ENTRIES = {name: SETTINGS["studies"][name] for name in STUDIES}
STUDY_FIGURES = {name: figures_of(study, SETTINGS) for name, study in STUDIES.items()}
EXAMPLES, RECORDINGS = examples(SETTINGS), recordings(SETTINGS)
CAPTIONS = {
    figure.name: figure.caption for figures in STUDY_FIGURES.values() for figure in figures
} | EXAMPLES
CAPTIONS |= LABELLED_FIGURES if LABELLED else {}


# Not a rule: when an input is remade, Snakemake either reruns every job that waits for it, or,
# if it is marked ancient, overlooks their own reasons to rerun.
onstart:
    studies = studies_to_run()
    if studies and workflow.local_exec:  # a cluster's nodes compile for their own processors
        logger.info("Compiling the kernels that are not yet cached.")
        compile_up_front(studies, workflow.cores, PYTHON)


onsuccess:
    failures = Path(RESULTS, "failures.csv")
    if failures.exists() and len(lines := failures.read_text().splitlines()) > 1:
        logger.warning("Some rivals failed:\n" + "\n".join(lines[1:]))
    if absent := [name for name, rival in RIVALS.items() if rival.missing]:
        logger.info(f"Not installed, and so not raced: {', '.join(absent)}.")


wildcard_constraints:
    study="[^/]+",
    method="[^/]+",
    recording="activity[^/]*",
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
    return study.only([wildcards.method]) if wildcards.get("method") else study


def studies_to_run():
    jobs = list(workflow.dag.needrun_jobs())
    if any(job.rule.name == "race" for job in jobs):
        return list(STUDIES.values())
    return [study_of(job.wildcards) for job in jobs if job.rule.name in ("count", "time")]


def place_in_line(wildcards):
    """Spreads each study's processes over all the time that timing takes.

    An older Snakemake takes no function for a priority, and runs the jobs in any order.
    """
    return 1000 - round(1000 * (int(wildcards.shard) + 0.5) / study_of(wildcards).shards)


def measuring_code(wildcards):
    return fingerprint("study.measure.shard", methods=tuple(study_of(wildcards).methods))


def measuring_memory(wildcards):
    study = study_of(wildcards)
    longest = bracket.LONGEST if study.bracket else max(study.lengths)
    return 1000 + 40 * longest * max(study.dimensions) // 10**6


def measuring_minutes(wildcards):
    """Only the paper's random point at n = 1e8 has so large a budget. It takes half a day."""
    return 2880 if max(study_of(wildcards).budgets.values()) > 1e12 else 720


def parts():
    for name, study in STUDIES.items():
        for shard in range(study.shards):
            if study.metric == "seconds":
                yield f"{RESULTS}/timings/{name}/{shard}.parquet"
            else:
                for method in study.methods:
                    yield f"{RESULTS}/counts/{name}/{method}/{shard}.parquet"
