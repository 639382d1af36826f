"""Add a score: a function that says how good an answer is."""

from collections.abc import Callable
from dataclasses import dataclass, field
from inspect import Parameter, signature
from pathlib import Path
from typing import Any, NamedTuple

from dustbench.kernels.compilation import F
from dustbench.names import check_name, lookup, unknown
from dustbench.rivals.dependencies import Depends, declared_files
from dustbench.rivals.registration import among_neighbours, folder_of_the_plugin

LOWER, HIGHER = "lower", "higher"
_OFFERED = ("found", "truth", "y", "signal", "margin", "marks", "warned", "intervals")


@dataclass(frozen=True)
class Score:
    """What a run needs to know of one. It is plain data."""

    name: str
    better: str
    takes: list[str]
    #: The least and the most that it can be, if it says.
    bounds: list[float] | None = None
    #: Of a plug-in's: its file or module, and the fingerprint of its `files`.
    source: str = ""
    code: str = ""
    files: list[str] = field(default_factory=list)


class Scorer(NamedTuple):
    outline: Score
    make: Callable[..., Any]
    depends: tuple[Path, ...]


#: In the order of their definition.
SCORERS: list[Scorer] = []


def score(
    name: str,
    better: str = LOWER,
    *,
    bounds: tuple[float, float] | None = None,
    depends: Depends = (),
) -> Callable[[F], F]:
    """Register a function that gives a number for one answer. A study lists it under `scores`.

    It takes by name any of `found` and `truth`, which are segments' ends, the last being n; `y`;
    `signal`, which is y without its noise; `margin`, how many points off a hit may be; and
    `intervals`, a pair of positions for each found change.

    Args:
        name: Up to 60 letters, digits, - and _.
        better: "lower" or "higher".
        bounds: The least and the most that it can be. Intervals stay within them, or else within
            the values that the study met.
        depends: As for `competitor`.

    Example:
        >>> import dustbench
        >>> @dustbench.score("too-many", bounds=(0, 1))
        ... def too_many(found, truth):
        ...     return len(found) > len(truth)
        >>> too_many(found=[3, 5, 9], truth=[5, 9])
        True
    """
    check_name("score", name)
    lookup("value of `better`", better, {LOWER: True, HIGHER: True})
    if bounds is not None and not (len(bounds) == 2 and bounds[0] < bounds[1]):
        raise ValueError(f"The bounds of {name!r} must be its least and its most, not {bounds!r}.")
    files = declared_files(depends, folder_of_the_plugin())

    def register(function: F) -> F:
        parameters = signature(function).parameters.values()
        for own in parameters:
            is_gathering = own.kind in (Parameter.VAR_KEYWORD, Parameter.VAR_POSITIONAL)
            if own.name not in _OFFERED and own.default is Parameter.empty and not is_gathering:
                raise ValueError(
                    f"In the score {name!r}: {unknown('argument', own.name, _OFFERED)}"
                )
        outline = Score(
            name=name,
            better=better,
            takes=[own.name for own in parameters if own.name in _OFFERED],
            bounds=None if bounds is None else list(map(float, bounds)),
        )
        SCORERS.append(Scorer(outline=outline, make=among_neighbours(function), depends=files))
        return function

    return register
