"""Random numbers without state: a draw depends only on the seed and on where it is made."""

import numpy as np

from dustbench.kernels.compilation import jit


@jit
def uniform(seed: int, s: int, t: int, stream: int) -> float:
    """A draw from [0, 1), by the SplitMix64 finaliser."""
    place = (np.uint64(s) << np.uint64(32)) + np.uint64(t)
    z = place * np.uint64(0x9E3779B97F4A7C15)
    z += (np.uint64(seed) * np.uint64(1021) + np.uint64(stream)) * np.uint64(0xD1B54A32D192ED03)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((z ^ (z >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53
