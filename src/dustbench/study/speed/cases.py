"""What the speed benchmark runs, at a length n. All series are simulated."""

import tracemalloc
from collections.abc import Callable, Iterator, Sequence
from contextlib import redirect_stdout
from functools import partial
from importlib.util import find_spec
from io import StringIO
from itertools import product
from math import log
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
from scipy.signal import lfilter

from dustbench.activity.bouts import find_activity
from dustbench.api.batch import segment_many
from dustbench.api.path import penalty_path
from dustbench.api.segment import segment
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.rivals.plugins import pruning_rule
from dustbench.solvers.rules import closed_form
from dustbench.study.measure.recordings import simulate_recording
from dustbench.study.plan.simulate import Simulation
from dustbench.study.speed.race import Race

Simulations = dict[str, Simulation]
CommandLine = Callable[[Sequence[str]], int]
_PEER = "skchange FPOP"


def _normal(*shape: int) -> Array:
    return np.random.default_rng(0).normal(size=shape)


def _peer(y: Array) -> Callable[[], Any]:
    if not find_spec("skchange"):
        raise ValueError("The speed benchmark needs skchange: install dustbench's extra `peers`.")
    from skchange.detectors import FPOP

    return lambda: FPOP(penalty=4 * log(len(y))).fit(y[:, None]).predict(y[:, None])


def against_the_peer(n: int, simulations: Simulations) -> Iterator[Race]:
    def race(name: str, size: int, method: str, target: float, jump: int = 1) -> Race:
        gauss, own = Simulation("gauss", [0, jump], {"sigma": 1}), simulations[name]
        own = gauss if name == "gauss" else own
        y = own.series(0, n, size, 0)
        case = f"{name}, " + ("no change" if size == n else f"segments of {size}")
        case += f", jumps of {jump}" * (jump > 1)
        ours = partial(segment, y, own.model, method=method, **own.options)
        case += f", {method}" * (method != "dust-fast")
        peer = _peer(gauss.series(0, n, size, 0))
        return Race("against the peer", case, ours, _PEER, peer, target, y)

    for size, target in ((n, 5), (1000, 3), (100, 1), (10, 1)):
        yield race("gauss", size, "dust-fast", target)
    for size in (100, 10):  # as the penalty hides most of the paper's short segments
        yield race("gauss", size, "dust-fast", 1, jump=5)
    for name, simulation in simulations.items():
        if name != "gauss" and MODELS[simulation.model].n_parameters == 1:
            yield race(name, n, "dust-fast", 2)
    for method in ("dust", "fpop"):
        yield race("gauss", n, method, 0.8)


