"""The multivariate decision function: its closed forms, and strong duality."""

from itertools import product

import numpy as np
import pytest
from numba import njit
from scipy.optimize import minimize
from support import simulated

from dustbench.api.request import observations, prepare
from dustbench.models import MODELS
from dustbench.models.joint import OWN, best_steps
from dustbench.solvers.joint.climb import climb
from dustbench.solvers.joint.critical_point import critical_point
from dustbench.solvers.joint.decision import NEAREST, evaluate, load_batch, new_batch, padded
from dustbench.solvers.joint.table import SEGMENTS, VALUE, Step, add_point, append

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")  # kernels run as Python here


@njit(error_model="numpy")
def take_point(family, y, t, q_t, table):
    append(family, y, t, q_t, table, t)
    add_point(family, y, t, table, t + 1)


class Case:
    """All indices of a short series as candidates. The tests on them run uncompiled."""

    def __init__(self, model, d, below, above=0, seed=0, penalty=4.0):
        rng, x, n = np.random.default_rng(seed), None, 22
        if MODELS[model].n_parameters == 1:
            series = [simulated(model, n, seed=10 * seed + j) for j in range(d)]
            y, options = np.column_stack([y for y, _ in series]), series[0][1]
        elif model == "meanvar":
            y, options = rng.normal(size=n), {"floor": 0.05}
        else:
            y, x, options = rng.normal(size=n), rng.normal(size=n), {"sigma": 1}
        seen = observations(MODELS[model], y, x)
        self.y, self.family, *_ = prepare(MODELS[model], seen, 1, options)
        table, self.q = np.ones((SEGMENTS + OWN + self.family.n_rows(), padded(n))), [0.0]
        for t in range(n):
            take_point(self.family, self.y, t, self.q[t], table)
            self.q.append(table[VALUE, : t + 1].min() + penalty)
        self.batch, self.n = new_batch(self.family, below, above), n
        step = Step(self.family, self.y, table, n, n, self.q[n], n, 0, None)
        load_batch(step, self.batch, 0, NEAREST)
        self.tested = range(below, n - 3)

    def values(self):
        evaluate(self.family, self.batch, 0, len(self.batch.x), self.n)
        return self.batch.value.copy()

    def maximum(self, s):
        """Numerically, and where it is."""
        one = self.batch._replace(
            **{k: v[..., s : s + 1].copy() for k, v in self.batch._asdict().items() if k != "below"}
        )

        def negated(root):
            one.x[:, 0] = root**2
            evaluate(self.family, one, 0, len(root), 1)
            return -one.value[0]

        options = {"xatol": 1e-7, "fatol": 1e-11, "maxfev": 2000}
        fit = minimize(negated, [0.01] * len(one.x), method="Nelder-Mead", options=options)
        fit = minimize(negated, fit.x + 1e-3, method="Nelder-Mead", options=options)
        return -fit.fun, fit.x**2


@pytest.mark.parametrize(("model", "d"), [("gauss", 2), ("gauss", 5), ("meanvar", 1)])
def test_the_one_constraint_closed_forms(model, d):
    inside = 0
    for case in (Case(model, d, 1, seed=seed) for seed in range(3)):
        batch = case.batch
        best_steps(case.family, batch.mean, batch.delta[0], batch.x[0], batch.scalars, case.n)
        values = case.values()
        for s in case.tested:
            maximum, x = case.maximum(s)
            assert values[s] == pytest.approx(maximum, abs=1e-7)
            inside += x[0] > 1e-4
    assert inside > 10


@pytest.mark.parametrize(("model", "d"), [("poisson", 2), ("variance", 3), ("regression", 1)])
def test_the_one_constraint_guesses_make_most_possible_prunings_and_no_other(model, d):
    possible = made = 0
    for case in (Case(model, d, 1, seed=seed) for seed in range(4)):
        batch = case.batch
        best_steps(case.family, batch.mean, batch.delta[0], batch.x[0], batch.scalars, case.n)
        values = case.values()
        for s in case.tested:
            maximum = case.maximum(s)[0]
            assert values[s] <= maximum + 1e-7
            possible, made = possible + (maximum > 0), made + (values[s] > 0)
    assert possible > 15
    assert made > possible / 2


