"""List every optimum over a range of penalties."""

from argparse import ArgumentParser, Namespace
from functools import partial
from textwrap import shorten

from dustbench.api.path import DEFAULT_SEGMENTS, penalty_path
from dustbench.cli.modelling import add_model_arguments, answer
from dustbench.cli.writing import write_plot, write_result

_WIDTH = 45  # of the change points in a table


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--penalties", type=float, nargs=2, metavar=("LOW", "HIGH"), help="(default: all)")
    text = f"leave out the optima with more (default: {DEFAULT_SEGMENTS}, if there is no range)"
    add("--max-segments", type=int, metavar="K", help=text)
    add_model_arguments(parser)


def run(arguments: Namespace) -> int:
    limits = {"penalties": arguments.penalties, "max_segments": arguments.max_segments}
    path, _, stated = answer(arguments, partial(penalty_path, **limits))
    if arguments.plot:
        write_plot(arguments.plot, path.plot)
    for name in ("model", "method", "sigma", "floor", "min_size"):
        stated[name] = getattr(path[0], name)
    if path[0].threshold is not None:
        stated["threshold"] = path[0].threshold
    changes = [found.changepoints for found in path]
    if arguments.format != "json":
        changes = [" ".join(map(str, own)) for own in changes]
    table = path.to_frame()
    if arguments.format == "table":
        changes = [shorten(own, _WIDTH, placeholder=" ...").ljust(_WIDTH) for own in changes]
    write_result(arguments.format, stated, "path", table.assign(changepoints=changes))
    return 0
