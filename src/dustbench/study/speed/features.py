"""The speed benchmark's cases for streams, `n_segments` and outliers. All series are simulated."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import cycle
from math import log
from typing import Any

import numpy as np

from dustbench.api.adjusting import task_from
from dustbench.segmentation.settings import Settings
from dustbench.stream import Stream
from dustbench.study.speed.inputs import PEER, fpop_on, normal, plain_call
from dustbench.study.speed.race import Race, memory_row

_CHUNK = 10_000


def races(n: int) -> Iterator[Race]:
    for group in (_streams, _known_segments, _outliers):
        yield from group(n)


def _streamed(chunks: Iterable[Any], polls: bool = False, **settings: Any) -> list[int]:
    stream = Stream(**settings)
    for chunk in chunks:
        stream.append(chunk)
        if polls:
            _ = stream.settled
    return stream.result().breakpoints


def _streams(n: int) -> Iterator[Race]:
    steps = np.arange(n) // 1000 % 2
    for name, y in (
        ("no change", normal(n)),
        ("segments of 1000", normal(n) + steps),
        ("d = 5, no change", normal(n, 5)),
        ("d = 5, segments of 1000", normal(n, 5) + steps[:, None]),
    ):
        settings: dict[str, Any] = {"penalty": 2 * y.size // n * log(n), "sigma": 1}
        chunks, batch = np.split(y, range(_CHUNK, n, _CHUNK)), plain_call(y, **settings)
        ours, case = partial(_streamed, chunks, **settings), f"chunks of {_CHUNK:,}, {name}"
        yield Race(
            group="streams",
            case=case,
            ours=ours,
            peer_name="segment",
            peer=batch,
            target=1 / 1.5,
            y=y,
        )
        yield Race(
            group="streams",
            case=f"{case}, asking each time",
            ours=partial(ours, True),
            peer_name="segment",
            peer=batch,
        )

    # Asking after 100 values makes the search that they put off part of the time.
    values, short = normal(100).tolist(), plain_call(normal(100))
    stream, source = Stream(penalty=2 * log(n), sigma=1), cycle(normal(n).tolist())

    def one_by_one(count: int) -> list[int]:
        for _ in range(count):
            stream.append(next(source))
        return stream.settled

    def as_many_calls() -> list[Any]:
        return [short() for _ in values]

    peer = "segment on 100 points"
    yield Race(
        group="streams",
        case="one value",
        ours=partial(one_by_one, 100),
        peer_name=peer,
        peer=as_many_calls,
        target=5,
    )
    yield Race(
        group="streams",
        case="one value, asking each time",
        ours=partial(one_by_one, 1),
        peer_name=peer,
        peer=short,
    )


def _known_segments(n: int) -> Iterator[Race]:
    for changes in (0, 19, 50):
        y = normal(n) + np.arange(n) * (changes + 1) // n % 2
        plain, case = plain_call(y, method="dust"), f"20 segments, {changes} changes"
        yield Race(
            group="n_segments",
            case=case,
            ours=plain_call(y, n_segments=20),
            peer_name="dust",
            peer=plain,
            target=1 / 40,
            y=y,
            most_rounds=5,
        )
    task = task_from(y := normal(n), Settings(n_segments=20))
    layers, plain = partial(task.solve, 0.0), plain_call(y, method="dust")
    yield Race(
        group="n_segments",
        case="20 segments, by layers alone",
        ours=layers,
        peer_name="dust",
        peer=plain,
        target=1 / 40,
        y=y,
        most_rounds=5,
    )


def _outliers(n: int) -> Iterator[Race]:
    rng = np.random.default_rng(1)
    spikes = rng.choice([-10, 0, 10], n, p=[0.005, 0.99, 0.005])
    for name, size in (("no change", n), ("segments of 1000", 1000)):
        clean = normal(n) + np.arange(n) // size % 2
        ours = plain_call(y := clean + spikes, "robust")
        yield Race(
            group="robust",
            case=f"1 % spikes, {name}",
            ours=ours,
            peer_name=PEER,
            peer=fpop_on(clean),
            target=1 / 10,
            y=y,
            most_rounds=5,
        )
    length = max(n // 1000, 20)
    y = normal(n) + 5 * (np.arange(n) // (3 * length // 4) % 2)  # too often, so that it binds
    yield Race(
        group="robust",
        case=f"min_size {length}",
        ours=plain_call(y, "robust", min_size=length),
        peer_name=PEER,
        peer=fpop_on(normal(n)),
        y=y,
        most_rounds=3,
    )


def memory(n: int) -> Iterator[dict[str, Any]]:
    """Per point it falls a hundredfold, if it doesn't grow with the points."""
    rng = np.random.default_rng(0)

    def stream(length: int) -> list[int]:
        chunks = (rng.normal(t * 10 // length % 2, size=_CHUNK) for t in range(0, length, _CHUNK))
        return _streamed(chunks, penalty=2 * log(length), sigma=1)

    for length in (n, 100 * n):
        case = f"memory of a stream with 9 changes, n = {length:,}"
        yield memory_row(case, partial(stream, length), length, 8e6 / length)
