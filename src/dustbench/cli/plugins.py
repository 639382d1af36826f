"""The `--plugin` flag, which several commands share."""

from argparse import ArgumentParser
from collections.abc import Iterable
from pathlib import Path

from dustbench.api.methods import Method, load_installed_methods
from dustbench.rivals.plugins import load_plugin
from dustbench.rivals.r.header import read_header
from dustbench.rivals.r.installation import missing
from dustbench.rivals.worker import describe_error


def add_plugin_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--plugin",
        action="append",
        default=[],
        metavar="FILE",
        help="a Python or R file that registers methods; may be repeated",
    )


def not_installed(method: Method) -> str:
    """What it lacks, if anything."""
    if method.stopwatch:  # it is in R
        return missing(read_header(Path(method.origin)).packages)
    return method.missing


def load_plugins(files: Iterable[str]) -> None:
    load_installed_methods()
    for file in files:
        try:
            load_plugin(file)
        except Exception as error:
            raise ValueError(f"Can't load the plug-in {file}: {describe_error(error)}") from None
