"""The speed benchmark's cases with several parameters. All series are simulated."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from math import log, sqrt
from typing import Any

import numpy as np
from scipy.signal import lfilter

from dustbench.study.speed.inputs import PEER, fpop_on, normal, plain_call
from dustbench.study.speed.race import Race, memory_row

_GROUP = "several parameters"


def _calls(n: int) -> Iterator[tuple[str, partial, float]]:
    """Each with the most time that it should take, in units of the peer's on one column."""
    for d, units in ((2, 1.5), (5, 2), (20, 5)):
        yield f"gauss, d = {d}", plain_call(normal(n, d)), units
    jumps = (np.arange(n) // 10_000 % 2 / sqrt(5))[:, None]
    yield "gauss, d = 5, segments of 10000", plain_call(normal(n, 5) + jumps), 3.5
    counts = np.random.default_rng(0).poisson(3, (n, 5)) * 1.0
    yield "poisson, d = 5", plain_call(counts, "poisson"), 5
    yield "meanvar", plain_call(normal(n), "meanvar"), 2
    yield "regression on time", plain_call(normal(n), "regression", x=np.arange(n) * 1.0), 2


def races(n: int) -> Iterator[Race]:
    peer = fpop_on(normal(n))
    for case, call, units in _calls(n):
        yield Race(
            group=_GROUP,
            case=case,
            ours=call,
            peer_name=PEER,
            peer=peer,
            target=1 / units,
            y=call.args[0],
        )
    y = normal(n, 5)
    yield Race(
        group=_GROUP,
        case="gauss, d = 5, min_size 30",
        ours=plain_call(y, min_size=30),
        peer_name=PEER,
        peer=peer,
    )
    y = normal(n // 10, 200)
    yield Race(
        group=_GROUP,
        case="gauss, d = 200, a tenth as long",
        ours=plain_call(y),
        peer_name=PEER,
        peer=peer,
    )
    y = normal(n // 10)
    for method in ("dust", "dust-2"):
        call = plain_call(y, "meanvar", method=method)
        yield Race(
            group=_GROUP,
            case=f"meanvar, {method}",
            ours=call,
            peer_name=f"{PEER} at 10 n",
            peer=peer,
            target=0.2,
            y=y,
            most_rounds=5,
        )
    y = normal(10 * n, 5)
    for size in (n, 10 * n):
        long, short = (plain_call(y[:part], sigma=1) for part in (size, size // 10))
        case = f"gauss, d = 5, n = {size:,}"
        yield Race(
            group="size",
            case=case,
            ours=long,
            peer_name="a tenth of the series",
            peer=short,
            target=1 / 13,
            most_rounds=5,
        )
    yield from _against_pelt(max(n // 100, 200))


def _against_pelt(n: int) -> Iterator[Race]:
    """Where bundles might not pay. They wake most where noise starts to look like change."""
    rng = np.random.default_rng(0)
    for model, d in (("gauss", 2), ("gauss", 5), ("gauss", 20), ("meanvar", 1)):
        noise = normal(n, d)
        series = {
            "noise": noise,
            "drifting": noise + 0.01 * rng.normal(size=(n, d)).cumsum(axis=0),
            "correlated": lfilter([1], [1, -0.8], noise, axis=0) + rng.normal(size=(n, 1)),
            "heavy-tailed": rng.standard_t(3, (n, d)),
            "segments of 30": noise + 3 * (np.arange(n) // 30 % 2)[:, None],
        }
        for (name, y), factor in product(series.items(), (0.001, 0.5, 1, 2, 8, 60)):
            sigma = 1 if model == "gauss" else None
            call = plain_call(y, model, penalty=factor * log(n), sigma=sigma)
            case, pelt = f"{model}, d = {d}, {name}, a = {factor:g}", partial(call, method="pelt")
            yield Race(
                group="no cliff",
                case=case,
                ours=call,
                peer_name="pelt",
                peer=pelt,
                target=0.8,
                most_rounds=5,
            )


def memory(n: int) -> Iterator[dict[str, Any]]:
    for case, call, _ in _calls(n):
        size = sum(np.asarray(given).nbytes for given in (call.args[0], *call.keywords.values()))
        yield memory_row(f"memory beyond the input, {case}", call, n, size / n + 32)
