"""A whole solver: ruptures' compiled PELT, which is `KernelCPD` with the linear kernel."""

import numpy as np

import dustbench


@dustbench.competitor(
    "ruptures-kernelcpd", models=["gauss"], multivariate=True, packages=["ruptures"]
)
def solve(y: np.ndarray, model: str, penalty: float) -> list[int]:
    import ruptures

    # Its cost is the full squared error, twice ours, and it refuses a penalty of 0.
    search = ruptures.KernelCPD(kernel="linear", min_size=1).fit(y)
    return search.predict(pen=max(2 * penalty, 1e-12))