@pytest.mark.parametrize(
    ("model", "d"), [("gauss", 2), ("gauss", 3), ("poisson", 2), ("exponential", 2), ("meanvar", 1)]
)
def test_the_critical_point_is_the_maximum_where_it_is_feasible(model, d):
    feasible = 0
    for case in (Case(model, d, max(d, 2), seed=seed) for seed in range(16)):
        critical_point(case.family, case.batch, case.n)
        is_positive, values = np.all(case.batch.x > 0, axis=0), case.values()
        for s in case.tested:
            if is_positive[s] and abs(values[s]) < 1e3:  # else θ is past its domain
                assert values[s] == pytest.approx(case.maximum(s)[0], abs=1e-6)
                feasible += 1
    assert feasible >= 5


@pytest.mark.parametrize(
    ("model", "d", "below", "above"),
    [("gauss", 3, 3, 0), ("poisson", 3, 1, 1), ("meanvar", 1, 2, 0), ("regression", 1, 2, 0)],
)
def test_quasi_newton_decides_nearly_as_the_maximum_does(model, d, below, above):
    possible = made = 0
    for case in (Case(model, d, below, above, seed) for seed in range(4)):
        climb(case.family, case.batch, case.n)
        values = case.batch.value.copy()
        for s in case.tested:
            possible, made = possible + (case.maximum(s)[0] > 0), made + (values[s] > 0)
    assert possible > 15
    assert 0.9 * possible <= made <= possible


def constrained_minimum(case, model, s, others):
    """Of q_t^s - Q_t - β, from the likelihood itself, by many starts of SLSQP."""

    def inner(index, theta):
        if model == "meanvar":
            squares = (case.y[index:] - theta[0]) ** 2 + case.family.floor
            return case.q[index] + np.sum(squares * np.exp(-theta[1]) + theta[1]) / 2
        y, centre = case.y[index:], case.y[0]  # costs are measured from the first row
        if model == "gauss":
            return case.q[index] + np.sum((y - theta) ** 2 - (y - centre) ** 2) / 2
        centre = np.maximum(centre, 0.5)
        return case.q[index] + np.sum(np.exp(theta) - centre - y * (theta - np.log(centre)))

    constraints = {"type": "ineq", "fun": lambda v: [inner(r, v) - inner(s, v) for r in others]}
    fits = [
        minimize(lambda v: inner(s, v), start, method="SLSQP", constraints=constraints, tol=1e-10)
        for start in product([-4.0, -1.5, 0.5, 2.5], repeat=2)
    ]
    feasible = [fit.fun for fit in fits if min(constraints["fun"](fit.x)) > -1e-7]
    return min(feasible, default=np.inf) - case.q[-1]


@pytest.mark.parametrize("model", ["gauss", "poisson", "meanvar"])
@pytest.mark.parametrize(("below", "above"), [(1, 0), (2, 0), (1, 1)])
def test_strong_duality(model, below, above):
    """Lowering Q_t + β onto the constrained minimum puts the decision function's maximum at 0."""
    compared = 0
    for seed, s in product(range(3), (4, 9, 15)):
        case = Case(model, 2, below, above, seed)
        others = [*range(s - below, s), *range(s + 1, s + 1 + above)]
        gap = constrained_minimum(case, model, s, others)
        if gap < 30:
            # Q̄_st and ΔQ̄_rst, had Q_t been higher by `gap`.
            case.batch.mean[-1, s] += gap / (case.n - s)
            for k, r in enumerate(sorted(others, key=lambda r: (r > s, abs(r - s)))):
                case.batch.delta[k, -1, s] += np.sign(s - r) * gap / (case.n - s)
            assert case.maximum(s)[0] == pytest.approx(0, abs=1e-5)
            compared += 1
    assert compared >= 6
