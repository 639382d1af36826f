"""Set two folders of results side by side, and fail on a regression."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from dustbench.api.validation import number


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("old", type=Path, metavar="OLD", help="such as results/reference")
    parser.add_argument("new", type=Path, metavar="NEW", help="such as results/standard")
    for flag, default, what in (
        ("time", 1.3, "factor by which a time may grow, relative to its baseline"),
        ("candidates", 1.05, "factor by which the candidates kept may grow"),
        ("slope", 0.1, "amount by which a slope may grow"),
    ):
        text = f"{what} (default: {default})"
        parser.add_argument(f"--{flag}-threshold", type=float, default=default, help=text)
    parser.add_argument("--format", choices=["table", "csv"], default="table")


def run(arguments: Namespace) -> int:
    from dustbench.files.spreadsheet import as_text  # slow to import
    from dustbench.study.analyse.compare import REGRESSION, Thresholds, compare

    limits = Thresholds(
        number("--time-threshold", arguments.time_threshold, 1),
        number("--candidates-threshold", arguments.candidates_threshold, 1),
        number("--slope-threshold", arguments.slope_threshold, 0),
    )
    table = compare(arguments.old, arguments.new, limits)
    regressions = table[table["verdict"] == REGRESSION]
    if arguments.format == "csv":
        print(as_text(table).to_csv(index=False), end="")
        return int(len(regressions) > 0)
    style = {"index": False, "na_rep": "", "float_format": "{:.3g}".format}
    print(table.to_string(**style), end="\n\n")
    if len(regressions):
        print(regressions.to_string(**style), end="\n\n")
    print(
        f"{len(regressions)} regressions in {len(table)} comparisons. Thresholds: time "
        f"×{limits.seconds:g}, candidates ×{limits.candidates:g}, slope +{limits.slope:g}."
    )
    return int(len(regressions) > 0)
