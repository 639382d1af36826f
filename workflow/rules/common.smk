import json
import sys
from dataclasses import asdict, replace
from pathlib import Path

from snakemake.exceptions import WorkflowError

from dustbench.files.shell import quoted
from dustbench.rivals.dependencies import contents
from dustbench.rivals.discovery import absent_built_ins, find_plugins
from dustbench.study.detection.contenders import contenders, solver_of
from dustbench.study.detection.labelled import files_of, read_labelled, read_published
from dustbench.study.measure.resources import memory_mb, memory_of
from dustbench.study.measure.screening import plan_screenings
from dustbench.study.plan import settings
from dustbench.study.plan.appearance import appearance
from dustbench.study.plan.catalogue import Catalogue, to_calibrate, with_values
from dustbench.study.plan.design import design, rivals_that_matter
from dustbench.study.plan.entries import entry_of
from dustbench.study.plan.outputs import (
    LABELLED_FIGURES,
    examples,
    recordings,
    small_studies,
    study_figures,
)
from dustbench.study.plan.parts import plan_parts
from dustbench.study.plan.remarks import left_out, unused_rivals, unused_simulations
from dustbench.study.plan.sources import code_behind

try:
    SETTINGS = settings.load(ROOT, config)
    PEERS = [ROOT / file for file in SETTINGS["peers"]]
    PLUGINS = [Path(file) for file in SETTINGS["plugins"]]
    RIVALS, RECIPES = find_plugins(PLUGINS, SETTINGS["timeout"], PEERS)
    RIVALS |= absent_built_ins()
    STUDIES = design(SETTINGS, RIVALS, RECIPES)
    ENTRIES = {name: entry_of(study, SETTINGS) for name, study in STUDIES.items()}
    SIMULATIONS = Catalogue(SETTINGS, RECIPES).names
    LOOK = appearance(SETTINGS, RIVALS, ENTRIES, SIMULATIONS)
    STUDY_FIGURES = study_figures(STUDIES, SETTINGS)
    if LABELLED := SETTINGS["labelled"] and Path(SETTINGS["labelled"]).expanduser():
        LABELLED_FILES = files_of(LABELLED)
        read_labelled(LABELLED), read_published(LABELLED)  # a bad file stops the run at once
except ValueError as error:
    raise WorkflowError(str(error)) from None

# Snakemake puts this path into shell commands unquoted, which fails if it has a space.
PYTHON = sys.executable
if Path(PYTHON).exists():
    sys.executable = quoted(sys.executable)

NAME = settings.folder_name(SETTINGS)
RESULTS = f"results/{NAME}"
FIGURES = f"figures/{NAME}"
LOGS = f"{RESULTS}/logs"
RIVALS = rivals_that_matter(SETTINGS, STUDIES, RIVALS)
EXAMPLES, RECORDINGS = examples(SETTINGS), recordings(SETTINGS)
CAPTIONS = {figure.name: figure.caption for figure in STUDY_FIGURES} | EXAMPLES
CAPTIONS |= LABELLED_FIGURES if LABELLED else {}
UNUSED_RIVALS = unused_rivals(SETTINGS, STUDIES, RIVALS)
REMARKS = list(left_out(SETTINGS, STUDIES))
SCREENINGS = plan_screenings(STUDIES.values(), f"{RESULTS}/checks")
HANGS = f".snakemake/{NAME}.hangs"

# Snakemake compares a job's `params` with its record in .snakemake, and with no record takes any
# output for current. This file is as old as the records, so that their loss reruns the jobs.
RECORDS = Path(".snakemake", f"{NAME}.records")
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


def png(name):
    """The report embeds it, whatever formats the config asks for."""
    return f"{FIGURES}/{name}.png" if "png" in LOOK["formats"] else f"{RESULTS}/.report/{name}.png"


def files_of_picture(name):
    others = [suffix for suffix in LOOK["formats"] if suffix != "png"]
    return [png(name), *(f"{FIGURES}/{name}.{suffix}" for suffix in others)]


def pictures(*names):
    return [file for name in names for file in files_of_picture(name)]


def literal(value):
    """For `params` that hold a user's text, in which Snakemake would read braces as wildcards."""
    return lambda wildcards: value


def code(script, *modules, **more):
    """A script, and whatever it runs that its imports don't show."""
    return code_behind(*modules, **more, script=ROOT / f"workflow/scripts/{script}.py")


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
