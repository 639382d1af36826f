"""Run the scheduler with its log in a file, and show one line of progress in its place."""

import os
import re
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from tqdm import tqdm

from dustbench.study.events import FAILED_WITH, VARIABLE, Event, Job, Kind, new_events

_POLL_SECONDS = 0.25
#: The first estimate counts for as much as so many seconds of what is then seen.
_TRUST_SECONDS = 120.0
_LAST_LINES = 25
#: Snakemake's lines on where we refused a config, which are of no use to its author.
_PLACE_IN_THE_WORKFLOW = re.compile(r'^(WorkflowError in file .*|  File ".*\.smk", .*)$', re.M)


class Progress:
    """How far a run has come, by its events."""

    def __init__(self) -> None:
        self.stage = "Planning"
        self._jobs: dict[int, Job] = {}
        self._started: dict[int, float] = {}
        self._took: dict[int, float] = {}

    def hear(self, event: Event, now: float) -> None:
        match event["kind"]:
            case Kind.PLAN:
                self._jobs = {int(key): Job(*job) for key, job in event["jobs"].items()}
            case Kind.STARTED if event["job"] in self._jobs:
                self._started[event["job"]] = now
                self.stage = self._jobs[event["job"]].stage
            case Kind.FINISHED if event["job"] in self._started:
                self._took[event["job"]] = now - self._started[event["job"]]

    def line(self, now: float) -> str:
        if not self._jobs:
            return self.stage
        line = f"{self.stage}: {len(self._took)} of {len(self._jobs)} jobs done"
        if not any(job.share for job in self._jobs.values()):
            return line
        minutes = round(self.seconds_left(now) / 60)
        return f"{line}, about {minutes} min left" if minutes else f"{line}, under a minute left"

    def seconds_left(self, now: float) -> float:
        """The guesses for the jobs to come, scaled by how the finished ones met theirs."""
        jobs = self._jobs
        taken = sum(seconds * jobs[key].share for key, seconds in self._took.items())
        foreseen = sum(jobs[key].seconds * jobs[key].share for key in self._took)
        pace = (taken + _TRUST_SECONDS) / (foreseen + _TRUST_SECONDS)
        return sum(
            max(pace * job.seconds - (now - self._started.get(key, now)), 0) * job.share
            for key, job in jobs.items()
            if key not in self._took
        )


def watch(command: list[str], directory: Path, log: Path) -> bool:
    """Whether it succeeded. If not, this has said why."""
    log.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix="dustbench-") as folder, log.open("wb") as output:
        file = Path(folder, "events")  # Windows can't open a NamedTemporaryFile a second time
        file.touch()
        environment = os.environ | {VARIABLE: str(file)}
        scheduler = subprocess.Popen(command, stdout=output, stderr=output, env=environment)
        try:
            events = _follow(scheduler, file)
        finally:  # Ctrl-C reaches it too, and it must end its jobs and drop its lock
            scheduler.wait()
    if scheduler.returncode:
        print(_cause(events, directory, log), file=sys.stderr)
        print(f"The scheduler's log is {log}.", file=sys.stderr)
    return not scheduler.returncode


def _follow(scheduler: subprocess.Popen, events_file: Path) -> list[Event]:
    """Off a terminal, each stage gets a line as it begins."""
    progress, events, said = Progress(), [], set[str]()
    with (
        events_file.open("rb") as file,
        tqdm(bar_format="{desc}", disable=None, leave=False, dynamic_ncols=True) as shown,
    ):

        def say_once(key: str, text: str) -> None:
            if key not in said:
                said.add(key)
                shown.write(text, file=sys.stderr)

        while True:
            has_ended, now = scheduler.poll() is not None, time.monotonic()
            for event in new_events(file):
                events.append(event)
                progress.hear(event, now)
                if event["kind"] == Kind.MESSAGE:
                    say_once(event["text"], event["text"])
                elif shown.disable:
                    say_once(progress.stage, progress.line(now))
            if has_ended:
                return events
            shown.set_description_str(progress.line(now))
            time.sleep(_POLL_SECONDS)


def _cause(events: list[Event], directory: Path, log: Path) -> str:
    failed = next((event for event in events if event["kind"] == Kind.FAILED), None)
    if failed is None:
        errors = "\n".join(event["text"] for event in events if event["kind"] == Kind.ERROR)
        return _PLACE_IN_THE_WORKFLOW.sub("", errors).strip() or _end_of(log)
    for name in failed["logs"]:
        with suppress(OSError):
            text = (directory / name).read_text(encoding="utf-8", errors="replace")
            if FAILED_WITH in text:
                error = text.partition(FAILED_WITH)[2].strip()
                return f"The job {failed['rule']} failed:\n{error}\nIts log is {directory / name}."
    silent = f"The job {failed['rule']} ended with no error of its own, as when memory runs out."
    return f"{_end_of(log)}\n{silent}"


def _end_of(log: Path) -> str:
    return "\n".join(log.read_text(encoding="utf-8", errors="replace").splitlines()[-_LAST_LINES:])
