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

# The benchmark is a target apart, and each of its rows says what made it.
BENCHMARK = {"race", "speed"}


def warn_of_what_is_left_out():
    for name, why in UNUSED_RIVALS.items():
        if not RIVALS[name].is_peer:
            logger.warning(f"The plug-in {name} is in no study: {why}.")
    for file, why in BROKEN_PLUGINS.items():
        logger.warning(f"The plug-in {file} is in no study: {why}")
    for remark in [*unused_simulations(STUDIES, RECIPES), *REMARKS]:
        logger.warning(remark)


def set_aside_the_earlier_run(jobs):
    outdated = {str(file) for job in jobs for file in job.output}
    possible = {
        file for name in RECORDINGS for file in (*csv(name).values(), *parquet(name).values())
    }
    for own in workflow.rules:  # each comes after those that it reads from
        outputs = {str(file) for file in own.output}
        if outdated & {str(file) for file in own.input}:
            outdated |= outputs
        if own.name not in BENCHMARK and not own.has_wildcards():
            possible |= outputs
    wanted = {str(file) for job in workflow.dag.jobs for file in job.output}
    of_plugins = [{name: own.code for name, own in found.items()} for found in (RIVALS, RECIPES)]
    key = short_digest([settings.portable(SETTINGS), of_plugins])
    outputs = folder.Outputs(key, possible, wanted, outdated)
    if copy := folder.set_aside(Path(RESULTS), Path(FIGURES), outputs):
        tell(f"The tables and figures of the earlier run are now in {copy}.")


def log_loading_errors():
    log = Path(LOGS, "plugins.log")
    log.unlink(missing_ok=True)
    if LOADING_ERRORS:
        log.parent.mkdir(exist_ok=True)
        errors = (f"{file}: {error}\n\n" for file, error in LOADING_ERRORS.items())
        log.write_text("".join(errors), encoding="utf-8")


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
    if to_run - BENCHMARK:
        set_aside_the_earlier_run(jobs)
        log_loading_errors()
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
