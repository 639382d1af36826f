"""Ordinary kinds of series that a plain change of mean doesn't describe, and three that it does."""

from collections.abc import Callable, Mapping
from inspect import signature
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from dustbench.kernels.compilation import Array
from dustbench.rivals.recipes import simulation


class Case(NamedTuple):
    y: Array
    changes: list[int]
    #: What an expert would pass beside `penalty="auto"`.
    expert: Mapping[str, Any] = MappingProxyType({})
    #: What only the user can supply.
    known: Mapping[str, Any] = MappingProxyType({})


class Kind(NamedTuple):
    make: Callable[..., Case]
    length: int


KINDS: dict[str, Kind] = {}
#: Of a kind with several columns, the one that changes.
MOVED = 0


def _kind(name: str, length: int) -> Callable[[Callable[..., Case]], Any]:
    """It also becomes a simulation, which a study segments as `gauss` with no more ado."""

    def register(make: Callable[..., Case]) -> Callable[..., Case]:
        def narrow(rng: Generator, n: int) -> tuple[Any, ...]:
            return _as_simulated(make(rng, n))

        def wide(rng: Generator, n: int, dimension: int) -> tuple[Any, ...]:
            return _as_simulated(make(rng, n, dimension))

        simulation(name, length=length)(wide if "columns" in signature(make).parameters else narrow)
        KINDS[name] = Kind(make=make, length=length)
        return make

    return register


def _as_simulated(case: Case) -> tuple[Any, ...]:
    n = len(case.y)
    y = case.y[:, 0] if case.y.shape == (n, 1) else case.y
    ends = sorted({*(at for at in case.changes if 0 < at < n), n})
    return y.astype(float), ends, None, {**case.known, "expert": dict(case.expert)}


def _after(n: int, share: float) -> tuple[Array, list[int]]:
    """Whether each row lies after a change at this share of the series; and that change."""
    change = round(share * n)
    return np.arange(n) >= change, [change]


def _wave(rng: Generator, n: int, period: int) -> Array:
    return np.sin(2 * np.pi * (np.arange(n) / period + rng.random()))


def _line(n: int) -> dict[str, Any]:
    return {"model": "regression", "x": np.arange(n)}


def _orders(rng: Generator, n: int) -> Array:
    by_day = np.array([1.0, 1.05, 1.05, 1.0, 0.95, 0.6, 0.5])
    return 800 * by_day[np.arange(n) % 7] * np.exp(rng.normal(0, 0.04, n))


@_kind("weekends", length=210)
def weekends(rng: Generator, n: int) -> Case:
    return Case(y=_orders(rng, n), changes=[], expert={"period": 7})


@_kind("weekends-rise", length=210)
def weekends_and_a_rise(rng: Generator, n: int) -> Case:
    after, changes = _after(n, 0.6)
    y = _orders(rng, n) * (1 + 0.2 * after)
    return Case(y=y, changes=changes, expert={"period": 7, "transform": "log"})


@_kind("daily-cycle", length=504)
def step_under_a_daily_cycle(rng: Generator, n: int) -> Case:
    after, changes = _after(n, 0.45)
    y = 60 + 12 * _wave(rng, n, 24) - 7 * after + rng.normal(0, 1.5, n)
    return Case(y=y, changes=changes, expert={"period": 24})


@_kind("yearly-cycle", length=1460)
def step_under_a_yearly_cycle(rng: Generator, n: int) -> Case:
    after, changes = _after(n, 0.4)
    y = 12 + 9 * _wave(rng, n, 365) + 7 * after + rng.normal(0, 3, n)
    return Case(y=y, changes=changes, expert={"period": 365})


@_kind("growing-sales", length=156)
def growing_sales_with_a_drop(rng: Generator, n: int) -> Case:
    (after, changes), t = _after(n, 0.7), np.arange(n)
    season = 0.1 * _wave(rng, n, 12) + 0.35 * (t % 12 == 10)
    y = 40 * np.exp(2 * t / n + season - 0.25 * after + rng.normal(0, 0.035, n))
    return Case(y=y, changes=changes, expert=_line(n) | {"period": 12, "transform": "log"})


@_kind("latency", length=900)
def latency_grows(rng: Generator, n: int) -> Case:
    after, changes = _after(n, 0.4)
    y = 30 * np.exp(rng.normal(0.8 * after, 0.9))
    return Case(y=y, changes=changes, expert={"transform": "log"})


@_kind("two-modes", length=400)
def timings_with_two_modes(rng: Generator, n: int) -> Case:
    y = rng.normal(40 + 25 * (rng.random(n) < 0.35), 1)
    return Case(y=y, changes=[], expert={"transform": "rank"})


