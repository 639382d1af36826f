"""What a running workflow tells `dustbench reproduce`: a file with a line of JSON for each event.

Snakemake's logger plug-ins must be packages of their own, so this is a plain handler on its logger.
"""

import json
import logging
from collections.abc import Iterator
from enum import StrEnum, auto
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

#: The environment variable that names the file.
VARIABLE = "DUSTBENCH_EVENTS"
#: In a job's log, what follows this is the error that ended it.
FAILED_WITH = "The job failed with:\n"

Event = dict[str, Any]


class Kind(StrEnum):
    PLAN = auto()
    STARTED = auto()
    FINISHED = auto()
    FAILED = auto()
    MESSAGE = auto()
    ERROR = auto()


class Job(NamedTuple):
    stage: str
    seconds: float  # a rough guess
    share: float  # of the cores; 0 on a cluster, where nobody can tell the time left


def told(kind: Kind, **details: Any) -> dict[str, Any]:
    """As `extra` of a record, this passes it on."""
    return {"told": {"kind": kind, **details}}


class EventWriter(logging.Handler):
    def __init__(self, file: str) -> None:
        super().__init__()
        self._file = Path(file)

    def emit(self, record: logging.LogRecord) -> None:
        if event := _event_of(record):
            with self._file.open("a", encoding="utf-8") as file:
                file.write(json.dumps(event) + "\n")


def _event_of(record: logging.LogRecord) -> Event | None:
    fields, text = vars(record), {"text": record.getMessage()}
    match fields.get("event"):
        case "job_info":
            return {"kind": Kind.STARTED, "job": fields["jobid"]}
        case "job_finished":
            return {"kind": Kind.FINISHED, "job": fields["job_id"]}
        case "job_error":
            logs = list(map(str, fields["log"]))
            return {"kind": Kind.FAILED, "rule": fields["rule_name"], "logs": logs}
    if "told" in fields:
        return text | fields["told"]
    if record.levelno >= logging.WARNING:
        return text | {"kind": Kind.ERROR if record.levelno >= logging.ERROR else Kind.MESSAGE}
    return None


def new_events(file: BinaryIO) -> Iterator[Event]:
    """Those written since the last call. Half a line waits for the next."""
    while (line := file.readline()).endswith(b"\n"):
        yield json.loads(line)
    file.seek(file.tell() - len(line))
