"""To make the shortcuts of long series run on short ones."""

from contextlib import contextmanager

import pytest

from dustbench.api.adjusting import task_from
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
