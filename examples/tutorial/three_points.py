import dustbench
from dustbench.rules import decision, x_max


@dustbench.pruning_rule("three-points")
def prune(family, triple):
    for x in (0.1, 1.0, 10.0):
        if x < x_max(family, triple) and decision(family, triple, x) >= 0:
            return True
    return triple.excess >= 0  # PELT's test
