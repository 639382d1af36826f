"""What a whole solver returns, and whether that will have its candidates."""

import ast
from collections.abc import Callable, Iterator
from contextlib import suppress
from inspect import getclosurevars, getsource, isfunction, ismodule, unwrap
from math import inf
from numbers import Real
from textwrap import dedent
from typing import Any, NamedTuple

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.kernels.frozen import is_library
from dustbench.names import shown
from dustbench.solvers.problem import MAX_LENGTH, Problem, Solution


class Answer(NamedTuple):
    """What a competitor may return in place of its breakpoints.

    >>> import dustbench
    >>> @dustbench.competitor("no-split", models=["gauss"], exact=False)
    ... def solve(y, model, penalty):
    ...     return dustbench.Answer([len(y)], candidates=[1] * len(y))
    >>> dustbench.segment([0, 1, 0], sigma=1, method="no-split", trace=True).candidates.tolist()
    [1, 1, 1]
    """

    #: The segments' ends, the last being len(y).
    breakpoints: Any
    #: For each time, how many it keeps after pruning, and before that time is added.
    candidates: Any = None
    #: What the search took by its own clock.
    seconds: float | None = None
    #: For each change, the first and the last position of its 95 % interval.
    intervals: Any = None


def as_solution(who: str, returned: Any, problem: Problem) -> Solution:
    ends, counts, seconds, intervals = (
        returned if isinstance(returned, Answer) else Answer(returned)
    )
    n = len(problem.y)
    breakpoints = _whole_numbers(ends)
    if breakpoints[-1:].tolist() != [n] or np.diff(breakpoints, prepend=0).min() < problem.min_size:
        raise ValueError(
            f"{who} returned {ends!r:.200}. Breakpoints are whole numbers that rise "
            f"from 0 by at least min_size={problem.min_size}, the last being {n}."
        )
    candidates = _whole_numbers(counts).astype(np.int32) if problem.trace else None
    if candidates is not None and counts is None:
        raise ValueError(f"{who} can't take trace, as it returned no Answer with candidates.")
    if candidates is not None and len(candidates) != n:
        raise ValueError(
            f"{who} gave {shown(counts)} as its candidates. Give a count for each of the {n} times."
        )
    if not (seconds is None or (isinstance(seconds, Real) and 0 <= float(seconds) < inf)):
        raise ValueError(f"{who} gave {shown(seconds)} as its seconds. Give a number from 0 on.")
    return Solution(
        breakpoints=breakpoints,
        candidates=candidates,
        reported_seconds=seconds,
        intervals=None if intervals is None else _pairs(who, intervals, len(breakpoints) - 1),
    )


def _pairs(who: str, given: Any, changes: int) -> Array:
    with suppress(TypeError, ValueError):
        pairs = np.asarray(given, float)
        if pairs.shape == (changes, 2) or not (changes or pairs.size):
            return pairs.reshape(changes, 2)
    raise ValueError(
        f"{who} gave {shown(given)} as its intervals. Give a pair for each of {changes} changes."
    )


def _whole_numbers(given: Any) -> Array:
    """Empty unless it is a list of them."""
    with suppress(ValueError):  # it is ragged
        values = np.asarray(given)
        is_list = values.ndim == 1 and values.dtype.kind in "iuf"
        if is_list and np.all((values >= 0) & (values <= MAX_LENGTH)) and np.all(values % 1 == 0):
            return values.astype(int)
    return np.empty(0, int)


def may_count(solve: Callable[..., Any]) -> bool:
    """Whether it, or a function that it names, makes an `Answer` with candidates.

    A study must know before anything runs, so this reads the source.
    """
    for function in _reached_from(solve, seen=set()):
        with suppress(OSError, SyntaxError):  # it has no file, or is part of a line
            if any(map(_gives_candidates, ast.walk(ast.parse(dedent(getsource(function)))))):
                return True
    return False


def _reached_from(function: Any, seen: set[Any]) -> Iterator[Callable[..., Any]]:
    if not isfunction(function) or function in seen:
        return
    seen.add(function)
    yield function
    named = getclosurevars(function)
    values = [unwrap(function), *named.globals.values(), *named.nonlocals.values()]
    for module in [own for own in values if ismodule(own) and not is_library(own.__name__)]:
        values += [vars(module).get(name) for name in function.__code__.co_names]
    for value in values:
        if isfunction(value) and not is_library(value.__module__):
            yield from _reached_from(value, seen)


def _gives_candidates(node: ast.AST) -> bool:
    if not (isinstance(node, ast.Call) and ast.unparse(node.func).endswith(Answer.__name__)):
        return False
    given = [*node.args[1:2], *(own for own in node.args if isinstance(own, ast.Starred))]
    given += [own.value for own in node.keywords if own.arg in ("candidates", None)]
    return any(ast.unparse(own) != "None" for own in given)
