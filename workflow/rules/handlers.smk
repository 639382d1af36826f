# What happens before the first job, and after the last. These are not rules: when an input is
# remade, Snakemake either reruns every job that waits for it, or, if it is marked ancient,
# overlooks their own reasons to rerun.

import shutil

from dustbench.rivals.dependencies import short_digest
from dustbench.study import folder
from dustbench.study.analyse.collect import on_checks
from dustbench.study.measure.rehearsal import rehearse
from dustbench.study.measure.screening import screen, table_of
from dustbench.study.plan.kernels import compile_up_front

# The benchmark's targets stand apart from the run, and each of their rows says what made it.
BENCHMARK = {"race", "speed", "sweep_a_model", "sweep"}


def warn_of_what_is_left_out():
    for name, why in UNUSED_RIVALS.items():
        if not RIVALS[name].is_peer:
            logger.warning(f"The plug-in {name} is in no study: {why}.")
    for remark in [*unused_simulations(STUDIES, RECIPES), *REMARKS]:
        logger.warning(remark)


def outputs_of(jobs_or_rules):
    return {Path(file) for own in jobs_or_rules for file in own.output}


def set_aside_the_earlier_run(jobs):
    outdated = outputs_of(jobs)
    for own in workflow.rules:  # each comes after those that it reads from
        if outdated & set(map(Path, own.input)):
            outdated |= outputs_of([own])
    plain = [own for own in workflow.rules if not own.has_wildcards()]
    of_recordings = {Path(f"{RESULTS}/{n}.{end}") for n in RECORDINGS for end in ("csv", "parquet")}
    possible = outputs_of(plain) | of_recordings
    of_plugins = [{name: own.code for name, own in found.items()} for found in (RIVALS, RECIPES)]
    outputs = folder.Outputs(
        settings=short_digest([settings.portable(SETTINGS), of_plugins]),
        possible=possible,
        wanted=outputs_of(workflow.dag.jobs) & possible,
        outdated=outdated,
        apart=outputs_of(own for own in plain if own.name in BENCHMARK),
    )
    try:
        copy = folder.set_aside(Path(RESULTS), Path(FIGURES), outputs)
    except ValueError as error:
        raise WorkflowError(str(error)) from None
    if copy:
        tell(f"The tables and figures of the earlier run are now in {copy}.")


def try_the_simulations(studies):
    try:
        rehearse(studies, SETTINGS["timeout"])
    except ValueError as error:
        raise WorkflowError(str(error)) from None


def check_exactness():
    announce("Checking the exact methods that are new or have changed.")
    try:
        screen(SCREENINGS, workflow.cores)
    except ValueError as error:
        raise WorkflowError(str(error)) from None
    for own in SCREENINGS:
        if note := on_checks(table_of({own.file: own.tasks})):
            logger.warning(f"{own.method}: {note}")


def before_the_first_job():
    jobs = list(workflow.dag.needrun_jobs())
    announce_plan(jobs)
    to_run = {job.rule.name for job in jobs}
    studies = [study_of(job.wildcards) for job in jobs if job.rule.name in ("count", "time")]
    set_aside_the_earlier_run(jobs)
    shutil.rmtree(HANGS, ignore_errors=True)
    try_the_simulations(studies)
    to_compile = list(STUDIES.values()) if "race" in to_run else studies
    if to_compile and workflow.local_exec:  # a cluster's nodes compile for their own processors
        announce("Compiling the kernels that are not yet cached.")
        compile_up_front(to_compile, workflow.cores, PYTHON)
    if studies or "regress" in to_run:
        check_exactness()


def after_the_last_job():
    failures = Path(RESULTS, "failures.csv")
    lines = failures.read_text(encoding="utf-8").splitlines() if failures.exists() else []
    if len(lines) > 1:
        logger.warning("Some rivals failed:\n" + "\n".join(lines))
    if absent := [name for name, rival in RIVALS.items() if rival.missing]:
        tell(f"Not installed, and so not raced: {', '.join(absent)}.")
    warn_of_what_is_left_out()


if workflow.is_main_process:
    warn_of_what_is_left_out()

if IS_MODULE:  # handlers belong to the workflow that uses it
    if workflow.is_main_process:
        shutil.rmtree(HANGS, ignore_errors=True)
else:

    onstart:
        before_the_first_job()

    onsuccess:
        after_the_last_job()
