"""A stream agrees with the exhaustive search on all its data, however that arrived."""

import json
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ONE_PARAMETER, PENALTIES, VALUES, columns, in_long_runs, saved, simulated

from dustbench import Stream, segment
from dustbench.rivals.exhaustive import Exhaustive

JOINT = [("gauss", 3), ("poisson", 2), ("variance", 2), ("meanvar", 1), ("regression", 1)]


def series(model, d, n, segment_length, seed=0):
    """y, x and the options."""
    if model in ONE_PARAMETER:
        y, options = columns(model, n, d, segment_length, seed)
        return y if d > 1 else y[:, 0], None, options
    y = 2 * simulated("gauss", n, segment_length, seed)[0]
    return (y, None, {"floor": 1e-6}) if model == "meanvar" else (y, np.arange(n) / 9, {"sigma": 2})


def append(stream, y, x, end):
    """A single row goes as plain numbers, once the width is known."""
    part = len(stream) if end == len(stream) + 1 > y.ndim - 1 else slice(len(stream), end)
    stream.append(y[part].tolist(), None if x is None else x[part].tolist())


def assert_follows(y, x, model, penalty, min_size, options, steps, file=None):
    stream, settled = Stream(model, penalty=penalty, min_size=min_size, **options), []
    for end in np.unique(np.minimum([*np.cumsum(steps), len(y)], len(y))).astype(int).tolist():
        append(stream, y, x, end)
        if file:
            stream.save(file)
            stream = Stream.load(file)
        if end < min_size:
            continue
        own = options if x is None else options | {"x": x[:end]}
        truth, found = Exhaustive(y[:end], model, penalty, min_size, **own), stream.result()
        optimal = truth.solve()
        assert truth.shortfall(found.breakpoints, optimal) == 0
        assert found.cost == pytest.approx(float(truth.objective(optimal)), rel=1e-9, abs=1e-6)
        assert stream.settled[: len(settled)] == settled
        settled = stream.settled
        assert found.changepoints[: len(settled)] == settled


STEPS = st.lists(st.one_of(st.integers(1, 3), st.integers(1, 60)), max_size=10)


@pytest.mark.parametrize("model", ONE_PARAMETER)
@given(data=st.data(), penalty=PENALTIES, min_size=st.sampled_from([1, 1, 2, 3, 7]), steps=STEPS)
def test_tied_and_boundary_values(model, data, penalty, min_size, steps):
    values, options = VALUES[model]
    runs = data.draw(st.lists(st.tuples(values, st.integers(1, 4)), min_size=1, max_size=20))
    y = np.repeat(*zip(*runs, strict=True))
    assert_follows(y, None, model, penalty, min_size, options, steps)


