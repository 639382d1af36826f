"""The kernels that a run needs, and how to compile them on all cores before it starts."""

import gc
import json
import subprocess
import sys
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict
from typing import Any

from dustbench.api.segment import segment
from dustbench.models import MODELS
from dustbench.study.plan.drawn import as_arguments
from dustbench.study.plan.simulate import Simulation
from dustbench.study.plan.study import Study

Call = dict[str, Any]
_LENGTH = 24


def compile_up_front(studies: Iterable[Study], cores: int, python: str) -> None:
    """In a new process, as the caller's has threads and must not fork.

    A failure here is left for the job that needs that kernel to report.
    """
    request = json.dumps([_first_calls(studies), cores])
    subprocess.run([python, "-P", "-m", __name__], input=request, text=True, check=False)


def _first_calls(studies: Iterable[Study]) -> list[list[Call]]:
    """Calls that between them use every built-in kernel of these studies.

    They are grouped by family, as kernels of one share most of their compiling. Those of joint
    families take longest, and come first.
    """
    groups: dict[tuple[bool, int, str], list[Call]] = {}
    for study in studies:
        for model, dimension in study.cases:
            simulation = study.simulations[model]
            if simulation.files:  # the check of exactness compiles for the user's own
                continue
            spec = MODELS[simulation.model]
            key = dimension > 1, spec.n_parameters, _family_name(simulation)
            group = groups.setdefault(key, [])
            for method, constraints in study.turns(model, dimension):
                call: Call = {"simulation": asdict(simulation), "dimension": dimension}
                call |= {"method": method, "constraints": constraints or None}
                if method not in study.rivals and call not in group:
                    group.append(call)
    return [groups[key] for key in sorted(groups, reverse=True)]


def _family_name(simulation: Simulation) -> str:
    """Models that share a family share a file."""
    return MODELS[simulation.model].family.__module__


def _compile_all(groups: list[list[Call]], cores: int) -> None:
    pieces = max(cores // 2, 1)  # so that no group keeps the other cores waiting
    tasks = []
    for group in groups:
        calls, size = sorted(group, key=lambda call: call["method"]), len(group) // pieces + 1
        tasks += [calls[start : start + size] for start in range(0, len(calls), size)]
    # Compiling makes many objects and little garbage, so collecting it only takes time.
    with ProcessPoolExecutor(max(min(cores, len(tasks)), 1), initializer=gc.disable) as pool:
        list(pool.map(_make, tasks))


def _make(calls: list[Call]) -> None:
    for call in calls:
        simulation = Simulation.from_data(call["simulation"])
        series = simulation.series(0, _LENGTH, _LENGTH, 0, call["dimension"])
        segment(
            model=simulation.model,
            penalty="paper",
            method=call["method"],
            constraints=call["constraints"],
            **as_arguments(simulation.model, series),
            **simulation.options,
        )


if __name__ == "__main__":
    gc.freeze()
    _compile_all(*json.load(sys.stdin))
