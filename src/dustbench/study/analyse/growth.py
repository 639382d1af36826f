"""Do the candidates grow as n^α, or as a + b log n? A law fits if it leaves no curvature."""

from typing import Any

import numpy as np

COLUMNS = [
    "curvature",
    "curvature_p",
    "misfit",
    "log_a",
    "log_b",
    "log_b_low",
    "log_b_high",
    "log_curvature",
    "log_curvature_p",
    "log_misfit",
    "describes",
]
_FEWEST_LENGTHS = 4
LEVEL = 0.05  # of the test of curvature
_CLOSE = 0.1  # a misfit that a picture hardly shows
POWER, LOGARITHM = "power law", "logarithm"
_DESCRIBES = {
    (True, True): "either",
    (True, False): POWER,
    (False, True): LOGARITHM,
    (False, False): "neither",
}


def can_test(lengths: Any) -> bool:
    return len(set(lengths)) >= _FEWEST_LENGTHS and len(lengths) >= 2 * _FEWEST_LENGTHS


def laws(lengths: Any, counts: Any) -> dict[str, Any]:
    """A curvature is the coefficient of (log n)², when that is added to the law. A misfit is the
    root mean square, over the lengths, of the law's relative error."""
    from statsmodels.regression.linear_model import OLS  # slow to import, and few jobs fit

    x, y = np.log(np.asarray(lengths, float)), np.asarray(counts, float)
    power, power_bent, line, line_bent = (
        OLS(values, np.vander(x, terms, increasing=True)).fit(cov_type="HC3", use_t=True)
        for values in (np.log(y), y)
        for terms in (2, 3)
    )

    def misfit(errors: Any) -> float:
        return float(np.sqrt(np.mean([errors[x == at].mean() ** 2 for at in np.unique(x)])))

    fits = bool(power_bent.pvalues[2] >= LEVEL), bool(line_bent.pvalues[2] >= LEVEL)
    values = [
        *(power_bent.params[2], power_bent.pvalues[2], misfit(power.resid)),
        *(*line.params, *line.conf_int()[1]),
        *(line_bent.params[2], line_bent.pvalues[2], misfit(line.resid / line.fittedvalues)),
        _DESCRIBES[fits],
    ]
    return dict(zip(COLUMNS, values, strict=True))


def worth_drawing(row: dict[str, Any]) -> set[str]:
    """The laws that pass their test, or lie close to the counts. With few runs anything passes,
    so the logarithm must also be the closer of the two."""
    if "describes" not in row:
        return {POWER}
    is_power = row["curvature_p"] >= LEVEL or row["misfit"] <= _CLOSE
    is_logarithm = row["log_curvature_p"] >= LEVEL or row["log_misfit"] <= _CLOSE
    shown = {POWER: is_power, LOGARITHM: is_logarithm and row["log_misfit"] < row["misfit"]}
    return {law for law, is_shown in shown.items() if is_shown}
