"""Print a run's scores of accuracy as a table: text, CSV, Markdown or LaTeX."""

from argparse import Namespace

from dustbench.cli.slopes import add_arguments, wanted_by

__all__ = ["add_arguments", "run"]


def run(arguments: Namespace) -> int:
    from dustbench.figures import table  # slow to import

    print(table.written(table.read(arguments.folder, wanted_by(arguments)), arguments.format))
    return 0
