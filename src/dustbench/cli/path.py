"""List every optimum over a range of penalties."""

from argparse import ArgumentParser, Namespace
from functools import partial
from textwrap import shorten
from typing import Any

from dustbench.api.path import DEFAULT_SEGMENTS, path_with
from dustbench.cli.answering import Question, Report, answer, stated_of
from dustbench.cli.modelling import add_model_arguments, as_flag
from dustbench.segmentation import fit_of
from dustbench.segmentation.finding import as_explanation
from dustbench.segmentation.path import columns_of
from dustbench.segmentation.settings import Settings

_WIDTH = 45  # of the change points in a table


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--penalties", type=float, nargs=2, metavar=("LOW", "HIGH"), help="(default: all)")
    text = f"leave out the optima with more (default: {DEFAULT_SEGMENTS}, if there is no range)"
    add("--max-segments", type=int, metavar="K", help=text)
    add_model_arguments(parser, default="gauss")
    parser.set_defaults(model="gauss")


def run(arguments: Namespace) -> int:
    question = Question(
        name="path", ask=partial(_ask, arguments), draw=lambda path, labelled, ax: path.plot(ax)
    )
    return answer(arguments, question)


def _ask(arguments: Namespace, y: Any, settings: Settings) -> Report:
    path = path_with(
        y, settings, penalties=arguments.penalties, max_segments=arguments.max_segments
    )
    changes: list[Any] = [found.changepoints for found in path]
    if arguments.format != "json":
        changes = [" ".join(map(str, own)) for own in changes]
    if arguments.format == "table":
        changes = [shorten(own, _WIDTH, placeholder=" ...").ljust(_WIDTH) for own in changes]
    return Report(
        stated=stated_of(path[0], ("model", "method", "sigma", "floor", "min_size")),
        table=columns_of(path) | {"changepoints": changes},
        more={},
        explanation=as_explanation(fit_of(path[0]).choices, as_flag),
        result=path,
    )
