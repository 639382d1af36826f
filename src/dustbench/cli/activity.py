"""Find active and resting bouts in a force-platform recording."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from math import inf
from warnings import warn

from dustbench.cli.once import Once
from dustbench.cli.options import add_option_arguments, options_of
from dustbench.cli.reading import add_file_arguments, add_penalty_argument, read, segmenting
from dustbench.cli.writing import add_output_arguments, write_plot, write_result
from dustbench.models import MODELS


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--rate", type=float, metavar="HZ", help="samples a second (default: from the time column)")
    add("--threshold", type=float, help="the variance above which it is active (default: found)")
    add(
        "--period",
        type=_period,
        action="append",
        default=[],
        metavar="NAME=START..END",
        help="such as night=0..12h, or with dates; may be repeated",
    )
    add("--period-column", action=Once, metavar="C", help="a column that names each row's period")
    text = "follow a resting level that drifts, by windows of so many seconds"
    add("--level-window", type=float, metavar="S", help=text)
    add_penalty_argument(parser, default="paper")
    add_option_arguments(parser, options_of([MODELS["variance"]]))
    add_file_arguments(parser)
    add_output_arguments(parser)


def _period(text: str) -> tuple[str, ...]:
    if not (match := re.fullmatch(r"(.+)=(.+?)\.\.(.+)", text)):
        raise ArgumentTypeError(f"must be NAME=START..END, such as night=0..12h, not {text!r}")
    return match.groups()


def run(arguments: Namespace) -> int:
    from dustbench.activity.bouts import find_activity, outline, summarise  # slow to import
    from dustbench.activity.recording import periods_of, sampling_rate, warn_of_drift, window_of

    series = read(arguments, groups=arguments.period_column, all_by_default=True)
    rate = sampling_rate(series, arguments.rate)
    periods = periods_of(series, rate, arguments.period)
    window = window_of(arguments.level_window, rate)
    with segmenting(series, arguments) as settings:
        activity = find_activity(
            series.y, arguments.threshold, window, floor=arguments.floor, **settings
        )
    warn_of_drift(activity, rate, arguments.level_window, option="--level-window ")
    if activity.threshold == inf:
        warn("No activity stands out, so all of it counts as rest. If not, pass --threshold.")
    if arguments.plot:
        from dustbench.activity.picture import draw_activity

        write_plot(arguments.plot, lambda ax: draw_activity(ax, outline(activity, periods, rate)))
    stated = {
        "columns": series.names,
        "rate": rate,
        "resting_level": activity.resting_level,
        "threshold": activity.threshold if activity.threshold < inf else None,
        "penalty": activity.segmentation.penalty,
        "floor": activity.segmentation.floor,
    }
    if window is not None:
        stated["level_window"] = arguments.level_window
    table = summarise(activity.bouts, periods, rate)
    write_result(arguments.format, stated, "periods", table, bouts=activity.bouts.tolist())
    return 0
