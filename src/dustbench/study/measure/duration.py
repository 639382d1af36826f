"""Rough seconds of a measuring job, for the time left that a run shows. No result rests on them."""

from itertools import chain

from dustbench.api.methods import DEFAULT
from dustbench.models import MODELS
from dustbench.study.plan.cell import Cell, Unit
from dustbench.study.plan.study import Study

_START, _RIVAL_START = 2.0, 2.0
#: A short call is timed again and again.
_SHORTEST_TIMING = 0.02
#: For each value in a search that prunes well, and for each update of a candidate in any other.
_A_VALUE, _AN_UPDATE = 6e-7, 4e-9
_AN_UPDATE_IN_PYTHON = 2e-5
#: With several parameters, the paper's rules keep about this share of the indices, up to so many.
_SHARE_KEPT, _MOST_KEPT = 0.5, 5000
_UNPRUNED = ("op", "pelt", "r-changepoint", "r-dust-op", "r-dust0-op")
_TARGETS_A_BRACKET = 2.5


def seconds_of(study: Study, units: list[Unit]) -> float:
    total = _START + _RIVAL_START * len(study.rivals)
    for cell in chain.from_iterable(map(study.cells_of, units)):
        for method, _ in study.turns(cell.model, cell.dimension, cell.min_size):
            seconds = _of_a_call(study, cell, method) * study.takes_part(method, cell.repeat)
            if study.metric != "seconds":
                total += seconds
            elif 0 < seconds <= study.budget(method, cell.model):
                total += max(seconds, _SHORTEST_TIMING)
    for model, *_ in units:
        bracketed = set(study.bracket.get(model, ())) & set(study.methods)
        total += len(bracketed) * _TARGETS_A_BRACKET * (study.target_seconds or 0)
    return total


def _of_a_call(study: Study, cell: Cell, method: str) -> float:
    values, kept = cell.length * cell.dimension, cell.segment_length / 2
    method = study.contender(method).solver
    if method == "pelt-ruptures":
        return _AN_UPDATE_IN_PYTHON * values * kept
    if method in _UNPRUNED:
        return _AN_UPDATE * values * kept
    is_simple = cell.dimension == 1 and MODELS[study.simulations[cell.model].model].is_simple
    if method == "dust-random" or not (is_simple or method == DEFAULT):
        return _AN_UPDATE * values * min(_SHARE_KEPT * kept, _MOST_KEPT)
    return _A_VALUE * values
