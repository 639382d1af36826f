"""A whole solver: ruptures-rs, which is ruptures in Rust. Install it with the extra `rivals`."""

import numpy as np

import dustbench


@dustbench.competitor("ruptures-rs", models=["gauss"], multivariate=True, packages=["ruptures_rs"])
def solve(y: np.ndarray, model: str, penalty: float) -> list[int]:
    from ruptures_rs import KernelCPD  # with the linear kernel, it is faster than its `Pelt`

    # Its cost is the full squared error, twice ours, and it refuses a penalty of 0.
    return KernelCPD(kernel="linear", min_size=1).fit(y).predict(pen=max(2 * penalty, 1e-12))
