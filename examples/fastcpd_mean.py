"""A whole solver: fastcpd's PELT for a change in mean. Install it with the extra `rivals`."""

import numpy as np

import dustbench


@dustbench.competitor("fastcpd", models=["gauss"], multivariate=True, packages=["fastcpd"])
def solve(y: np.ndarray, model: str, penalty: float) -> list[int]:
    from fastcpd import detect_mean

    # At its defaults it adds a term to the cost, and may miss the optimum.
    unit = np.eye(y.size // len(y))
    found = detect_mean(
        y, beta=penalty, cost_adjustment="BIC", variance_estimation=unit, cp_only=True
    )
    return [*found.cp_set.astype(int), len(y)]
