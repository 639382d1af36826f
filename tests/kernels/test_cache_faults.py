"""A fault of the disk costs only the time to compile."""

import resource
from contextlib import contextmanager
from types import FunctionType

import numba
import numpy as np
import pytest
from numba.core.caching import CacheImpl

from dustbench.kernels.compilation import kernel

pytestmark = pytest.mark.filterwarnings("error")
Y = np.zeros(1)


def doubled(x):
    return 2 * x


def as_in_a_new_process():
    return kernel(FunctionType(doubled.__code__, globals()), None, Y)


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr("dustbench.kernels.cache._ForgivingCache._has_warned", False)


@contextmanager
def files_limited_to(size):
    """Unlike a permission, this stops root too."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def test_a_full_disk_gets_one_warning_and_leaves_nothing(tmp_path):
    with pytest.warns(UserWarning) as caught, files_limited_to(0):
        assert (as_in_a_new_process()(2), as_in_a_new_process()(0.25)) == (4, 0.5)
    (warning,) = caught
    assert str(tmp_path) in str(warning.message)
    assert "NUMBA_CACHE_DIR" in str(warning.message)
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_an_index_does_not_outlive_the_failure_to_write_its_code(tmp_path):
    as_in_a_new_process()(2)
    (index,) = tmp_path.rglob("*.nbi")
    room_for_the_index_alone = index.stat().st_size + 500
    index.unlink()  # the code for integers stays, under the name that the next will get
    with pytest.warns(UserWarning), files_limited_to(room_for_the_index_alone):
        as_in_a_new_process()(0.25)
    later = as_in_a_new_process()
    assert later(0.25) == 0.5
    assert not later.stats.cache_hits


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("kept", [0, 100])
def test_a_file_that_is_cut_short_is_replaced(tmp_path, suffix, kept):
    as_in_a_new_process()(2)
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[:kept])
    assert as_in_a_new_process()(2) == 4
    later = as_in_a_new_process()
    assert later(2) == 4
    assert later.stats.cache_hits


def test_a_file_that_can_be_neither_read_nor_replaced(tmp_path):
    as_in_a_new_process()(2)
    (index,) = tmp_path.rglob("*.nbi")
    index.unlink()
    index.mkdir()
    with pytest.warns(UserWarning, match="NUMBA_CACHE_DIR"):
        assert as_in_a_new_process()(2) == 4


def test_no_folder_at_all(monkeypatch):
    monkeypatch.setattr(CacheImpl, "_locator_classes", [])
    with pytest.warns(UserWarning, match="NUMBA_CACHE_DIR"):
        assert as_in_a_new_process()(2) == 4
