"""A whole solver: skchange's FPOP. Install it with the extra `peers`."""

import numpy as np

import dustbench


@dustbench.competitor("skchange-fpop", models=["gauss"], packages=["skchange"])
def solve(y: np.ndarray, model: str, penalty: float) -> list[int]:
    from skchange.detectors import FPOP  # here, so that the file loads without it

    # Its cost is the full squared error, twice ours.
    changepoints = FPOP(penalty=2 * penalty).fit(y[:, None]).predict(y[:, None])
    return [*changepoints, len(y)]
