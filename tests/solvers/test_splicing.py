"""One series on several cores. Stretches are made tiny, so that short series are spliced."""

import itertools
import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from dustbench import segment
from dustbench.models import MODELS
from dustbench.rivals.exhaustive import Exhaustive
from dustbench.solvers import costs, driver, splicing

LEVELS = {"gauss": [0, 3], "bernoulli": [0.1, 0.9], "meanvar": [[0, 1], [3, 4]], "poisson": [1, 6]}


@pytest.fixture(scope="module", autouse=True)
def splices():
    """Each change at which two searches were joined, or None where they never agreed."""
    found, shared_change = [], splicing._shared_change  # noqa: SLF001

    def recorded(lead, stretch):
        found.append(shared_change(lead, stretch))
        return found[-1]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(splicing, "SHORTEST_STRETCH", 32)
        patch.setattr(splicing, "FIRST_OVERLAP", 3)
        patch.setattr(splicing, "_PARTS", 2)
        patch.setattr(splicing, "_shared_change", recorded)
        yield found


@pytest.mark.parametrize("length", [3, 40, 500])
def test_a_fit_in_parts_is_that_of_the_whole(length, monkeypatch):
    y = steps(np.random.default_rng(0), "poisson", 1000, length)
    whole = segment(y, "poisson", penalty=3)
    monkeypatch.setattr(costs, "PART", 50)
    one, three = (segment(y, "poisson", penalty=3, workers=workers) for workers in (1, 3))
    assert one.cost == three.cost == approx(whole.cost)
    assert three.to_frame().equals(whole.to_frame())


def steps(rng, model, n, length, columns=1):
    spec = MODELS[model]
    values = np.array(LEVELS[model])[np.cumsum(rng.random(n) < 1 / length) % 2]
    return np.column_stack([spec.sample(rng, values, **spec.examples) for _ in range(columns)])


@given(
    seed=st.integers(0, 2**32 - 1),
    case=st.sampled_from([("gauss", 1), ("bernoulli", 1), ("meanvar", 1), ("poisson", 2)]),
    penalty=st.sampled_from([0, 0.5, 2, 6]),
    min_size=st.sampled_from([1, 1, 2, 7]),
    workers=st.integers(2, 6),
)
def test_a_spliced_answer_is_exact(seed, case, penalty, min_size, workers):
    (model, columns), rng = case, np.random.default_rng(seed)
    y, options = steps(rng, model, 200, rng.choice([4, 15, 80]), columns), MODELS[model].examples
    settings = {"penalty": penalty, "min_size": min_size, **options}
    found = segment(y, model, method="dust-fast", workers=workers, **settings)
    search = Exhaustive(y, model, **settings)
    assert not search.shortfall(found.breakpoints, search.solve())


@pytest.mark.parametrize("settings", [{}, {"min_size": 20}, {"model": "meanvar"}, {"weights": 1}])
def test_frequent_changes_are_spliced_and_a_quiet_stretch_is_run_through(settings, splices):
    rng, t = np.random.default_rng(0), np.arange(40_000)
    y = rng.normal(size=len(t)) + 4 * (t // 50 % 2) * (t // 10_000 != 2)
    settings = settings | ({"weights": rng.uniform(1, 2, len(t))} if "weights" in settings else {})
    splices.clear()
    alone, together = (segment(y, penalty=25, workers=k, **settings) for k in (1, 4))
    assert together.breakpoints == alone.breakpoints
    assert splices == [approx(11_000, abs=999), None, approx(31_000, abs=999)]
    segment(y[20_000:30_000], penalty=25, workers=4, min_size=settings.get("min_size"))
    assert len(splices) == 3  # with no change, no other search is even begun


@pytest.mark.parametrize(
    ("n", "settings"),
    [(4_000_000, {}), (300_000, {"model": "meanvar"}), (300_000, {"weights": np.ones(300_000)})],
)
def test_a_stretch_may_be_recalled_at_any_pause(n, settings, monkeypatch):
    y = steps(np.random.default_rng(0), "gauss", n, 30)
    alone = segment(y, penalty=20, workers=1, **settings)
    begin, reach = driver.Search.__init__, splicing._Relay.reach  # noqa: SLF001

    def begin_with_junk(search, *arguments):
        begin(search, *arguments)
        search.last_change[1:] = np.iinfo(np.int32).max

    def reach_or_be_recalled(relay, done):
        if threading.current_thread() is not threading.main_thread():
            pauses.append(done)
            relay.is_recalled = len(pauses) >= last_pause
        reach(relay, done)

    monkeypatch.setattr(driver.Search, "__init__", begin_with_junk)
    monkeypatch.setattr(splicing._Relay, "reach", reach_or_be_recalled)  # noqa: SLF001
    for last_pause in itertools.count(1):
        pauses = []
        assert segment(y, penalty=20, workers=2, **settings).breakpoints == alone.breakpoints
        if len(pauses) < last_pause:
            break
    assert len(pauses) > 3  # two of them only end a part


def test_progress_is_told_in_one_thread_and_an_error_stops_all():
    y, told = np.random.default_rng(0).normal(size=400_000).cumsum(), []

    def tell(done):
        told.append((threading.current_thread(), done))

    segment(y, penalty=20, workers=3, progress=tell)
    threads, positions = zip(*told, strict=True)
    assert ({*threads}, positions[-1]) == ({threading.current_thread()}, len(y))
    before = threading.active_count()
    with pytest.raises(ZeroDivisionError):
        segment(y, penalty=20, workers=3, progress=lambda done: 1 / 0)
    assert threading.active_count() == before


def test_workers_are_checked_and_are_no_part_of_the_answer():
    with pytest.raises(ValueError, match="workers must be a whole number from 1"):
        segment([1, 2, 3], workers=0)
    assert "workers" not in segment([1, 2, 3], workers=2).settings
