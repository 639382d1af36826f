"""`dustbench stream`."""

import io
import subprocess
import sys
import time

import numpy as np
import pytest
from support import simulated

from dustbench import Stream, segment

Y = 3 * simulated("gauss", 3000, 300)[0]
FLAGS = ["--penalty", "12", "--sigma", "3"]


def lines(values):
    return "".join(f"{value!r}\n" for value in values.tolist())


@pytest.fixture
def stream(cli, monkeypatch):
    def stream(text, *flags, code=0):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
        return cli("stream", *flags, code=code)

    return stream


def changes(printed):
    return list(map(int, printed.out.split()))


@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_without_a_state_all_changes_are_printed(stream, newline):
    text = f"\ufefflevel\n# a note\n\n{lines(Y).rstrip()}".replace("\n", newline)
    assert changes(stream(text, *FLAGS)) == segment(Y, penalty=12, sigma=3).changepoints


@pytest.mark.parametrize("row", ["{},{}", "{} {}", "{};{}", "{}\t{}"])
def test_several_columns(stream, row):
    y = np.column_stack([Y, -Y[::-1]])
    text = "\n".join(row.format(*own) for own in y.tolist())
    assert changes(stream(text, *FLAGS)) == segment(y, penalty=12, sigma=3).changepoints


def test_regression_is_on_the_position_by_default(stream):
    batch = segment(Y, "regression", x=np.arange(len(Y)), penalty=12, sigma=3)
    assert changes(stream(lines(Y), "--model", "regression", *FLAGS)) == batch.changepoints


@pytest.mark.parametrize("bad", ["oops", "nan", "1,2", "-1"])
def test_a_bad_line_is_named_and_the_rows_before_it_are_kept(stream, bad, tmp_path):
    flags = "--model", "poisson", "--penalty", 5, "--state", tmp_path / "state"
    assert "line 4" in stream(f"1\n\n2\n{bad}\n3\n", *flags, code=2).err.lower()
    assert len(Stream.load(tmp_path / "state")) == 2


def test_bad_settings_and_states(stream, tmp_path):
    state = tmp_path / "state"
    assert "penalty" in stream("1\n", "--sigma", 1, code=2).err
    assert "sigma" in stream("1\n", "--penalty", 1, code=2).err
    assert "empty" in stream("", *FLAGS, code=2).err
    stream("1\n", *FLAGS, "--state", state)
    assert "penalty 12.0, not 5.0" in stream("1\n", "--penalty", 5, "--state", state, code=2).err
    state.write_text("my notes")
    assert f"{state} is not a saved stream" in stream("1\n", *FLAGS, "--state", state, code=2).err
    assert state.read_text() == "my notes"


def test_it_prints_as_it_goes_and_goes_on_after_a_kill(stream, tmp_path):
    state, batch = tmp_path / "state", segment(Y, penalty=12, sigma=3).changepoints
    command = [sys.executable, "-m", "dustbench", "stream", *FLAGS, "--state", state]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as own:
        own.stdin.write(lines(Y[:1500]))
        own.stdin.flush()
        first = int(own.stdout.readline())  # with the input still open
        while own.poll() is None and not len(Stream.load(state)):
            time.sleep(0.05)
        own.kill()
        before = [first, *map(int, own.stdout.read().split())]
    held = len(Stream.load(state))
    after = stream(lines(Y[held:]), "--state", state)
    assert f"holds {held} rows" in after.err
    printed, resumed = sorted({*before, *changes(after)}), Stream.load(state)
    assert printed == resumed.settled == batch[: len(printed)]
    assert resumed.result().changepoints == batch
