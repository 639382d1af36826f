"""A flag for each option of the models, from their registry."""

from argparse import ArgumentParser
from collections.abc import Iterable

from dustbench.models.model import Model
from dustbench.models.options import OPTIONS


def options_of(models: Iterable[Model]) -> dict[str, list[str]]:
    """The names of the models that take each option."""
    takers: dict[str, list[str]] = {}
    for model in models:
        for name in model.options:
            takers.setdefault(name, []).append(model.name)
    return takers


def add_option_arguments(
    parser: ArgumentParser, takers: dict[str, list[str]], of_stream: bool = False
) -> None:
    """A stream has no data yet to tell it the defaults, or the number of columns."""
    for name, models in takers.items():
        option = OPTIONS[name]
        default = f" (default: {option.default})" if option.default and not of_stream else ""
        parser.add_argument(
            f"--{name.replace('_', '-')}",
            type=int if option.whole else float,
            nargs="+" if of_stream else None,
            metavar=name[0].upper(),
            help=f"of {', '.join(models)}: {option.meaning}{default}",
        )
