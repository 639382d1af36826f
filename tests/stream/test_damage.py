"""A damaged file gets a ValueError. It never loads as another stream, nor reaches a kernel."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
from support import saved, simulated

from dustbench import Stream
from dustbench.stream import contents_of
from dustbench.stream.feed import Feed

TRIES = int(os.environ.get("DUSTBENCH_FUZZ", "250"))  # for each file
Y = simulated("gauss", 1200, 400)[0]
RELEASED = Path(__file__).parents[1] / "released/0.2.0/streams/gauss-min-size.npz"
KINDS = ["single", "joint", "timed", "released"]


def made(kind, file):
    """`joint` has an array longer than the 4,096 bytes that zipfile reads ahead."""
    if kind == "released":
        file.write_bytes(RELEASED.read_bytes())
    elif kind == "timed":
        feed = Feed(Stream(penalty=15, sigma=1))
        feed.reading = feed.reading._replace(drops_from=0)
        lines = ["time,y", "0,NA", *(f"{t},{y}" for t, y in enumerate(Y))]
        feed.take(*feed.reader(position=0).batches(lines))
        feed.save(file)
    else:
        stream = Stream(penalty=15, sigma=1, min_size=3)
        stream.append(np.column_stack([Y, Y[::-1]]) if kind == "joint" else Y)
        stream.save(file)
    return file.read_bytes()


def all_of(feed):
    header, arrays = contents_of(feed.stream)
    arrays |= feed.origins.stored()
    values = {name: (array.shape, array.tobytes()) for name, array in arrays.items()}
    return header, values, feed.reading, feed.fingerprint, list(feed.unprinted)


def loaded(file):
    try:
        return Feed.load(file)
    except ValueError as error:
        assert str(file) in str(error)
        return None


def unpacked(file):
    with np.load(file) as archive:
        arrays = dict(archive)
    return json.loads(arrays.pop("header").tobytes()), arrays


def repack(file, header, arrays):
    """With good checksums."""
    text = np.frombuffer(json.dumps(header).encode(), np.uint8)
    file.write_bytes(saved(lambda out: np.savez(out, header=text, **arrays)))


pytestmark = pytest.mark.filterwarnings("ignore:Column 'time'")


def test_no_bit_of_an_arrays_shape_may_flip(tmp_path):
    file = tmp_path / "state"
    whole = made("joint", file)
    start = whole.rindex(b"'fortran_order'")
    for bit in range(8 * start, 8 * whole.index(b"}", start)):
        damaged = bytearray(whole)
        damaged[bit // 8] ^= 1 << bit % 8
        file.write_bytes(damaged)
        with pytest.raises(ValueError, match="damaged"):
            Stream.load(file)


@pytest.mark.parametrize("kind", KINDS)
def test_fuzzed_bytes(kind, tmp_path):
    """Some bytes of an archive, such as its dates, mean nothing."""
    file, rng = tmp_path / "state", np.random.default_rng(0)
    whole = made(kind, file)
    truth = all_of(Feed.load(file))
    headers = [i for i in range(len(whole)) if whole.startswith((b"PK", b"\x93NUMPY"), i)]
    for _ in range(TRIES):
        damaged = bytearray(whole)
        near_a_header = min(rng.choice(headers) + rng.integers(80), len(whole) - 1)
        at, size = rng.choice([near_a_header, rng.integers(len(whole))]), rng.integers(1, 9)
        if rng.random() < 0.7:
            damaged[at] ^= 1 << int(rng.integers(8))
        else:
            damaged[at : at + size] = rng.bytes(rng.choice([0, size, 2 * size]))
        file.write_bytes(damaged)
        feed = loaded(file)
        assert feed is None or all_of(feed) == truth


def altered_array(array, rng):
    if rng.random() < 0.3 or not array.size:
        others = [array[:-1], array[1:], array[::-1], array.T, array[None], array.ravel()]
        return [*others, np.zeros(array.shape, "f4"), np.zeros(()), np.ones(3)][rng.integers(9)]
    array = array.copy()
    values = array[rng.choice(array.dtype.names)] if array.dtype.names else array
    place = tuple(rng.integers(values.shape))
    choices = [np.nan, np.inf, -np.inf, 1e300, -1e9, 2**31, -1, 0, 0.5, values[place] + 1.0]
    with np.errstate(all="ignore"):
        values[place] = rng.choice(choices).astype(values.dtype)
    return array


def alter_header(part, rng):
    key = rng.choice(list(part))
    if isinstance(part[key], dict) and part[key] and rng.random() < 0.9:
        alter_header(part[key], rng)
    elif rng.random() < 0.2:
        del part[key]
    else:
        part[key] = [None, -1, 0, 7, 2.5, 10**30, True, "x", [], [9], {}, np.nan][rng.integers(12)]


@pytest.mark.parametrize("kind", KINDS)
def test_fuzzed_contents(kind, tmp_path):
    """What passes the checks can go on, and its changes lie in order inside the stream."""
    file, rng = tmp_path / "state", np.random.default_rng(0)
    whole = made(kind, file)
    for _ in range(TRIES // 2):
        file.write_bytes(whole)
        header, arrays = unpacked(file)
        name = rng.choice([*arrays, "header", "header"])
        if name == "header":
            alter_header(header, rng)
        else:
            arrays[name] = altered_array(arrays[name], rng)
        repack(file, header, arrays)
        if feed := loaded(file):
            feed.stream.append(Y[:200].reshape(100, 2) if kind == "joint" else Y[:200])
            ends = feed.stream.result().breakpoints
            assert min(np.diff(ends, prepend=0)) > 0
            assert ends[-1] == len(feed.stream)


@pytest.mark.parametrize(
    ("kind", "name", "change"),
    [
        ("single", "ends", lambda ends: np.append(5000, ends)),
        ("single", "ends", lambda ends: ends.astype(float)),
        ("single", "levels", lambda levels: levels.astype(int)),
        ("single", "centre", lambda centre: centre * 2),
        ("single", "candidates", lambda candidates: candidates[[*range(len(candidates)), -1]]),
        ("single", "nodes", lambda nodes: nodes * [[1], [1], [1], [np.nan], [1]]),
        ("single", "waiting", lambda waiting: np.ones(1)),
        ("joint", "rows", lambda rows: rows * np.inf),
        ("joint", "rows", lambda rows: rows.astype("f4")),
    ],
)
def test_arrays_that_cannot_be(kind, name, change, tmp_path):
    file = tmp_path / "state"
    made(kind, file)
    header, arrays = unpacked(file)
    repack(file, header, arrays | {name: change(arrays[name])})
    with pytest.raises(ValueError, match="damaged"):
        Stream.load(file)


def test_regressions_spare_fits_may_hold_anything(tmp_path):
    header, arrays = unpacked(RELEASED.with_name("regression.npz"))
    arrays["levels"][:, 2:] = np.nan
    repack(tmp_path / "state", header, arrays)
    assert len(Stream.load(tmp_path / "state")) == 41


def test_a_header_without_its_progress_is_no_empty_stream(tmp_path):
    file = tmp_path / "state"
    made("single", file)
    header, arrays = unpacked(file)
    del header["progress"]
    repack(file, header, arrays)
    with pytest.raises(ValueError, match="damaged"):
        Stream.load(file)
