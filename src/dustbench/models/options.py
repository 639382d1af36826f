"""The registry of the models' options. `segment`, streams, rivals and the flags all read it."""

from typing import NamedTuple

from dustbench.models.model import MAX_COUNT


class Option(NamedTuple):
    low: float
    high: float
    #: For the command line's help.
    meaning: str
    #: A value that suits small simulated series, for `dustbench check`.
    example: float
    whole: bool = False
    #: What stands in for it, in words; if anything does.
    default: str = ""


OPTIONS = {
    "sigma": Option(
        low=1e-300,  # its inverse must be finite
        high=1e300,
        meaning="the noise level",
        default="estimated",
        example=1.0,
    ),
    "floor": Option(
        low=0,
        high=1e200,  # it is added to squares of values up to MAX_MAGNITUDE
        meaning="added to the statistic",
        default="from the rounding",
        example=1e-4,
    ),
    "trials": Option(
        low=1, high=MAX_COUNT, whole=True, meaning="the trials behind each count", example=5
    ),
    "successes": Option(
        low=1e-6, high=MAX_COUNT, meaning="the successes that end each count", example=3
    ),
    "threshold": Option(
        low=1e-3,
        high=1e6,
        meaning="an outlier's distance, in sigmas",
        default="3",
        example=1.5,
    ),
}
