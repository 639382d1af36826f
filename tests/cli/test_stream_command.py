"""`dustbench stream`."""

import io
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from support import simulated

from dustbench import Stream, segment
from dustbench.cli import following
from dustbench.stream.feed import Feed

Y = 3 * simulated("gauss", 3000, 300)[0]
FLAGS = ["--penalty", "12", "--sigma", "3"]


def lines(values):
    return "".join(f"{value!r}\n" for value in values.tolist())


class Pipe(io.BytesIO):
    """Each read gives one of the parts. A function among them is called on the way."""

    def __init__(self, parts):
        self.parts = iter(parts)

    def read1(self, size):
        for part in self.parts:
            if not callable(part):
                return part.encode()
            part()
        return b""


def cut(text, size):
    return [text[start : start + size] for start in range(0, len(text), size)]


@pytest.fixture
def stream(cli, monkeypatch):
    def stream(text, *flags, code=0):
        parts = [text] if isinstance(text, str) else text
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(Pipe(parts)))
        return cli("stream", *flags, code=code)

    return stream


@pytest.fixture
def state(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)  # for speed
    return tmp_path / "state"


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
        assert "in use" in stream("1\n", "--state", state, code=2).err
        own.kill()
        before = [first, *map(int, own.stdout.read().split())]
    held = len(Stream.load(state))
    after = stream(lines(Y[held:]), "--state", state)
    assert f"holds {held} rows" in after.err
    printed, resumed = sorted({*before, *changes(after)}), Stream.load(state)
    assert printed == resumed.settled == batch[: len(printed)]
    assert resumed.result().changepoints == batch


# Restarts


def test_from_start_counts_each_row_once(stream, state):
    printed, flags = [], [*FLAGS, "--state", state, "--from-start"]
    for end, size in [(0, 9), (1, 9), (700, 999), (700, 4000), (1024, 10**6), (3000, 7777)]:
        printed += changes(stream(cut(f"level\n{lines(Y[:end])}", size), *flags))
        assert len(Stream.load(state)) == end
    assert printed == Stream.load(state).settled
    assert Stream.load(state).result().breakpoints == segment(Y, penalty=12, sigma=3).breakpoints
    assert "needs --state" in stream("1\n", *FLAGS, "--from-start", code=2).err


def test_from_start_follows_runs_without_it(stream, state):
    stream(lines(Y[:50]).rstrip(), *FLAGS, "--state", state)
    stream(lines(Y[50:99]).rstrip(), "--state", state)
    for end in (99, 101):
        stream(lines(Y[:end]).rstrip(), "--state", state, "--from-start")
    assert len(Stream.load(state)) == 100  # the last line may be half written


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lines(Y[:99]), "ends after 99 rows, and the state holds 100"),
        ("", "ends after 0 rows"),
        (lines(Y[1:2]), "differs by row 1"),
        (lines(np.delete(Y, 20)[:40]), "differs by row 32"),
        (lines(np.delete(Y, 99)), "differs by row 100"),
    ],
    ids=["shorter", "empty", "rotated", "early", "late"],
)
def test_from_start_refuses_other_input(stream, state, text, message):
    stream(lines(Y[:100]), *FLAGS, "--state", state)
    before = state.read_bytes()
    printed = stream(text, "--state", state, "--from-start", code=2)
    assert message in printed.err
    assert (printed.out, state.read_bytes()) == ("", before)


