"""Races of streams, paths and other calls in Python; and memory. All series are simulated."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from importlib.util import find_spec
from math import log
from typing import Any

import numpy as np

from dustbench.activity.bouts import find_activity
from dustbench.api.adjusting import task_from
from dustbench.api.batch import segment_many
from dustbench.api.path import penalty_path
from dustbench.api.segment import segment
from dustbench.kernels.compilation import Array
from dustbench.rivals.pruning import pruning_rule, pruning_step
from dustbench.segmentation.settings import PAPER, Settings
from dustbench.solvers.rules import closed_form
from dustbench.stream import Stream
from dustbench.study.measure.recordings import simulate_recording
from dustbench.study.speed.race import Race, Weighing, noise

_CHUNK, _SHORT, _PATH_CHANGES = 10_000, 100, 20
_FOR_PELT = 10_000  # points with no change
_plain = partial(segment, penalty=PAPER, workers=1)


def races(n: int) -> Iterator[Race]:
    for group in (_chunks, _single_values, _paths, _cores, _others):
        yield from group(n)


def _steps(
    n: int, segment_length: int, *columns: int, jump: float = 1.0
) -> Callable[[np.random.Generator], Array]:
    return lambda rng: (
        rng.normal(size=(*columns, n)) + jump * (np.arange(n) // segment_length % 2)
    ).T.copy()


def _streamed(chunks: Iterable[Array], polls: bool = False, **settings: Any) -> list[int]:
    stream = Stream(**settings)
    for chunk in chunks:
        stream.append(chunk)
        if polls:
            _ = stream.settled
    return stream.result().breakpoints


def _in_chunks(y: Array, **settings: Any) -> list[int]:
    return _streamed(np.split(y, range(_CHUNK, len(y), _CHUNK)), **settings)


def _chunks(n: int) -> Iterator[Race]:
    for name, columns, series in (
        ("no change", 1, noise(n)),
        ("segments of 1000", 1, _steps(n, 1000)),
        ("d = 5, no change", 5, noise(n, 5)),
        ("d = 5, segments of 1000", 5, _steps(n, 1000, 5)),
    ):
        settings: dict[str, Any] = {"penalty": 2 * columns * log(n), "sigma": 1}
        race = Race(
            group="streams",
            case=f"chunks of {_CHUNK:,}, {name}",
            ours=partial(_in_chunks, **settings),
            peer_name="segment",
            peer=partial(segment, workers=1, **settings),
            series=series,
        )
        yield race._replace(target=1 / 1.5)
        polling = partial(_in_chunks, polls=True, **settings)
        yield race._replace(case=f"{race.case}, asking each time", ours=polling)


def _single_values(n: int) -> Iterator[Race]:
    """Asking after them makes the search that they put off part of the time."""
    stream = Stream(penalty=2 * log(n), sigma=1)

    def one_by_one(rows: Array) -> list[int]:
        for value in rows[:, 0].tolist():
            stream.append(value)
        return stream.settled

    for case, values, target in (
        ("one value", _SHORT, 5),
        ("one value, asking each time", 1, None),
    ):
        yield Race(
            group="streams",
            case=case,
            ours=one_by_one,
            peer_name=f"segment on {_SHORT} points",
            peer=lambda rows: list(map(_plain, rows)),
            series=noise(values, _SHORT),
            target=target,
        )


def _paths(n: int) -> Iterator[Race]:
    from skchange.detectors import CROPS

    length = max(n // 200, 200)  # the peers' time is quadratic
    low, high = log(length), 20 * log(length)
    crops = CROPS(min_penalty=2 * low, max_penalty=2 * high, min_segment_length=1)
    peers = {"skchange CROPS": lambda y: crops.fit(y[:, None]).predict_all(y[:, None])}
    if find_spec("ruptures_rs"):
        from ruptures_rs import Crops

        peers["ruptures-rs Crops"] = lambda y: (
            Crops(jump=1, min_size=1).fit(y).predict(2 * low, 2 * high)
        )
    for name, peer in peers.items():
        yield Race(
            group="choosing the penalty",
            case=f"path, {_PATH_CHANGES} changes in {length:,}, {name}",
            ours=partial(penalty_path, penalties=(low, high), sigma=1),
            peer_name=name,
            peer=peer,
            series=_steps(length, -(-length // (_PATH_CHANGES + 1))),
            target=20,
        )


def _cores(n: int) -> Iterator[Race]:
    """Smaller jumps, so often, would be hidden by the penalty."""
    for name, series, target in (
        ("jumps of 6 every 10", _steps(10 * n, 10, jump=6), 1.6),
        ("jumps of 5 every 100", _steps(10 * n, 100, jump=5), 1.6),
        ("jumps of 1 every 1000", _steps(10 * n, 1000), 1.6),
        ("no change", noise(10 * n), 1 / 1.1),
    ):
        yield Race(
            group="two cores",
            case=f"one series of {10 * n:,}, {name}",
            ours=partial(_plain, workers=2),
            peer_name="one core",
            peer=_plain,
            series=series,
            target=target,
        )


def _pelt_as_a_step(family: Any, live: Any, state: Array) -> None:
    for i in range(len(live.index)):
        if live.excess[i] >= 0:
            live.keep[i] = False


def _others(n: int) -> Iterator[Race]:
    batch = partial(segment_many, sigma=1, penalty=PAPER)
    yield Race(
        group="size",
        case=f"32 series of {n:,} on two cores",
        ours=partial(batch, workers=2),
        peer_name="one core",
        peer=partial(batch, workers=1),
        series=noise(32, n),
        target=1.8,
    )
    against_dust = partial(
        Race, peer_name="dust", peer=partial(_plain, method="dust"), series=noise(n)
    )
    yield against_dust(
        group="n_segments",
        case="20 segments, by layers alone",
        ours=lambda y: task_from(y, Settings(n_segments=20)).solve(0.0),
        target=1 / 40,
    )
    pruning_rule("plug-in")(lambda family, triple: closed_form(family, triple))
    plugged = partial(_plain, method="plug-in")
    yield against_dust(group="tools", case="dust's rule as a plug-in", ours=plugged, target=1 / 1.1)
    pruning_step("step")(_pelt_as_a_step)
    # With sigma given, as estimating it would cost both the same and hide their difference.
    for name, series in (
        ("no change", noise(min(n, _FOR_PELT))),
        ("segments of 1000", _steps(n, 1000)),
        ("segments of 10", _steps(n, 10, jump=5)),
    ):
        yield Race(
            group="tools",
            case=f"PELT as a pruning step, {name}",
            ours=partial(_plain, method="step", sigma=1),
            peer_name="pelt",
            peer=partial(_plain, method="pelt", sigma=1),
            series=series,
            target=1 / 1.3,
        )
    yield Race(
        group="tools",
        case="activity, 12 h at 10 Hz",
        ours=find_activity,
        peer_name="segment on one sensor",
        peer=lambda sensors: _plain(sensors[:, 0]),
        series=lambda rng: simulate_recording(hours=4, seed=int(rng.integers(2**32)))[0],
    )


def weighings(n: int) -> Iterator[Weighing]:
    rng = np.random.default_rng(0)
    call = partial(_plain, rng.normal(size=10 * n))
    yield Weighing(f"memory beyond the input, n = {10 * n:,}", call, length=10 * n, most_bytes=6)
    for case, columns, call in (
        *((f"gauss, d = {d}", d, partial(_plain, rng.normal(size=(n, d)))) for d in (2, 5, 20)),
        ("poisson, d = 5", 5, partial(_plain, rng.poisson(3, (n, 5)) * 1.0, "poisson")),
        ("meanvar", 1, partial(_plain, rng.normal(size=n), "meanvar")),
        ("regression", 2, partial(_plain, rng.normal(size=n), "regression", x=np.arange(n) * 1.0)),
    ):
        yield Weighing(
            f"memory beyond the input, {case}", call, length=n, most_bytes=8 * columns + 32
        )

    in_cycles = rng.normal(size=n) + 3 * np.sin(2 * np.pi * np.arange(n) / 24)
    case = "memory beyond the input, no settings, with a cycle"
    yield Weighing(case, lambda: segment(in_cycles, workers=1).warnings, length=n, most_bytes=64)

    def stream(length: int) -> list[int]:
        chunks = (rng.normal(t * 10 // length % 2, size=_CHUNK) for t in range(0, length, _CHUNK))
        return _streamed(chunks, penalty=2 * log(length), sigma=1)

    for length in (n, 100 * n):  # per point it falls a hundredfold, if it doesn't grow
        case = f"memory of a stream with 9 changes, n = {length:,}"
        yield Weighing(case, partial(stream, length), length=length, most_bytes=8e6 / length)
