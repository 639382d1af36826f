"""The speed benchmark's cases against fastcpd, ruptures and ruptures-rs, where they are installed.

Each peer's answer is judged by our objective. All series are simulated.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from itertools import pairwise
from math import log, sqrt
from typing import Any

import numpy as np

from dustbench.api.path import penalty_path
from dustbench.kernels.compilation import Array
from dustbench.study.speed.inputs import normal, plain_call
from dustbench.study.speed.race import Race

_ROUNDS = 3
_SEGMENTS = 20


def races(n: int) -> Iterator[Race]:
    if find_spec("fastcpd"):
        yield from _fastcpd(n)
    for package in filter(find_spec, ("ruptures", "ruptures_rs")):
        yield from _ruptures(n, import_module(package), package.replace("_", "-"))
    yield from _paths(n)


def _race(name: str, peer: Callable[[], Sequence[int]], case: str, y: Array, **asked: Any) -> Race:
    ours = plain_call(y, sigma=1, **asked)

    def excess() -> float:
        found = ours()
        theirs, best = (_objective(y, ends, found.penalty) for ends in (peer(), found.breakpoints))
        return theirs - best

    return Race(
        group="other peers",
        case=f"{case}, {name}",
        ours=ours,
        peer_name=name,
        peer=peer,
        most_rounds=_ROUNDS,
        excess=excess,
    )


def _objective(y: Array, ends: Sequence[int], penalty: float) -> float:
    return sum(y[a:b].var() * (b - a) / 2 + penalty for a, b in pairwise([0, *ends]))


def _steps(n: int, length: int, jump: float) -> tuple[str, Array]:
    case = "no change" if length == n else f"jumps of {jump:.2g} every {length}"
    return case, normal(n) + jump * (np.arange(n) // length % 2)


def _often_changing(n: int) -> list[tuple[str, Array]]:
    """With longer segments, an exact PELT takes hours."""
    return [_steps(n, 1000, jump=1), _steps(n, 100, jump=5), _steps(n, 10, jump=5)]


def _fastcpd(n: int) -> Iterator[Race]:
    from fastcpd import detect_mean

    def ends(y: Array, **settings: Any) -> list[int]:
        return [*detect_mean(y, cp_only=True, **settings).cp_set.astype(int), len(y)]

    faint = _steps(n, n // 2, jump=30 / sqrt(n))  # it gains about four times the penalty
    for case, y in (_steps(n, n, jump=0), faint, *_often_changing(n)):
        yield _race("fastcpd at its defaults", partial(ends, y), case, y)
    exactly = {"beta": 2 * log(n), "cost_adjustment": "BIC", "variance_estimation": np.eye(1)}
    for case, y in _often_changing(n):
        yield _race("fastcpd", partial(ends, y, **exactly), case, y)


def _ruptures(n: int, package: Any, name: str) -> Iterator[Race]:
    """The two have the same classes."""

    def ends(search: Callable[[], Any], y: Array, **asked: Any) -> list[int]:
        return search().fit(y).predict(**asked)

    kernel = partial(package.KernelCPD, kernel="linear", min_size=1)
    for case, y in _often_changing(n):
        yield _race(f"{name} KernelCPD", partial(ends, kernel, y, pen=4 * log(n)), case, y)
    length = max(n // 500, 3 * _SEGMENTS)
    _, y = _steps(length, length // 5, jump=1)
    searches = {"KernelCPD": kernel}
    if name != "ruptures":  # whose own takes minutes
        searches["Dynp"] = partial(package.Dynp, jump=1, min_size=1)
    for own, search in searches.items():
        peer, case = partial(ends, search, y, n_bkps=_SEGMENTS - 1), f"{_SEGMENTS} segments"
        yield _race(f"{name} {own}", peer, f"{case} of {length:,}", y, n_segments=_SEGMENTS)


def _paths(n: int) -> Iterator[Race]:
    from skchange.detectors import CROPS

    length = max(n // 200, 200)  # the peers' time is quadratic
    y = normal(length) + np.arange(length) * (_SEGMENTS + 1) // length % 2
    low, high = log(length), 20 * log(length)
    crops = CROPS(min_penalty=2 * low, max_penalty=2 * high, min_segment_length=1)
    peers = {"skchange CROPS": partial(crops.fit(y[:, None]).predict_all, y[:, None])}
    if find_spec("ruptures_rs"):
        from ruptures_rs import Crops

        peers["ruptures-rs Crops"] = partial(
            Crops(jump=1, min_size=1).fit(y).predict, 2 * low, 2 * high
        )
    for name, peer in peers.items():
        yield Race(
            group="choosing the penalty",
            case=f"path, {_SEGMENTS} changes in {length:,}, {name}",
            ours=partial(penalty_path, y, penalties=(low, high), sigma=1),
            peer_name=name,
            peer=peer,
            target=20,
            y=y,
            most_rounds=_ROUNDS,
        )
