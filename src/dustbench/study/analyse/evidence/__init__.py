"""Our value for each kind of claim. A claim's `measure` names one of these functions."""

from collections.abc import Callable

from dustbench.study.analyse.evidence import counts, fixed, times
from dustbench.study.analyse.evidence.sources import Evidence

MEASURES: dict[str, Callable[..., Evidence]] = {
    measure.__name__: measure for module in (counts, fixed, times) for measure in module.MEASURES
}
