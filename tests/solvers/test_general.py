"""How much the test over all live indices prunes, against counts that no solver made."""

import numpy as np
import pytest
from support import columns, simulated

from dustbench import segment
from dustbench.study.views.envelope import count_functions


def left(y, **settings):
    return segment(y, trace=True, **settings).candidates


@pytest.mark.parametrize(("d", "penalty"), [(1, 3), (2, 3), (2, 20), (3, 30)])
def test_it_prunes_all_that_a_dual_test_can(d, penalty):
    for seed in range(0, 40, 5):
        y, options = columns("gauss", 150, d, 60, seed)
        ours = left(y, penalty=penalty, method="dust", constraints="all", **options)
        assert ours[-1] == count_functions(y, penalty).beyond_duality


def test_geometry_sees_what_fpop_keeps_and_duality_can_fall_short():
    gaps = []
    for seed in range(40):
        y, options = simulated("gauss", 100, 30, seed)
        counted = count_functions(y[:, None], penalty=3)
        assert counted.visible == left(y, penalty=3, method="fpop", **options)[-1]
        gaps.append(counted.beyond_duality - counted.visible)
    assert min(gaps) == 0 < max(gaps)


@pytest.mark.parametrize("model", ["poisson", "exponential", "negbin"])
def test_with_one_parameter_it_keeps_about_as_few_as_fpop(model):
    y, options = simulated(model, 2000)
    ours = left(y, model=model, method="dust", constraints="all", **options)
    assert ours.mean() <= 1.1 * left(y, model=model, method="fpop", **options).mean()


@pytest.mark.parametrize("model", ["meanvar", "regression"])
def test_with_two_parameters_it_keeps_fewer_than_two_constraints(model):
    x, y = np.random.default_rng(0).normal(size=(2, 2000))
    data = {"y": y, "model": model} | ({"x": x} if model == "regression" else {})
    ours, two = (left(**data, method="dust", constraints=count) for count in ("all", 2))
    assert ours.mean() < 0.8 * two.mean()
