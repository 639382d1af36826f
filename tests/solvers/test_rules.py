"""The families' mathematics, and the pruning rules against numerical maximisation."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from support import ONE_PARAMETER, simulated

from dustbench import segment
from dustbench.kernels.compilation import kernel
from dustbench.kernels.elementary import expm1, log, log1p
from dustbench.models import MODELS
from dustbench.solvers import rules

elementary = None  # replaced by `kernel`


def _apply(x, out):
    for i in range(len(x)):
        out[i] = elementary(x[i])


@pytest.mark.parametrize(
    ("ours", "theirs", "x"),
    [
        (log, np.log, np.r_[np.geomspace(1e-300, 1e300, 9999), np.linspace(0.5, 2, 9999)]),
        (log1p, np.log1p, np.geomspace(1e-30, 1e200, 9999)),
        (log1p, np.log1p, -np.geomspace(1e-30, 1, 9999)[:-1]),
        (log1p, np.log1p, np.r_[np.linspace(-0.9, 2, 9999), np.geomspace(1e-15, 1, 999) - 1]),
        (expm1, np.expm1, np.r_[np.geomspace(1e-30, 500, 9999), -np.geomspace(1e-30, 1e30, 9999)]),
    ],
)
def test_elementary_functions_are_accurate(ours, theirs, x):
    out = np.empty_like(x)
    kernel(_apply, None, x, elementary=ours)(x, out)
    np.testing.assert_allclose(out, theirs(x), rtol=1e-15)


def family_and_statistics(model):
    y, options = simulated(model, 400, 50)
    family = MODELS[model].family(y, **options).centred(float(y[0]))
    return family, np.array([family.statistic(float(value)) for value in y])


@pytest.mark.parametrize("model", ONE_PARAMETER)
def test_a_family_is_consistent(model):
    family, statistics = family_and_statistics(model)
    for x in statistics.reshape(-1, 20).mean(axis=1):
        theta, h = family.natural(x), 1e-6
        assert family.mean(theta) == pytest.approx(x)
        assert family.conjugate(x) == pytest.approx(theta * x - family.log_partition(theta))
        slope = (family.conjugate(x + h) - family.conjugate(x - h)) / (2 * h)
        assert slope == pytest.approx(theta, abs=1e-7)
        curvature = (family.mean(theta + h) - family.mean(theta - h)) / (2 * h)
        assert family.variance(x) == pytest.approx(curvature)


def numerical_maximum(family, triple):
    end = min(rules.x_max(family, triple) * (1 - 1e-12), 1e12)
    grid = np.r_[0, end * np.geomspace(1e-18, 1, 150)]
    values = [rules.decision(family, triple, x) for x in grid]
    best = int(np.argmax(values))
    bounds = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    refined = minimize_scalar(lambda x: -rules.decision(family, triple, x), bounds=bounds)
    return max(values[best], -refined.fun), best


@pytest.mark.parametrize("model", ONE_PARAMETER)
def test_the_closed_form_is_the_maximum_of_the_decision_function(model):
    family, statistics = family_and_statistics(model)
    rng, seen, missed = np.random.default_rng(0), set(), 0
    for _ in range(400):
        # Short samples of counts often have equal means, or means on the boundary.
        a, b = (rng.choice(statistics, rng.integers(1, 4)).mean() for _ in range(2))
        b = a if rng.random() < 0.1 else b
        gap_st, gap_rs = rng.normal(0.3, 0.4), rng.exponential(0.7)
        q_st, q_rs = gap_st - family.conjugate(a), gap_rs - family.conjugate(b)
        triple = rules.Triple(0, 1, 2, b, a, q_rs, q_st, -gap_st, rng.random())
        maximum, place = numerical_maximum(family, triple)
        if abs(maximum) > 1e-6:
            assert rules.closed_form(family, triple) == (maximum > 0)
            assert rules.random_point(family, triple) <= (maximum > 0)
            assert rules.quasi_newton(family, triple) <= (maximum > 0)
            missed += rules.quasi_newton(family, triple) < (maximum > 0)
            seen.add(("zero" if place == 0 else "end" if place == 150 else "inside", maximum > 0))
    assert seen >= {
        ("zero", False),
        ("zero", True),
        ("inside", False),
        ("inside", True),
        ("end", True),
    }
    assert missed <= 4


@pytest.mark.parametrize("model", ONE_PARAMETER)
def test_few_candidates_are_left_without_a_change(model):
    series = [simulated(model, 10_000, seed=seed) for seed in range(60)]
    left = [segment(y, model, method="dust", trace=True, **o).candidates[-1] for y, o in series]
    # The authors' package leaves 10 to 13. Bernoulli data is full of ties, which prune here.
    assert (9 if model == "bernoulli" else 10) <= np.median(left) <= 13


def test_candidate_counts_follow_the_authors_package():
    for line in (Path(__file__).parent / "data/authors_package.jsonl").read_text().splitlines():
        case = json.loads(line)
        settings = {"penalty": case["penalty"], "method": "dust", **case["options"]}
        found = segment(case["y"], case["model"], trace=True, **settings)
        assert found.candidates.mean() <= 1.15 * case["mean_candidates"], case["name"]


def test_stronger_rules_keep_fewer_candidates():
    y, options = simulated("poisson", 2000)
    order = ["op", "dust-random", "dust", "fpop"]
    counts = [segment(y, "poisson", method=m, trace=True, **options).candidates for m in order]
    assert counts[0].tolist() == list(range(1, 2001))
    assert np.all(np.diff([count.sum() for count in counts]) < 0)
