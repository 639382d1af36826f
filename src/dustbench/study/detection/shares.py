"""The share of runs in which something happened."""

from scipy.stats import binomtest

from dustbench.kernels.compilation import Array


def share_of(name: str, runs: Array) -> dict[str, float]:
    """As columns of a table, with Wilson's interval."""
    low, high = binomtest(runs.sum(), len(runs)).proportion_ci(method="wilson")
    return {name: runs.mean(), f"{name}_low": low, f"{name}_high": high}