@_kind("step-on-slope", length=500)
def step_on_a_slope(rng: Generator, n: int) -> Case:
    after, changes = _after(n, 0.35)
    y = np.linspace(0, 9, n) - 4 * after + rng.normal(size=n)
    return Case(y=y, changes=changes, expert=_line(n))


@_kind("steady-growth", length=300)
def steady_growth(rng: Generator, n: int) -> Case:
    return Case(y=rng.normal(np.linspace(200, 290, n), 12), changes=[], expert=_line(n))


@_kind("trend-spikes", length=450)
def trend_with_a_break_and_spikes(rng: Generator, n: int) -> Case:
    after, changes = _after(n, 0.55)
    y = rng.normal(np.linspace(0, 25, n) - 7 * after) + 14 * (rng.random(n) < 0.015)
    return Case(y=y, changes=changes, expert=_line(n) | {"spikes": "drop"})


@_kind("becomes-noisy", length=500)
def becomes_noisy(rng: Generator, n: int) -> Case:
    after, changes = _after(n, 0.7)
    return Case(y=rng.normal(20, 0.5 + 2 * after), changes=changes, expert={"model": "meanvar"})


@_kind("wide-spikes", length=240)
def one_of_many_among_spikes(rng: Generator, n: int, columns: int = 24) -> Case:
    after, changes = _after(n, 0.5)
    y = rng.normal(size=(n, columns)) + 20 * (rng.random((n, columns)) < 0.0015)
    y[:, MOVED] += 3 * after
    return Case(y=y, changes=changes, expert={"spikes": "drop"})


@_kind("shared-noise", length=240)
def one_of_many_in_shared_noise(rng: Generator, n: int, columns: int = 24) -> Case:
    after, changes = _after(n, 0.5)
    y = rng.normal(rng.normal(size=(n, 1)), 0.4, size=(n, columns))
    y[:, MOVED] += 2.5 * after
    return Case(y=y, changes=changes, expert={"transform": "whiten"})


@_kind("filled-gaps", length=800)
def gaps_filled_forward(rng: Generator, n: int) -> Case:
    is_read = np.arange(n) * 20 // n % 5 != 2
    y = rng.normal(5, 0.3, n)[np.maximum.accumulate(np.arange(n) * is_read)]
    return Case(y=y, changes=[], expert={"weights": is_read})


@_kind("varying-trials", length=240)
def failures_out_of_varying_trials(rng: Generator, n: int) -> Case:
    after, changes = _after(n, 0.75)
    trials = rng.integers(4, np.geomspace(20, 2000, n).astype(int))
    y = rng.binomial(trials, 0.05 + 0.03 * after)
    return Case(y=y, changes=changes, expert={"model": "binomial"}, known={"trials": trials})


@_kind("growing-exposure", length=260)
def cases_in_a_growing_population(rng: Generator, n: int) -> Case:
    (after, changes), people = _after(n, 0.55), np.linspace(2e4, 3e5, n)
    y = rng.poisson(people * 5e-4 * (1 - 0.3 * after))
    return Case(y=y, changes=changes, expert={"model": "poisson"}, known={"exposure": people})


def _dip(n: int) -> tuple[Array, list[int]]:
    start, t = n // 3, np.arange(n)
    return (t >= start) & (t < start + 7), [start, start + 7]


@_kind("uneven-noise", length=1200)
def dip_among_noisy_bins(rng: Generator, n: int) -> Case:
    inside, changes = _dip(n)
    is_far = np.abs(np.arange(n) - changes[0]) > 10
    sigma = np.where(is_far & (rng.random(n) < 0.2), 6.0, 1.0)
    return Case(y=rng.normal(-7 * inside, sigma), changes=changes, known={"weights": sigma**-2})


@_kind("late-change", length=80)
def change_in_the_last_two(rng: Generator, n: int) -> Case:
    return Case(y=rng.normal(30 + 9 * (np.arange(n) >= n - 2)), changes=[n - 2])


@_kind("short-dip", length=1200)
def short_dip(rng: Generator, n: int) -> Case:
    inside, changes = _dip(n)
    return Case(y=rng.normal(-7 * inside), changes=changes)


@_kind("uneven-steps", length=700)
def uneven_steps(rng: Generator, n: int) -> Case:
    changes = [round(share * n) for share in (0.1, 0.35, 0.42, 0.8)]
    levels = np.array([4, 1, 5, 8, 3])[np.searchsorted(changes, np.arange(n), side="right")]
    return Case(y=rng.normal(levels), changes=changes)
