"""A part is the file of one measuring job. Its name holds a fingerprint of what the job was asked.

A job is needed only if the store lacks some of its repeats. Its part then gets a name that no other
has, so that no run overwrites another's measurements.
"""

import json
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import NamedTuple

from dustbench.rivals.dependencies import short_digest
from dustbench.study.plan.cell import Unit
from dustbench.study.plan.identity import of_a_job
from dustbench.study.plan.sources import Seal
from dustbench.study.plan.store import Store
from dustbench.study.plan.study import Study

#: It ends the name of a part that is measured regardless of the store.
ANEW = "-anew"


class Job(NamedTuple):
    study: Study
    shard: int
    seal: Seal
    #: The path of its parts, without what tells those apart.
    stem: str
    to_measure: list[Unit]
    #: The part to make, or else the latest that it made. None if other jobs have left it nothing.
    part: str | None
    #: The part to make if Snakemake is told to force it.
    forced_part: str


def plan_jobs(study: Study, results: str, code: str) -> Iterator[Job]:
    for own in study.jobs():
        store = Store(own, results, code)
        key = short_digest([json.dumps(of_a_job(own), sort_keys=True), code])
        seal = Seal.of([*own.files, *(file for one in own.rivals.values() for file in one.files)])
        for shard in range(own.shards):
            stem = f"{store.folder.as_posix()}/{shard}-{key}"
            units = [unit for unit in own.share(shard) if store.lacks(unit)]
            latest, unused = _parts_at(stem)
            yield Job(
                study=own,
                seal=seal,
                stem=stem,
                shard=shard,
                to_measure=units,
                part=f"{unused}.parquet" if units else latest,
                forced_part=f"{unused}{ANEW}.parquet",
            )


def _parts_at(stem: str) -> tuple[str | None, str]:
    """The latest, and the start of the next one's path."""
    latest = None
    for attempt in count(1):
        start = stem if attempt == 1 else f"{stem}-{attempt}"
        paths = [path for mark in ("", ANEW) if Path(path := f"{start}{mark}.parquet").exists()]
        if not paths:
            break
        latest = paths[0]
    return latest, start
