"""Look for a case that a method gets wrong, and make it small."""

from collections.abc import Iterator
from itertools import groupby, islice
from time import monotonic
from typing import NamedTuple

import numpy as np

from dustbench.api.methods import METHODS
from dustbench.api.segment import segment
from dustbench.kernels.compilation import Array
from dustbench.rivals.cases import Case, cases
from dustbench.rivals.worker import describe_error

_MOST_CASES, _FEWEST_CASES = 400, 12
_SECONDS_A_MODEL, _SECONDS_TO_SHRINK = 1.5, 10.0


class Verdict(NamedTuple):
    cases: int
    #: Both empty if no case went wrong.
    fault: str = ""
    program: str = ""


def check(method: str, model: str, columns: int) -> Verdict:
    stream = cases(model, columns, "min_size" in METHODS[method].takes)
    deadline, done = None, 0
    for done, case in enumerate(islice(stream, _MOST_CASES), start=1):
        if _fault(method, case):
            small = _shrunk(method, case)
            fault = _fault(method, small) or "is wrong here, but not every time"
            return Verdict(done, fault, _program(method, small))
        deadline = deadline or monotonic() + _SECONDS_A_MODEL  # the first case compiles
        if done >= _FEWEST_CASES and monotonic() > deadline:
            break
    return Verdict(done)


def _fault(method: str, case: Case) -> str:
    settings = {"penalty": case.penalty, "min_size": case.min_size, **case.options}
    try:
        found = segment(case.y, case.model, method=method, **settings).breakpoints
    except Exception as error:
        return f"raises {describe_error(error)}"
    truth = case.truth()
    optimal = truth.solve()
    if shortfall := truth.shortfall(found, optimal):
        return f"gives {found}, which costs {shortfall:.3g} more than {optimal}"
    return ""


def _shrunk(method: str, case: Case) -> Case:
    """Take any simpler case that fails in the same way, until there is none."""
    deadline, way = monotonic() + _SECONDS_TO_SHRINK, _fault(method, case)[:5]
    while True:
        for simpler in _simpler(case):
            if monotonic() > deadline:
                return case
            if _fault(method, simpler).startswith(way):
                case = simpler
                break
        else:
            return case


def _simpler(case: Case) -> Iterator[Case]:
    n = len(case.y)
    for size in (n >> shift for shift in range(1, n.bit_length())):
        for start in range(0, n if n - size >= max(case.min_size, 2) else 0, size):
            rows = np.delete(np.arange(n), slice(start, start + size))
            x = {"x": case.options["x"][rows]} if "x" in case.options else {}
            yield case._replace(y=case.y[rows], options=case.options | x)
    for digits in range(9):
        if np.any(case.y.round(digits) != case.y):
            yield case._replace(y=case.y.round(digits))
        if 0 < round(case.penalty, digits) != case.penalty:
            yield case._replace(penalty=round(case.penalty, digits))


def _program(method: str, case: Case) -> str:
    settings = {"penalty": float(case.penalty), "min_size": case.min_size, **case.options}
    arguments = ", ".join(f"{key}={np.asarray(value).tolist()}" for key, value in settings.items())
    return (
        f"y = {_literal(case.y)}\n"
        f"for method in ({method!r}, 'op'):\n"
        f"    found = dustbench.segment(y, {case.model!r}, method=method, {arguments})\n"
        "    print(method, found.breakpoints, found.cost)"
    )


def _literal(y: Array) -> str:
    runs = [(value, len(list(same))) for value, same in groupby(y.tolist())]
    if 3 * len(runs) > len(y):
        return repr(y.tolist())
    return " + ".join(f"[{value}] * {length}" for value, length in runs)
