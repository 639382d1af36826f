"""The progress line, and what a failed run ends with."""

import io
import sys

import pytest
from workflows import NARROW, reproduce

from dustbench.cli.watching import Progress, watch
from dustbench.study.events import new_events


def planned(*jobs):
    progress = Progress()
    progress.hear({"kind": "plan", "jobs": dict(enumerate(jobs))}, now=0)
    return progress


def test_the_time_left_counts_shared_cores_and_learns_the_machines_pace():
    progress = planned(["Timing", 600, 1], ["Counting", 600, 0.5], ["Counting", 600, 0.5])
    progress.hear({"kind": "started", "job": 0}, now=0)
    assert progress.line(now=0) == "Timing: 0 of 3 jobs done, about 20 min left"
    assert progress.seconds_left(now=300) == 900
    progress.hear({"kind": "finished", "job": 0}, now=1800)
    assert progress.seconds_left(now=1800) == pytest.approx(1800, rel=0.15)


def test_a_cluster_gets_no_time_left():
    assert planned(["Timing", 600, 0]).line(now=0) == "Planning: 0 of 1 jobs done"


def test_half_an_event_waits_for_the_rest():
    file = io.BytesIO(b'{"kind": "a"}\n{"ki')
    assert list(new_events(file)) == [{"kind": "a"}]
    place = file.tell()
    file.seek(0, io.SEEK_END)
    file.write(b'nd": "b"}\n')
    file.seek(place)
    assert list(new_events(file)) == [{"kind": "b"}]


def test_a_scheduler_that_dies_untold_shows_the_end_of_its_log(tmp_path, capsys):
    assert not watch(
        [sys.executable, "-c", "raise SystemExit('no luck')"], tmp_path, tmp_path / "x"
    )
    assert capsys.readouterr().err.startswith("no luck\nThe scheduler's log is ")


def test_a_config_that_the_workflow_refuses_is_told_without_the_schedulers_noise(tmp_path):
    printed = reproduce(tmp_path, NARROW | {"methods": ["dsut"]}, code=1)
    _, error, log = printed.splitlines()
    assert error.startswith("Config, top level, methods: Unknown method 'dsut'")
    assert log.startswith("The scheduler's log is ")