@pytest.mark.parametrize("d", [1, 2])
def test_from_start_with_a_state_of_format_1(stream, state, d):
    t = np.arange(400)
    y = np.column_stack([t * 37 % 11 + 9 * (t // 70 % 2), t * 5 % 7])[:, :d]
    rows = [f"{k},{','.join(map(str, row))}\n" for k, row in enumerate(y.tolist())]
    flags = "--state", state, "--time", 1
    old = (Path(__file__).parents[1] / f"stream/data/format-1-columns-{d}.npz").read_bytes()
    state.write_bytes(old)
    before = Stream.load(state).settled
    for bad in (0, before[-1]):
        other = [*rows[:bad], f"{bad}{',99' * d}\n", *rows[bad + 1 :]]
        assert f"Line {bad + 1} differs" in stream(other, *flags, "--from-start", code=2).err
    printed = stream(cut("".join(rows), 500), *flags, "--from-start").out.splitlines()
    assert printed == [f"{k}\t{k}" for k in Stream.load(state).settled[len(before) :]]
    assert printed
    assert "differs" in stream("0" + "".join(rows), *flags, "--from-start", code=2).err

    state.write_bytes(old)
    stream("".join(rows[250:300]), *flags)
    stream("".join(rows), *flags, "--from-start")
    assert len(Stream.load(state)) == 400


def test_a_second_run_is_refused_under_any_name(stream, state, monkeypatch):
    link = state.with_name("link")
    link.symlink_to(state.name)
    monkeypatch.chdir(state.parent)

    def second_runs():
        for name in (state, "state", link, f"../{state.parent.name}/state"):
            assert "in use" in stream("5\n", "--state", name, code=2).err

    stream(["1\n", second_runs, "2\n"], *FLAGS, "--state", link)
    assert link.is_symlink()
    assert "holds 3 rows" in stream("3\n", "--state", state).err


def test_a_save_keeps_a_link(state):
    link = state.with_name("link")
    link.symlink_to(state)
    Stream(penalty=1, sigma=1).save(link)
    assert link.is_symlink() and state.exists()


@pytest.fixture
def slow_saves(monkeypatch):
    """After the first, none is due."""
    monkeypatch.setattr(following, "_QUICK_SAVE", -1)
    monkeypatch.setattr(following, "_SLOW_SAVES_APART", 1e12)


@pytest.fixture
def heard():
    """The signals that the command passes on, in place of their ending the tests."""
    heard = []
    before = {
        number: signal.signal(number, lambda own, frame: heard.append(own))
        for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGINT)
    }
    yield heard
    for number, handler in before.items():
        signal.signal(number, handler)


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP", "SIGINT"])
def test_a_signal_saves_whole_lines(stream, state, slow_saves, heard, name):
    number = getattr(signal, name)
    parts = ["1\n", lambda: signal.raise_signal(number), "2\n", "3\n12", ".5\n", "4\n"]
    assert "not counted: '12'" in stream(parts, *FLAGS, "--state", state).err
    assert (len(Stream.load(state)), heard) == (3, [number])


@pytest.mark.parametrize(("owner", "step"), [(Stream, "append"), (np, "savez")])
def test_a_signal_waits_for_the_step_in_hand(stream, state, heard, monkeypatch, owner, step):
    real = getattr(owner, step)

    def signalled(*arguments, **named):
        signal.raise_signal(signal.SIGTERM)
        assert not heard
        real(*arguments, **named)

    monkeypatch.setattr(owner, step, signalled)
    stream("1\n2\n3", *FLAGS, "--state", state)
    assert (len(Stream.load(state)), heard) == (2, [signal.SIGTERM])


def test_nohup_is_respected(stream, state, heard):
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    stream([lambda: signal.raise_signal(signal.SIGHUP), *["1\n"] * 5], *FLAGS, "--state", state)
    assert len(Stream.load(state)) == 5


def test_rows_are_saved_when_the_input_goes_quiet(stream, state, slow_saves, monkeypatch):
    is_ready, held = iter([True, False, True]), []
    monkeypatch.setattr(following, "can_read", lambda source, seconds: next(is_ready))
    stream(["1\n2\n", lambda: held.append(len(Stream.load(state)))], *FLAGS, "--state", state)
    assert held == [2]


@pytest.mark.parametrize("fault", ["closed", "stalled"])
def test_output_that_fails_loses_no_row_and_no_change(
    stream, state, slow_saves, heard, monkeypatch, fault
):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as closed, monkeypatch.context() as patch:
        if fault == "closed":
            patch.setattr(sys, "stdout", closed)
        else:
            patch.setattr(
                following, "can_write", lambda *_, **__: signal.raise_signal(signal.SIGTERM)
            )
        stream(lines(Y), *FLAGS, "--state", state)
    assert len(Stream.load(state)) == len(Y)
    assert changes(stream("", "--state", state)) == Stream.load(state).settled != []
    assert changes(stream("", "--state", state)) == []


# Columns and times

STEPS = (np.repeat([0, 40, 0, 40, 0], 24) + np.round(Y[:120], 2)).tolist()
CLOCKS = [f"{10 + k // 60}:{k % 60:02}" for k in range(120)]


def log(header, row, gaps=()):
    values = ["NA" if k in gaps else value for k, value in enumerate(STEPS)]
    rows = [
        row.format(k=k, square=k * k, clock=CLOCKS[k], day=1 + k // 5, y=y) + "\n"
        for k, y in enumerate(values)
    ]
    return [f"{header}\n"] * bool(header), rows


def as_segment_prints(cli, text, file, *flags):
    file.write_text(text)
    segments = json.loads(cli("segment", file, *FLAGS, *flags, "--format", "json").out)["segments"]
    keys = ("start", "start_label")
    return ["\t".join(str(own[key]) for key in keys if key in own) for own in segments[1:]]


REGRESSION = ["--model", "regression"]


@pytest.mark.parametrize(
    ("header", "row", "flags"),
    [
        ("", "2025-01-01 {clock},{y}", []),
        ("", "1700000{k:03},{y}", ["--time", 1]),
        ("", "1700000{k:03} {y}", ["--column", 2]),
        ("timestamp,load", "1700000{k:03},{y}", []),
        (",load", "{k},{y}", []),
        ("load,host,when,", '{y},"a, b",2025-01-01T{clock}Z,', []),
        ("Zeit;Nr;Last Wert", "01.02.2025 {clock};{k};{y}", ["--column", "last_wert"]),
        ("time\tload", "{clock}\t{y}", ["--time", "none"]),
        ("load", "{y}", []),
        ("load", "{y}", REGRESSION),
        ("", "2025-01-01 {clock},{y}", REGRESSION),
        ("", "{day:02}/02/2025 {clock},{y}", [*REGRESSION, "--date-order", "dmy"]),
        ("load,at", "{y},{square}", [*REGRESSION, "--time", "at"]),
    ],
)
def test_a_log_is_read_as_segment_reads_it(stream, cli, state, header, row, flags):
    flags = [*flags, "--missing", "drop"]
    header, rows = log(header, row, gaps={0, 23, 48, 49, 59, 60})
    text = "".join(header + rows)
    expected = as_segment_prints(cli, text, state.with_name("log"), *flags)
    assert len(expected) >= 4
    assert stream(text, *FLAGS, *flags).out.splitlines() == expected

    # Later runs have no flags, and only some have the header.
    printed = stream("".join(header), *FLAGS, *flags, "--state", state).out
    for part in (rows[:25], header + rows[25:49], rows[49:60] + header + rows[60:73]):
        printed += stream(cut("".join(part), 200), "--state", state).out
    last = stream(cut(text, 999), "--state", state, "--from-start")
    assert "holds 120 rows, of which 6 were dropped" in last.err
    printed = (printed + last.out).splitlines()
    assert printed == expected[: max(len(printed), 2)]
    assert Feed.load(state).unsettled() == expected[len(printed) :]


def test_a_blank_line_in_one_column_is_a_dropped_row(stream, cli, state):
    text = "".join(log("", "{y}", gaps={5, 24})[1]).replace("NA", "")
    expected = as_segment_prints(cli, text, state, "--missing", "drop")
    assert stream(cut(text, 30), *FLAGS, "--missing", "drop").out.splitlines() == expected


def test_dropping_can_begin_after_a_refusal(stream, state):
    text, flags = "1\n\n2\nNA\n3\n", [*FLAGS, "--state", state, "--from-start"]
    assert "line 4 is missing" in stream(text, *flags, code=2).err
    for _ in range(2):
        assert "4 rows, of which 1" in stream(text, *flags, "--missing", "drop").err
    with pytest.warns(UserWarning, match="skipped 1 rows"):
        assert len(Stream.load(state)) == 3


@pytest.mark.parametrize(
    ("text", "flags", "width", "warning"),
    [
        ("1700000060,0.4\n", [], 2, "looks like Unix times"),
        ("1700000060,0.4\n", ["--time", "none"], 2, ""),
        ("t,h\n20,0.4\n", [], 1, "taken for the time"),
        ("t,h\n20,0.4\n", ["--sigma", 1, 2], 2, ""),
        ("a\tb\t\n20\t0,4\t\n1\t2\t\n", [], 2, ""),
        ("time,Na,K\n10:00,140,4.1\n", ["--column", "Na"], 1, ""),
        ("Jan-25,\nFeb-25,1\n", ["--missing", "drop", "--min-size", 9], 1, ""),
    ],
)
def test_which_columns_are_series(stream, state, text, flags, width, warning):
    printed = stream(text, *FLAGS, *flags, "--state", state)
    assert len(Feed.load(state).reading.roles.series) == width
    assert warning in printed.err if warning else "warning" not in printed.err


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("", ["--column", "b"], "made with --column 'a' --time 'time'"),
        ("", ["--time", "none"], "made with"),
        ("", ["--missing", "refuse"], "made with --missing drop"),
        ("time,b,a\n10:01,1,2\n", [], "earlier input had 'time,a,b'"),
        ("10:01,1\n", [], "Line 1 has 2 values"),
        ("10:01,x,1\n", [], "Line 1 has 'x' in column 'a'"),
        ("time,a,b\n10:01,1,2\n", ["--from-start"], "differs"),
    ],
)
def test_a_restart_cannot_read_columns_another_way(stream, state, text, flags, message):
    stream("time,a,b\n10:00,1,2\n", *FLAGS, "--column", "a", "--missing", "drop", "--state", state)
    assert message in stream(text, "--state", state, *flags, code=2).err
    assert "holds 1 rows" in stream("", "--state", state, "--column", 2).err


def test_times_show_a_forgotten_from_start(stream, state):
    assert "warning" not in stream("10:00,1\n", *FLAGS, "--state", state).err
    assert "needs --from-start" in stream("10:00,1\n", "--state", state).err


@pytest.mark.parametrize(
    ("times", "flags", "message", "held"),
    [
        (["01/01/2025", "13/01/2025"], [], "--date-order", 0),
        (["01/02/2025", "12/02/2025", "13/02/2025"], ["--date-order", "mdy"], "Line 3", 2),
        (["2025-02-28", "2025-02-31", "2025-03-01"], [], "Line 2", 1),
        (["2025-03-30 01:00 CET", "2025-03-30 03:00 CEST"], [], "Line 2", 1),
        (["10:00", "", "10:02"], [], "line 2 is missing", 1),
        (["5", "4", "soon"], ["--time", 1], "line 2 is before", 2),
    ],
)
@pytest.mark.parametrize("join", ["".join, list], ids=["at once", "line by line"])
def test_times_that_regression_cannot_use(stream, state, times, flags, message, held, join):
    text = join(f"{time},1\n" for time in times)
    assert message in stream(text, *FLAGS, *REGRESSION, *flags, "--state", state, code=2).err
    assert len(Stream.load(state)) == held


def test_only_the_times_of_possible_changes_are_kept(stream, state):
    y = np.random.default_rng(0).normal(size=20_000)
    text = "".join(f"{k},{value:.2f}\n" for k, value in enumerate(y))
    stream(cut(text, 50_000), *FLAGS, "--time", 1, "--state", state)
    assert len(Feed.load(state).origins.times) < 100


def test_there_is_one_format_to_write(stream, state):
    stream("1\n", *FLAGS, "--state", state)
    Stream.load(state).save(state.with_name("saved"))
    for file in (state, state.with_name("saved")):
        with np.load(file) as archive:
            assert json.loads(archive["header"].tobytes())["format_version"] == 2


# One dialect


def written(header, row, value="{:.2f}".format):
    lines = (row.format(k=k, clock=CLOCKS[k], y=value(1000 + y)) for k, y in enumerate(STEPS))
    return header + "\n".join(lines) + "\n"


def german(value):
    return f"{value:,.2f}".translate(str.maketrans(",.", ".,"))


DIALECTS = {
    "titles": written("Flow, gauge 12\nExported 2024-03-01\n\ntime,flow\n", "{clock},{y}"),
    "units": written("time,flow\n,m3/s\n", "{clock},{y}"),
    "sep line": written("sep=|\ntime|flow\n", "{clock}|{y}"),
    "thousands": written("time,flow\n", '{clock},"{y}"', "{:,.2f}".format),
    "german": written("Zeit;Wert\n", "{clock};{y}", german),
    "one column of decimal commas": written("Wert\n", "{y}", lambda y: german(y - 900)),
    "a semicolon in the words": written("time,site,flow\n", "{clock},a;b,{y}"),
    "tabs before semicolons": written("time\tsite\tflow\n", "{clock}\ta;b\t{y}"),
    "no header, and words": written("", "{clock},a b,{y}"),
    "aligned": written("  time     flow\n", "  {clock}   {y}"),
    "full width": written("time，flow\n", "{clock}，{y}").replace("1", "１"),
    "row names of R": written('"flow"\n', '"{k}",{y}'),
    "a fence and a total": written("```csv\ntime,flow\n", "{clock},{y}") + "Total,9e9\n```\n",
    "a spreadsheet's NA": written("flow\n#N/A\n", "{y}"),
}


@pytest.mark.parametrize("name", DIALECTS)
def test_a_pipe_and_a_file_have_one_dialect(stream, cli, state, name):
    text, flags = DIALECTS[name], ["--missing", "drop"]
    expected = as_segment_prints(cli, text, state.with_name("log"), *flags)
    assert len(expected) == 4
    for parts in (text, text.splitlines(keepends=True)):
        assert stream(parts, *FLAGS, *flags).out.splitlines() == expected
    lines = text.splitlines(keepends=True)
    printed = stream(lines[:30], *FLAGS, *flags, "--state", state).out
    printed += stream(lines[30:60], "--state", state).out
    printed += stream(text, "--state", state, "--from-start").out
    assert printed.splitlines() + Feed.load(state).unsettled() == expected


def test_thousands_that_the_first_row_left_open_need_the_flag(stream, state):
    text = "10:00;987\n10:01;1.234,5\n"
    assert "--decimal ','" in stream(text, *FLAGS, code=2).err
    stream(text, *FLAGS, "--decimal", ",", "--state", state)
    stream("10:02;1.235\n", "--state", state)
    assert Stream.load(state).result().to_frame()["mean"].tolist() == [987, 1234.75]
    assert "made with --decimal ," in stream("", "--state", state, "--decimal", ".", code=2).err


def test_another_encoding_or_delimiter_is_named(stream):
    wide = "v\n1\n2\n".encode("utf-16-le").decode()
    assert "--encoding" in stream(wide, *FLAGS, code=2).err
    assert stream(wide + "9\x009\x00", *FLAGS, "--encoding", "utf-16-le").out == "2\n"
    assert "--delimiter" in stream("a!1\nb!99\n", *FLAGS, code=2).err
    assert stream("a!1\nb!99\n", *FLAGS, "--delimiter", "!").out == "1\n"
