"""Segment a file."""

from argparse import ArgumentParser, Namespace

import numpy as np

from dustbench import segment


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="one number a line")
    parser.add_argument("--model", default="gauss")
    parser.add_argument("--penalty", type=float)
    parser.add_argument("--sigma", type=float)
    parser.add_argument("--min-size", type=int)


def run(arguments: Namespace) -> int:
    options = {name: getattr(arguments, name) for name in ("model", "penalty", "sigma", "min_size")}
    print(segment(np.loadtxt(arguments.file), **options).to_frame().to_string(index=False))
    return 0
