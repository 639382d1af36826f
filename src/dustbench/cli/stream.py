"""Read rows of numbers from standard input, and print each change as it settles."""

from argparse import ArgumentParser, Namespace
from contextlib import suppress
from pathlib import Path
from typing import Any

from dustbench.cli.following import Follower, say
from dustbench.cli.options import add_option_arguments, options_of
from dustbench.cli.plugins import add_plugin_argument
from dustbench.cli.reading import add_column_arguments, add_dialect_arguments
from dustbench.cli.stopping import deferred_signals
from dustbench.files.cells import narrowed
from dustbench.files.lock import locked
from dustbench.files.roles import Choice
from dustbench.files.rows import Reading
from dustbench.files.table import Hints
from dustbench.models import MODELS
from dustbench.models.model import Model
from dustbench.stream import Stream, settings_of
from dustbench.stream.feed import Feed


def _models() -> list[Model]:
    return [model for model in MODELS.values() if model.is_exponential and not model.has_lags]


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    models = ", ".join(model.name for model in _models())
    add("--model", metavar="M", help=f"{models} (default: gauss). Its options are required.")
    add("--penalty", type=float, metavar="P", help="for each segment; required")
    add("--min-size", type=int, metavar="K", help="the shortest segment")
    add("--state", type=Path, metavar="FILE", help="keep the stream here, and go on from it")
    add("--from-start", action="store_true", help="the input repeats the rows that the state holds")
    add_column_arguments(parser, missing=None)  # the state may say
    add_dialect_arguments(add)
    add("--date-order", choices=["dmy", "mdy"], help="of the times that regression takes as x")
    add_plugin_argument(parser)
    add_option_arguments(parser, options_of(_models()), of_stream=True)


def run(arguments: Namespace) -> int:
    if arguments.state:
        with locked(arguments.state) as real_path, deferred_signals() as signals:
            _run_with_state(arguments, real_path, signals)
        return 0
    if arguments.from_start:
        raise ValueError("--from-start needs --state.")
    feed = _opened(arguments)
    Follower(feed, state=None, from_start=False, signals=[], hints=_hints(arguments)).run()
    for line in feed.unsettled():  # no more data can come
        print(line)
    return 0


def _run_with_state(arguments: Namespace, real_path: Path, signals: list[int]) -> None:
    feed, state = _opened(arguments), arguments.state
    if state.exists():
        verb = "repeat" if arguments.from_start else "follow"
        say(f"{_holding(state, feed)} The input is taken to {verb} them.")
    follower = Follower(
        feed,
        state=real_path,
        from_start=arguments.from_start,
        signals=signals,
        hints=_hints(arguments),
    )
    try:
        follower.run()
    except (ValueError, BrokenPipeError):
        say(_holding(state, feed))
        raise
    if signals:
        with suppress(OSError):  # after a hang-up there may be no terminal
            say(_holding(state, feed))
        return
    has_a_segment = len(feed.stream) >= settings_of(feed.stream)["min_size"]
    positions = [line.split()[0] for line in feed.unsettled()] if has_a_segment else []
    say(f"{_holding(state, feed)} Not settled: {' '.join(positions) or 'none'}.")


def _hints(arguments: Namespace) -> Hints:
    return Hints(encoding=arguments.encoding, delimiter=arguments.delimiter)


def _holding(state: Path, feed: Feed) -> str:
    dropped = f", of which {feed.dropped} were dropped" if feed.dropped else ""
    return f"{state} holds {feed.rows} rows{dropped}."


def _opened(arguments: Namespace) -> Feed:
    given = _given_settings(arguments)
    if arguments.state and arguments.state.exists():
        feed = Feed.load(arguments.state)
        stored = settings_of(feed.stream)
        for name, value in given.items():
            if stored.get(name) != value:
                raise _made_with(arguments, f"{name} {stored.get(name)}, not {value}")
    else:
        feed = Feed(Stream(**given))
    feed.reading = _with_flags(feed, arguments)
    return feed


def _given_settings(arguments: Namespace) -> dict[str, Any]:
    given = {}
    for name in ("model", "penalty", "min_size", *options_of(_models())):
        value = getattr(arguments, name)
        if isinstance(value, list) and len(value) == 1:
            given[name] = value[0]
        elif value is not None:
            given[name] = value
    return given


def _with_flags(feed: Feed, arguments: Namespace) -> Reading:
    """A flag may add to what the state says, and may not alter how earlier rows were read."""
    reading, choice = feed.reading, Choice(columns=arguments.column, time=arguments.time)
    if reading.roles is None and choice.is_made():
        reading = reading._replace(choice=choice)
    if reading.roles and not reading.roles.agrees_with(choice):
        raise _made_with(arguments, reading.roles.as_flags())
    if arguments.missing == "drop" and reading.drops_from is None:
        reading = reading._replace(drops_from=feed.rows)
    if arguments.missing == "refuse" and reading.drops_from is not None:
        raise _made_with(arguments, "--missing drop")
    if reading.roles and arguments.delimiter not in (None, narrowed(reading.roles.delimiter)):
        raise _made_with(arguments, "another --delimiter")
    for name in ("date_order", "decimal"):
        known, given = getattr(reading, name), getattr(arguments, name)
        if reading.roles and known and given and given != known:
            raise _made_with(arguments, f"--{name.replace('_', '-')} {known}")
        reading = reading._replace(**{name: given or known})
    return reading


def _made_with(arguments: Namespace, setting: str) -> ValueError:
    return ValueError(f"{arguments.state} was made with {setting}.")
