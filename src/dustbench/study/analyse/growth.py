"""Do the candidates grow as n^α, or as a + b log n? A law fits if it leaves no curvature."""

from typing import Any

import numpy as np
from statsmodels.regression.linear_model import OLS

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
    x, y = np.log(np.asarray(lengths, float)), np.asarray(counts, float)
    power, power_bent, line, line_bent = (
        OLS(values, np.vander(x, terms, increasing=True)).fit(cov_type="HC3", use_t=True)
        for values in (np.log(y), y)
        for terms in (2, 3)
    )

    def misfit(errors: Any) -> float:
        return float(np.sqrt(np.mean([errors[x == at].mean() ** 2 for at in np.unique(x)])))

    fits = bool(power_bent.pvalues[2] >= 0.05), bool(line_bent.pvalues[2] >= 0.05)
    values = [
        *(power_bent.params[2], power_bent.pvalues[2], misfit(power.resid)),
        *(*line.params, *line.conf_int()[1]),
        *(line_bent.params[2], line_bent.pvalues[2], misfit(line.resid / line.fittedvalues)),
        _DESCRIBES[fits],
    ]
    return dict(zip(COLUMNS, values, strict=True))
