"""The paper's open question: does one test over all live indices prune more, and at what cost?"""

from collections.abc import Iterator
from math import inf
from typing import Any

import pandas as pd

from dustbench.models import MODELS
from dustbench.study.analyse.regress import select
from dustbench.study.intervals import geometric_mean, mean_within
from dustbench.study.plan.study import Study
from dustbench.study.statuses import OK
from dustbench.study.views.envelope import count_functions
from dustbench.study.views.measured import Measured, table_of

ONE, AS_PARAMETERS, ALL = "one constraint", "p constraints", "all constraints"
#: No methods: these rows count functions, by geometry.
BEYOND_DUALITY, VISIBLE = "beyond any dual test", "visible"
_RULES = {"dust": ONE, "dust-p-constraints": AS_PARAMETERS, "dust-all-constraints": ALL}
_RULES |= {"geomfpop-seed-0": "geomfpop"}
_CASE = ["model", "dimension", "regime", "length"]


def all_constraints(measured: Measured) -> dict[str, pd.DataFrame]:
    """Means of the candidates left at the end, and times over that of one constraint."""
    study, rows = measured.study, []
    runs = pd.concat([select(measured.runs, status=OK), pd.DataFrame(_by_geometry(study))])
    for (name, dimension, regime, length), own in runs.groupby(_CASE, sort=False):
        model = study.simulations[name].model
        rule = own["method"].replace(_RULES)
        own = own.assign(rule=rule)[
            (rule != AS_PARAMETERS) | (dimension * MODELS[model].n_parameters > 1)
        ]
        case = {"model": model, "dimension": dimension, "regime": regime, "length": length}
        rows += [case | row for row in _summary(own)]
    return {"all_constraints": table_of(rows, "rule")}


def _by_geometry(study: Study) -> Iterator[dict[str, Any]]:
    for cell in study.all_cells():
        simulation = study.simulations[cell.model]
        if simulation.model == "gauss" and simulation.options == {"sigma": 1}:
            y = study.draw(cell).y.reshape(cell.length, cell.dimension)
            counted, place = count_functions(y, study.penalty(cell)), cell._asdict()
            yield place | {"method": BEYOND_DUALITY, "candidates": counted.beyond_duality}
            yield place | {"method": VISIBLE, "candidates": counted.visible}


def _summary(runs: pd.DataFrame) -> Iterator[dict[str, Any]]:
    rules = list(dict.fromkeys([ONE, ALL, *runs["rule"]]))
    candidates, seconds = (
        runs.pivot_table(column, index="repeat", columns="rule").reindex(columns=rules)
        for column in ("candidates", "seconds")
    )
    for name in runs["rule"].unique():
        left = mean_within(candidates[name], (1, inf))
        time = geometric_mean(seconds[name] / seconds[ONE])
        yield {
            "repeats": runs.loc[runs["rule"] == name, "repeat"].nunique(),
            "rule": name,
            "candidates": left.value,
            "candidates_low": left.low,
            "candidates_high": left.high,
            "same_as_all": (candidates[name] == candidates[ALL]).mean(),
            "time_ratio": time.value,
            "time_ratio_low": time.low,
            "time_ratio_high": time.high,
        }
