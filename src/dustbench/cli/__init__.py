"""The command line. Exit codes: 0 for success, 1 for a failed check, 2 for bad input."""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from importlib.metadata import version
from typing import Any

from dustbench.cli import (
    activity,
    check,
    compare,
    methods,
    path,
    race,
    reproduce,
    segment,
    slopes,
    stream,
)

_COMMANDS = {
    module.__name__.rpartition(".")[2]: module
    for module in (
        segment,
        path,
        stream,
        activity,
        reproduce,
        race,
        slopes,
        methods,
        check,
        compare,
    )
}


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="dustbench", description="Exact change-point detection.")
    parser.add_argument("--version", action="version", version=version("dustbench"))
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, module in _COMMANDS.items():
        module.add_arguments(
            commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        )
    arguments = parser.parse_args(argv)
    if hasattr(sys.stdout, "reconfigure"):  # a label may lie outside the terminal's code page
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            return _COMMANDS[arguments.command].run(arguments)
    except BrokenPipeError:  # as in `dustbench ... | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (ValueError, OSError, MemoryError) as error:
        print(f"dustbench: error: {str(error) or 'out of memory'}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("dustbench: interrupted", file=sys.stderr)
        return 130


def _show_warning(message: Any, *args: Any, **kwargs: Any) -> None:
    print(f"dustbench: warning: {message}", file=sys.stderr)
