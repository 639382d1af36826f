"""The registry of the models' options. `segment`, streams, rivals and the flags all read it."""

from typing import NamedTuple

from dustbench.models.model import MAX_COUNT


class Option(NamedTuple):
    low: float
    high: float
    #: For the command line's help.
    meaning: str
    whole: bool = False


OPTIONS = {
    # Its inverse must be finite.
    "sigma": Option(low=1e-300, high=1e300, meaning="the noise level"),
    # It is added to squares of values up to MAX_MAGNITUDE.
    "floor": Option(low=0, high=1e200, meaning="added to the statistic"),
    "trials": Option(low=1, high=MAX_COUNT, whole=True, meaning="the trials behind each count"),
    "successes": Option(low=1e-6, high=MAX_COUNT, meaning="the successes that end each count"),
    "threshold": Option(low=1e-3, high=1e6, meaning="the distance of an outlier, in sigmas"),
}
