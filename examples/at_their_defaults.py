"""Other packages as their users meet them, and no answer at all. A study must name these."""

from math import log

import numpy as np

import dustbench

OF_SKCHANGE = {"models": ["gauss"], "exact": False, "multivariate": True, "packages": ["skchange"]}
OF_RUPTURES = OF_SKCHANGE | {"packages": ["ruptures"]}
IN_RUST = OF_SKCHANGE | {"packages": ["ruptures_rs"]}


def standardised(y: np.ndarray) -> np.ndarray:
    """As in the published benchmark of labelled series, since these take σ to be 1."""
    y = y.reshape(len(y), -1)
    return (y - y.mean(axis=0)) / np.where(y.std(axis=0) > 0, y.std(axis=0), 1)


def times_the_papers(y: np.ndarray, penalty: float) -> float:
    return penalty / (2 * (y.size // len(y)) * log(len(y)))


@dustbench.competitor("no-change", models=["gauss"], multivariate=True)
def no_change(y: np.ndarray) -> list[int]:
    return [len(y)]


@dustbench.competitor("skchange-pelt", **OF_SKCHANGE)
def skchange_pelt(y: np.ndarray, scale: float = 1.0) -> list[int]:
    from skchange.detectors import PELT

    return [*PELT(penalty_scale=scale).fit_predict(standardised(y)), len(y)]


@dustbench.competitor("ruptures-pelt", **OF_RUPTURES)
def ruptures_pelt(y: np.ndarray, scale: float = 1.0) -> list[int]:
    """It has no default penalty, and gets the BIC."""
    from ruptures import Pelt

    y = standardised(y)
    return Pelt().fit_predict(y, scale * (y.shape[1] + 1) * log(len(y)))


# For hindsight, these two scale their own penalty as the study scales the paper's.
@dustbench.competitor("skchange-pelt-scaled", **OF_SKCHANGE)
def skchange_pelt_scaled(y: np.ndarray, penalty: float) -> list[int]:
    return skchange_pelt(y, scale=times_the_papers(y, penalty))


@dustbench.competitor("ruptures-pelt-scaled", **OF_RUPTURES)
def ruptures_pelt_scaled(y: np.ndarray, penalty: float) -> list[int]:
    return ruptures_pelt(y, scale=times_the_papers(y, penalty))


@dustbench.competitor("skchange-seeded", **OF_SKCHANGE)
def skchange_seeded(y: np.ndarray) -> list[int]:
    """On y as it arrives, whose noise has the σ of 1 that its default penalty is made for."""
    from skchange.detectors import SeededBinarySegmentation

    return [*SeededBinarySegmentation().fit_predict(y.reshape(len(y), -1)), len(y)]


@dustbench.competitor("fastcpd-defaults", models=["gauss"], packages=["fastcpd"])
def fastcpd_defaults(y: np.ndarray) -> list[int]:
    from fastcpd import detect_mean

    return [*detect_mean(y, cp_only=True).cp_set.astype(int), len(y)]


# These three are told the number of segments.
@dustbench.competitor("ruptures-kernelcpd-counted", **OF_RUPTURES)
def ruptures_counted(y: np.ndarray, n_segments: int = 1) -> list[int]:
    from ruptures import KernelCPD

    return KernelCPD(kernel="linear", min_size=1).fit(y).predict(n_bkps=n_segments - 1)


@dustbench.competitor("ruptures-rs-counted", **IN_RUST)
def ruptures_rs_counted(y: np.ndarray, n_segments: int = 1) -> list[int]:
    from ruptures_rs import KernelCPD

    return KernelCPD(kernel="linear", min_size=1).fit(y).predict(n_bkps=n_segments - 1)


@dustbench.competitor("ruptures-rs-dynp", **IN_RUST)
def ruptures_rs_dynp(y: np.ndarray, n_segments: int = 1) -> list[int]:
    from ruptures_rs import Dynp

    return Dynp(jump=1, min_size=1).fit(y).predict(n_bkps=n_segments - 1)
