"""The speed benchmark's cases with few long segments. All series are simulated."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from dustbench.study.speed.inputs import PEER, fpop_on, normal, plain_call
from dustbench.study.speed.race import Race
from dustbench.study.speed.shapes import arguments
from dustbench.study.speed.sweep import QUESTIONS

_ROUNDS = 3


def races(n: int) -> Iterator[Race]:
    yield from _against_the_peer(n)
    yield from _where_cells_lose(n)


def _against_the_peer(n: int) -> Iterator[Race]:
    peer = fpop_on(normal(n))

    def race(case: str, most: int, ours: Callable[[], Any]) -> Race:
        return Race(
            group="long segments",
            case=case,
            ours=ours,
            peer_name=PEER,
            peer=peer,
            target=1 / most,
            most_rounds=_ROUNDS,
        )

    yield race(
        "auto, regression on a line", 10, QUESTIONS["auto"](arguments("trend", "regression", n))
    )
    for d in (4, 5):
        yield race(f"auto, {d} columns of noise", 15, plain_call(normal(n, d), penalty="auto"))
    yield race("2 segments, 2 columns of noise", 10, plain_call(normal(n, 2), n_segments=2))
    for shape in ("running total", "wave"):
        given = arguments(shape, "gauss", n)
        for count in (3, 5, 6):
            yield race(f"{count} segments, {shape}", 30, plain_call(**given, n_segments=count))
    for shape, by_penalty in (
        ("running total", QUESTIONS["large penalty"](arguments("running total", "gauss", n))),
        ("wave", plain_call(**arguments("wave", "gauss", n), penalty=n / 100)),
    ):
        count = len(by_penalty().breakpoints)
        yield race(f"a penalty that leaves {count} segments, {shape}", 30, by_penalty)
    lines = plain_call(**arguments("wave", "regression", n), n_segments=3)
    yield race("3 segments, regression on a wave", 60, lines)
    yield race(
        "path, running total", 200, QUESTIONS["path"](arguments("running total", "gauss", n))
    )


def _where_cells_lose(n: int) -> Iterator[Race]:
    """Searches that are slow enough for cells to take turns. With a trace they take none."""
    for shape, form, penalty in (
        ("running total", "gauss", 100.0 * n),
        ("trend", "weights", "paper"),
        ("wave", "meanvar", "paper"),
        ("random walk", "3 columns", "paper"),
        ("wave", "robust", n / 300),
    ):
        call = plain_call(**arguments(shape, form, n), penalty=penalty)
        yield Race(
            group="no cliff",
            case=f"{form}, {shape}",
            ours=call,
            peer_name="no cells",
            peer=partial(call, trace=True),
            target=0.8,
            most_rounds=_ROUNDS,
        )
