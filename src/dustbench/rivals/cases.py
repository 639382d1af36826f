"""Series and penalties on which a slightly wrong method shows."""

from collections.abc import Iterator
from functools import cache, partial
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.models.binomial import TRIALS
from dustbench.rivals.exhaustive import Exhaustive
from dustbench.solvers.objective import OBJECTIVES
from dustbench.solvers.worst_case import gaussian_series

_HAIR = 1e-4
_SAMPLE = 500  # for each of a model's values


class Case(NamedTuple):
    model: str
    y: Array
    penalty: float
    min_size: int
    options: dict[str, Any]  # x too, where the model has one
    objective: str = ""

    def truth(self) -> Exhaustive:
        costs = MODELS[self.model].textbook_costs or self.model
        price: Any = self.penalty
        if self.objective:
            price = partial(OBJECTIVES[self.objective].price, n=len(self.y), penalty=self.penalty)
        return Exhaustive(self.y, costs, price, self.min_size, **self.options)


def cases(model: str, columns: int, takes_min_size: bool, objective: str = "") -> Iterator[Case]:
    """An endless, seeded stream of every kind, growing from a few points to some dozens."""
    rng, spec = np.random.default_rng(0), MODELS[model]
    for turn in count():
        options = spec.examples
        n = int(rng.integers(4, min(6 + turn, 48))) + (options["order"] if spec.has_lags else 0)
        y = _in_support(model, _latent(rng, turn % 4, n, columns), options)
        if spec.takes_x:
            options["x"] = np.arange(float(n)) if turn % 3 else rng.integers(0, 3, n) * 1.0
        min_size = int(rng.integers(1, 5)) if takes_min_size and turn % 3 == 2 else 1
        case = Case(
            model=model,
            y=y,
            penalty=0.0 if turn % 16 == 9 else rng.lognormal(0, 1.3),
            min_size=min_size,
            options=options,
        )
        if objective:
            yield (case := case._replace(objective=objective))
            yield from _where_the_answer_changes(case)
            continue
        yield case
        yield from _either_side_of_a_tie(case)
        if columns == 1 and spec.is_simple:
            yield from _knife_edge(rng, case)
        if model == "gauss" and columns == 1 and case.penalty:
            y = gaussian_series(n, case.penalty)
            for share in (1, 1 - _HAIR):
                yield case._replace(y=y, penalty=share * case.penalty, min_size=1)


def _latent(rng: np.random.Generator, kind: int, n: int, columns: int) -> Array:
    """Noisy steps; a random walk; runs of a few tied values; or runs far out on both sides."""
    runs = np.cumsum(rng.random(n) < rng.uniform(0.05, 0.5))
    levels, noise = rng.normal(size=(2, n + 1, columns))
    walk, tied = np.cumsum(noise[1:], axis=0) / 2, levels[runs].round()
    latent = [levels[runs] + noise[1:], walk, tied, np.where(tied < 0, -20, 2 * tied)][kind]
    return latent[:, 0] if columns == 1 else latent


def _in_support(model: str, latent: Array, options: dict[str, Any], scale: float = 1.0) -> Array:
    low, high, whole = MODELS[model].support(**options)
    if MODELS[model].file:  # only its own samples tell which values are usual
        usual = _sorted_sample(model)
        y = np.interp(np.tanh(latent / 2), np.linspace(-1, 1, len(usual)), usual)
        return np.round(y) if whole else y
    if low < -1:
        return latent
    y = np.minimum(low + scale * np.expm1(np.clip(latent / 2 + 0.7, 0, 12)), high)
    return np.floor(y) if whole else y


@cache
def _sorted_sample(model: str) -> Array:
    spec = MODELS[model]
    drawn = spec.sample_at(spec.values, each=_SAMPLE, options=spec.examples)
    return np.sort(drawn[:, 1] if spec.takes_x else drawn)


def _where_the_answer_changes(case: Case) -> Iterator[Case]:
    """As below, by halving, since a price need not be in proportion to the penalty."""
    low, high = (case._replace(penalty=case.penalty * k) for k in (1, 4))
    answer = low.truth().solve()
    if answer == high.truth().solve():
        return
    while high.penalty > low.penalty * (1 + _HAIR):
        middle = case._replace(penalty=(low.penalty + high.penalty) / 2)
        low, high = (middle, high) if middle.truth().solve() == answer else (low, middle)
    yield from (low, high)


def _either_side_of_a_tie(case: Case) -> Iterator[Case]:
    """Penalties a hair from where the answer changes, which a wrong penalty can't pass."""
    fine, coarse = (case._replace(penalty=case.penalty * k).truth().solve() for k in (1, 2))
    while len(fine) > len(coarse):
        free = case._replace(penalty=0.0).truth()
        tie = float(free.objective(coarse) - free.objective(fine)) / (len(fine) - len(coarse))
        between = case._replace(penalty=tie).truth().solve()
        if not len(coarse) < len(between) < len(fine):
            yield from (case._replace(penalty=tie * (1 + side * _HAIR)) for side in (-1, 1))
            return
        coarse = between


def _knife_edge(rng: np.random.Generator, case: Case) -> Iterator[Case]:
    """Three levels, where a change after the first barely beats one after the second, and none.

    The last level is long, so the first change is only just visible when it is nearly pruned.
    """
    options = case.options | (
        {"trials": 10**7} if MODELS[case.model].options.get("trials") is TRIALS else {}
    )
    first, second, last = int(rng.integers(1, 4)), int(rng.integers(1, 3)), 100
    whole = MODELS[case.model].support(**options).whole
    # Small steps give small penalties, beside which a fixed slack is large.
    step = rng.choice([-1, 1]) * 10 ** rng.uniform(-3.7 if whole else -1.7, -0.35)
    ends = rng.uniform(0.5, 1.5) + np.array([0, step])
    ends = _in_support(case.model, ends, options, 1e5 if whole else 1.0)

    def gains(middle: float) -> tuple[Array, float, float]:
        y = np.repeat([ends[0], round(middle) if whole else middle, ends[1]], [first, second, last])
        free = Case(model=case.model, y=y, penalty=0.0, min_size=1, options=options).truth()
        early, late = (free.objective([end, len(y)]) for end in (first, first + second))
        return y, float(late - early), float(free.objective([len(y)]) - early)

    losing, winning = ends
    for _ in range(14):
        middle = (losing + winning) / 2
        _, lead, gain = gains(middle)
        losing, winning = (losing, middle) if lead > _HAIR * gain else (middle, winning)
    y, _, gain = gains(winning)
    if gain > 0:
        yield Case(model=case.model, y=y, penalty=gain * (1 - _HAIR), min_size=1, options=options)