def against_plain_dust(n: int) -> Iterator[Race]:
    """Where blocks might not pay. A cliff is a time over 1.25 times plain dust's."""
    rng, n = np.random.default_rng(0), n // 5
    series = {
        "noise": ("gauss", _normal(n)),
        "constant": ("gauss", np.ones(n)),
        "trending": ("gauss", _normal(n) + np.arange(n) / 1000),
        "heavy-tailed": ("gauss", rng.standard_t(2, n)),
        "autocorrelated": ("gauss", lfilter([1], [1, -0.9], _normal(n))),
        "rare counts": ("poisson", rng.poisson(0.02, n) * 1.0),
        "heavy-tailed variance": ("variance", rng.standard_t(3, n)),
        "counts that change often": ("geometric", rng.geometric(0.5 + np.arange(n) // 20 % 2 / 5)),
    }
    settings = [(a, 1) for a in (0.001, 0.1, 0.5, 2, 20)] + [(0.1, 5), (0.5, 5), (2, 5), (2, 100)]
    for (name, (model, y)), (factor, min_size) in product(series.items(), settings):
        sigma = 1 if model == "gauss" else None
        call = partial(segment, y, model, penalty=factor * log(n), min_size=min_size, sigma=sigma)
        case = f"{name}, a = {factor:g}, min_size {min_size}"
        yield Race("no cliff", case, call, "dust", partial(call, method="dust"), 0.8, most_rounds=5)


def with_size(n: int) -> Iterator[Race]:
    y = _normal(100 * n)
    long, short = (partial(segment, part, sigma=1) for part in (y, y[: 10 * n]))
    yield Race("size", f"n = {len(y):,}", long, "a tenth of the series", short, 1 / 13, y, 5)
    small = y[:100].copy()
    yield Race("size", "n = 100", partial(segment, small), _PEER, _peer(small), None, small)
    batch = partial(segment_many, y[: 32 * n].reshape(32, n), sigma=1)
    two, one = (partial(batch, workers=workers) for workers in (2, 1))
    yield Race("size", f"32 series of {n:,} on two cores", two, "one core", one, 1.8)


def memory(n: int) -> dict[str, Any]:
    """Kernels allocate nothing, so tracing numpy's allocations sees it all."""
    y = _normal(10 * n)
    segment(y)
    tracemalloc.start()
    segment(y)
    peak = tracemalloc.get_traced_memory()[1] / len(y)
    tracemalloc.stop()
    case = f"memory beyond the input, n = {len(y):,}"
    return {"group": "size", "case": case, "bytes_per_point": peak, "met": peak <= 6}


def with_several_parameters(n: int) -> Iterator[Race]:
    y, peer = _normal(n // 10), _peer(_normal(n))
    for method in ("dust", "dust-2", "dust-fast"):
        ours = partial(segment, y, "meanvar", method=method)
        yield Race(
            "several parameters", f"meanvar, {method}", ours, f"{_PEER} at 10 n", peer, 0.2, y, 5
        )
    for d, size, target in [(2, n, 20), (2, 30, 0.8), (2, 300, 0.8), (5, 300, 0.8), (20, 300, 0.8)]:
        columns = _normal(n // 10, d) + 3 * (np.arange(n // 10) // size % 2)[:, None]
        case = f"auto, d = {d}, " + ("no change" if size == n else f"segments of {size}")
        call = partial(segment, columns, sigma=1)
        pelt, rounds = partial(call, method="pelt"), 2 if size == n else 9
        yield Race("several parameters", case, call, "pelt", pelt, target, columns, rounds)


def choosing_the_penalty(n: int) -> Iterator[Race]:
    from skchange.detectors import CROPS

    group, length = "choosing the penalty", max(n // 200, 200)  # the peer's time is quadratic
    y = _normal(length) + np.arange(length) * 21 // length % 2
    low, high = log(length), 20 * log(length)
    crops = CROPS(min_penalty=2 * low, max_penalty=2 * high, min_segment_length=1)
    ours = partial(penalty_path, y, penalties=(low, high), sigma=1)
    case, peer = f"path, 20 changes in {length:,}", crops.fit(y[:, None]).predict_all
    yield Race(group, case, ours, "skchange CROPS", partial(peer, y[:, None]), 20, y, 5)
    for rho, changes in product((0, 0.9), (0, 100)):
        y = lfilter([1 - rho], [1, -rho], _normal(n)) + np.arange(n) * (changes + 1) // n % 2
        plain, case = partial(segment, y), f"auto, ρ = {rho}, {changes} changes"
        yield Race(group, case, partial(plain, penalty="auto"), "a plain call", plain, 1 / 60, y)


def of_the_tools(n: int, main: CommandLine) -> Iterator[Race]:
    y = _normal(n)
    pruning_rule("plug-in")(lambda family, triple: closed_form(family, triple))
    plugged, built_in = (partial(segment, y, method=name) for name in ("plug-in", "dust"))
    yield Race("tools", "dust's rule as a plug-in", plugged, "dust", built_in, 1 / 1.1, y)
    sensors = simulate_recording(hours=4, seed=0)[0]
    ours = partial(find_activity, sensors)
    yield Race("tools", "activity, 12 h at 10 Hz", ours, _PEER, _peer(y[: len(sensors)]))
    values = _normal(10 * n).round(6)
    times = np.datetime64("2024-01-01", "s") + np.arange(len(values))
    for name, columns in (
        ("numbers", {"y": values}),
        ("times and numbers", {"t": times, "y": values}),
    ):
        with TemporaryDirectory() as folder:
            file = str(Path(folder, "series.csv"))
            pyarrow.csv.write_csv(pa.table(columns), file)
            command, read = partial(_command, main, "segment", file), partial(pd.read_csv, file)
            case = f"{len(values):,} rows of {name}"
            yield Race("tools", case, command, "pandas.read_csv", read, 0.5, most_rounds=5)


def _command(main: CommandLine, *arguments: str) -> None:
    with redirect_stdout(StringIO()):
        if main(arguments):
            raise RuntimeError(f"dustbench {' '.join(arguments)} failed.")


def races(n: int, simulations: Simulations, main: CommandLine) -> Iterator[Race]:
    yield from against_the_peer(n, simulations)
    for group in (against_plain_dust, with_size, with_several_parameters, choosing_the_penalty):
        yield from group(n)
    yield from of_the_tools(n, main)
