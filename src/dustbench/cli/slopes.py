"""Print a run's slopes as a short table: text, CSV, Markdown or LaTeX."""

from argparse import ArgumentParser, Namespace
from pathlib import Path


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER", help="of results, such as results/standard")
    add("--format", choices=["text", "csv", "markdown", "latex"], default="text")
    for name in ("study", "model", "method"):
        add(f"--{name}", action="append", help=f"only this {name}; may be repeated")


def run(arguments: Namespace) -> int:
    from dustbench.figures import slopes  # slow to import

    wanted = {name: getattr(arguments, name) for name in ("study", "model", "method")}
    print(slopes.written(slopes.read(arguments.folder, wanted), arguments.format))
    return 0
