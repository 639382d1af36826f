"""To make the shortcuts of long series run on short ones."""

from contextlib import contextmanager

import numpy as np
import pytest
from support import ONE_PARAMETER

from dustbench.api.adjusting import task_from
from dustbench.models import MODELS
from dustbench.segmentation.settings import Settings


@contextmanager
def patched(module, **constants):
    with pytest.MonkeyPatch.context() as patch:
        for name, value in constants.items():
            patch.setattr(module, name, value)
        yield


def finished(steps):
    while True:
        try:
            next(steps)
        except StopIteration as stop:
            return stop.value


def problem_of(y, model, penalty=0.0, x=None, weights=None, min_size=None, k=None, **options):
    asked = Settings(model, options=options, x=x, weights=weights, min_size=min_size, n_segments=k)
    return task_from(y, asked).problem._replace(penalty=penalty)


def counting_pauses(call, *arguments, **settings):
    """Each follows a fixed amount of work."""
    told = []
    return call(*arguments, **settings, progress=told.append), told


def series(model, d, seed, n=70):
    """A curve, a walk or steps; as they are, or as the parameter of noise."""
    rng = np.random.default_rng(seed)
    shape = [
        np.sin(np.arange(n)[:, None] * rng.uniform(0.01, 0.2, d)),
        rng.normal(size=(n, d)).cumsum(axis=0),
        (rng.normal(size=(n, d)) * (rng.random((n, 1)) < 0.15)).cumsum(axis=0),
    ][seed % 3]
    share = (shape - shape.min()) / max(np.ptp(shape), 1e-9)
    if model in ("gauss", "meanvar", "regression"):
        y = 20 * share + rng.choice([0, 0.1, 3]) * rng.normal(size=(n, d))
        x = rng.choice([np.arange(n), np.arange(n) // 6, rng.normal(size=n)])
        own = {"meanvar": {"floor": 0.01}, "regression": {"sigma": 1, "x": x}}
        options = own.get(model, {"sigma": 1})
    else:
        options = ONE_PARAMETER[model][1] | (
            {"floor": 1e-3} if "floor" in MODELS[model].options else {}
        )
        y = MODELS[model].sample(rng, 0.03 + 0.9 * share, **options)
        y = np.rint(100 * share) if model in ("poisson", "variance") and seed % 2 else y
    return y[:, 0] if d == 1 else y, options
