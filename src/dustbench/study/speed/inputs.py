"""The simulated noise and the peer that the benchmark's groups share."""

from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from math import log
from typing import Any

import numpy as np

from dustbench.api.segment import segment
from dustbench.kernels.compilation import Array
from dustbench.segmentation import Segmentation
from dustbench.segmentation.settings import PAPER

PEER = "skchange FPOP"


def normal(*shape: int) -> Array:
    return np.random.default_rng(0).normal(size=shape)


def fpop_on(y: Array) -> Callable[[], Any]:
    """The peer's call, at our default penalty."""
    if not find_spec("skchange"):
        raise ValueError(
            "The speed benchmark needs skchange: install dustbench's extra `peers`, "
            "under Python 3.14 or earlier."
        )
    from skchange.detectors import FPOP

    return lambda: FPOP(penalty=4 * log(len(y))).fit(y[:, None]).predict(y[:, None])


def plain_call(y: Any, model: str = "gauss", **settings: Any) -> "partial[Segmentation]":
    """Of `segment`, with nothing left to choose that isn't asked for: one search, by default."""
    penalty: dict[str, Any] = {} if "n_segments" in settings else {"penalty": PAPER}
    return partial(segment, y, model, **penalty | settings)
