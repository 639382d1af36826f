import json
import shlex
import sys
from dataclasses import asdict, replace
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.rules import Rule

from dustbench.rivals.dependencies import contents
from dustbench.rivals.discovery import find_rivals
from dustbench.study.detection.contenders import contenders, solver_of
from dustbench.study.detection.labelled import files_of, read_labelled, read_published
from dustbench.study.measure.resources import memory_mb, memory_of
from dustbench.study.measure.screening import plan_screenings
from dustbench.study.plan import settings
from dustbench.study.plan.design import design, one_parameter_models
from dustbench.study.plan.outputs import LABELLED_FIGURES, examples, figures_of, recordings
from dustbench.study.plan.parts import plan_parts
from dustbench.study.plan.remarks import unused_rivals
from dustbench.study.plan.sources import code_behind

ROOT = Path(workflow.basedir)
try:
    SETTINGS = settings.load(ROOT, config)
    PEERS = [ROOT / file for file in SETTINGS["peers"]]
    PLUGINS = [Path(file) for file in SETTINGS["plugins"]]
    RIVALS, LOADING_ERRORS = find_rivals(PLUGINS, SETTINGS["timeout"], PEERS)
    BROKEN_PLUGINS = {file: error.splitlines()[0] for file, error in LOADING_ERRORS.items()}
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
UNUSED_RIVALS = unused_rivals(SETTINGS, STUDIES, RIVALS)
SCREENINGS = plan_screenings(STUDIES.values(), f"{RESULTS}/checks")
HANGS = f".snakemake/{SETTINGS['scale']}.hangs"

# Snakemake compares a job's `params` with its record in .snakemake, and with no record takes any
# output for current. This file is as old as the records, so that their loss reruns the jobs.
RECORDS = Path(".snakemake", f"{SETTINGS['scale']}.records")
if not RECORDS.exists():
    RECORDS.parent.mkdir(exist_ok=True)
    RECORDS.touch()


wildcard_constraints:
    study="[^/]+",
    method="[^/]+",
    recording="activity[^/]*",
    shard=r"\d+",
    key=r"[0-9a-f]{12}(-\d+)?",


def csv(*names):
    return {name: f"{RESULTS}/{name}.csv" for name in names}


def parquet(*names):
    return {name: f"{RESULTS}/{name}.parquet" for name in names}


def pictures(*names):
    return [f"{FIGURES}/{name}.{suffix}" for name in names for suffix in ("png", "pdf")]


def code(script, *modules, methods=()):
    """A script, and whatever it runs that its imports don't show."""
    return code_behind(*modules, methods=methods, script=ROOT / f"workflow/scripts/{script}.py")


def fingerprint(script, *modules, methods=()):
    return code(script, *modules, methods=methods).fingerprint


PARTS = {}


def new_parts(stems, settings, code, rivals={}):
    """The paths of measuring jobs, whose names hold their fingerprints."""
    try:
        parts = plan_parts(stems, settings, code, rivals, SETTINGS["timeout"])
    except ValueError as error:
        raise WorkflowError(str(error)) from None
    PARTS.update({part.path: part for part in parts})
    return [part.path for part in parts]


# A change in `params` reruns a job, unless they come from a function that takes `output`. That is
# how a job gets paths and the timeout, which have no bearing on what it has finished.
def part_of(wildcards, output):
    return PARTS[output[0]].to_json()
