"""A stream's settings, and the checks on what is appended."""

from typing import Any, NamedTuple

import numpy as np

from dustbench.api.arrays import as_numbers
from dustbench.api.methods import load_if_unknown
from dustbench.api.request import checked_options, observations, prepare
from dustbench.api.segment import MAX_PENALTY
from dustbench.api.validation import number, whole_number
from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.models.model import BadEntry, Support, is_option
from dustbench.models.shapes import shaped
from dustbench.names import lookup, shown, unknown
from dustbench.solvers.problem import MAX_LENGTH, Problem

_NUMBERS = frozenset({float, int, np.float64, np.int64})


class Settings(NamedTuple):
    model: str
    penalty: float
    min_size: int | None
    options: dict[str, Any]  # each a number, or a list with one for each column


def checked_settings(model: str, penalty: Any, min_size: Any, options: dict[str, Any]) -> Settings:
    load_if_unknown(model)
    spec = lookup("model", model, MODELS)
    if not spec.is_exponential:
        raise ValueError(f"A stream takes exponential families, and model {model!r} is none.")
    if spec.has_lags:
        raise ValueError(f"A stream doesn't take model {model!r}. Use segment.")
    if penalty is None or isinstance(penalty, str):
        raise ValueError(
            f"A stream needs a number as its penalty, not {shown(penalty)}: the length and the "
            "noise are unknown. For about n points, the default of segment is 2 p log n."
        )
    for name in options:
        if not is_option(name):
            raise unknown("option of a stream", name, ["penalty", "min_size", *spec.options])
    defaults = {
        name: own.constant for name, own in spec.options.items() if options.get(name) is None
    }
    options = checked_options(spec, options | defaults)
    for name in spec.options:
        if name not in options:
            raise ValueError(f"A stream of model {model!r} needs {name}, and can't estimate it.")
    if min_size is not None:
        min_size = whole_number("min_size", min_size, 1, MAX_LENGTH)
    penalty = number("penalty", penalty, 0, MAX_PENALTY)
    return Settings(model=model, penalty=penalty, min_size=min_size, options=options)


class Intake(NamedTuple):
    """What the first rows have fixed, and what the next are checked against."""

    problem: Problem  # its y is the stream's first row
    #: Of each entry of a row. It is empty where a row can't be judged by itself.
    supports: tuple[Support, ...]
    #: In that case, the last min_size - 1 values.
    recent: Array

    def plain_rows(self, values: Any, x: Any) -> Array | None:
        """The commonest kinds of good input, or None. The full checks take many times as long."""
        if len(self.supports) == 1 and type(values) is np.ndarray and x is None:
            low, high, whole = self.supports[0]
            is_plain = values.ndim == 1 and values.dtype.char in ("l" if whole else "ld")
            is_good = is_plain and len(values) and low <= values.min() and values.max() <= high
            return values if is_good else None
        if self.problem.columns > 1:
            if x is not None or type(values) not in (list, tuple, np.ndarray):
                return None
            row = values.tolist() if getattr(values, "ndim", 0) == 1 else values
        else:
            row = (values,) if x is None else (x, values)
        if getattr(row, "ndim", 1) != 1 or not 0 < len(row) == len(self.supports):
            return None
        for value, (low, high, whole) in zip(row, self.supports, strict=True):
            if not (type(value) in _NUMBERS and low <= value <= high) or (whole and value % 1):
                return None
        return np.array([row] if len(row) > 1 else row, float)


def checked_rows(
    settings: Settings, intake: Intake | None, values: Any, x: Any
) -> tuple[Array, Intake | None]:
    """The rows as the solvers take them, and the intake after them."""
    spec, y = MODELS[settings.model], np.atleast_1d(as_numbers(values, "y"))
    if not len(y):
        return y, intake
    columns = (
        intake.problem.columns if intake else max(map(np.size, [0, *settings.options.values()]))
    )
    if y.ndim == 1 and columns > 1:
        y = y[None]
    if spec.takes_x and x is None:
        raise ValueError(f"Model {spec.name!r} needs x: call append(y, x=x).")
    seen = observations(spec, y, x if x is None or np.ndim(x) else [x])
    width = seen.n_columns
    if shaped(spec.name, seen.n_regressors, width).is_wide:
        raise ValueError(
            f"A stream of model {spec.name!r} takes one column{' and one x' * spec.takes_x}. "
            "For more, use segment."
        )
    if width != columns and (intake or columns > 1):
        hint = " A first row of several columns goes as [[a, b, ...]]." if columns == 1 else ""
        raise ValueError(f"This stream's rows have width {columns}, and these {width}.{hint}")
    recent = intake.recent if intake else np.empty(0)
    if len(recent):
        seen = seen._replace(y=np.concatenate([recent, seen.y]))
    min_size = settings.min_size or spec.min_size
    try:
        data, family, options, _ = prepare(
            spec, seen, min_size, settings.options, if_missing="leave them out"
        )
    except BadEntry as error:
        row, *column = error.position
        raise BadEntry(error.array, (max(row - len(recent), 0), *column), error.complaint) from None
    if intake is None:
        problem = Problem(
            y=np.array(data[:1], float),
            model=spec.name,
            options=options,
            family=family,
            columns=width,
            penalty=settings.penalty,
            min_size=min_size,
        )
        intake = Intake(problem=problem, supports=_supports(problem), recent=recent)
    if not intake.supports and data.ndim == 1:
        intake = intake._replace(recent=np.array(data[max(len(data) - min_size + 1, 0) :], float))
    return data[len(recent) :], intake


def _supports(problem: Problem) -> tuple[Support, ...]:
    spec, options = MODELS[problem.model], problem.options
    if spec.check and not np.all(options.get("floor", 0)):
        return ()
    supports = [Support()] if spec.takes_x else []
    for j in range(problem.columns):
        of_column = {name: np.ravel(own)[j].item() for name, own in options.items()}
        supports.append(spec.support(**of_column))
    return tuple(supports)
