"""Run by test_interpreting.py with NUMBA_DISABLE_JIT=1. It prints what it found, as JSON."""

import json
import math
from functools import partial

import numpy as np

import dustbench
from dustbench.rules import variance, x_max

COUNTS = np.array([0, 0, 0, 1, 0, 200, 190, 210, 205, 30, 35, 28], np.uint8)
MODELS = ["gauss", "poisson", "variance"]
quotients = set()


@dustbench.pruning_rule("mine")
def rule(family, triple):
    # Only Python could add to a set. The lowest candidate has r = s.
    quotients.add(1 / (triple.s - triple.r))
    quotients.add(1 / (variance(family, 0.0) - 1))
    quotients.add(1 / x_max(family, triple))
    return triple.excess >= 0


def breakpoints(model):
    segment = partial(dustbench.segment, COUNTS, model, penalty=3)
    methods = ["op", "pelt", "dust", "dust-random", "dust-qn", "mine"]
    found = [segment(method=method) for method in [*methods, "fpop"]]
    found += [segment(method=method, min_size=2) for method in methods]
    return sorted({tuple(result.breakpoints) for result in found})


def streamed():
    stream = dustbench.Stream(sigma=1, penalty=3)
    stream.append(COUNTS)
    return stream.result()


def refusal(call):
    try:
        call()
    except ValueError as error:
        return str(error)
    return "none"


need_lanes = [
    lambda: dustbench.segment(COUNTS, method="dust-fast"),
    lambda: dustbench.segment(COUNTS, "meanvar", method="dust"),
    lambda: dustbench.segment(np.c_[COUNTS, COUNTS], method="op"),
    streamed,
]
report = {
    "breakpoints": {model: breakpoints(model) for model in MODELS},
    "divided by zero": math.inf in quotients,
    "refusals": [refusal(call) for call in need_lanes],
}
print(json.dumps(report))
