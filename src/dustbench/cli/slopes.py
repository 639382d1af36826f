"""Print a run's slopes as a short table: text, CSV, Markdown or LaTeX."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

_FILTERS = ("study", "model", "method")


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER", help="of results, such as results/standard")
    add("--format", choices=["text", "csv", "markdown", "latex"], default="text")
    for name in _FILTERS:
        add(f"--{name}", action="append", help=f"only this {name}; may be repeated")


def wanted_by(arguments: Namespace) -> dict[str, list[str] | None]:
    return {name: getattr(arguments, name) for name in _FILTERS}


def run(arguments: Namespace) -> int:
    from dustbench.figures import slopes  # slow to import

    print(slopes.written(slopes.read(arguments.folder, wanted_by(arguments)), arguments.format))
    return 0
