"""The judge is itself judged: against every segmentation, and against scipy's densities."""

from itertools import combinations

import numpy as np
import pytest
from scipy import stats
from support import ONE_PARAMETER, simulated

from dustbench.rivals.exhaustive import Exhaustive

FITTED = {
    "gauss": lambda y: stats.norm(y.mean()).logpdf(y),
    "poisson": lambda y: stats.poisson(y.mean()).logpmf(y),
    "exponential": lambda y: stats.expon(scale=y.mean()).logpdf(y),
    "geometric": lambda y: stats.geom(1 / y.mean()).logpmf(y),
    "bernoulli": lambda y: stats.bernoulli(y.mean()).logpmf(y),
    "binomial": lambda y: stats.binom(10, y.mean() / 10).logpmf(y),
    "negbin": lambda y: stats.nbinom(10, 10 / (10 + y.mean())).logpmf(y),
    "variance": lambda y: stats.norm(0, np.sqrt(np.mean(y**2))).logpdf(y),
}


@pytest.mark.parametrize("model", ONE_PARAMETER)
@pytest.mark.parametrize("min_size", [1, 2, 3])
def test_it_finds_the_best_of_all_segmentations(model, min_size):
    y, options = simulated(model, 9, 3)
    truth = Exhaustive(y, model, 0.2, min_size, **options)
    every = [[*changes, 9] for k in range(9) for changes in combinations(range(1, 9), k)]
    assert truth.objective(truth.solve()) == pytest.approx(min(map(truth.objective, every)))


@pytest.mark.parametrize("model", ONE_PARAMETER)
def test_its_costs_are_negative_log_likelihoods_up_to_a_constant(model):
    y, options = simulated(model, 60, 25)
    truth = Exhaustive(y, model, 0, **options)
    gain = FITTED[model](y[:25]).sum() + FITTED[model](y[25:]).sum() - FITTED[model](y).sum()
    assert truth.objective([60]) - truth.objective([25, 60]) == pytest.approx(gain)


def test_it_faults_worse_and_inadmissible_answers():
    truth = Exhaustive([0, 0, 5, 5], "gauss", 1, 2, sigma=1)
    assert truth.shortfall([4], [2, 4]) == pytest.approx(11.5)
    assert truth.shortfall([1, 4], [2, 4]) == truth.shortfall([2], [2, 4]) == np.inf
