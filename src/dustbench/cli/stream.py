"""Read rows of numbers from standard input, and print each change as it settles."""

import sys
from argparse import ArgumentParser, Namespace
from io import BufferedIOBase
from pathlib import Path
from time import monotonic
from typing import cast

import numpy as np

from dustbench.files.lines import Batch, batches
from dustbench.models import MODELS
from dustbench.models.model import BadEntry
from dustbench.stream import Stream, settings_of

_SETTINGS = ("model", "penalty", "min_size", "sigma", "floor", "trials", "successes")
_QUICK_SAVE = 0.05  # seconds. Slower ones are spaced to take a tenth of the time.


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    models = ", ".join(name for name, model in MODELS.items() if model.is_exponential)
    add("--model", metavar="M", help=f"{models} (default: gauss)")
    add("--penalty", type=float, metavar="P", help="for each segment; required")
    add("--min-size", type=int, metavar="K", help="the shortest segment")
    add("--sigma", type=float, nargs="+", metavar="S", help="required by gauss and regression")
    add("--floor", type=float, nargs="+", help="required by exponential, variance and meanvar")
    add("--trials", type=int, nargs="+", help="of binomial")
    add("--successes", type=float, nargs="+", help="of negbin")
    add("--state", type=Path, metavar="FILE", help="keep the stream here, and go on from it")


def run(arguments: Namespace) -> int:
    stream, state = _opened(arguments), arguments.state
    printed, next_save = len(stream.settled), 0.0

    def report(must_save: bool) -> None:
        """A change is printed before it is saved, so a kill can repeat one and can't lose one."""
        nonlocal printed, next_save
        for change in stream.settled[printed:]:
            print(change, flush=True)
            printed += 1
        if state and (must_save or monotonic() >= next_save):
            start = monotonic()
            stream.save(state)
            taken = monotonic() - start
            next_save = start + 10 * taken if taken > _QUICK_SAVE else 0.0

    report(must_save=True)
    try:
        for batch in batches(cast(BufferedIOBase, sys.stdin.buffer)):
            _append(stream, batch)
            report(must_save=False)
    except (ValueError, KeyboardInterrupt):
        report(must_save=True)
        if state:
            _say(f"{state} holds {len(stream)} rows.")
        raise
    report(must_save=True)
    rest = stream.result().changepoints[printed:] if len(stream) or not state else []
    if state:
        _say(
            f"{state} holds {len(stream)} rows. Not settled: {' '.join(map(str, rest)) or 'none'}."
        )
    elif rest:  # no more data can come
        print(*rest, sep="\n")
    return 0


def _opened(arguments: Namespace) -> Stream:
    flags = {name: getattr(arguments, name) for name in _SETTINGS}
    given = {
        name: value[0] if isinstance(value, list) and len(value) == 1 else value
        for name, value in flags.items()
        if value is not None
    }
    if not (arguments.state and arguments.state.exists()):
        return Stream(**given)
    stream = Stream.load(arguments.state)
    for name, value in given.items():
        if (own := settings_of(stream).get(name)) != value:
            raise ValueError(f"{arguments.state} was made with {name} {own}, not {value}.")
    _say(f"{arguments.state} holds {len(stream)} rows. The input is taken to follow them.")
    return stream


def _append(stream: Stream, batch: Batch) -> None:
    """The rows before a bad one are kept."""
    y, x = batch.rows, None
    if MODELS[settings_of(stream)["model"]].takes_x:
        x, y = (y[:, 0], y[:, 1:]) if y.shape[1] > 1 else (len(stream) + np.arange(len(y)), y)
    try:
        stream.append(y, x)
    except BadEntry as error:
        if bad := error.position[0]:
            _append(stream, Batch(batch.rows[:bad], batch.lines))
        raise ValueError(f"A value on line {batch.lines[bad]} {error.complaint}") from None


def _say(text: str) -> None:
    print(f"dustbench: {text}", file=sys.stderr, flush=True)
