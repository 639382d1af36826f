"""The `--plugin` flag, which several commands share."""

from argparse import ArgumentParser
from collections.abc import Iterable

from dustbench.api.methods import load_installed_methods
from dustbench.rivals.plugins import load_plugin
from dustbench.rivals.worker import describe_error


def add_plugin_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--plugin",
        action="append",
        default=[],
        metavar="FILE",
        help="a Python file that registers methods; may be repeated",
    )


def load_plugins(files: Iterable[str]) -> None:
    load_installed_methods()
    for file in files:
        try:
            load_plugin(file)
        except Exception as error:
            raise ValueError(f"Can't load the plug-in {file}: {describe_error(error)}") from None
