"""What the speed benchmark runs, at a length n. All series are simulated."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import redirect_stdout
from functools import partial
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
from dustbench.models import MODELS
from dustbench.rivals.plugins import pruning_rule
from dustbench.solvers.rules import closed_form
from dustbench.study.measure.recordings import simulate_recording
from dustbench.study.plan.simulate import Simulation
from dustbench.study.speed import features, joint, long_segments, ordinary, peers, start_up
from dustbench.study.speed.inputs import PEER, fpop_on, normal, plain_call
from dustbench.study.speed.race import Race, memory_row

Simulations = dict[str, Simulation]
CommandLine = Callable[[Sequence[str]], int]


def _on_steps(
    name: str,
    own: Simulation | None,
    n: int,
    size: int,
    target: float,
    jump: int = 1,
    min_size: int = 1,
    method: str = "dust-fast",
) -> Race:
    """Segments of this size. The peer gets Gaussian ones, and so do we without a simulation."""
    gauss = Simulation(model="gauss", values=[0, jump], options={"sigma": 1})
    own = own or gauss
    y = own.series(0, n, size, 0)
    case = f"{name}, " + ("no change" if size == n else f"segments of {size}")
    if jump > 1:
        case += f", jumps of {jump}"
    if min_size > 1:
        case += f", min_size {min_size}"
    if method != "dust-fast":
        case += f", {method}"
    return Race(
        group="against the peer",
        case=case,
        ours=plain_call(y, own.model, method=method, min_size=min_size, **own.options),
        peer_name=PEER,
        peer=fpop_on(gauss.series(0, n, size, 0)),
        target=target,
        y=y,
    )


def on_gaussian_steps(n: int) -> Iterator[Race]:
    for size, target in ((n, 12), (1000, 10), (100, 1), (10, 1)):
        yield _on_steps("gauss", None, n, size, target)
    for size in (100, 10):  # as the penalty hides most of the paper's short segments
        yield _on_steps("gauss", None, n, size, target=2, jump=5)


def against_the_peer(n: int, simulations: Simulations) -> Iterator[Race]:
    yield from on_gaussian_steps(n)
    for min_size in (2, 30):
        yield _on_steps("gauss", None, n, size=1000, target=3, min_size=min_size)
        yield _on_steps("gauss", None, n, size=100, target=1.5, jump=5, min_size=min_size)
    for name, simulation in simulations.items():
        if name != "gauss" and MODELS[simulation.model].is_simple:
            yield _on_steps(name, simulation, n, size=n, target=2)
            yield _on_steps(name, simulation, n, size=1000, target=3)
    for method in ("dust", "fpop"):
        yield _on_steps("gauss", None, n, size=n, target=0.8, method=method)


def against_plain_dust(n: int) -> Iterator[Race]:
    """Where tiles and blocks might not pay. A cliff is a time over 1.25 times plain dust's."""
    rng, n = np.random.default_rng(0), n // 5
    series = {
        "noise": ("gauss", normal(n)),
        "constant": ("gauss", np.ones(n)),
        "trending": ("gauss", normal(n) + np.arange(n) / 1000),
        "heavy-tailed": ("gauss", rng.standard_t(2, n)),
        "autocorrelated": ("gauss", lfilter([1], [1, -0.9], normal(n))),
        "rare counts": ("poisson", rng.poisson(0.02, n) * 1.0),
        "heavy-tailed variance": ("variance", rng.standard_t(3, n)),
        "counts that change often": ("geometric", rng.geometric(0.5 + np.arange(n) // 20 % 2 / 5)),
    }
    settings = [(a, 1) for a in (0.001, 0.1, 0.5, 2, 20)] + [(0.1, 5), (0.5, 5), (2, 5), (2, 100)]
    for (name, (model, y)), (factor, min_size) in product(series.items(), settings):
        sigma = 1 if model == "gauss" else None
        call = plain_call(y, model, penalty=factor * log(n), min_size=min_size, sigma=sigma)
        case = f"{name}, a = {factor:g}, min_size {min_size}"
        yield Race(
            group="no cliff",
            case=case,
            ours=call,
            peer_name="dust",
            peer=partial(call, method="dust"),
            target=0.8,
            most_rounds=5,
        )


def with_size(n: int) -> Iterator[Race]:
    y = normal(100 * n)
    long, short = (plain_call(part, sigma=1) for part in (y, y[: 10 * n]))
    yield Race(
        group="size",
        case=f"n = {len(y):,}",
        ours=long,
        peer_name="a tenth of the series",
        peer=short,
        target=1 / 13,
        y=y,
        most_rounds=5,
    )
    small = y[:100].copy()
    yield Race(
        group="size",
        case="n = 100",
        ours=plain_call(small),
        peer_name=PEER,
        peer=fpop_on(small),
        target=None,
        y=small,
    )
    batch = partial(segment_many, y[: 32 * n].reshape(32, n), sigma=1, penalty="paper")
    two, one = (partial(batch, workers=workers) for workers in (2, 1))
    yield Race(
        group="size",
        case=f"32 series of {n:,} on two cores",
        ours=two,
        peer_name="one core",
        peer=one,
        target=1.8,
    )


def memory(n: int) -> Iterator[dict[str, Any]]:
    y = normal(10 * n)
    yield memory_row(f"memory beyond the input, n = {len(y):,}", plain_call(y), len(y), 6)
    yield from joint.memory(n)
    yield from features.memory(n)


def choosing_the_penalty(n: int) -> Iterator[Race]:
    for rho, changes in product((0, 0.9), (0, 100)):
        y = lfilter([1 - rho], [1, -rho], normal(n)) + np.arange(n) * (changes + 1) // n % 2
        plain, case = plain_call(y), f"auto, ρ = {rho}, {changes} changes"
        yield Race(
            group="choosing the penalty",
            case=case,
            ours=partial(plain, penalty="auto"),
            peer_name="a plain call",
            peer=plain,
            target=1 / 60,
            y=y,
        )


def of_the_tools(n: int, main: CommandLine) -> Iterator[Race]:
    y = normal(n)
    pruning_rule("plug-in")(lambda family, triple: closed_form(family, triple))
    plugged, built_in = (plain_call(y, method=name) for name in ("plug-in", "dust"))
    yield Race(
        group="tools",
        case="dust's rule as a plug-in",
        ours=plugged,
        peer_name="dust",
        peer=built_in,
        target=1 / 1.1,
        y=y,
    )
    sensors = simulate_recording(hours=4, seed=0)[0]
    ours = partial(find_activity, sensors)
    yield Race(
        group="tools",
        case="activity, 12 h at 10 Hz",
        ours=ours,
        peer_name=PEER,
        peer=fpop_on(y[: len(sensors)]),
    )
    values = normal(10 * n).round(6)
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
            yield Race(
                group="tools",
                case=case,
                ours=command,
                peer_name="pandas.read_csv",
                peer=read,
                target=0.5,
                most_rounds=5,
            )


def _command(main: CommandLine, *arguments: str) -> None:
    with redirect_stdout(StringIO()):
        if main(arguments):
            raise RuntimeError(f"dustbench {' '.join(arguments)} failed.")


def races(n: int, simulations: Simulations, main: CommandLine) -> Iterator[Race]:
    yield from against_the_peer(n, simulations)
    for group in (against_plain_dust, with_size, joint.races, choosing_the_penalty, features.races):
        yield from group(n)
    for module in (ordinary, long_segments, peers):
        yield from module.races(n)
    yield from start_up.races()
    yield from of_the_tools(n, main)
