"""Parameters: a list of values by name, whose combinations make methods or series."""

import re
from collections.abc import Container, Iterable, Mapping
from itertools import product
from math import isfinite, prod
from typing import Any

import numpy as np

from dustbench.names import shown

Value = bool | int | float | str
Grid = dict[str, list[Value]]
Combination = dict[str, Value]

#: Each has a process of its own in a timing job, and all of them stay loaded.
MOST_METHODS = 32
_NUMBER = re.compile(r"-?\d+(\.\d*)?([eE][-+]?\d+)?")

#: A parameter becomes a column, so it can't be named as one of these is, or as a fixed argument.
_COLUMNS = """study metric method model dimension repeat regime penalty_factor length
segment_length segments constraints process penalty processor cores system commit versions measured
tried status exact cost changes_found seconds search_seconds busy_cores candidates work bytes gauge
starts_programs log missed_by rand_index precision recall f1 hausdorff time trace_time
trace_candidates pruned_at_zero pruned_together pruned_by_nearest pruned_by_second min_size
base_method objective_key penalty_rule series_name changepoints warned remark our_seconds
self_reported reported_seconds unit_seconds k_error mse cover false_alarm all_found all_right
right_count silently_wrong turing_f1 waited_share other_load plugins drawn_from
intervals coverage"""
_ARGUMENTS = "rng n breakpoints y x n_segments"
TAKEN = frozenset(f"{_COLUMNS} {_ARGUMENTS}".split())


def with_numbers(value: Any, text_keys: Container[str] = ()) -> Any:
    """YAML reads 1e6 as text, and Snakemake's --config reads every nested number so."""
    if isinstance(value, Mapping):
        return {
            key: item if key in text_keys else with_numbers(item, text_keys)
            for key, item in value.items()
        }
    if isinstance(value, list):
        return [with_numbers(item, text_keys) for item in value]
    if isinstance(value, str) and _NUMBER.fullmatch(value):
        value = float(value)
    return int(value) if isinstance(value, float) and value.is_integer() else value


def checked_grid(parameters: Any, most: int, allowed: Iterable[str] = ()) -> Grid:
    """With plain values. A name may be taken, if it is `allowed`."""
    if not isinstance(parameters, Mapping):
        raise ValueError(f"parameters must be a list of values by name, not {shown(parameters)}.")
    grid = {}
    for name, values in parameters.items():
        if not (isinstance(name, str) and name.isascii() and name.isidentifier()):
            raise ValueError(f"A parameter's name is letters, digits and _, not {name!r}.")
        if name in TAKEN - set(allowed):
            raise ValueError(f"The name {name!r} is taken by dustbench. Rename that parameter.")
        is_listed = isinstance(values, list | tuple | range | np.ndarray)
        grid[name] = values if is_listed else [values]
    if (size := prod(map(len, grid.values()))) > most:
        raise ValueError(f"The parameters have {size:,} combinations, and the limit is {most:,}.")
    return {name: _checked_values(name, values) for name, values in grid.items()}


def _checked_values(name: str, given: Iterable[Any]) -> list[Value]:
    values = [value.item() if isinstance(value, np.generic) else value for value in given]
    if not values:
        raise ValueError(f"The parameter {name} has no values.")
    for value in values:
        if not (isinstance(value, str | int) or (isinstance(value, float) and isfinite(value))):
            raise ValueError(
                f"The parameter {name} has the value {shown(value)}. "
                "Give finite numbers, texts, or true and false."
            )
    if len(set(map(kind_of, values))) > 1:
        raise ValueError(f"The parameter {name} mixes kinds of value: {shown(values)}.")
    if len(set(map(as_text, values))) < len(values):
        raise ValueError(f"The parameter {name} repeats a value: {shown(values)}.")
    return values


def kind_of(value: Value) -> str:
    if isinstance(value, bool):
        return "true or false"
    return "text" if isinstance(value, str) else "numbers"


def combinations(grid: Grid) -> list[Combination]:
    return [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]


def as_text(value: Value) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return value if isinstance(value, str) else f"{value:.10g}".replace("e+", "e")


def method_name(family: str, combination: Combination) -> str:
    """Such as golden-steps-8. It becomes part of file names."""
    parts = [f"{name}-{as_text(value)}" for name, value in combination.items()]
    return re.sub(r"[^A-Za-z0-9_.-]", "_", "-".join([family, *parts]))
