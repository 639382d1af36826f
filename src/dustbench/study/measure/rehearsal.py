"""Try each plug-in's simulation on its shortest series, before any job rests on it."""

import pickle
from collections.abc import Iterable

from dustbench.rivals.worker import Failure, Worker
from dustbench.study.plan.cell import Cell
from dustbench.study.plan.study import Study


def rehearse(studies: Iterable[Study], timeout: float) -> None:
    """In a process apart, as it may hang or crash."""
    trials = {
        (model, cell.dimension, cell.regime): (study, cell)
        for study in studies
        for model, dimension in study.cases
        if study.simulations[model].recipe.source
        for length in reversed(study.lengths[model])
        for cell in study.cells_at((model, dimension, 0), length)
    }
    if not trials:
        return
    with Worker(timeout) as worker:
        for study, cell in trials.values():
            try:
                fault = worker.call(_fault, study, cell)
            except Failure as failure:
                fault = f"The simulation {cell.model!r} {failure} at n = {cell.length}."
            if fault:
                raise ValueError(fault)


def _fault(study: Study, cell: Cell) -> str | None:
    try:
        first, second = study.draw(cell), study.draw(cell)
    except ValueError as error:
        return str(error)
    if pickle.dumps(first) != pickle.dumps(second):
        return (
            f"The simulation {cell.model!r} gives two series from one seed, so the methods would "
            "not meet the same data. Draw all that is random from its argument `rng`."
        )
    return None