@pytest.mark.parametrize(("model", "d"), [(model, 1) for model in ONE_PARAMETER] + JOINT)
@settings(max_examples=settings().max_examples // 3)
@given(
    length=st.integers(3, 80),
    seed=st.integers(0, 10**6),
    penalty=st.floats(0, 8),
    min_size=st.sampled_from([1, 1, 2, 5, 20]),
    steps=STEPS,
    saves=st.booleans(),
)
def test_simulated_series(model, d, length, seed, penalty, min_size, steps, saves, tmp_path):
    y, x, options = series(model, d, 200, length, seed)
    min_size = max(min_size, {"meanvar": 2, "regression": 3}.get(model, 1))
    file = tmp_path / "state" if saves else None
    assert_follows(y, x, model, penalty, min_size, options, steps, file)


@pytest.mark.parametrize(("model", "d"), [("gauss", 1), ("poisson", 1), ("variance", 1), *JOINT])
@pytest.mark.parametrize("min_size", [None, *in_long_runs(10)])
def test_a_long_stream_settles_and_agrees_with_pelt(model, d, min_size):
    y, x, options = series(model, d, 300_000, 500)
    stream = Stream(model, penalty=20, min_size=min_size, **options)
    for end in [1, 77, *range(5000, 30_000, 997), len(y)]:
        append(stream, y, x, end)
        early = stream.settled if end < len(y) else []
    found = stream.result()
    batch = segment(y, model, penalty=20, min_size=min_size, x=x, method="pelt", **options)
    assert found.cost == pytest.approx(batch.cost, rel=1e-10)
    assert found.changepoints[: len(early)] == early
    assert len(stream.settled) > 0.95 * len(found.changepoints) > 100


@pytest.mark.parametrize(("model", "d"), [("gauss", 1), ("poisson", 1), *JOINT])
def test_the_fits_are_those_of_segment(model, d):
    y, x, options = series(model, d, 3000, 500)
    stream = Stream(model, penalty=15, **options)
    for end in range(300, 3001, 300):
        append(stream, y, x, end)
        assert len(stream.settled) < 6
    ours, batch = stream.result().to_frame(), segment(y, model, penalty=15, x=x, **options)
    assert list(ours) == list(batch.to_frame())
    np.testing.assert_allclose(ours.to_numpy(float), batch.to_frame().to_numpy(float), rtol=1e-7)


@pytest.mark.parametrize("offset", [1e9, 1e6 * (np.arange(400) >= 150)], ids=["offset", "jump"])
@pytest.mark.parametrize("min_size", [1, 3])
def test_far_values_cost_no_precision(offset, min_size):
    y = simulated("gauss", 400, 50)[0] + offset
    assert_follows(y, None, "gauss", 3, min_size, {"sigma": 1}, [1, 40, 108, 1, 1, 1, 90])


@pytest.mark.parametrize("seed", range(5))
def test_no_future_alters_what_has_settled(seed):
    y = simulated("gauss", 600, 60, seed)[0]
    stream = Stream(penalty=4, sigma=1)
    stream.append(y)
    settled = stream.settled
    assert settled
    for level in np.linspace(-4, 5, 46):
        for length in (1, 10, 300, 20_000):
            later = segment([*y, *[level] * length], penalty=4, sigma=1)
            assert later.changepoints[: len(settled)] == settled


def test_memory_does_not_grow_with_the_points():
    rng, stream = np.random.default_rng(0), Stream(penalty=40, sigma=1)

    def held_after(chunks):
        for _ in range(chunks):
            stream.append(rng.normal(size=10_000))
        return tracemalloc.get_traced_memory()[0]

    held_after(100)
    tracemalloc.start()
    early, late = held_after(100), held_after(1000)
    tracemalloc.stop()
    assert late - early < 500_000  # for ten million points; Python's own caches fill a little


@pytest.mark.parametrize(
    ("model", "arguments", "message"),
    [
        ("gauss", {"sigma": 1}, "needs a number as its penalty"),
        ("gauss", {"penalty": "auto", "sigma": 1}, "needs a number as its penalty"),
        ("gauss", {"penalty": -1, "sigma": 1}, "penalty must be"),
        ("gauss", {"penalty": 1}, "needs sigma"),
        ("gauss", {"penalty": 1, "sigma": 0}, "sigma must be"),
        ("gauss", {"penalty": 1, "sigm": 1}, "Did you mean 'sigma'"),
        ("gauss", {"penalty": 1, "sigma": 1, "min_size": 0}, "min_size"),
        ("variance", {"penalty": 1}, "needs floor"),
        ("poisson", {"penalty": 1, "sigma": 1}, "sigma"),
        ("robust", {"penalty": 1, "sigma": 1}, "exponential families"),
    ],
)
def test_bad_settings_name_their_cause(model, arguments, message):
    with pytest.raises(ValueError, match=message):
        Stream(model, **arguments)


@pytest.mark.parametrize(
    ("model", "d", "chunk", "message"),
    [
        ("gauss", 1, [1, 2, np.nan], r"y\[2\]"),
        ("gauss", 1, np.array([1, np.nan]), r"y\[1\] is NaN"),
        ("poisson", 1, np.array([1, -1]), r"y\[1\] is -1"),
        ("poisson", 1, np.array([1, 0.5]), "whole"),
        ("gauss", 1, np.inf, "inf"),
        ("gauss", 1, ["a"], "number"),
        ("gauss", 1, [[1, 2]], "width 1, and these 2"),
        ("gauss", 3, [1, 2], "width 3, and these 2"),
        ("poisson", 1, -1, "from 0 to"),
        ("poisson", 1, 0.5, "whole"),
        ("poisson", 2, [[1, 2], [1, -2]], r"y\[1, 1\]"),
        ("variance", 1, [1, 0], "floor"),
        ("regression", 1, [1, 2], "needs x"),
    ],
)
def test_a_bad_chunk_is_refused_whole(model, d, chunk, message):
    y, x, options = series(model, d, 200, 50)
    stream = Stream(model, penalty=5, **options)
    append(stream, y, x, 100)
    with pytest.raises(ValueError, match=message):
        stream.append(chunk)
    assert len(stream) == 100
    append(stream, y, x, 200)
    assert stream.result().cost == pytest.approx(segment(y, model, penalty=5, x=x, **options).cost)


def test_an_empty_stream():
    stream = Stream(penalty=1, sigma=1, min_size=3)
    stream.append([])
    assert (len(stream), stream.settled) == (0, [])
    with pytest.raises(ValueError, match="empty"):
        stream.result()
    stream.append([1, 2])
    with pytest.raises(ValueError, match="min_size"):
        stream.result()


def interrupted(call, line):
    """Whether Ctrl-C came before the call ended, at this line of those that it runs."""
    lines = iter(range(line))

    def trace(frame, event, argument):
        if "dustbench" not in frame.f_globals.get("__name__", ""):
            return None
        if event == "line" and next(lines, None) is None:
            raise KeyboardInterrupt
        return trace

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        call()
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(before)
    return False


@pytest.mark.parametrize("d", [1, 2])
def test_ctrl_c_at_any_line_leaves_the_stream_as_it_was(d, monkeypatch):
    monkeypatch.setattr("dustbench.stream.snapshot._WAITING_VALUES", 128)
    y, _, options = series("gauss", d, 700, 100)
    costs = [segment(y[:end], penalty=6, **options).cost for end in (300, 700)]
    line, was_cut = 0, True
    while was_cut:
        stream = Stream(penalty=6, **options)
        stream.append(y[:290])
        stream.append(y[290:300])
        was_cut = interrupted(lambda stream=stream: stream.append(y[300:]), line)
        assert len(stream) == (300 if was_cut else 700)
        assert stream.result().cost == pytest.approx(costs[not was_cut])
        stream.append(y[len(stream) :])
        assert stream.result().cost == pytest.approx(costs[1])
        line += 3
    assert line > 100


@pytest.fixture
def file(tmp_path):
    stream = Stream(penalty=5, sigma=1)
    stream.append(simulated("gauss", 500, 100)[0])
    stream.save(tmp_path / "a state")
    return tmp_path / "a state"


def test_a_cut_or_foreign_file_is_refused_by_name(file):
    whole, rng = file.read_bytes(), np.random.default_rng(0)
    foreign = [
        b"1,2\n",
        rng.bytes(999),
        saved(lambda out: np.save(out, np.arange(3))),
        saved(lambda out: np.savez(out, y=np.arange(3))),
        saved(lambda out: np.savez(out, header=np.array([{}], object))),
    ]
    for content in foreign + [whole[:size] for size in range(0, len(whole), 97)]:
        file.write_bytes(content)
        with pytest.raises(ValueError, match="a state is not a saved stream"):
            Stream.load(file)


@pytest.mark.parametrize("d", [1, 2])
def test_a_file_of_format_1_goes_on(d):
    """Each was saved after 250 of these rows. They must never be made again."""
    t = np.arange(400)
    y = np.column_stack([t * 37 % 11 + 9 * (t // 70 % 2), t * 5 % 7])[:, :d]
    stream = Stream.load(Path(__file__).parent / f"data/format-1-columns-{d}.npz")
    stream.append(y[250:])
    found, batch = stream.result(), segment(y, "poisson", penalty=12, min_size=3)
    assert found.breakpoints == batch.breakpoints
    assert found.cost == pytest.approx(batch.cost)


def test_a_later_format_is_refused(file):
    with np.load(file) as archive:
        arrays = dict(archive)
    header = json.loads(arrays["header"].tobytes()) | {"format_version": 3}
    arrays["header"] = np.frombuffer(json.dumps(header).encode(), np.uint8)
    file.write_bytes(saved(lambda out: np.savez(out, **arrays)))
    with pytest.raises(ValueError, match="a state has format version 3"):
        Stream.load(file)


def test_a_failed_save_keeps_the_old_file(file, monkeypatch):
    def fail(out, **arrays):
        out.write(b"half")
        raise OSError("No space left on device")

    before, stream = file.read_bytes(), Stream.load(file)
    stream.append(1)
    monkeypatch.setattr(np, "savez", fail)
    with pytest.raises(OSError, match="No space"):
        stream.save(file)
    assert file.read_bytes() == before
    assert list(file.parent.iterdir()) == [file]
