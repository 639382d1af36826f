"""A pruning rule with a parameter: it tries the dual at so many evenly spaced points."""

import dustbench
from dustbench.rules import Family, Triple, decision, x_max


@dustbench.pruning_rule("grid", parameters={"points": [2, 8, 32]})
def grid(family: Family, triple: Triple, points: int) -> bool:
    if triple.excess >= 0:  # PELT's test
        return True
    end = 1 - 1 / (1 + x_max(family, triple))  # of the domain of μ = x / (1 + x)
    for point in range(1, points + 1):
        mu = end * point / (points + 1)
        if decision(family, triple, mu / (1 - mu)) >= 0:
            return True
    return False
